"""The convert command."""

import gzip
from pathlib import Path

import click

from glyphmap.commands import common
from glyphmap.commands.overwriting import check_output
from glyphmap.errors import InputError, counted
from glyphmap.formats.own import script, workspace_file
from glyphmap.formats.shared.bundles import unzipped
from glyphmap.formats.shared.contents import Contents, KeptModel, Written
from glyphmap.formats.writing import (
    FORMATS,
    SAMPLE_WRITERS,
    format_for,
    without_lines,
    write_file,
    write_folder,
)
from glyphmap.recognition.archive import pack
from glyphmap.recognition.sample import within_sets


@click.command()
@common.files_argument
@common.out_option(
    "The file to write. Its ending gives the format; none makes a folder of pictures."
)
@click.option("--format", "file_format", type=click.Choice(list(FORMATS)))
@common.only_option
@common.label_option
@common.labelling_options
def convert(
    files: list[Path], out: Path, file_format: str | None, only: str | None, labels: list[str]
) -> None:
    """Join the files and write them in another format. --only and --label pick the samples."""
    check_output(out, files)
    file_format = file_format or format_for(out)
    contents = common.read_files(files, only, labels)
    written = _written(contents, file_format, only, labels)
    common.tell(written.losses)
    if not written.data:
        raise InputError(f"none of the samples can be written as {file_format}")
    if file_format == "pictures" and not out.suffix and str(out) != "-":
        write_folder(out, unzipped(written.data, contents.limits))
    elif file_format == "jsonl" and out.suffix.lower() == ".json":
        write_file(out, b"[\n" + b",\n".join(written.data.splitlines()) + b"\n]\n")
    else:
        write_file(
            out, gzip.compress(written.data) if out.suffix.lower() == ".gz" else written.data
        )
    common.tell([f"Wrote {out}."])


def _written(contents: Contents, file_format: str, only: str | None, labels: list[str]) -> Written:
    if file_format in ("model", "js"):
        if (model := contents.answering_model()) is None:
            raise InputError("the files hold no model; `glyphmap train` makes one from samples")
        if file_format == "js":
            return script.write(model)
        left_out = f"A model holds no samples: left out {counted(len(contents.records), 'sample')}."
        return Written(
            pack(model),
            ((left_out,) if contents.records else ()) + without_lines(len(contents.lines)),
        )
    every = common.samples_of(contents, keeps_unlabelled=file_format in ("jsonl", "inkml"))
    samples = within_sets(every, only, labels)
    if file_format == "workspace":
        models = []
        for kept in contents.models:
            seen = len(within_sets(every[: kept.trained_on or 0], only, labels))
            models.append(
                KeptModel(kept.model, seen, kept.outdated or seen < (kept.trained_on or 0))
            )
        return workspace_file.write(
            samples, models, contents.workspace, contents.lines, contents.hand
        )
    if not samples:
        raise InputError("there are no samples to write")
    written = SAMPLE_WRITERS[file_format](samples)
    left_out = "This format holds samples only: left out the trained weights."
    return Written(
        written.data,
        written.losses
        + ((left_out,) if contents.models else ())
        + without_lines(len(contents.lines)),
    )
