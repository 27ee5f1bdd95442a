"""A workspace's taught lines. They are the truth: its hand can be made again from them."""

import json
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, Self

from sqlalchemy import ColumnElement, Connection, Row, Select, func, select

from glyphmap.errors import LimitError, NotFoundError
from glyphmap.formats.shared.contents import KeptLine
from glyphmap.ink.drawing import Drawing
from glyphmap.limits import Limits
from glyphmap.reading.hand.taught import Cutout, TaughtLine, parse_ink, record_of
from glyphmap.workspace import hands
from glyphmap.workspace.tables import lines
from glyphmap.workspace.workspace import Change, Workspace

# What was accepted once must load always, even if the operator has lowered the limit since.
_ANY_SIZE = Limits(max_text_points=10**9)


class Encoded(NamedTuple):
    """A line as its columns. Encoding is done before the write lock is taken."""

    text: str
    kind: str
    data: str
    doubtful: bool
    learned: bool

    @classmethod
    def of(cls, kept: KeptLine) -> Self:
        (_, text), (kind, ink) = kept.line.record().items()
        return cls(text, kind, _as_json(ink), kept.doubtful, kept.learned)


def add(workspace: Workspace, new: Sequence[TaughtLine]) -> list[tuple[int, bool]]:
    """Returns each one's id, and whether it is doubtful."""
    encoded = [Encoded.of(KeptLine(line, line.is_doubtful())) for line in new]
    with workspace.changing() as change:
        return list(zip(_insert(change, encoded), (e.doubtful for e in encoded), strict=True))


def add_or_correct(workspace: Workspace, line: TaughtLine) -> None:
    """If that very ink has been taught before, it only gets this text."""
    encoded = Encoded.of(KeptLine(line, line.is_doubtful()))
    with workspace.changing() as change:
        if (twin := change.connection.scalar(_with_ink(workspace, encoded.data))) is None:
            _insert(change, [encoded])
        else:
            _correct(change, twin, line.text, encoded.doubtful)


def forget(workspace: Workspace, ink: Drawing | Cutout) -> None:
    """Delete the line that has that very ink, if there is one."""
    [data] = map(_as_json, record_of(ink).values())
    with workspace.database.reading() as connection:
        line_id = connection.scalar(_with_ink(workspace, data))
    if line_id is not None:
        with suppress(NotFoundError):
            delete(workspace, line_id)


def take_in(change: Change, incoming: Sequence[Encoded], with_hand: bool) -> int:
    """Add those that are not there yet, and return how many they are.

    If their hand comes too, it has learned none of the workspace's other lines.
    """
    query = select(*lines.c["id", "text", "kind", "data"]).where(change.workspace.owns(lines))
    stored: dict[tuple[str, ...], deque[int]] = defaultdict(deque)
    for line_id, *columns in change.connection.execute(query) if incoming else ():
        stored[tuple(columns)].append(line_id)
    if with_hand:
        _update(change, change.workspace.owns(lines), learned=False)
    new = []
    for line in incoming:
        if not stored.get(line[:3]):
            new.append(line._replace(learned=line.learned and with_hand))
        elif (twin := stored[line[:3]].popleft()) and with_hand:
            _update(change, lines.c.id == twin, learned=line.learned)
    return len(_insert(change, new))


def correct(workspace: Workspace, line_id: int, text: str) -> None:
    with workspace.database.reading() as connection:
        line = TaughtLine.checked(text, _line(_row(workspace, connection, line_id)).ink)
    is_doubtful = line.is_doubtful()
    with workspace.changing() as change:
        _correct(change, line_id, line.text, is_doubtful)


def delete(workspace: Workspace, line_id: int) -> None:
    with workspace.changing() as change:
        old = _row(workspace, change.connection, line_id)
        change.connection.execute(lines.delete().where(lines.c.id == line_id))
        change.account(-len(old.data) - len(old.text))
        if not count(workspace, change.connection):
            hands.drop(change, unless_imported=True)
        elif old.learned:
            hands.outdate(change)


def page(workspace: Workspace, after: int, limit: int) -> dict[str, Any]:
    query = select(lines).where(workspace.owns(lines), lines.c.id > after).order_by(lines.c.id)
    with workspace.database.snapshot() as connection:
        rows = connection.execute(query.limit(limit + 1)).all()
        total = count(workspace, connection)
    return {
        "lines": [_record(row) for row in rows[:limit]],
        "total": total,
        "next": rows[limit - 1].id if len(rows) > limit else None,
    }


def record(workspace: Workspace, line_id: int) -> dict[str, Any]:
    with workspace.database.reading() as connection:
        return _record(_row(workspace, connection, line_id))


def load(workspace: Workspace, connection: Connection) -> Iterator[tuple[int, KeptLine]]:
    """Oldest first, with their ids."""
    for row in connection.execute(select(lines).where(workspace.owns(lines)).order_by(lines.c.id)):
        yield row.id, KeptLine(_line(row), row.doubtful, row.learned)


def count(workspace: Workspace, connection: Connection) -> int:
    query = select(func.count()).where(workspace.owns(lines))
    return connection.execute(query).scalar_one()


def mark_learned(change: Change, seen: dict[int, str], doubtful: set[int]) -> set[int]:
    """`seen` has the texts that a run took. Returns the lines that are still as it saw them."""
    query = select(lines.c.id, lines.c.text).where(change.workspace.owns(lines))
    same = {row.id for row in change.connection.execute(query) if seen.get(row.id) == row.text}
    _update(change, lines.c.id.in_(same - doubtful), learned=True, doubtful=False)
    _update(change, lines.c.id.in_(same & doubtful), learned=True, doubtful=True)
    return same


def _as_json(ink: Any) -> str:
    return json.dumps(ink, separators=(",", ":"))


def _with_ink(workspace: Workspace, data: str) -> Select[int]:
    return select(lines.c.id).where(workspace.owns(lines), lines.c.data == data).limit(1)


def _correct(change: Change, line_id: int, text: str, is_doubtful: bool) -> None:
    old = _row(change.workspace, change.connection, line_id)
    if old.text != text:
        change.account(len(text) - len(old.text))
        _update(change, lines.c.id == line_id, text=text, doubtful=is_doubtful, learned=False)
        if old.learned:
            hands.outdate(change)


def _insert(change: Change, new: Sequence[Encoded]) -> list[int]:
    if not new:
        return []
    most = change.workspace.limits.max_lines
    if count(change.workspace, change.connection) + len(new) > most:
        raise LimitError(
            f"a workspace may hold {most:,} lines: delete some first", setting="max_lines"
        )
    change.account(sum(len(line.data) + len(line.text) for line in new))
    rows = [{"workspace_id": change.workspace.id, **line._asdict()} for line in new]
    return sorted(change.connection.scalars(lines.insert().returning(lines.c.id), rows))


def _update(change: Change, which: ColumnElement[bool], **values: Any) -> None:
    change.connection.execute(lines.update().where(which).values(values))


def _row(workspace: Workspace, connection: Connection, line_id: int) -> Row[Any]:
    query = select(lines).where(workspace.owns(lines), lines.c.id == line_id)
    if (row := connection.execute(query).first()) is None:
        raise NotFoundError(f"there is no line {line_id} in this workspace")
    return row


def _record(row: Row[Any]) -> dict[str, Any]:
    return {
        "id": row.id,
        "text": row.text,
        "doubtful": row.doubtful,
        row.kind: json.loads(row.data),
    }


def _line(row: Row[Any]) -> TaughtLine:
    return TaughtLine(row.text, parse_ink(_record(row), _ANY_SIZE))
