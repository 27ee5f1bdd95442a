"""The model that answers for a workspace right now, and a bounded cache of them."""

import threading
import time
from collections import OrderedDict
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
from sqlalchemy import bindparam, select

from glyphmap.arrays import Ints
from glyphmap.errors import StorageError
from glyphmap.reading.hand.stored import Hand
from glyphmap.reading.language.vocabulary import Vocabulary
from glyphmap.recognition.atlas import edition
from glyphmap.recognition.labels import SETS
from glyphmap.recognition.map_model import MOST_LESSONS, MapModel
from glyphmap.recognition.methods import Som
from glyphmap.recognition.methods.som import starter_map, untrained_map
from glyphmap.recognition.model import Model
from glyphmap.recognition.survey import Survey, as_map, drawn_columns
from glyphmap.workspace import hands, models, samples, tables
from glyphmap.workspace.tables import workspaces
from glyphmap.workspace.workspace import Workspace

_CACHED_MODELS = 32  # of at most about 3 MB each
_SECONDS_BETWEEN_NOTES_OF_USE = 3600
_REVISION = select(workspaces.c.revision, workspaces.c.used_at).where(
    workspaces.c.id == bindparam("id")
)


@dataclass(frozen=True)
class Served:
    model: Model
    revision: str = ""
    trained: bool = False
    outdated: bool = False
    """Training again would give a different model."""
    damaged: bool = False
    """The stored weights would not open, so the starter map stands in."""
    words: str = ""
    """The workspace's vocabulary, a word on each line."""
    hand_id: str | None = None
    """Of the hand that reads text, if one does. Hands are large, so they are cached apart."""
    _winners: list[Ints] = field(default_factory=list, compare=False)

    def winners(self, workspace: Workspace) -> Ints:
        """(2, samples): the ids of the newest samples, and their neurons. It is worked out once."""
        if not self._winners:
            recent = samples.recent(workspace)
            survey = Survey.of(as_map(self.model), recent)
            self._winners.append(
                np.array([[recent[n].id for n in survey.measured], survey.winners], int)
            )
        return self._winners[0]

    def hand(self, workspace: Workspace) -> Hand | None:
        return (
            hands.opened(workspace.database, workspace.id, self.hand_id) if self.hand_id else None
        )

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary.parse(self.words.split())


class ModelCache:
    """Checked against the workspace's revision on every use, so any worker can answer."""

    def __init__(self) -> None:
        self._served: OrderedDict[str, Served] = OrderedDict()
        self._lock = threading.Lock()

    def served(self, workspace: Workspace, is_use: bool = True) -> Served:
        with workspace.database.reading() as connection:
            current = connection.execute(_REVISION, {"id": workspace.id}).first()
        if current is None:
            return Served(starter_map())
        if is_use and time.time() - current.used_at > _SECONDS_BETWEEN_NOTES_OF_USE:
            _note_use(workspace)
        served = self._served.get(workspace.id)
        if served is None or served.revision != current.revision:
            served = _assemble(workspace)
        with self._lock:
            self._served[workspace.id] = served
            self._served.move_to_end(workspace.id)
            if len(self._served) > _CACHED_MODELS:
                self._served.popitem(last=False)
        return served


def _note_use(workspace: Workspace) -> None:
    """Recognising counts as use, against expiry. A full disk must not stop it, though."""
    with suppress(StorageError), workspace.database.writing() as connection:
        connection.execute(
            workspaces.update().where(workspaces.c.id == workspace.id).values(used_at=time.time())
        )


def _assemble(workspace: Workspace) -> Served:
    with workspace.database.snapshot() as connection:
        if (row := workspace.row(connection)) is None:
            return Served(starter_map())
        active = select(tables.models).where(tables.models.c.id == row.active_model_id)
        stored = connection.execute(active).first()
        trained = models.opened(stored.data) if stored else None
        model = trained or untrained_map(row.start)
        through = stored.trained_through if stored and trained else 0
        # One more than can answer shows whether any are left out.
        newer = samples.load(workspace, connection, after=through, newest=MOST_LESSONS + 1)
        hand = hands.summary(workspace, connection)
    room = MOST_LESSONS if isinstance(model, Som) else 0
    is_imported = bool(newer) and newer[0].id <= row.imported_through
    return Served(
        model.with_lessons(newer, row.switched_off, partial(samples.examples, workspace, through)),
        row.revision,
        trained=trained is not None,
        outdated=bool(stored and stored.outdated) or len(newer) > room or is_imported,
        damaged=stored is not None and trained is None,
        words=row.vocabulary,
        hand_id=hand.id if hand and hand.in_use else None,
    )


def describe(workspace: Workspace, served: Served) -> dict[str, Any]:
    """The workspace at a glance, ready for JSON."""
    with workspace.database.snapshot() as connection:
        row = workspace.row(connection)
        labels = samples.labels(workspace, connection)
        authors = samples.authors(workspace, connection)
        kept = models.listing(workspace, connection)
    model = served.model
    return {
        "name": row.name if row else "",
        "start": row.start if row else "starter",
        "revision": served.revision,
        "samples": sum(label["count"] for label in labels),
        "labels": labels,
        "authors": authors,
        "model": {
            "method": model.method,
            "labels": list(model.labels),
            "sets": [name for name, own in SETS.items() if not set(own).isdisjoint(model.labels)],
            "has_starter": model.has_starter,
            "directed": sorted(model.directed & set(model.labels)),
            "twins": list(model.ways.twins) if isinstance(model, Som) and model.ways else [],
            "trained": served.trained,
            "outdated": served.outdated,
            "damaged": served.damaged,
            "map": _layout(model) if isinstance(model, MapModel) else None,
        },
        "models": [
            {"id": one.id, "method": one.method, "active": one.id == row.active_model_id}
            for one in kept
            if row
        ],
        "can_go_back": row is not None and row.previous_model_id != row.active_model_id,
        "starter_labels": list(starter_map().labels),
        "switched_off": row.switched_off if row else [],
        "training_settings": [{"method": m, **s} for m, s in row.training_settings.items()]
        if row
        else [],
    }


def _layout(model: MapModel) -> dict[str, Any]:
    return {
        "edition": edition(model),
        "starter_neurons": model.starter_neurons if isinstance(model, Som) else 0,
        "has_neighbours": model.has_neighbours,
        "neurons": len(model.weights),
        "lessons": len(model.weights) - model.lattice.size,
        "drawn_columns": drawn_columns(model),
    }
