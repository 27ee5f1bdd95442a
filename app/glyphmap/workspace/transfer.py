"""Import into a workspace, all or nothing, and export from it."""

import zipfile
from bisect import bisect_right
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import IO, Any, Self

from sqlalchemy import Connection, select

from glyphmap.errors import ConflictError, counted
from glyphmap.formats.own import script, workspace_file
from glyphmap.formats.own.document_file import PackedDocument
from glyphmap.formats.shared.contents import (
    Contents,
    KeptHand,
    KeptModel,
    WorkspaceSettings,
    Written,
)
from glyphmap.formats.writing import SAMPLE_WRITERS, without_lines
from glyphmap.limits import Limits
from glyphmap.recognition.archive import pack
from glyphmap.recognition.model import Model
from glyphmap.workspace import hands, lines, models, samples, tables, vocabulary
from glyphmap.workspace.documents import packing
from glyphmap.workspace.documents.arrivals import Arrival
from glyphmap.workspace.models import Packed
from glyphmap.workspace.samples import Encoded
from glyphmap.workspace.workspace import Change, Workspace


@dataclass(frozen=True)
class Load:
    """An import as rows. That work is done before the write lock is taken."""

    samples: list[Encoded]
    models: list[tuple[Packed, int | None, bool]]
    """Each with how many of the first samples it has seen, and whether it is outdated."""
    workspace: WorkspaceSettings | None
    notes: tuple[str, ...]
    lines: list[lines.Encoded]
    hand: KeptHand | None
    replace_hand: bool
    arrival: Arrival | None = None
    """Of its documents, which are stored already, but hidden."""

    @classmethod
    def of(cls, contents: Contents, encoded: list[Encoded], replace_hand: bool) -> Self:
        packed = [(Packed.of(k.model), k.trained_on, k.outdated) for k in contents.models]
        return cls(
            encoded,
            packed,
            contents.workspace,
            contents.notes,
            list(map(lines.Encoded.of, contents.lines)),
            contents.hand,
            replace_hand,
        )

    def with_documents(self, documents: Sequence[PackedDocument], arrival: Arrival) -> Self:
        """Stores them, hidden until the rest is stored too."""
        for packed in documents:
            packing.unpack(arrival, packed)
        added = len(arrival.hidden)
        notes = [f"Added {counted(added, 'document')}."] if added else []
        if known := len(documents) - added:
            notes.append(f"Skipped {counted(known, 'document')} already in the workspace.")
        return replace(self, notes=(*self.notes, *notes), arrival=arrival)


def import_contents(
    workspace: Workspace,
    contents: Contents,
    replace_hand: bool = False,
    documents: Sequence[PackedDocument] = (),
) -> dict[str, Any]:
    load = Load.of(
        contents,
        [Encoded.of(record.sample(contents.limits)) for record in contents.records],
        replace_hand,
    )
    with Arrival(workspace) as arrival:
        load = load.with_documents(documents, arrival)
        with workspace.changing() as change:
            return store(change, load)


def store(change: Change, load: Load) -> dict[str, Any]:
    """Returns a report of what was added."""
    ids, others = _match(change, load.samples)
    new_ids = samples.insert(
        change, [one for one, at in zip(load.samples, ids, strict=True) if not at]
    )
    fresh = iter(new_ids)
    ids = [at or next(fresh) for at in ids]
    for packed, trained_on, outdated in load.models:
        if trained_on is None:
            # A model by itself answers just as it did where it came from.
            models.store(change, packed, samples.newest_id(change.workspace, change.connection))
        else:
            through = max(ids[:trained_on], default=0)
            is_outdated = outdated or any(at <= through for at in others)
            models.store(change, packed, through, is_outdated, may_overshoot=True)
    if settings := load.workspace:
        change.set(training_settings=settings.training, switched_off=settings.switched_off)
        change.set(name=change.row.name or settings.name)
        # Someone with work here keeps the letters that they have, or their lack of them.
        if not others and settings.start == "blank":
            change.set(start=settings.start)
        vocabulary.amend(change, settings.vocabulary)
        if settings.uses_starter:
            models.activate(change, None)
    elif new_ids:
        change.set(imported_through=new_ids[-1])
    if load.arrival:
        load.arrival.show(change)
    notes = [*load.notes, *_store_hand(change, load)]
    if known := len(load.samples) - len(new_ids):
        notes.append(f"Skipped {counted(known, 'sample')} already in the workspace.")
    return {"imported": len(new_ids), "skipped": known, "models": len(load.models), "notes": notes}


def _store_hand(change: Change, load: Load) -> Iterator[str]:
    """With the lines. Yields what to tell of them."""
    hand = load.hand
    earlier = hands.load(change.workspace, change.connection) if hand else None
    if (
        hand
        and earlier
        and earlier.imported
        and earlier.data != hand.data
        and not load.replace_hand
    ):
        raise ConflictError(f"{hands.WOULD_BE_LOST}, and import again with replace_hand=true")
    if load.lines or hand:
        added = lines.take_in(change, load.lines, with_hand=hand is not None)
        if load.lines:
            yield f"Added {counted(added, 'line')} of writing."
    if hand:
        hands.store(change, hand, may_overshoot=load.workspace is not None)
        is_another = earlier is not None and earlier.data != hand.data
        yield f"Its hand {'has replaced' if is_another else 'is now'} this workspace's."


def _match(change: Change, incoming: Sequence[Encoded]) -> tuple[list[int], list[int]]:
    """The id of each incoming sample that is there already, else 0; and the other samples' ids.

    Each stored sample matches once, so a file that holds the same grid twice adds both.
    """
    table = tables.samples
    query = select(*table.c["id", "label", "kind", "data"]).where(change.workspace.owns(table))
    stored: dict[Encoded, deque[int]] = defaultdict(deque)
    for sample_id, *columns in change.connection.execute(query.order_by(table.c.id)):
        stored[Encoded(*columns)].append(sample_id)
    unsigned = (sample._replace(author=None) for sample in incoming)
    ids = [stored[sample].popleft() if stored.get(sample) else 0 for sample in unsigned]
    return ids, [sample_id for unmatched in stored.values() for sample_id in unmatched]


def _warnings(written: Written, count: int, limits: Limits) -> tuple[str, ...]:
    if len(written.data) > limits.largest_export:
        return ("This file is too large to load here again. The workspace format is not.",)
    return () if count else ("There are no samples yet.",)


def export(
    workspace: Workspace, file_format: str, answering: Model, file: IO[bytes]
) -> Sequence[str]:
    """Returns what the format could not keep."""
    if file_format != "workspace":
        written = _written(workspace, file_format, answering)
        file.write(written.data)
        return written.losses
    with workspace.database.snapshot() as connection:
        documents = packing.listed(workspace, connection)
        file.write(_without_documents(workspace, connection, len(documents)).data)
        with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            packing.pack(connection, documents, archive)
    return ()


def _written(workspace: Workspace, file_format: str, answering: Model) -> Written:
    if file_format == "js":
        return script.write(answering)
    if file_format == "model":
        with workspace.database.reading() as connection:
            hand = hands.load(workspace, connection)
        if hand and not hand.in_use:
            return Written(pack(answering), ("Left out the hand, since it is not in use.",))
        return Written(pack(replace(answering, hand=hand.data if hand else None)))
    with workspace.database.snapshot() as connection:
        stored = samples.load(workspace, connection)
        left_out = without_lines(lines.count(workspace, connection))
    written = SAMPLE_WRITERS[file_format](stored)
    warnings = _warnings(written, len(stored), workspace.limits) + left_out
    return Written(written.data, written.losses + warnings)


def _without_documents(workspace: Workspace, connection: Connection, documents: int) -> Written:
    if (row := workspace.row(connection)) is None:
        return workspace_file.write([])
    stored = samples.load(workspace, connection)
    model_rows = models.listing(workspace, connection, with_data=True)
    taught = [kept for _, kept in lines.load(workspace, connection)]
    hand = hands.load(workspace, connection)
    ids = [sample.id for sample in stored]
    sound = {
        one.id: KeptModel(model, bisect_right(ids, one.trained_through), one.outdated)
        for one in model_rows
        if (model := models.opened(one.data))
    }
    settings = WorkspaceSettings(
        row.training_settings,
        row.switched_off,
        row.active_model_id not in sound,
        tuple(vocabulary.of_row(row)),
        row.name,
        row.start,
    )
    return workspace_file.write(stored, list(sound.values()), settings, taught, hand, documents)
