"""The operator's commands. They import Flask and SQLAlchemy only when run, which is slow."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from glyphmap.commands import common
from glyphmap.config import Config
from glyphmap.errors import InputError, counted

if TYPE_CHECKING:
    from glyphmap.workspace.database import Database

_data_option = click.option(
    "--data",
    type=common.PATH,
    metavar="DIR",
    help="The data folder. Default: your user's data folder.",
)


@click.command()
@click.option("--host", help="Default: 127.0.0.1, which only this machine can reach.")
@click.option("--port", type=int, help="Default: 8000.")
@click.option("--workers", type=int, help="Processes. Default: 2.")
@_data_option
def serve(**flags: Any) -> None:
    """Serve the page and the API."""
    from glyphmap.web import server

    config = Config.load(**flags)
    if flags["data"] and config.database_url:
        common.tell(["Warning: GLYPHMAP_DATABASE_URL is set, so --data is not used."])
    server.serve(config)


@click.command()
@common.out_option("The SQLite file to write. One that is there is replaced.")
@_data_option
def backup(out: Path, data: Path | None) -> None:
    """Copy every workspace to one file. It is safe while the server runs."""
    from glyphmap.workspace import admin

    replaces = out.exists()
    with _database(data) as database:
        admin.back_up(database, out)
    common.tell([f"Wrote {out}{', which replaces the file that was there' * replaces}."])


@click.command()
@click.argument("file", type=common.PATH)
@_data_option
def restore(file: Path, data: Path | None) -> None:
    """Fill an empty store, SQLite or PostgreSQL, from a backup."""
    from glyphmap.workspace import admin

    source = admin.checked_backup(file)  # first, so that a mistake leaves no empty store behind
    with _database(data, may_be_new=True) as database:
        admin.restore(source, database)
        restored = counted(len(admin.list_workspaces(database)), "workspace")
    common.tell([f"Restored {restored} into {database.name}."])


@click.group()
def workspaces() -> None:
    """List, remove and open workspaces, and invite people."""


@workspaces.command("list")
@_data_option
def list_workspaces(data: Path | None) -> None:
    """Print each workspace's id, last use (UTC), samples and size."""
    from glyphmap.workspace import admin

    with _database(data) as database:
        common.tell([f"{'id':<24}\tlast used (UTC) \tsamples\tbytes"])
        for row in admin.list_workspaces(database):
            used = datetime.fromtimestamp(row.used_at, UTC)
            size = row.stored_bytes + row.document_bytes
            click.echo(f"{row.id}\t{used:%Y-%m-%d %H:%M}\t{row.sample_count}\t{size}")


@workspaces.command("remove")
@click.argument("ids", nargs=-1, metavar="[ID]...")
@click.option(
    "--unused-days",
    type=click.FloatRange(0, min_open=True),
    help="Those not used for so many days.",
)
@_data_option
def remove_workspaces(ids: list[str], unused_days: float | None, data: Path | None) -> None:
    """Delete workspaces for good."""
    from glyphmap.workspace import admin

    if bool(ids) == bool(unused_days):
        raise click.UsageError("give either ids or --unused-days")
    with _database(data) as database:
        count = (
            admin.remove_unused(database, unused_days)
            if unused_days
            else admin.remove_workspaces(database, ids)
        )
    common.tell([f"Removed {counted(count, 'workspace')} from {database.name}."])


@workspaces.command("key")
@click.argument("workspace_id", metavar="ID")
@_data_option
def issue_key(workspace_id: str, data: Path | None) -> None:
    """Print a new full key to a workspace, for an owner who is locked out."""
    from glyphmap.workspace import admin, keys

    with _database(data) as database:
        workspace = admin.find_workspace(database, workspace_id, Config.load())
        click.echo(keys.create(workspace, "full", "From the operator")[1])


@workspaces.command("invite")
@click.option("--count", type=click.IntRange(1, 10_000), default=1, help="How many. Default: 1.")
@click.option("--url", help="The server's public address, to print links instead of keys.")
@_data_option
def invite(count: int, url: str | None, data: Path | None) -> None:
    """Make empty workspaces, and print a key or a link that opens each, with its id."""
    from glyphmap.workspace import keys
    from glyphmap.workspace.workspace import Workspace, new_id

    if url and not url.startswith(("http://", "https://")):
        raise click.BadParameter("it must begin with https:// or http://", param_hint="--url")
    with _database(data) as database:
        limits = Config.load()
        for _ in range(count):
            workspace = Workspace(database, new_id(), limits)
            _, key = keys.create(workspace, "full", "Invitation")
            # A browser never sends the part after #, so the key reaches no log.
            invitation = f"{url.rstrip('/')}/keep#key={key}" if url else key
            click.echo(f"{invitation}\t{workspace.id}")


@contextmanager
def _database(data: Path | None, may_be_new: bool = False) -> Iterator["Database"]:
    from glyphmap.workspace.database import FILE_NAME, Database, url_of

    config = Config.load(data=data)
    if data and config.database_url:
        raise InputError("--data and GLYPHMAP_DATABASE_URL name two stores: leave out one of them")
    # A mistyped folder must not pass for an empty store.
    if not (may_be_new or config.database_url or (config.data.expanduser() / FILE_NAME).exists()):
        raise InputError(
            f"there is no Glyphmap database in {config.data}: name its folder with --data, "
            "or start the server there once"
        )
    with closing(Database.open(url_of(config))) as database:
        yield database
