"""The manual's examples run, and its lists are complete."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from benchmarks.pictures import render, saved
from glyphmap.cli import main
from glyphmap.config import Config
from glyphmap.formats.own import jsonl
from glyphmap.web.app import ENDPOINTS
from tests.support import alphabet, page_of, program

ROOT = Path(__file__).parent.parent


def page(name):
    return (ROOT / name).read_text("utf-8")


def examples(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "note.jpg").write_bytes(saved(render(page_of("ROOM 205")), "JPEG"))
    (tmp_path / "letters.jsonl").write_bytes(jsonl.write(alphabet()).data)
    return tmp_path


@pytest.mark.parametrize("name", ["README.md", "docs/python.md"])
def test_the_python_examples_print_what_they_say_without_flask_or_a_database(name, folder):
    code = "\n".join(examples(name, "python"))
    check = "import sys; assert not {'flask', 'sqlalchemy'} & set(sys.modules)"
    result = subprocess.run(
        [sys.executable, "-c", f"{code}\n{check}"],
        cwd=folder,
        capture_output=True,
        text=True,
        check=True,
    )
    assert result.stdout.splitlines() == re.findall(r"print\(.*\)  # (.*)", code) != []


def test_the_curl_examples_work(serve, folder):
    program("curl")
    script = "\n".join(examples("docs/api.md", "sh")).replace("http://127.0.0.1:8000", serve().url)
    result = subprocess.run(
        ["bash", "-ec", script], cwd=folder, capture_output=True, text=True, check=True
    )
    assert '"error":{' not in result.stdout
    promised = re.findall(r"^# (\{.*)", script, re.MULTILINE)
    assert len(promised) > 3
    for reply in promised:
        assert reply.partition("…")[0] in result.stdout


def test_compose_passes_on_every_setting_that_the_image_does_not_fix():
    passed = yaml.safe_load(page("compose.yaml"))["services"]
    wanted = {
        f"GLYPHMAP_{name.upper()}" for name in Config.model_fields.keys() - {"host", "port", "data"}
    }
    assert (
        wanted
        == set(passed["glyphmap"]["environment"])
        < set(passed["glyphmap-postgres"]["environment"])
    )


def test_every_route_setting_and_command_is_in_the_manual():
    for endpoint in ENDPOINTS:
        assert re.search(re.sub(r"<.*?>", "[A-Z]+", endpoint.path) + "`", page("docs/api.md"))
    for name in Config.model_fields:
        assert f"`GLYPHMAP_{name.upper()}`" in page("docs/hosting.md")
    for name in main.commands:
        assert f"glyphmap {name}" in page("docs/commands.md") + page("docs/hosting.md")


def test_every_link_in_the_manual_leads_to_a_page_and_a_heading():
    for source in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page(source)):
            target = source.parent / (path or source.name)
            assert target.is_file(), (source.name, path)
            if anchor:
                headings = re.findall(r"^#+ (.*)", page(target), re.MULTILINE)
                anchors = [
                    re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings
                ]
                assert anchor in anchors, (source.name, path, anchor)
