"""The exported module answers in Node as the model does."""

import json
import subprocess

import pytest

import glyphmap
from benchmarks import corpus, scripts
from glyphmap import InputError
from glyphmap.formats.own import script
from glyphmap.recognition.methods.som import empty_map
from tests.formats.own.test_models import FIXTURES, OPPOSITES
from tests.support import AWKWARD_LABELS, GESTURES, LETTER_L, alphabet, program, sample, written


def assert_same(model, drawings, least=1.0, **options):
    program("node")
    answers, _ = scripts.in_node(script.write(model).data, drawings, options)
    pairs = list(zip(answers, model.recognize_many(drawings, **options), strict=True))
    same = [
        (got["label"], got["unsure"], got.get("twin")) == (wanted.label, wanted.unsure, wanted.twin)
        and got["confidence"] == pytest.approx(wanted.confidence, abs=0.03)
        and len(got["candidates"]) == len(wanted.candidates)
        for got, wanted in pairs
    ]
    assert sum(same) >= least * len(same)


@pytest.mark.parametrize(
    "options",
    [{}, {"only": "upper", "labels": ["7"]}, {"guide": {"baseline": 200, "height": 200}}],
)
def test_real_capitals_get_the_same_answers(corpus_folder, options):
    drawings = [one.glyph.to_lists() for one in corpus.load(corpus_folder, "upper-test")[::5]]
    assert_same(glyphmap.load(), drawings, 0.985, **options)


@pytest.mark.parametrize("settings", [{}, {"start": "starter"}, {"direction": "off"}])
def test_gestures_get_the_same_answers(settings):
    model = glyphmap.train(GESTURES[0], **settings)
    assert_same(model, [one.glyph.to_lists() for one in GESTURES[1]] + [[[[5, 5]]]], 0.95)


@pytest.mark.parametrize("options", [{}, {"labels": ["BE backwards", "DG", "A"]}])
@pytest.mark.parametrize("version", [1, 4])
def test_symbols_beside_opposites_get_the_same_answers(version, options):
    model = glyphmap.load(FIXTURES / f"workspace-{version}-opposites.glyphmap")
    assert_same(model, OPPOSITES["drawings"], 0.95, **options)


def test_labels_stay_text_and_twenty_symbols_make_a_small_file():
    labels = [*AWKWARD_LABELS, "</script>", "`${1}`", "*/", "__proto__", "$&", "\\1", "x", "y"]
    shapes = dict(zip(labels, "ABCDEFGHJKLMNPQRSTVW", strict=True))
    model = glyphmap.train([sample(k, written(c, n)) for k, c in shapes.items() for n in range(5)])
    assert_same(model, [written(letter, 9) for letter in shapes.values()])
    code = script.write(model).data
    assert len(code) < 300_000
    assert b"</script" not in code


def test_bad_input_to_the_module_is_refused_with_its_cause(tmp_path):
    (tmp_path / "m.mjs").write_bytes(script.write(empty_map().with_lessons(alphabet(), ())).data)
    calls = [[[]], [[[[0, "x"]]]], [LETTER_L, {"only": "greek"}], [LETTER_L, {"only": "digits"}]]
    code = f"""import {{ recognize }} from "./m.mjs";
    for (const call of {json.dumps(calls)})
      try {{ recognize(...call); }} catch (error) {{ console.log(error.message); }}"""
    command = [program("node"), "--input-type=module", "-e", code]
    said = subprocess.check_output(command, cwd=tmp_path, text=True).splitlines()
    causes = ("no ink", "a point must be", "unknown label set", "no label to answer")
    assert all(cause in message for cause, message in zip(causes, said, strict=True))


def test_another_method_is_refused():
    with pytest.raises(InputError, match=r"only a som model .* this one is classic"):
        script.write(glyphmap.train(alphabet(), method="classic"))
