"""The workspaces that a browser's cookie holds, and which of them it points at.

The one that it points at is under `workspace` or `key`, where cookies have always had it.
"""

from typing import NamedTuple

from flask import session

from glyphmap.errors import LimitError
from glyphmap.web.services import services
from glyphmap.workspace import keys

MOST_HELD = 50  # a cookie may have 4 kB
_KINDS = ("key", "workspace")


class Holding(NamedTuple):
    kind: str
    """`workspace` for one that this browser made, or `key` for one that it was let into."""
    id: str

    def workspace_id(self) -> str | None:
        """None if the key has been revoked."""
        if self.kind == "workspace":
            return self.id
        key = keys.by_id(services().database, self.id)
        return key.workspace_id if key else None


def current() -> Holding | None:
    return next((Holding(kind, session[kind]) for kind in _KINDS if kind in session), None)


def held() -> list[Holding]:
    """Oldest first."""
    return [Holding(*one) for one in session.get("held", ())] or list(filter(None, [current()]))


def by_workspace() -> dict[str, Holding]:
    """Those that still open one."""
    found: dict[str, Holding] = {}
    for holding in held():
        if workspace_id := holding.workspace_id():
            found.setdefault(workspace_id, holding)
    return found


def check_room() -> None:
    if len(by_workspace()) >= MOST_HELD:
        raise LimitError(f"a browser may hold {MOST_HELD} workspaces: delete one first")


def point_at(holding: Holding) -> None:
    """It joins the list if it is new."""
    _keep(list(dict.fromkeys([*by_workspace().values(), holding])), holding)


def drop(holding: Holding) -> None:
    """If the cookie pointed at it, it now points at the first of the others."""
    others = [one for one in by_workspace().values() if one != holding]
    pointed = current()
    _keep(others, pointed if pointed in others else next(iter(others), None))


def _keep(holdings: list[Holding], pointed: Holding | None) -> None:
    session.clear()
    if pointed:
        session[pointed.kind] = pointed.id
        session.permanent = True
    if len(holdings) > 1:
        session["held"] = list(map(list, holdings))
