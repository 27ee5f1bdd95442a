"""The tables as they are today. Changing one takes a migration."""

from typing import Any

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
)

SCHEMA_VERSION = "0005"

metadata = MetaData()
# SQLite only counts by itself in a column of exactly the type INTEGER.
_SERIAL = BigInteger().with_variant(Integer, "sqlite")


def _owner(primary_key: bool = False) -> Column[str]:
    owner = ForeignKey("workspaces.id", ondelete="CASCADE")
    return Column("workspace_id", Text, owner, nullable=False, primary_key=primary_key)


def _part_of(table: str, name: str, **options: Any) -> Column[int]:
    whole = ForeignKey(f"{table}.id", ondelete="CASCADE")
    return Column(name, BigInteger, whole, nullable=False, **options)


secrets = Table(
    "secrets",
    metadata,
    Column("name", Text, primary_key=True),
    Column("value", Text, nullable=False),
)

workspaces = Table(
    "workspaces",
    metadata,
    Column("id", Text, primary_key=True),
    # A new random value with every change, by which workers know that their cache is stale.
    Column("revision", Text, nullable=False),
    Column("created_at", Double, nullable=False),
    Column("used_at", Double, nullable=False),
    Column("sample_count", Integer, nullable=False, default=0),
    Column("stored_bytes", BigInteger, nullable=False, default=0),
    # The newest sample that came in a bulk import.
    Column("imported_through", BigInteger, nullable=False, default=0),
    # Null stands for the starter map.
    Column("active_model_id", BigInteger),
    Column("previous_model_id", BigInteger),
    Column("training_settings", JSON, nullable=False, default=dict),
    Column("switched_off", JSON, nullable=False, default=list),
    # A word on each line.
    Column("vocabulary", Text, nullable=False, server_default=""),
    Column("name", Text, nullable=False, server_default=""),
    # What answers while no model is trained: the starter, or nothing but the samples.
    Column("start", Text, nullable=False, server_default="starter"),
    # Documents have a limit of their own, so they are not in `stored_bytes`.
    Column("document_bytes", BigInteger, nullable=False, server_default="0"),
    # Counts up with every change to a document, by which a tab asks for what is new.
    Column("document_revision", BigInteger, nullable=False, server_default="0"),
    # When a reader last took one of its pages.
    Column("reading_turn", Double, nullable=False, server_default="0"),
)

samples = Table(
    "samples",
    metadata,
    # Ids are never reused, so "newer than the weights" is a comparison of ids.
    Column("id", _SERIAL, primary_key=True),
    _owner(),
    Column("label", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("data", Text, nullable=False),
    Column("author", Text),
    # For a contributor's: the key that it came by, and the hash of what lets them take it back.
    Column("key_id", Text),
    Column("receipt", Text),
    Index("samples_in_order", "workspace_id", "id"),
    Index("samples_by_label", "workspace_id", "label", "kind"),
    sqlite_autoincrement=True,
)

models = Table(
    "models",
    metadata,
    Column("id", _SERIAL, primary_key=True),
    _owner(),
    Column("method", Text, nullable=False),
    # The newest sample that the weights have seen.
    Column("trained_through", BigInteger, nullable=False),
    Column("outdated", Boolean, nullable=False),
    # Counts up each time a model becomes active. Null for the throwaways of a comparison.
    Column("turn", Integer),
    Column("data", LargeBinary, nullable=False),
    Index("models_by_workspace", "workspace_id"),
    sqlite_autoincrement=True,
)

lines = Table(
    "lines",
    metadata,
    Column("id", _SERIAL, primary_key=True),
    _owner(),
    Column("text", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("data", Text, nullable=False),
    # The text is plainly not the ink's, so it is set aside.
    Column("doubtful", Boolean, nullable=False),
    # An adaptation has seen it as it now stands.
    Column("learned", Boolean, nullable=False),
    Index("lines_in_order", "workspace_id", "id"),
    sqlite_autoincrement=True,
)

hands = Table(
    "hands",
    metadata,
    _owner(primary_key=True),
    Column("id", Text, nullable=False),
    # Names the shipped network that it was tuned from.
    Column("origin", Text, nullable=False),
    Column("in_use", Boolean, nullable=False),
    # It came without its lines.
    Column("imported", Boolean, nullable=False),
    Column("outdated", Boolean, nullable=False),
    Column("gain", JSON),
    Column("data", LargeBinary, nullable=False),
)

runs = Table(
    "runs",
    metadata,
    _owner(primary_key=True),
    Column("kind", Text, primary_key=True),
    Column("id", Text, nullable=False, unique=True),
    Column("state", Text, nullable=False),
    Column("options", JSON, nullable=False),
    Column("queued_at", Double, nullable=False),
    Column("heartbeat", Double, nullable=False),
    Column("halt", Boolean, nullable=False, default=False),
    Column("trained_through", BigInteger, nullable=False, default=0),
    Column("outdated", Boolean, nullable=False, default=False),
    Column("message", Text, nullable=False, default=""),
    Column("progress", JSON, nullable=False, default=dict),
    Column("preview", LargeBinary),
    Index("runs_by_state", "state"),
)

keys = Table(
    "keys",
    metadata,
    Column("id", Text, primary_key=True),
    _owner(),
    Column("scope", Text, nullable=False),
    Column("name", Text, nullable=False),
    Column("digest", Text, nullable=False, unique=True),
    Column("created_at", Double, nullable=False),
    # For a contribute key: what it may add, and how many samples.
    Column("labels", JSON),
    Column("most_samples", Integer),
    Index("keys_by_workspace", "workspace_id"),
)

documents = Table(
    "documents",
    metadata,
    Column("id", _SERIAL, primary_key=True),
    _owner(),
    Column("name", Text, nullable=False),
    Column("language", Text, nullable=False),
    Column("opened_at", Double, nullable=False),
    Column("page_in_view", BigInteger),
    # Set while it is being stored or deleted, which takes many transactions.
    Column("hidden_at", Double),
    Index("documents_by_workspace", "workspace_id"),
    sqlite_autoincrement=True,
)

# What was uploaded, unchanged. A file goes with the last of its pages.
document_files = Table(
    "document_files",
    metadata,
    Column("id", _SERIAL, primary_key=True),
    _owner(),
    Column("name", Text, nullable=False),
    Column("digest", Text, nullable=False),
    Column("size", BigInteger, nullable=False),
    Column("data", LargeBinary, nullable=False),
    Index("files_by_workspace", "workspace_id"),
    sqlite_autoincrement=True,
)

document_pages = Table(
    "document_pages",
    metadata,
    Column("id", _SERIAL, primary_key=True),
    _owner(),
    _part_of("documents", "document_id"),
    _part_of("document_files", "file_id"),
    # In its file, and in its document. Both count from 0.
    Column("number", Integer, nullable=False),
    Column("position", Integer, nullable=False),
    Column("turns", Integer, nullable=False, default=0),
    Column("turned", Boolean, nullable=False, default=False),
    Column("teaches", Boolean, nullable=False, default=True),
    # Its tallies: of lines, and of the words in those that are not confirmed.
    *(
        Column(name, Integer, nullable=False, default=0)
        for name in ("lines", "confirmed", "untouched", "doubtful", "changed")
    ),
    # The workspace's `document_revision` at its last change.
    Column("revision", BigInteger, nullable=False, default=0),
    # What it counts as in `document_bytes`, and the part of that which its pictures take.
    Column("size", BigInteger, nullable=False),
    Column("picture_size", BigInteger, nullable=False, default=0),
    Column("state", Text, nullable=False),
    Column("fault", Text),
    # By which it was last read, and in which.
    Column("release", Text, nullable=False, default=""),
    Column("language", Text, nullable=False, default=""),
    # A reader's mark, which counts for as long as its heartbeat is recent.
    Column("claim", Text),
    Column("heartbeat", Double),
    Column("crashes", Integer, nullable=False, default=0),
    Column("discarded_at", Double),
    Column("box", JSON),
    # Among which a search looks for near spellings.
    Column("unsure_terms", Text, nullable=False, default=""),
    Column("left_out", JSON, nullable=False, default=list),
    Index("pages_in_order", "document_id", "position"),
    Index("pages_by_workspace", "workspace_id"),
    Index("pages_by_file", "file_id"),
    Index("pages_by_state", "state"),
    sqlite_autoincrement=True,
)

page_pictures = Table(
    "page_pictures",
    metadata,
    _part_of("document_pages", "page_id", primary_key=True, autoincrement=False),
    Column("thumbnail", LargeBinary, nullable=False),
    Column("picture", LargeBinary, nullable=False),
)

document_lines = Table(
    "document_lines",
    metadata,
    Column("id", _SERIAL, primary_key=True),
    _part_of("document_pages", "page_id"),
    Column("position", Integer, nullable=False),
    # Counts people's changes, but not readings.
    Column("version", Integer, nullable=False),
    Column("turns", Integer, nullable=False),
    *(Column(name, Boolean, nullable=False) for name in ("touched", "confirmed", "removed")),
    Column("text", Text, nullable=False),
    # The start of the next line, into which a phrase or a hyphenated word may run on.
    Column("following", Text, nullable=False),
    Column("terms", Text, nullable=False),
    *(Column(name, JSON, nullable=False) for name in ("box", "regions", "words")),
    Column("ink", JSON),
    Index("lines_on_page", "page_id", "position"),
    sqlite_autoincrement=True,
)

SEARCH_INDEX = "search_index"
"""Of the lines' `terms`: a table of FTS5 in SQLite, and a column of tsvector in PostgreSQL.

The databases keep it up to date themselves. Only the migration knows how it is made.
"""
