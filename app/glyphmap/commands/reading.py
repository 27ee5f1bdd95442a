"""Commands that read text: read, and what evaluate does with --text."""

import json
from collections.abc import Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from glyphmap.commands import common
from glyphmap.config import Config
from glyphmap.errors import InputError, NoInkError, counted, located
from glyphmap.formats import load_with_words
from glyphmap.formats.own import word_list
from glyphmap.formats.shared.contents import Record
from glyphmap.limits import Limits
from glyphmap.reading.language.names import LANGUAGES
from glyphmap.reading.language.vocabulary import Vocabulary
from glyphmap.reading.text import ReadPage, Text

if TYPE_CHECKING:
    from glyphmap.reading.readers import Reader


def text_options(command: Any) -> Any:
    command = click.option(
        "--vocabulary", type=common.PATH, metavar="FILE", help="Your own words, one on each line."
    )(command)
    return click.option(
        "--language",
        help=f"Whose spelling and accents to expect: {', '.join(LANGUAGES)}. Default: en.",
    )(command)


@click.command()
@common.answering_options
@common.alternatives_option
@text_options
@click.option(
    "--format", "output", type=click.Choice(["text", "json", "hocr"]), help="Default: text."
)
def read(*, files: list[Path], as_json: bool, output: str | None, **options: Any) -> None:
    """Print the text of each word, line, page or document in the files."""
    if as_json and output not in (None, "json"):
        raise click.UsageError(f"give either --json or --format {output}")
    output = output or ("json" if as_json else "text")
    reader, limits = _reader(**options), Config.load()
    batch, for_hocr = common.Batch(output == "json"), []
    opened = partial(common.read_files, only=options["only"], labels=options["labels"])
    records = batch.records(files, partial(opened, as_text=True, needs_labels=False))
    for record in common.with_progress(records, "Reading", worthwhile_from=2):
        if isinstance(record, common.Failed):
            batch.fail(record)
            continue
        try:
            text = _text_of(record, reader, limits, is_alone=len(records) == 1)
        except InputError as error:
            batch.fail(common.Failed(record.place, error))
            continue
        if output == "hocr":
            for_hocr.append(text)
        else:  # a form feed alone would not part two words for grep
            plain = text.text.replace("\f", "\n\f")
            click.echo(json.dumps(text.to_dict()) if output == "json" else plain)
    if for_hocr:
        from glyphmap.formats.output import hocr

        click.echo(
            hocr.write(for_hocr).encode()
        )  # it says that it is UTF-8, whatever the terminal is
    batch.end()


def evaluate_text(files: list[Path], as_json: bool, **options: Any) -> None:
    from glyphmap.reading.scoring import TextScore  # no other command needs its library

    reader = _reader(alternatives=1, **options)
    contents = common.read_files(files, options["only"], options["labels"], as_text=True)
    for record in common.require_records(contents).records:
        if not isinstance(record.label, str) or not record.label.strip():
            raise InputError(f"{record.place}: to be scored, it needs its right text as its label")
    score = TextScore()
    for record in common.with_progress(contents.records, "Reading", worthwhile_from=2):
        try:
            score.add(record.label, _text_of(record, reader, contents.limits, is_alone=False).text)
        except NoInkError as error:
            common.tell([f"{error}, so it counts as wrong."])
            score.add(record.label, "")
    result = score.to_dict()
    summary = (
        f"{result['character_error']:.1%} character error and {result['word_error']:.1%} word "
        f"error in {counted(score.total, 'text')}"
    )
    click.echo(json.dumps(result) if as_json else summary)


def _reader(
    *,
    model_path: Path | None,
    only: str | None,
    labels: list[str],
    alternatives: int,
    language: str | None,
    vocabulary: Path | None,
) -> "Reader":
    """The options are checked first, since a bad one is no fault of the first file."""
    from glyphmap.reading.readers import reader_for  # `recognize` starts sooner without it

    words, notes = word_list.read(vocabulary) if vocabulary else ([], [])
    common.tell(notes)
    model, kept = load_with_words(model_path, Config.load())
    return reader_for(
        model,
        only,
        labels,
        alternatives,
        language=language or "en",
        vocabulary=words,
        kept_words=Vocabulary.parse(kept),
    )


def _text_of(record: Record, reader: "Reader", limits: Limits, is_alone: bool) -> Text:
    from glyphmap.reading.reader import read_pages

    source = record.text()
    with located(record.place):
        pages: Iterator[ReadPage] = read_pages(reader, source, limits)
        if is_alone:  # otherwise the files have the bar
            first = next(pages)
            pages = common.with_progress(chain([first], pages), "Reading pages", 2, first.of)
        text = Text.of(pages)
    common.tell(f"{record.place}: {note}" for note in text.notes)
    return text
