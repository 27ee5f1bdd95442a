"""Documents: their files, pages and lines, and the index that searches them."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

_ADD = "INSERT INTO search_index (rowid, terms) VALUES (new.id, new.terms);"
_REMOVE = (
    "INSERT INTO search_index (search_index, rowid, terms) VALUES ('delete', old.id, old.terms);"
)
_SEARCH_INDEX = {
    "sqlite": (
        "CREATE VIRTUAL TABLE search_index USING fts5(terms, content=document_lines, "
        "content_rowid=id, tokenize=ascii, detail=none, columnsize=0)",
        f"CREATE TRIGGER search_index_insert AFTER INSERT ON document_lines BEGIN {_ADD} END",
        f"CREATE TRIGGER search_index_delete AFTER DELETE ON document_lines BEGIN {_REMOVE} END",
        "CREATE TRIGGER search_index_update AFTER UPDATE OF terms ON document_lines "
        f"BEGIN {_REMOVE} {_ADD} END",
    ),
    "postgresql": (
        "ALTER TABLE document_lines ADD COLUMN search_index tsvector "
        "GENERATED ALWAYS AS (array_to_tsvector(string_to_array(terms, ' '))) STORED",
        "CREATE INDEX search_index_of_lines ON document_lines USING gin (search_index)",
    ),
}


def _id() -> sa.Column[int]:
    return sa.Column("id", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True)


def _part_of(table: str, name: str, kind: Any = sa.BigInteger, **options: Any) -> sa.Column[Any]:
    whole = sa.ForeignKey(f"{table}.id", ondelete="CASCADE")
    return sa.Column(name, kind, whole, nullable=False, **options)


def _required(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def upgrade() -> None:
    for name, kind in (
        ("document_bytes", sa.BigInteger()),
        ("document_revision", sa.BigInteger()),
        ("reading_turn", sa.Double()),
    ):
        op.add_column("workspaces", sa.Column(name, kind, nullable=False, server_default="0"))
    op.create_table(
        "documents",
        _id(),
        _part_of("workspaces", "workspace_id", sa.Text),
        *_required(sa.Text, "name", "language"),
        *_required(sa.Double, "opened_at"),
        sa.Column("page_in_view", sa.BigInteger),
        sa.Column("hidden_at", sa.Double),
        sqlite_autoincrement=True,
    )
    op.create_index("documents_by_workspace", "documents", ["workspace_id"])
    op.create_table(
        "document_files",
        _id(),
        _part_of("workspaces", "workspace_id", sa.Text),
        *_required(sa.Text, "name", "digest"),
        *_required(sa.BigInteger, "size"),
        *_required(sa.LargeBinary, "data"),
        sqlite_autoincrement=True,
    )
    op.create_index("files_by_workspace", "document_files", ["workspace_id"])
    op.create_table(
        "document_pages",
        _id(),
        _part_of("workspaces", "workspace_id", sa.Text),
        _part_of("documents", "document_id"),
        _part_of("document_files", "file_id"),
        *_required(sa.Integer, "number", "position", "turns", "crashes"),
        *_required(sa.Integer, "lines", "confirmed", "untouched", "doubtful", "changed"),
        *_required(sa.Boolean, "turned", "teaches"),
        *_required(sa.BigInteger, "revision", "size", "picture_size"),
        *_required(sa.Text, "state", "release", "language"),
        sa.Column("fault", sa.Text),
        sa.Column("claim", sa.Text),
        sa.Column("heartbeat", sa.Double),
        sa.Column("discarded_at", sa.Double),
        sa.Column("box", sa.JSON),
        *_required(sa.Text, "unsure_terms"),
        *_required(sa.JSON, "left_out"),
        sqlite_autoincrement=True,
    )
    op.create_index("pages_in_order", "document_pages", ["document_id", "position"])
    op.create_index("pages_by_workspace", "document_pages", ["workspace_id"])
    op.create_index("pages_by_file", "document_pages", ["file_id"])
    op.create_index("pages_by_state", "document_pages", ["state"])
    op.create_table(
        "page_pictures",
        _part_of("document_pages", "page_id", primary_key=True, autoincrement=False),
        *_required(sa.LargeBinary, "thumbnail", "picture"),
    )
    op.create_table(
        "document_lines",
        _id(),
        _part_of("document_pages", "page_id"),
        *_required(sa.Integer, "position", "version", "turns"),
        *_required(sa.Boolean, "touched", "confirmed", "removed"),
        *_required(sa.Text, "text", "following", "terms"),
        *_required(sa.JSON, "box", "regions", "words"),
        sa.Column("ink", sa.JSON),
        sqlite_autoincrement=True,
    )
    op.create_index("lines_on_page", "document_lines", ["page_id", "position"])
    for statement in _SEARCH_INDEX[op.get_bind().dialect.name]:
        op.execute(statement)
