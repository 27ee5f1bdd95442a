"""Commands that read text: read, and what evaluate does with --text."""

import json
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import click

from glyphmap.commands import common
from glyphmap.config import Config
from glyphmap.errors import InputError, NoInkError, counted, located
from glyphmap.formats import load_with_words
from glyphmap.formats.output import hocr
from glyphmap.formats.own import word_list
from glyphmap.formats.shared.contents import Contents, Record
from glyphmap.reading.language.vocabulary import Vocabulary
from glyphmap.reading.reader import read_pages
from glyphmap.reading.readers import LANGUAGES, Reader, reader_for
from glyphmap.reading.text import ReadPage, Text

_WRITERS: dict[str, Callable[[list[Text]], str]] = {
    "text": lambda texts: "\n".join(text.text for text in texts),
    "json": lambda texts: "\n".join(json.dumps(text.to_dict()) for text in texts),
    "hocr": hocr.write,
}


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
@click.option("--format", "output", type=click.Choice(list(_WRITERS)), help="Default: text.")
def read(*, files: list[Path], as_json: bool, output: str | None, **options: Any) -> None:
    """Print the text of each word, line, page or document in the files."""
    if as_json and output not in (None, "json"):
        raise click.UsageError(f"give either --json or --format {output}")
    reader, contents = _opened(files, needs_labels=False, **options)
    texts = [_text_of(record, reader, contents) for record in _with_progress(contents)]
    written = _WRITERS[output or ("json" if as_json else "text")](texts)
    # hOCR says that it is UTF-8, whatever the terminal is.
    click.echo(written.encode() if output == "hocr" else written)


def evaluate_text(files: list[Path], as_json: bool, **options: Any) -> None:
    from glyphmap.reading.scoring import TextScore  # no other command needs its library

    reader, contents = _opened(files, needs_labels=True, alternatives=1, **options)
    for record in contents.records:
        if not isinstance(record.label, str) or not record.label.strip():
            raise InputError(f"{record.place}: to be scored, it needs its right text as its label")
    score = TextScore()
    for record in _with_progress(contents):
        try:
            score.add(record.label, _text_of(record, reader, contents).text)
        except NoInkError as error:
            common.tell([f"{error}, so it counts as wrong."])
            score.add(record.label, "")
    result = score.to_dict()
    summary = (
        f"{result['character_error']:.1%} character error and {result['word_error']:.1%} word "
        f"error in {counted(score.total, 'text')}"
    )
    click.echo(json.dumps(result) if as_json else summary)


def _opened(
    files: list[Path],
    *,
    needs_labels: bool,
    model_path: Path | None,
    only: str | None,
    labels: list[str],
    alternatives: int,
    language: str | None,
    vocabulary: Path | None,
) -> tuple[Reader, Contents]:
    """The options are checked first, since a bad one is no fault of the first file."""
    words, notes = word_list.read(vocabulary) if vocabulary else ([], [])
    common.tell(notes)
    model, kept = load_with_words(model_path, Config.load())
    reader = reader_for(
        model,
        only,
        labels,
        alternatives,
        language=language or "en",
        vocabulary=words,
        kept_words=Vocabulary.parse(kept),
    )
    contents = common.read_files(files, only, labels, as_text=True, needs_labels=needs_labels)
    return reader, common.require_records(contents)


def _with_progress(contents: Contents) -> Iterator[Record]:
    return common.with_progress(contents.records, "Reading", worthwhile_from=2)


def _text_of(record: Record, reader: Reader, contents: Contents) -> Text:
    source = record.text()
    with located(record.place):
        pages: Iterator[ReadPage] = read_pages(reader, source, contents.limits)
        if len(contents.records) == 1:  # otherwise the files have the bar
            first = next(pages)
            pages = common.with_progress(chain([first], pages), "Reading pages", 2, first.of)
        return Text.of(pages)
