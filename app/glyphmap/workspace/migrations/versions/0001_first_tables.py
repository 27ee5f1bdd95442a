"""The first tables."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _required(**columns: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name, kind in columns.items()]


def _owner() -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint(["workspace_id"], ["workspaces.id"], ondelete="CASCADE")


def upgrade() -> None:
    serial = sa.BigInteger().with_variant(sa.Integer, "sqlite")
    op.create_table(
        "secrets", *_required(name=sa.Text, value=sa.Text), sa.PrimaryKeyConstraint("name")
    )
    op.create_table(
        "workspaces",
        *_required(id=sa.Text, revision=sa.Text, created_at=sa.Double, used_at=sa.Double),
        *_required(sample_count=sa.Integer, stored_bytes=sa.BigInteger),
        *_required(imported_through=sa.BigInteger, training_settings=sa.JSON, switched_off=sa.JSON),
        sa.Column("active_model_id", sa.BigInteger),
        sa.Column("previous_model_id", sa.BigInteger),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "samples",
        *_required(id=serial, workspace_id=sa.Text, label=sa.Text, kind=sa.Text, data=sa.Text),
        sa.PrimaryKeyConstraint("id"),
        _owner(),
        sa.Index("samples_in_order", "workspace_id", "id"),
        sa.Index("samples_by_label", "workspace_id", "label", "kind"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "models",
        *_required(id=serial, workspace_id=sa.Text, method=sa.Text),
        *_required(trained_through=sa.BigInteger, outdated=sa.Boolean),
        sa.Column("turn", sa.Integer),
        *_required(data=sa.LargeBinary),
        sa.PrimaryKeyConstraint("id"),
        _owner(),
        sa.Index("models_by_workspace", "workspace_id"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "runs",
        *_required(workspace_id=sa.Text, kind=sa.Text, id=sa.Text, state=sa.Text, options=sa.JSON),
        *_required(queued_at=sa.Double, heartbeat=sa.Double, halt=sa.Boolean),
        *_required(trained_through=sa.BigInteger, outdated=sa.Boolean),
        *_required(message=sa.Text, progress=sa.JSON),
        sa.Column("preview", sa.LargeBinary),
        sa.PrimaryKeyConstraint("workspace_id", "kind"),
        sa.UniqueConstraint("id"),
        _owner(),
        sa.Index("runs_by_state", "state"),
    )
    op.create_table(
        "keys",
        *_required(id=sa.Text, workspace_id=sa.Text, scope=sa.Text, name=sa.Text),
        *_required(digest=sa.Text, created_at=sa.Double),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("digest"),
        _owner(),
        sa.Index("keys_by_workspace", "workspace_id"),
    )
