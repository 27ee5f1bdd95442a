"""The words that a workspace expects in every text that it reads."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import Row

from glyphmap.reading.language.vocabulary import parse_words
from glyphmap.workspace.workspace import Change, Workspace


def of_row(row: Row[Any] | None) -> list[str]:
    return row.vocabulary.split() if row else []


def listing(workspace: Workspace) -> list[str]:
    with workspace.database.reading() as connection:
        return of_row(workspace.row(connection))


def amend(change: Change, add: Iterable[str], remove: Iterable[str] = ()) -> list[str]:
    """Returns the words as they then stand."""
    kept = set(of_row(change.row)) - set(parse_words(remove))
    words = parse_words(kept.union(parse_words(add)))
    stored = "\n".join(words)
    change.account(len(stored) - len(change.row.vocabulary))
    change.set(vocabulary=stored)
    return words
