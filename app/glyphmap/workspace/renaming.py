"""Give a label another name, or merge it into one, wherever a workspace has it."""

from sqlalchemy import select

from glyphmap.workspace import models, samples
from glyphmap.workspace.tables import keys, runs
from glyphmap.workspace.workspace import Workspace


def rename_label(workspace: Workspace, old: str, new: str) -> None:
    with workspace.changing() as change:
        samples.rename(change, old, new)
        if old == new:
            return
        models.rename_label(change, old, new)
        change.connection.execute(runs.update().where(workspace.owns(runs)).values(outdated=True))
        links = select(keys.c.id, keys.c.labels).where(workspace.owns(keys))
        for key_id, labels in change.connection.execute(links).all():
            if old in (labels or ()):
                renamed = list(dict.fromkeys(new if label == old else label for label in labels))
                change.connection.execute(
                    keys.update().where(keys.c.id == key_id).values(labels=renamed)
                )
