"""The adapt command."""

import sys
from pathlib import Path

import click

from glyphmap.commands import common
from glyphmap.commands.overwriting import check_output
from glyphmap.config import Config
from glyphmap.errors import InputError, LimitError, counted, located
from glyphmap.formats import load, save
from glyphmap.formats.shared.contents import Contents
from glyphmap.reading.hand.taught import TaughtLine
from glyphmap.reading.language.names import LANGUAGES

_STEPS_OF_BAR = 100


@click.command()
@common.files_argument
@common.out_option("The model file to write.")
@common.model_option
@click.option(
    "--language",
    type=click.Choice(list(LANGUAGES)),
    default="en",
    show_default=True,
    help="That of the lines, for measuring the gain.",
)
def adapt(files: list[Path], out: Path, model_path: Path | None, language: str) -> None:
    """Learn a writer's hand from lines or pages and their texts.

    A record's text is its label. That of a picture, NAME.png, is beside it in NAME.gt.txt.
    """
    from glyphmap.reading.hand.learning import Learning  # SciPy is slow to import

    check_output(out, [*files, model_path])
    model = load(model_path, Config.load())
    learning = Learning(_lines_in(common.read_files(files, as_text=True)), language)
    hidden = not sys.stderr.isatty()
    with click.progressbar(
        length=_STEPS_OF_BAR, label="Learning", file=sys.stderr, hidden=hidden
    ) as bar:
        for _ in learning:
            bar.update(int(_STEPS_OF_BAR * learning.done) - bar.pos)
    save(learning.given_to(model), out)
    notes = list(learning.notes)
    notes += [f"Doubtful: “{line.text}”" for line in learning.lines if line in learning.doubtful]
    if gain := learning.gain:
        notes.append(
            f"Of {gain.words} words that it had not yet learned from, it got {gain.wrong_before} "
            f"wrong, and now {gain.wrong_after}."
        )
    if model.hand:
        notes.append(f"The hand in {model_path} is not carried over.")
    used = counted(len(learning.lines) - len(learning.doubtful), "line")
    common.tell([*notes, f"Wrote {out}, from {used}."])


def _lines_in(contents: Contents) -> list[TaughtLine]:
    """Among several records, one that is of no use is passed over with a note."""
    from glyphmap.reading.hand.matching import match

    lines = [kept.line for kept in contents.lines]
    # A workspace's other records are single characters.
    records = () if contents.workspace else common.require_records(contents).records
    for record in common.with_progress(records, "Finding lines", worthwhile_from=2):
        try:
            with located(record.place):
                matched = match(record.text(), record.label, contents.limits)
        except InputError as error:
            if len(records) == 1 or isinstance(error, LimitError):
                raise
            common.tell([f"Left out {error}."])
            continue
        lines += matched.lines
        common.tell(f"{record.place}: {note}" for note in matched.notes)
    return lines
