"""Workspaces with a name and without the starter, and samples that others contribute."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("workspaces", sa.Column("name", sa.Text, nullable=False, server_default=""))
    op.add_column(
        "workspaces", sa.Column("start", sa.Text, nullable=False, server_default="starter")
    )
    for name in ("author", "key_id", "receipt"):
        op.add_column("samples", sa.Column(name, sa.Text))
    op.add_column("keys", sa.Column("labels", sa.JSON))
    op.add_column("keys", sa.Column("most_samples", sa.Integer))
