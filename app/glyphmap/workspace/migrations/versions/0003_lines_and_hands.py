"""Taught lines, and the hand that is learned from them."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def _owner(primary_key: bool = False) -> sa.Column[str]:
    owner = sa.ForeignKey("workspaces.id", ondelete="CASCADE")
    return sa.Column("workspace_id", sa.Text, owner, nullable=False, primary_key=primary_key)


def upgrade() -> None:
    op.create_table(
        "lines",
        sa.Column("id", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
        _owner(),
        sa.Column("text", sa.Text, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("data", sa.Text, nullable=False),
        sa.Column("doubtful", sa.Boolean, nullable=False),
        sa.Column("learned", sa.Boolean, nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_index("lines_in_order", "lines", ["workspace_id", "id"])
    op.create_table(
        "hands",
        _owner(primary_key=True),
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("origin", sa.Text, nullable=False),
        sa.Column("in_use", sa.Boolean, nullable=False),
        sa.Column("imported", sa.Boolean, nullable=False),
        sa.Column("outdated", sa.Boolean, nullable=False),
        sa.Column("gain", sa.JSON),
        sa.Column("data", sa.LargeBinary, nullable=False),
    )
