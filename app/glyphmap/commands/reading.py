"""Commands that read text: read, and what evaluate does with --text."""

import json
import sys
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from glyphmap.commands import common
from glyphmap.commands.overwriting import check_output, check_stages_folder
from glyphmap.config import Config
from glyphmap.errors import InputError, NoInkError, counted, located
from glyphmap.formats import load_with_words
from glyphmap.formats.own import word_list
from glyphmap.formats.shared.contents import Record
from glyphmap.formats.writing import write_file
from glyphmap.limits import Limits
from glyphmap.reading.language.names import LANGUAGES
from glyphmap.reading.language.vocabulary import Vocabulary
from glyphmap.reading.text import Text

if TYPE_CHECKING:
    from glyphmap.reading.readers import Reader

_SUFFIXES = {".txt": "text", ".json": "json", ".hocr": "hocr", ".pdf": "pdf"}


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
    "--format",
    "output",
    type=click.Choice(list(_SUFFIXES.values())),
    help="Default: as --out ends, or else text.",
)
@click.option("--out", type=common.PATH, default=Path("-"), help="Default: standard output.")
@click.option("--pages", metavar="3-7", help="Only these, counted through all the files.")
@click.option(
    "--keep-invisible-text",
    is_flag=True,
    help="In a PDF, keep an earlier reading rather than replace it.",
)
@click.option(
    "--stages",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="FOLDER",
    help="Also save a picture of each stage of each page there.",
)
def read(
    *,
    files: list[Path],
    as_json: bool,
    output: str | None,
    out: Path,
    pages: str | None,
    keep_invisible_text: bool,
    stages: Path | None,
    **options: Any,
) -> None:
    """Give the text of each word, line, page or document in the files, or a searchable PDF."""
    from glyphmap.commands import outputs, stack  # `recognize` starts sooner without them
    from glyphmap.reading.leaves import PageChoice

    if as_json and output not in (None, "json"):
        raise click.UsageError(f"give either --json or --format {output}")
    output = output or ("json" if as_json else _SUFFIXES.get(out.suffix.lower(), "text"))
    if output == "pdf" and str(out) == "-" and sys.stdout.isatty():
        raise click.UsageError("a PDF needs a file: give --out NAME.pdf")
    check_output(out, [*files, options["model_path"], options["vocabulary"]], needs_labels=False)
    if stages:
        check_stages_folder(stages, files)
    chosen, reader, limits = PageChoice.parse(pages), _reader(**options), Config.load()
    opened = partial(common.read_files, only=options["only"], labels=options["labels"])
    opened = partial(opened, as_text=True, needs_labels=False)
    documents = stack.documents_in(files, opened, chosen, limits)
    batch = common.Batch(as_json=False)
    results = stack.read_all(documents, reader, limits, keeps_blank=output == "pdf", stages=stages)
    written = outputs.written(results, output, batch, limits, keep_invisible_text)
    if (first := next(written, None)) is not None:  # or a file that is there already stays
        write_file(out, chain([first], written))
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
            score.add(record.label, _text_of(record, reader, contents.limits).text)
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


def _text_of(record: Record, reader: "Reader", limits: Limits) -> Text:
    from glyphmap.reading.reader import read_pages

    source = record.text()
    with located(record.place):
        text = Text.of(read_pages(reader, source, limits))
    common.tell(f"{record.place}: {note}" for note in text.notes)
    return text
