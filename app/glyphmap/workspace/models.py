"""A workspace's trained models: one for each method, and a way back from the last change."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from sqlalchemy import ColumnElement, Connection, Row, func, select

from glyphmap.errors import ConflictError, InputError, quoted
from glyphmap.limits import MODEL_OVERSHOOT, Limits
from glyphmap.recognition.archive import pack, unpack
from glyphmap.recognition.methods import METHODS, Som
from glyphmap.recognition.methods.som import starter_map
from glyphmap.recognition.model import Model
from glyphmap.workspace.tables import models
from glyphmap.workspace.workspace import Change, Workspace

# What was accepted once must load always, even if the operator has lowered a limit since.
_ANY_SIZE = Limits(max_neurons=10**9, max_labels=10**9, max_import_bytes=10**10)
_IS_TRIAL = models.c.turn.is_(None)


@dataclass(frozen=True)
class Packed:
    """A model as its columns. Packing is done before the write lock is taken."""

    method: str
    data: bytes

    @classmethod
    def of(cls, model: Model) -> Self:
        return cls(model.method, pack(model))


def opened(data: bytes) -> Model | None:
    """None if the stored weights are damaged."""
    try:
        return unpack(data, METHODS, _ANY_SIZE)
    except InputError:
        return None


def store(
    change: Change,
    packed: Packed,
    trained_through: int,
    outdated: bool = False,
    may_overshoot: bool = False,
) -> None:
    """Make the model the active one. Only the models that a user can still go back to are kept."""
    new = _insert(change, packed, trained_through=trained_through, outdated=outdated, turn=0)
    activate(change, new)
    kept = listing(change.workspace, change.connection)
    latest = {row.method: row.id for row in kept}
    replaced = [row.id for row in kept if row.method == packed.method][-2:]
    keep = {*latest.values(), *replaced, change.row.previous_model_id or new}
    _delete(change, ~_IS_TRIAL & models.c.id.not_in(keep))
    change.account(len(packed.data), overshoot=MODEL_OVERSHOOT * may_overshoot)


def check_room(change: Change, kind: str, method: str, size: int) -> None:
    """Refuse now a run whose models, of about this size, would not fit at its end."""
    replaced = _IS_TRIAL if kind == "comparison" else ~_IS_TRIAL & (models.c.method == method)
    query = select(func.length(models.c.data)).where(change.workspace.owns(models), replaced)
    sizes = change.connection.scalars(query.order_by(models.c.turn)).all()
    freed = sum(sizes if kind == "comparison" else sizes[:-1])
    if size > freed:
        change.check_room(
            size - freed, f"the trained weights would take about {size / 1000:,.0f} kB"
        )


def use(workspace: Workspace, choice: str | int) -> None:
    """Answer with `starter`, `previous`, `usual`, a method's model, or the model with that id."""
    with workspace.changing() as change:
        kept = listing(workspace, change.connection)
        choices: dict[str | int, int | None] = {
            key: row.id for row in kept for key in (row.id, row.method)
        }
        choices["starter"] = None
        if change.row.previous_model_id != change.row.active_model_id:
            choices["previous"] = change.row.previous_model_id
        if choice == "usual":
            choices["usual"] = _usual(change, kept)
        if choice not in choices:
            raise ConflictError(f"there is no model {quoted(choice)} in this workspace")
        activate(change, choices[choice])


def _usual(change: Change, kept: list[Row[Any]]) -> int | None:
    """The `som` that answered before the historical methods, or before one trained from blank."""
    active, maps = change.row.active_model_id, [r.id for r in kept if r.method == Som.method]

    def has_starter(model_id: int) -> bool:
        query = select(models.c.data).where(models.c.id == model_id)
        model = opened(change.connection.execute(query).scalar_one())
        return model is not None and model.has_starter

    if active is None or active in maps:
        return next(filter(has_starter, reversed(maps)), None) if active else None
    return maps[-1] if maps and change.row.previous_model_id else None


def activate(change: Change, model_id: int | None) -> None:
    if model_id != change.row.active_model_id:
        change.set(previous_model_id=change.row.active_model_id, active_model_id=model_id)
        turn = change.connection.scalar(
            select(func.max(models.c.turn)).where(change.workspace.owns(models))
        )
        change.connection.execute(
            models.update().where(models.c.id == model_id).values(turn=(turn or 0) + 1)
        )


def rename_label(change: Change, old: str, new: str) -> None:
    """A model that knows the label, and cannot simply take its new name, is out of date."""
    for row in listing(change.workspace, change.connection, with_data=True):
        model = opened(row.data)
        if model is None or old not in model.labels:
            continue
        renamed = model.renamed(old, new)
        data = pack(renamed) if renamed else row.data
        values = {"data": data, "outdated": row.outdated or renamed is None}
        change.connection.execute(models.update().where(models.c.id == row.id).values(values))
        change.account(len(data) - len(row.data), overshoot=MODEL_OVERSHOOT)


def switch_off(workspace: Workspace, labels: Iterable[str]) -> None:
    """These labels, and no others, lose the starter's neurons. The user's own still answer."""
    chosen = set(labels)
    if unknown := chosen - set(starter_map().labels):
        raise InputError(f"the starter map has no label {quoted(min(unknown))} to switch off")
    with workspace.changing() as change:
        change.set(switched_off=sorted(chosen))


def remember_settings(change: Change, options: Mapping[str, Any]) -> None:
    """Keep a method's settings for the form, with the most recent method last."""
    settings = dict(options)
    method = settings.pop("method")
    others = {name: kept for name, kept in change.row.training_settings.items() if name != method}
    change.set(training_settings=others | {method: settings})


def listing(
    workspace: Workspace, connection: Connection, with_data: bool = False
) -> list[Row[Any]]:
    """In the order that they were last made active."""
    columns = [column for column in models.c if with_data or column is not models.c.data]
    query = select(*columns).where(workspace.owns(models), ~_IS_TRIAL).order_by(models.c.turn)
    return list(connection.execute(query))


def store_trials(change: Change, trials: Iterable[Packed]) -> None:
    """Keep a comparison's models in place of the last one's, so that they can read a drawing."""
    _delete(change, _IS_TRIAL)
    for packed in trials:
        _insert(change, packed, trained_through=0, outdated=False, turn=None)
        change.account(len(packed.data), overshoot=MODEL_OVERSHOOT)


def trials(workspace: Workspace) -> list[Model]:
    with workspace.database.reading() as connection:
        query = select(models.c.data).where(workspace.owns(models), _IS_TRIAL).order_by(models.c.id)
        stored = connection.scalars(query).all()
    if not stored:
        raise ConflictError("there are no models to compare yet: run a comparison first")
    return [model for model in map(opened, stored) if model]


def _insert(change: Change, packed: Packed, **columns: Any) -> int:
    values = {
        "workspace_id": change.workspace.id,
        "method": packed.method,
        "data": packed.data,
        **columns,
    }
    statement = models.insert().values(values).returning(models.c.id)
    return int(change.connection.execute(statement).scalar_one())


def _delete(change: Change, which: ColumnElement[bool]) -> None:
    statement = models.delete().where(change.workspace.owns(models), which)
    change.account(-sum(change.connection.scalars(statement.returning(func.length(models.c.data)))))
