"""The arguments, file reading and progress bars that commands share."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import length_hint
from pathlib import Path
from typing import Any, TypeVar

import click

from glyphmap.config import Config
from glyphmap.errors import InputError
from glyphmap.formats.contents import Contents, Wanted
from glyphmap.formats.reading import read_bytes, read_path
from glyphmap.recognition.labels import SETS, chosen_labels
from glyphmap.recognition.sample import Sample

_Item = TypeVar("_Item")
_Command = TypeVar("_Command", bound=Callable[..., Any])
PATH = click.Path(path_type=Path, readable=False)

files_argument = click.argument("files", nargs=-1, required=True, type=PATH, metavar="FILE...")
optional_files_argument = click.argument("files", nargs=-1, type=PATH, metavar="[FILE]...")
only_option = click.option(
    "--only", metavar="SET", help=f"Only these sets, comma-separated: {', '.join(SETS)}."
)
label_option = click.option(
    "--label", "labels", multiple=True, metavar="LABEL", help="This label too. Repeatable."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
model_option = click.option(
    "--model", "model_path", type=PATH, help="A model or workspace file. Default: the starter map."
)


alternatives_option = click.option(
    "--alternatives",
    default=5,
    type=click.IntRange(1),
    show_default=True,
    help="How many candidates --json gives.",
)


def answering_options(command: Any) -> Any:
    for option in (json_option, label_option, only_option, model_option):
        command = option(command)
    return files_argument(command)


def out_option(purpose: str) -> Callable[[_Command], _Command]:
    return click.option("--out", required=True, type=PATH, help=purpose)


def read_files(
    paths: Iterable[Path],
    only: str | None = None,
    labels: Sequence[str] = (),
    as_text: bool = False,
) -> Contents:
    """A path of - is standard input."""
    chosen_labels(only, labels)  # an unknown set is refused before any file is read
    wanted = Wanted(Config.load(), only, tuple(labels), as_text)

    def read(path: Path) -> Contents:
        if str(path) != "-":
            return read_path(path, wanted)
        return read_bytes(
            sys.stdin.buffer.read(wanted.limits.largest_export + 1), "standard input", wanted
        )

    contents = Contents.joined(map(read, paths), wanted.limits)
    tell(contents.notes)
    return contents


def check_output(out: Path, inputs: Iterable[Path | None]) -> None:
    """Refuse, before any work is done, an output that cannot be written or would cost an input."""
    if not out.absolute().parent.is_dir():
        raise InputError(f"{out}: there is no such folder")
    if out.is_file() and any(path and path.exists() and out.samefile(path) for path in inputs):
        raise InputError(f"{out} is also an input, and would be overwritten: name another --out")


def require_records(contents: Contents) -> Contents:
    if not contents.records:
        raise InputError("the files hold no drawings; a model goes after --model")
    return contents


def samples_of(contents: Contents) -> list[Sample]:
    return [record.sample(contents.limits) for record in with_progress(contents.records, "Loading")]


def with_progress(
    items: Iterable[_Item], label: str, worthwhile_from: int = 200, count: int = 0
) -> Iterator[_Item]:
    """`count` says how many items there are, if they don't."""
    count = count or length_hint(items)
    hidden = count < worthwhile_from or not sys.stderr.isatty()
    steps = count // 100 + 1
    with click.progressbar(
        items, count, label=label, file=sys.stderr, hidden=hidden, update_min_steps=steps
    ) as bar:
        yield from bar


def in_blocks(items: Sequence[_Item], label: str) -> Iterator[Sequence[_Item]]:
    return with_progress(
        [items[first : first + 256] for first in range(0, len(items), 256)], label, 2
    )


def tell(notes: Iterable[str]) -> None:
    for note in notes:
        click.echo(note, err=True)
