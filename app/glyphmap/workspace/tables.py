"""The tables as they are today. Changing one takes a migration."""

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

SCHEMA_VERSION = "0004"

metadata = MetaData()
# SQLite only counts by itself in a column of exactly the type INTEGER.
_SERIAL = BigInteger().with_variant(Integer, "sqlite")


def _owner(primary_key: bool = False) -> Column[str]:
    owner = ForeignKey("workspaces.id", ondelete="CASCADE")
    return Column("workspace_id", Text, owner, nullable=False, primary_key=primary_key)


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
