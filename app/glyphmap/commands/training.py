"""Commands that train: train and compare."""

import json
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

import click

from glyphmap.commands import common
from glyphmap.commands.overwriting import check_output
from glyphmap.errors import counted
from glyphmap.formats import save
from glyphmap.recognition import evaluation
from glyphmap.recognition.methods import METHODS
from glyphmap.recognition.model import Progress
from glyphmap.recognition.sample import as_drawing, within_sets
from glyphmap.recognition.settings import Control
from glyphmap.recognition.training import Recipe, Report, Training, only_grids


def _setting_options(command: Any) -> Any:
    """A flag for each setting of any method. The chosen method's settings class checks them."""
    users: dict[str, dict[str, Control]] = defaultdict(dict)
    for name, method in METHODS.items():
        for control in method.settings_class.controls():
            users[control.name][name] = control
    for setting, controls in reversed(users.items()):
        if setting in ("start", "only", "seed"):
            continue
        first = next(iter(controls.values()))
        flag = setting.replace("_", "-")
        defaults = ", ".join(f"{name}: {control.default}" for name, control in controls.items())
        help_text = f"{first.description if len(controls) == 1 else first.title + '.'} [{defaults}]"
        if first.type == "boolean":
            option = click.option(f"--{flag}/--no-{flag}", default=None, help=help_text)
        else:
            option = click.option(
                f"--{flag}", metavar="|".join(first.choices) or "N", help=help_text
            )
        command = option(command)
    return command


_start_option = click.option(
    "--start",
    type=click.Choice(["blank", "starter"]),
    default="blank",
    show_default=True,
    help="With starter, the built-in letters are learned besides the files' samples.",
)
_seed_option = click.option(
    "--seed", default=0, help="The same seed and samples give the same weights."
)


@click.command()
@common.optional_files_argument
@common.out_option("The model file to write.")
@click.option(
    "--method", type=click.Choice(list(METHODS)), help="Default: som, or classic for bare grids."
)
@_start_option
@common.only_option
@common.label_option
@common.labelling_options
@_seed_option
@_setting_options
def train(
    files: list[Path], out: Path, only: str | None, labels: list[str], **options: Any
) -> None:
    """Train a model on the samples in the files. Ctrl-C halts it and keeps the best so far."""
    check_output(out, files)
    contents = common.read_files(files, only, labels)
    samples = common.samples_of(contents)
    if labels:  # a recipe knows sets only, so the choice is made here
        samples, only = within_sets(samples, only, labels), None
    given = {name: value for name, value in (options | {"only": only}).items() if value is not None}
    training = Training(
        samples, Recipe.parse(given, only_grids(samples), strict=False), contents.limits
    )
    common.tell(training.notes)
    for picture in common.with_progress(training.to_trace, "Tracing"):
        as_drawing(picture)
    last, report = _run_with_progress(training)
    model = last.model()
    save(model, out)
    summary = f"{counted(len(model.labels), 'label')}, {counted(report['epoch'], 'epoch')}"
    common.tell([f"Wrote {out}: {model.method}, {summary}, best error {report['best_error']:.4f}."])


def _run_with_progress(training: Training) -> tuple[Progress, dict[str, Any]]:
    report, last = Report(), None

    def errors(_progress: Progress | None) -> str | None:
        now = report.to_dict()
        return f"error {now['error']:.4f}, best {now['best_error']:.4f}" if now["epoch"] else None

    try:
        epochs = iter(training)
        with click.progressbar(
            epochs, label="Training", file=sys.stderr, show_pos=True, item_show_func=errors
        ) as bar:
            for last in bar:
                report.add(last)
    except KeyboardInterrupt:
        common.tell(["Halted."])
    if last is None:
        raise click.Abort
    return last, report.to_dict()


@click.command()
@common.optional_files_argument
@click.option(
    "--test",
    "test_files",
    multiple=True,
    type=common.PATH,
    help="Test on this file. Default: a third of the samples.",
)
@click.option(
    "--drawing", type=common.PATH, help="Also have every method read this file's first character."
)
@_start_option
@common.only_option
@_seed_option
@common.labelling_options
@common.json_option
def compare(
    *,
    files: list[Path],
    test_files: list[Path],
    drawing: Path | None,
    start: str,
    only: str | None,
    seed: int,
    as_json: bool,
) -> None:
    """Train and test every method on the same samples."""
    contents = common.read_files(files, only)
    tested = glyph = None
    if test_files:
        tested = within_sets(common.samples_of(common.read_files(test_files, only)), only)
    if drawing:
        first, *_ = common.require_records(common.read_files([drawing], needs_labels=False)).records
        glyph = first.glyph(contents.limits)
    trials = evaluation.compare(
        common.samples_of(contents),
        contents.limits,
        tested=tested,
        with_shapes=start == "starter",
        only=only or "",
        seed=seed,
    )
    with click.progressbar(trials, len(METHODS), "Comparing", file=sys.stderr) as bar:
        rows = [
            trial.to_dict() | ({"reads": trial.model.recognize(glyph).label} if glyph else {})
            for trial in bar
        ]
    if as_json:
        click.echo("\n".join(map(json.dumps, rows)))
        return
    click.echo(f"{'method':<12}{'correct':>8}{'training':>11}{'  reads' if glyph else ''}")
    for row in rows:
        line = f"{row['method']:<12}{row['accuracy']:>8.1%}{row['seconds']:>9.2f} s"
        click.echo(f"{line}  {row['reads']}" if glyph else line)
