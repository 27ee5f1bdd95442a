"""A workspace's own words."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("workspaces", sa.Column("vocabulary", sa.Text, nullable=False, server_default=""))
