"""The `glyphmap` command."""

from typing import Any

import click
from threadpoolctl import threadpool_limits

from glyphmap.commands import adapting, converting, hosting, reading, recognising, training
from glyphmap.errors import InputError, StorageError


class _PlainErrors(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (InputError, StorageError) as error:
            raise click.ClickException(str(error)) from None


@click.group(
    cls=_PlainErrors,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    commands=[
        *(recognising.recognize, reading.read, recognising.evaluate, recognising.show_map),
        *(training.train, training.compare, adapting.adapt, converting.convert),
        *(hosting.serve, hosting.backup, hosting.restore, hosting.workspaces),
    ],
)
@click.version_option(package_name="glyphmap")
@click.pass_context
def main(context: click.Context) -> None:
    """Handwriting recognition on a self-organizing map."""
    # As on the server, so that both train the same weights. The matrices are too small to share.
    context.with_resource(threadpool_limits(1))
