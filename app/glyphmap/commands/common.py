"""The arguments, file reading and progress bars that commands share."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from operator import length_hint
from pathlib import Path
from typing import Any, TypeVar, get_args

import click

from glyphmap.config import Config
from glyphmap.errors import InputError
from glyphmap.formats.reading import read_paths
from glyphmap.formats.shared.contents import Contents, LabelSource, Record, Wanted
from glyphmap.ink.drawing import Drawing
from glyphmap.recognition.labels import SETS, chosen_labels
from glyphmap.recognition.sample import Sample

_Item = TypeVar("_Item")
_Command = TypeVar("_Command", bound=Callable[..., Any])
_LABELLING = "glyphmap.labelling"
_PIPE = Path("-")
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


def labelling_options(command: Any) -> Any:
    """They concern only how files are read, so they go straight to `read_files`."""

    def keep(context: click.Context, option: click.Parameter, value: Any) -> None:
        context.meta.setdefault(_LABELLING, {})[option.name] = value

    option = partial(click.option, callback=keep, expose_value=False, default=None)
    for add in (
        option(
            "--transposed/--no-transposed", help="Swap the rows and columns of IDX or CSV pixels."
        ),
        option(
            "--label-column", metavar="COLUMN", help="A table's heading or number, first or last."
        ),
        option(
            "--labels-from",
            type=click.Choice(get_args(LabelSource)),
            help="Where pictures get their labels.",
        ),
    ):
        command = add(command)
    return command


def read_files(
    paths: Sequence[Path],
    only: str | None = None,
    labels: Sequence[str] = (),
    as_text: bool = False,
    needs_labels: bool = True,
) -> Contents:
    """A path of - is standard input."""
    chosen_labels(only, labels)  # an unknown set is refused before any file is read
    labelling = click.get_current_context().meta.get(_LABELLING, {})
    wanted = Wanted(Config.load(), only, tuple(labels), as_text, needs_labels, **labelling)
    most = wanted.limits.largest_export + 1
    piped = {_PIPE: sys.stdin.buffer.read(most)} if _PIPE in paths else {}
    contents = read_paths(paths, wanted, piped)
    tell(contents.notes)
    return contents


@dataclass
class Batch:
    """Files that are each answered by themselves, so that a bad one doesn't end the others."""

    as_json: bool
    failures: int = 0

    @classmethod
    def records(
        cls, paths: Sequence[Path], read: Callable[..., Contents]
    ) -> list["Record | Failed"]:
        try:
            return list(require_records(read(paths)).records)
        except InputError as error:
            if len(paths) == 1 or _PIPE in paths:
                return [Failed(str(paths[0]), error)]
        return [record for path in paths for record in cls.records([path], read)]

    def fail(self, failed: "Failed") -> None:
        self.failures += 1
        if self.as_json:
            click.echo(failed.as_json())
        click.echo(f"Error: {failed.error}", err=True)

    def end(self) -> None:
        if self.failures:
            click.get_current_context().exit(1)


@dataclass(frozen=True)
class Failed:
    place: str
    error: InputError

    def as_json(self) -> str:
        return json.dumps({"file": self.place, "error": str(self.error)})


def require_records(contents: Contents) -> Contents:
    if not contents.records:
        raise InputError("the files hold no drawings; a model goes after --model")
    return contents


def samples_of(contents: Contents, keeps_unlabelled: bool = False) -> list[Sample]:
    """Strokes without a label, if they are kept, get an empty one, which writers leave out."""
    return [
        Sample("", record.ink)
        if keeps_unlabelled and record.label is None and isinstance(record.ink, Drawing)
        else record.sample(contents.limits)
        for record in with_progress(contents.records, "Loading")
    ]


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
