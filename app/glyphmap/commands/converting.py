"""The convert command."""

import gzip
from pathlib import Path

import click

from glyphmap.commands import common
from glyphmap.errors import InputError, counted
from glyphmap.formats import workspace_file
from glyphmap.formats.bundles import unzipped
from glyphmap.formats.contents import Contents, Written
from glyphmap.formats.writing import FORMATS, SAMPLE_WRITERS, format_for, write_file, write_folder
from glyphmap.recognition.archive import pack


@click.command()
@common.files_argument
@common.out_option(
    "The file to write. Its ending gives the format; none makes a folder of pictures."
)
@click.option("--format", "file_format", type=click.Choice(list(FORMATS)))
@common.only_option
@common.label_option
def convert(
    files: list[Path], out: Path, file_format: str | None, only: str | None, labels: list[str]
) -> None:
    """Join the files and write them in another format. --only and --label pick from a font."""
    file_format = file_format or format_for(out)
    contents = common.read_files(files, only, labels)
    written = _written(contents, file_format)
    if file_format == "pictures" and not out.suffix:
        write_folder(out, unzipped(written.data, contents.limits))
    else:
        write_file(
            out, gzip.compress(written.data) if out.suffix.lower() == ".gz" else written.data
        )
    common.tell([*written.losses, f"Wrote {out}."])


def _written(contents: Contents, file_format: str) -> Written:
    if file_format == "workspace":
        return workspace_file.write(
            common.samples_of(contents), contents.models, contents.workspace
        )
    if file_format == "model":
        if (model := contents.answering_model()) is None:
            raise InputError("the files hold no model; `glyphmap train` makes one from samples")
        left_out = f"A model holds no samples: left out {counted(len(contents.records), 'sample')}."
        return Written(pack(model), (left_out,) if contents.records else ())
    written = SAMPLE_WRITERS[file_format](common.samples_of(common.require_records(contents)))
    models = (
        ("This format holds samples only: left out the trained weights.",)
        if contents.models
        else ()
    )
    return Written(written.data, written.losses + models)
