"""The database: opening and migrating it, transactions, and its failures in plain words."""

import os
import secrets
import sqlite3
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, Self

from sqlalchemy import URL, Connection, create_engine, event, exc, inspect, make_url, select

from glyphmap.config import Config
from glyphmap.errors import StorageError, StorageFullError
from glyphmap.workspace import tables

FILE_NAME = "glyphmap.sqlite3"
_OLDEST_SQLITE = (3, 35)  # for RETURNING
_BUSY_SECONDS = 30
_ADVISORY_LOCK = 0x676C7970  # any number that other programs on the database don't use


class Database:
    def __init__(self, url: str | URL):
        """Connect lazily, trusting that the schema is current. `open` makes sure of it."""
        try:
            url = make_url(url)
            if url.drivername in ("postgres", "postgresql"):
                url = url.set(drivername="postgresql+psycopg")
            self.is_sqlite = url.get_backend_name() == "sqlite"
            self.engine = create_engine(
                url,
                isolation_level="AUTOCOMMIT",  # transactions are begun by hand, below
                skip_autocommit_rollback=True,
                pool_size=10,
                pool_pre_ping=not self.is_sqlite,
                hide_parameters=True,  # so that no drawing or key reaches a log
                connect_args={"timeout": _BUSY_SECONDS}
                if self.is_sqlite
                else {"connect_timeout": 5},
            )
        except ImportError:
            raise StorageError(
                "PostgreSQL needs the postgres extra: pip install 'psycopg[binary]'"
            ) from None
        except (exc.ArgumentError, ValueError):
            raise StorageError(
                "the database URL must look like postgresql://USER:PASSWORD@HOST/NAME"
            ) from None
        if self.is_sqlite and sqlite3.sqlite_version_info < _OLDEST_SQLITE:
            raise StorageError(
                f"this Python has SQLite {sqlite3.sqlite_version}, and Glyphmap needs 3.35 or "
                "later: use a newer Python or system, or PostgreSQL"
            )
        # SQLite makes waiting writers sleep and retry. Within a process, a lock is fairer.
        self._one_writer = threading.Lock() if self.is_sqlite else nullcontext()
        if self.is_sqlite:
            event.listen(self.engine, "connect", _configure_sqlite)

    @classmethod
    def open(cls, url: str | URL) -> Self:
        database = cls(url)
        try:
            database.migrate()
        except BaseException:
            database.close()
            raise
        return database

    @property
    def name(self) -> str:
        """For messages, without any password."""
        url = self.engine.url
        if self.is_sqlite:
            return str(url.database)
        return url.set(drivername="postgresql", query={}).render_as_string(hide_password=True)

    @property
    def url_with_password(self) -> str:
        """For a child process."""
        return self.engine.url.render_as_string(hide_password=False)

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """Each statement sees the latest data."""
        try:
            with self.engine.connect() as connection:
                yield connection
        except (exc.IntegrityError, exc.ProgrammingError):
            raise  # faults of the code, not of the storage
        except (exc.DBAPIError, exc.TimeoutError) as error:
            raise _explained(error) from error

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """Every statement sees the same moment."""
        with self._transaction(
            "BEGIN" if self.is_sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ"
        ) as c:
            yield c

    @contextmanager
    def writing(self, alone: bool = False) -> Iterator[Connection]:
        """All or nothing, and on disk once it ends. Writers that ask to be alone take turns."""
        with (
            self._one_writer,
            self._transaction("BEGIN IMMEDIATE" if self.is_sqlite else "BEGIN") as c,
        ):
            if alone and not self.is_sqlite:
                c.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_ADVISORY_LOCK})")
            yield c

    def session_secret(self) -> str:
        with self.reading() as connection:
            secret = select(tables.secrets.c.value).where(tables.secrets.c.name == "session")
            return str(connection.execute(secret).scalar_one())

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[Connection]:
        with self.reading() as connection:
            connection.exec_driver_sql(begin)
            try:
                yield connection
                connection.exec_driver_sql("COMMIT")
            except BaseException:
                try:
                    connection.exec_driver_sql("ROLLBACK")
                except exc.SQLAlchemyError:  # it has rolled back by itself, or is gone
                    connection.invalidate()
                raise

    def schema_version(self) -> str | None:
        with self.reading() as connection:
            if not inspect(connection).has_table("alembic_version"):
                return None
            return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()

    def known_version(self) -> str | None:
        version = self.schema_version()
        if version is not None and not (version.isdecimal() and version <= tables.SCHEMA_VERSION):
            raise StorageError(
                f"the database has schema {version}, from a newer release than this one "
                f"({tables.SCHEMA_VERSION}). It was left untouched: upgrade Glyphmap"
            )
        return version

    def migrate(self) -> None:
        version = self.known_version()
        if self.is_sqlite:
            with self.reading() as connection:
                _use_write_ahead_log(connection)
        if version == tables.SCHEMA_VERSION:
            return
        from alembic import command, config  # slow to import, and seldom needed

        with self.writing(alone=True) as connection:
            settings = config.Config(attributes={"connection": connection})
            settings.set_main_option("script_location", "glyphmap.workspace:migrations")
            command.upgrade(settings, "head")
            if connection.execute(select(tables.secrets)).first() is None:
                connection.execute(
                    tables.secrets.insert().values(name="session", value=secrets.token_hex())
                )


def url_of(config: Config) -> str | URL:
    """The configured database, or else SQLite in the data folder, which must be writable."""
    if config.database_url:
        return config.database_url
    folder = config.data.expanduser().absolute()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        if (folder / FILE_NAME).exists() and not os.access(folder / FILE_NAME, os.W_OK):
            raise PermissionError(0, f"{FILE_NAME} is read-only")
    except OSError as error:
        user = os.getuid() if hasattr(os, "getuid") else "USER"
        raise StorageError(
            f"cannot write to the data folder {folder} ({error.strerror}). Give it to this user "
            f"with `chown -R {user} {folder}`, or name another with --data or GLYPHMAP_DATA"
        ) from None
    return sqlite_url(folder / FILE_NAME)


def sqlite_url(path: Path) -> URL:
    return URL.create("sqlite", database=str(path))


def _configure_sqlite(connection: sqlite3.Connection, _record: Any) -> None:
    for pragma in ("foreign_keys = ON", "synchronous = FULL", "temp_store = MEMORY"):
        connection.execute(f"PRAGMA {pragma}")


def _use_write_ahead_log(connection: Connection) -> None:
    """This one statement ignores the busy time-out, so workers that start together retry it."""
    deadline = time.monotonic() + _BUSY_SECONDS
    while True:
        try:
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")
            return
        except exc.OperationalError as error:
            if "locked" not in str(error.orig) or time.monotonic() > deadline:
                raise
            time.sleep(0.05)


def _explained(error: exc.SQLAlchemyError) -> StorageError:
    cause = getattr(error, "orig", None)
    if (
        getattr(cause, "sqlite_errorname", "") == "SQLITE_FULL"
        or getattr(cause, "sqlstate", "") == "53100"
    ):
        return StorageFullError(
            "the server's disk is full, so nothing was saved; what was saved before is safe"
        )
    if isinstance(cause, sqlite3.Error):
        return StorageError(f"the database cannot be used just now ({cause}); try again shortly")
    return StorageError("the database is not answering; try again shortly")
