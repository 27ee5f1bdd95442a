"""Import into a workspace, all or nothing, and export from it."""

from bisect import bisect_right
from collections import defaultdict, deque
from collections.abc import Sequence
from typing import Any

from sqlalchemy import select

from glyphmap.errors import counted
from glyphmap.formats import workspace_file
from glyphmap.formats.contents import Contents, KeptModel, WorkspaceSettings, Written
from glyphmap.formats.writing import SAMPLE_WRITERS
from glyphmap.recognition.archive import pack
from glyphmap.recognition.model import Model
from glyphmap.workspace import models, samples, tables
from glyphmap.workspace.samples import Encoded
from glyphmap.workspace.workspace import Change, Workspace


def import_contents(workspace: Workspace, contents: Contents) -> dict[str, Any]:
    """Returns a report of what was added."""
    encoded = [Encoded.of(record.sample(contents.limits)) for record in contents.records]
    packed = [models.Packed.of(kept.model) for kept in contents.models]
    with workspace.changing() as change:
        ids, others = _match(change, encoded)
        new_ids = samples.insert(
            change, [sample for sample, at in zip(encoded, ids, strict=True) if not at]
        )
        fresh = iter(new_ids)
        ids = [at or next(fresh) for at in ids]
        for kept, data in zip(contents.models, packed, strict=True):
            if kept.trained_on is None:
                # A model by itself answers just as it did where it came from.
                models.store(change, data, samples.newest_id(workspace, change.connection))
            else:
                through = max(ids[: kept.trained_on], default=0)
                models.store(
                    change, data, through, kept.outdated or any(at <= through for at in others)
                )
        if settings := contents.workspace:
            change.set(training_settings=settings.training, switched_off=settings.switched_off)
            if settings.uses_starter:
                models.activate(change, None)
        elif new_ids:
            change.set(imported_through=new_ids[-1])
    notes = list(contents.notes)
    if known := len(encoded) - len(new_ids):
        notes.append(f"Skipped {counted(known, 'sample')} already in the workspace.")
    return {"imported": len(new_ids), "skipped": known, "models": len(packed), "notes": notes}


def _match(change: Change, incoming: Sequence[Encoded]) -> tuple[list[int], list[int]]:
    """The id of each incoming sample that is there already, else 0; and the other samples' ids.

    Each stored sample matches once, so a file that holds the same grid twice adds both.
    """
    table = tables.samples
    query = select(*table.c["id", "label", "kind", "data"]).where(change.workspace.owns(table))
    stored: dict[Encoded, deque[int]] = defaultdict(deque)
    for sample_id, *columns in change.connection.execute(query.order_by(table.c.id)):
        stored[Encoded(*columns)].append(sample_id)
    ids = [stored[sample].popleft() if stored.get(sample) else 0 for sample in incoming]
    return ids, [sample_id for unmatched in stored.values() for sample_id in unmatched]


def export(workspace: Workspace, file_format: str, answering: Model) -> Written:
    if file_format == "model":
        return Written(pack(answering))
    with workspace.database.snapshot() as connection:
        stored = samples.load(workspace, connection)
        row = workspace.row(connection)
        model_rows = models.listing(workspace, connection, with_data=file_format == "workspace")
    if file_format != "workspace":
        written = SAMPLE_WRITERS[file_format](stored)
        return written if stored else Written(written.data, ("There are no samples yet.",))
    if row is None:
        return workspace_file.write([])
    ids = [sample.id for sample in stored]
    sound = {
        one.id: KeptModel(model, bisect_right(ids, one.trained_through), one.outdated)
        for one in model_rows
        if (model := models.opened(one.data))
    }
    settings = WorkspaceSettings(
        row.training_settings, row.switched_off, row.active_model_id not in sound
    )
    return workspace_file.write(stored, list(sound.values()), settings)
