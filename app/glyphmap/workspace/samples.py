"""A workspace's samples. They are the truth: any weights can be rebuilt from them."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, Self

from sqlalchemy import ColumnElement, Connection, Row, and_, case, func, select

from glyphmap.errors import InputError, NotFoundError
from glyphmap.limits import Limits
from glyphmap.paper.character.picture import Picture
from glyphmap.recognition.sample import Glyph, Sample, glyph_record, parse_glyph
from glyphmap.recognition.training import check_counts
from glyphmap.recognition.ways import MOST_EXAMPLES
from glyphmap.workspace.tables import models, runs, samples
from glyphmap.workspace.workspace import Change, Workspace

MOST_RECENT = 2000
"""As many of the newest samples as can be looked at while a request waits."""
# What was accepted once must load always, even if the operator has lowered the limit since.
_ANY_SIZE = Limits(max_character_points=10**9)
_CACHED_PICTURES = 3000  # of at most about 15 kB each


class Encoded(NamedTuple):
    """A sample as its columns. Encoding is done before the write lock is taken."""

    label: str
    kind: str
    data: str
    author: str | None = None

    @classmethod
    def of(cls, sample: Sample) -> Self:
        [(kind, value)] = glyph_record(sample.glyph).items()
        return cls(sample.label, kind, json.dumps(value, separators=(",", ":")), sample.author)


@dataclass(frozen=True)
class StoredSample(Sample):
    id: int


def add(workspace: Workspace, sample: Sample, replace: bool = False) -> int:
    """Returns the new id. With `replace`, the label's other samples are deleted."""
    encoded = Encoded.of(sample)
    with workspace.changing() as change:
        if replace:
            _delete(change, samples.c.label == sample.label)
        return insert(change, [encoded])[0]


def insert(change: Change, new: Sequence[Encoded], **more: str) -> list[int]:
    """`more` are other columns, the same for all."""
    if not new:
        return []
    change.account(sum(len(sample.data) for sample in new), len(new))
    owner = {"workspace_id": change.workspace.id, **more}
    statement = samples.insert().returning(samples.c.id)
    ids = sorted(change.connection.scalars(statement, [owner | sample._asdict() for sample in new]))
    _check_counts(change)
    return ids


def relabel(workspace: Workspace, sample_id: int, label: str) -> None:
    with workspace.changing() as change:
        mine = workspace.owns(samples) & (samples.c.id == sample_id)
        old = change.connection.scalar(select(samples.c.label).where(mine))
        if old is None:
            raise _missing(sample_id)
        if old != label:
            change.connection.execute(samples.update().where(mine).values(label=label))
            _check_counts(change)
            _outdate_models(change, sample_id)


def rename(change: Change, old: str, new: str) -> None:
    """If there are samples of `new`, the two labels become one."""
    mine = change.workspace.owns(samples) & (samples.c.label == old)
    if not change.connection.execute(samples.update().where(mine).values(label=new)).rowcount:
        raise NotFoundError("there is no sample with that label")


def delete(workspace: Workspace, sample_id: int) -> None:
    with workspace.changing() as change:
        if not _delete(change, samples.c.id == sample_id):
            raise _missing(sample_id)


def delete_all(workspace: Workspace, label: str | None, author: str | None) -> None:
    if label is None and author is None:
        raise InputError("give the label or the author whose samples are to go")
    with workspace.changing() as change:
        if not _delete(change, and_(*_with(label, author))):
            raise NotFoundError(f"there is no sample with that {'author' if author else 'label'}")


def page(
    workspace: Workspace, label: str | None, author: str | None, after: int, limit: int
) -> dict[str, Any]:
    chosen = [workspace.owns(samples), *_with(label, author)]
    query = (
        select(samples).where(*chosen, samples.c.id > after).order_by(samples.c.id).limit(limit + 1)
    )
    with workspace.database.snapshot() as connection:
        rows = connection.execute(query).all()
        total = connection.scalar(select(func.count()).where(*chosen))
    return {
        "samples": [_record(row) for row in rows[:limit]],
        "total": total,
        "next": rows[limit - 1].id if len(rows) > limit else None,
    }


def record(workspace: Workspace, sample_id: int) -> dict[str, Any]:
    with workspace.database.reading() as connection:
        query = select(samples).where(workspace.owns(samples), samples.c.id == sample_id)
        if (row := connection.execute(query).first()) is None:
            raise _missing(sample_id)
    return _record(row)


def records(workspace: Workspace, ids: Sequence[int]) -> list[dict[str, Any]]:
    query = select(samples).where(workspace.owns(samples), samples.c.id.in_(ids))
    with workspace.database.reading() as connection:
        return [_record(row) for row in connection.execute(query.order_by(samples.c.id))]


def load(
    workspace: Workspace, connection: Connection, after: int = 0, newest: int | None = None
) -> list[StoredSample]:
    """Oldest first: all samples with an id above `after`, or only the newest so many of them."""
    query = select(samples).where(workspace.owns(samples), samples.c.id > after)
    rows = connection.execute(query.order_by(samples.c.id.desc()).limit(newest)).all()
    return list(map(_sample, reversed(rows)))


def examples(workspace: Workspace, through: int, labels: set[str]) -> list[StoredSample]:
    """The newest few of each of those labels, up to that id."""
    if not labels:
        return []
    place = func.row_number().over(partition_by=samples.c.label, order_by=samples.c.id.desc())
    which = workspace.owns(samples), samples.c.id <= through, samples.c.label.in_(labels)
    ranked = select(samples.c.id, place.label("place")).where(*which).subquery()
    newest = select(ranked.c.id).where(ranked.c.place <= MOST_EXAMPLES)
    query = select(samples).where(samples.c.id.in_(newest)).order_by(samples.c.id)
    with workspace.database.reading() as connection:
        return list(map(_sample, connection.execute(query).all()))


def recent(workspace: Workspace, most: int = MOST_RECENT) -> list[StoredSample]:
    with workspace.database.reading() as connection:
        return load(workspace, connection, newest=most)


def labels(workspace: Workspace, connection: Connection) -> list[dict[str, Any]]:
    """Each label with its number of samples, and how many of those are bare grids."""
    grids = func.sum(case((samples.c.kind == "grid", 1), else_=0))
    query = (
        select(samples.c.label, func.count(), grids)
        .where(workspace.owns(samples))
        .group_by(samples.c.label)
    )
    return [
        {"label": label, "count": count, "grids": grids}
        for label, count, grids in sorted(connection.execute(query))
    ]


def authors(workspace: Workspace, connection: Connection) -> list[dict[str, Any]]:
    query = select(samples.c.author, func.count()).group_by(samples.c.author)
    rows = connection.execute(query.where(workspace.owns(samples), samples.c.author.is_not(None)))
    return [{"author": author, "count": count} for author, count in sorted(rows)]


def newest_id(workspace: Workspace, connection: Connection) -> int:
    return connection.scalar(select(func.max(samples.c.id)).where(workspace.owns(samples))) or 0


def _record(row: Row[Any]) -> dict[str, Any]:
    author = {"author": row.author} if row.author else {}
    return {"id": row.id, "label": row.label, **author, row.kind: json.loads(row.data)}


def _sample(row: Row[Any]) -> StoredSample:
    return StoredSample(row.label, _glyph(row), row.id, author=row.author)


def _with(label: str | None, author: str | None) -> list[ColumnElement[bool]]:
    wanted = ((samples.c.label, label), (samples.c.author, author))
    return [column == value for column, value in wanted if value is not None]


def _glyph(row: Row[Any]) -> Glyph:
    return _picture(row.data) if row.kind == "picture" else parse_glyph(_record(row), _ANY_SIZE)


@lru_cache(maxsize=_CACHED_PICTURES)
def _picture(data: str) -> Picture:
    """A Picture remembers its tracing, which would otherwise be done again after every lesson."""
    return Picture.parse(json.loads(data))


def _missing(sample_id: int) -> NotFoundError:
    return NotFoundError(f"there is no sample {sample_id} in this workspace")


def _check_counts(change: Change) -> None:
    limits, count = change.workspace.limits, change.row.sample_count
    distinct = select(func.count(samples.c.label.distinct())).where(change.workspace.owns(samples))
    # Fewer samples than the limit on labels cannot pass it, which spares the query.
    labels = (
        change.connection.execute(distinct).scalar_one() if count > limits.max_labels else count
    )
    check_counts(count, labels, limits)


def _delete(change: Change, which: ColumnElement[bool]) -> bool:
    statement = samples.delete().where(change.workspace.owns(samples), which)
    id_and_size = samples.c.id, func.length(samples.c.data)
    gone = change.connection.execute(statement.returning(*id_and_size)).all()
    if gone:
        change.account(-sum(size for _, size in gone), -len(gone))
        _outdate_models(change, min(sample_id for sample_id, _ in gone))
    return bool(gone)


def _outdate_models(change: Change, sample_id: int) -> None:
    """Mark the weights that have seen the sample, and the run that is learning it now."""
    for table in (models, runs):
        has_seen = change.workspace.owns(table) & (table.c.trained_through >= sample_id)
        change.connection.execute(table.update().where(has_seen).values(outdated=True))
