"""A workspace's hand. There is one at most, since it can be made again from the lines."""

from dataclasses import asdict
from functools import lru_cache
from typing import Any

from sqlalchemy import Connection, Row, case, func, select

from glyphmap.errors import ConflictError, InputError
from glyphmap.formats.shared.contents import KeptHand
from glyphmap.limits import MODEL_OVERSHOOT
from glyphmap.reading.hand.stored import Gain, Hand
from glyphmap.reading.network.layers import line_network, shipped_name
from glyphmap.workspace.database import Database
from glyphmap.workspace.documents.background import queue
from glyphmap.workspace.tables import hands, lines
from glyphmap.workspace.workspace import Change, Workspace, new_id

_CACHED_HANDS = 12  # of about 7 MB each
WOULD_BE_LOST = (
    "the present hand came without its lines, and would be lost: export the workspace to keep it"
)


def store(change: Change, kept: KeptHand, may_overshoot: bool = True) -> None:
    drop(change)
    columns = {"workspace_id": change.workspace.id, "id": new_id(), **asdict(kept)}
    change.connection.execute(hands.insert().values(columns))
    change.account(len(kept.data), overshoot=MODEL_OVERSHOOT * may_overshoot)
    queue.read_again(change)


def drop(change: Change, unless_imported: bool = False) -> None:
    statement = hands.delete().where(change.workspace.owns(hands))
    if unless_imported:
        statement = statement.where(~hands.c.imported)
    if size := sum(change.connection.scalars(statement.returning(func.length(hands.c.data)))):
        change.account(-size)
        queue.read_again(change)


def outdate(change: Change) -> None:
    """A line that it has learned from is no longer as it was."""
    own = change.workspace.owns(hands) & ~hands.c.imported
    change.connection.execute(hands.update().where(own).values(outdated=True))


def use(workspace: Workspace, in_use: bool) -> None:
    with workspace.changing() as change:
        if (hand := summary(workspace, change.connection)) is None:
            raise ConflictError("there is no hand yet: teach some lines, and start an adaptation")
        if hand.in_use != in_use:
            update = hands.update().where(workspace.owns(hands)).values(in_use=in_use)
            change.connection.execute(update)
            queue.read_again(change)


def check_start(change: Change, replace: bool) -> None:
    """Refuse now a run that could only fail, or would cost a hand that can't be made again."""
    workspace, connection = change.workspace, change.connection
    if not connection.scalar(select(lines.c.id).where(workspace.owns(lines)).limit(1)):
        raise InputError("there are no lines to learn from: teach some first")
    hand = summary(workspace, connection)
    if hand and hand.imported and not replace:
        raise ConflictError(f'{WOULD_BE_LOST}, and send {{"replace": true}}')
    if not hand:
        size = 2 * sum(kernel.size for kernel in line_network().kernels)
        change.check_room(size, f"a hand would take about {size / 1000:,.0f} kB")


def summary(workspace: Workspace, connection: Connection) -> Row[Any] | None:
    """Its row, without the weights."""
    columns = [column for column in hands.c if column is not hands.c.data]
    return connection.execute(select(*columns).where(workspace.owns(hands))).first()


def load(workspace: Workspace, connection: Connection) -> KeptHand | None:
    if (row := connection.execute(select(hands).where(workspace.owns(hands))).first()) is None:
        return None
    gain = row.gain and Gain(**row.gain)
    return KeptHand(row.data, row.origin, row.in_use, row.imported, row.outdated, gain)


@lru_cache(maxsize=_CACHED_HANDS)
def opened(database: Database, workspace_id: str, hand_id: str) -> Hand | None:  # noqa: ARG001
    """None if it is gone or damaged. Each new hand has a new id, by which it is remembered."""
    with database.reading() as connection:
        data = connection.scalar(select(hands.c.data).where(hands.c.workspace_id == workspace_id))
    try:
        return Hand.unpack(data) if data else None
    except InputError:
        return None


def describe(workspace: Workspace) -> dict[str, Any]:
    """The lines and the hand at a glance, ready for JSON."""
    tallies = func.count(case((lines.c.doubtful, 1))), func.count(case((~lines.c.learned, 1)))
    with workspace.database.snapshot() as connection:
        query = select(func.count(), *tallies).where(workspace.owns(lines))
        total, doubtful, new = connection.execute(query).one()
        hand = summary(workspace, connection)
    counts = {"lines": total, "doubtful": doubtful, "new": new}
    if hand is None:
        return counts | {"hand": None}
    is_damaged = opened(workspace.database, workspace.id, hand.id) is None
    is_stale = hand.outdated or hand.origin != shipped_name() or is_damaged
    told = {"id": hand.id, "in_use": hand.in_use, "imported": hand.imported, "gain": hand.gain}
    return counts | {"hand": told | {"outdated": is_stale and not hand.imported}}
