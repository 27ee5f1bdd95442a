"""Commands that use a model: recognize, evaluate and map."""

import json
from pathlib import Path
from typing import Any, get_args

import click

from glyphmap.commands import common, reading
from glyphmap.commands.overwriting import check_output
from glyphmap.config import Config
from glyphmap.errors import InputError, counted, located
from glyphmap.formats import load
from glyphmap.formats.shared.contents import Contents, Record
from glyphmap.formats.writing import write_file
from glyphmap.ink.bits import Grid
from glyphmap.limits import Limits
from glyphmap.recognition.evaluation import Score
from glyphmap.recognition.guide import Guide
from glyphmap.recognition.labels import listed
from glyphmap.recognition.map_picture import View, draw_map
from glyphmap.recognition.model import Model
from glyphmap.recognition.portraits import Gallery
from glyphmap.recognition.sample import Glyph, as_drawing
from glyphmap.recognition.survey import Survey, as_map


def _guide(_context: click.Context, _option: click.Parameter, text: str | None) -> Guide | None:
    if text is None:
        return None
    try:
        baseline, height = map(float, text.split(","))
    except ValueError:
        raise click.BadParameter("give two numbers, such as 200,140") from None
    return Guide.parse({"baseline": baseline, "height": height})


@click.command()
@common.answering_options
@common.alternatives_option
@click.option(
    "--guide",
    metavar="BASELINE,HEIGHT",
    callback=_guide,
    help="The y of the line that was written on, and a capital's height above it.",
)
def recognize(
    *,
    files: list[Path],
    model_path: Path | None,
    only: str | None,
    labels: list[str],
    as_json: bool,
    alternatives: int,
    guide: Guide | None,
) -> None:
    """Print the label of each character in the files."""
    limits = Config.load()
    model = load(model_path, limits)
    model.allowed(only, labels)  # a bad choice is no fault of any file
    batch, count = common.Batch(as_json), alternatives if as_json else 1

    def read(paths: list[Path]) -> Contents:
        return _readable_by(model, common.read_files(paths, only, labels, needs_labels=False))

    everything = batch.records(files, read)
    for records in common.in_blocks(everything, "Recognising"):
        found = [_glyph_of(record, limits) for record in records]
        glyphs = [one for one in found if not isinstance(one, common.Failed)]
        answers = iter(model.recognize_many(glyphs, only, labels, count, guide=guide))
        for one in found:
            if isinstance(one, common.Failed):
                batch.fail(one)
                # An empty line keeps the others' labels in step with their files.
                click.echo(nl=not as_json and len(everything) > 1)
            else:
                answer = next(answers)
                click.echo(json.dumps(answer.to_dict()) if as_json else answer.label)
    batch.end()


def _glyph_of(record: Record | common.Failed, limits: Limits) -> Glyph | common.Failed:
    try:
        return record.glyph(limits) if isinstance(record, Record) else record
    except InputError as error:
        return common.Failed(record.place, error)


@click.command()
@common.answering_options
@click.option(
    "--text", "as_text", is_flag=True, help="Score reading, on records labelled with their text."
)
@reading.text_options
@common.labelling_options
def evaluate(
    *,
    files: list[Path],
    model_path: Path | None,
    only: str | None,
    labels: list[str],
    as_json: bool,
    as_text: bool,
    **text_options: Any,
) -> None:
    """Score a model on labelled samples."""
    if as_text:
        reading.evaluate_text(
            files, as_json, model_path=model_path, only=only, labels=labels, **text_options
        )
        return
    if any(text_options.values()):
        raise click.UsageError("--language and --vocabulary go with --text")
    model = load(model_path, Config.load())
    allowed = {
        label for label, ok in zip(model.labels, model.allowed(only, labels), strict=True) if ok
    }
    contents = _readable_by(model, common.read_files(files, only, labels))
    score = Score()
    for records in common.in_blocks(contents.records, "Evaluating"):
        score.add(model, [record.sample(contents.limits) for record in records], only, labels)
    result = score.to_dict()
    if unknown := [label for label in result["labels"] if label not in allowed]:
        common.tell([f"The model cannot answer {listed(unknown)}, so those count as wrong."])
    click.echo(json.dumps(result) if as_json else _summary(result))


@click.command("map")
@common.optional_files_argument
@common.model_option
@common.out_option("The PNG to write.")
@click.option("--view", type=click.Choice(get_args(View)), default="patterns", show_default=True)
@click.option(
    "--width",
    type=click.IntRange(100, 4000),
    default=1600,
    show_default=True,
    help="In pixels, at most.",
)
@common.labelling_options
def show_map(files: list[Path], model_path: Path | None, out: Path, view: View, width: int) -> None:
    """Save a map as a picture. Samples in the files give its drawings, hits and errors."""
    check_output(out, [*files, model_path])
    if view == "hits" and not files:
        raise click.UsageError("the hits view needs a file of samples to count")
    model = as_map(load(model_path, Config.load()))
    samples = common.samples_of(common.read_files(files))
    survey = Survey.of(model, samples)
    write_file(out, draw_map(survey, Gallery(samples), view, width))
    if survey.measured:
        quantisation, topographic = survey.errors()
        click.echo(f"quantisation error {quantisation:.4f}, topographic error {topographic:.4f}")


def _readable_by(model: Model, contents: Contents) -> Contents:
    """Refuse, with its file and line, a bare grid that the model cannot read."""
    for record in common.require_records(contents).records:
        if isinstance(record.ink, Grid) and not model.reads_grids:
            with located(record.place):
                as_drawing(record.ink)
    return contents


def _summary(result: dict[str, Any]) -> str:
    lines = [f"{result['accuracy']:.1%} correct: {result['correct']:,} of {result['total']:,}"]
    lines += [
        f"  {mistake['label']} read as {mistake['read_as']}: {counted(mistake['count'], 'time')}"
        for mistake in result["confusions"][:10]
    ]
    return "\n".join(lines)
