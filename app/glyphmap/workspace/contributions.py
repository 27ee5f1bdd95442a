"""Samples from people who hold only a contribute key, which many of them share."""

import secrets

from sqlalchemy import Connection, func, select

from glyphmap.errors import LimitError, counted
from glyphmap.recognition.sample import Sample
from glyphmap.workspace import samples, tables
from glyphmap.workspace.keys import Key, digest_of
from glyphmap.workspace.workspace import Workspace

USUAL_LIMIT = 2500  # a class of thirty, with three drawings of each of 26 labels
# Of what a workspace may hold, so that whatever contributors do, its owner has room to train.
_SHARE_FOR_CONTRIBUTORS = 0.5


def add(workspace: Workspace, key: Key, sample: Sample) -> tuple[int, str]:
    """The new id, and the receipt with which it can be taken back."""
    encoded, receipt = samples.Encoded.of(sample), secrets.token_hex(20)
    with workspace.changing() as change:
        _check_room(workspace, change.connection, key, len(encoded.data))
        [sample_id] = samples.insert(change, [encoded], key_id=key.id, receipt=digest_of(receipt))
    return sample_id, receipt


def is_receipt(workspace: Workspace, sample_id: int, receipt: str) -> bool:
    table = tables.samples
    query = select(table.c.receipt).where(workspace.owns(table), table.c.id == sample_id)
    with workspace.database.reading() as connection:
        return connection.scalar(query) == digest_of(receipt)


def _check_room(workspace: Workspace, connection: Connection, key: Key, size: int) -> None:
    table, limits = tables.samples, workspace.limits
    totals = (
        func.count().filter(table.c.key_id == key.id),
        func.count(),
        func.coalesce(func.sum(func.length(table.c.data)), 0),
    )
    query = select(*totals).where(workspace.owns(table), table.c.key_id.is_not(None))
    by_key, by_all, stored = connection.execute(query).one()
    if key.most_samples and by_key >= key.most_samples:
        raise LimitError(f"this link has reached its limit of {counted(by_key, 'drawing')}")
    if (
        by_all + 1 > _SHARE_FOR_CONTRIBUTORS * limits.max_samples
        or stored + size > _SHARE_FOR_CONTRIBUTORS * limits.max_workspace_bytes
    ):
        raise LimitError("contributors may fill half of a workspace, and have reached that limit")
