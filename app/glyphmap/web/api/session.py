"""The workspaces that a browser holds: list, make, switch, open by a key, and leave."""

from typing import Any

from glyphmap.web import access, replies, requests
from glyphmap.web.access import Caller
from glyphmap.web.endpoints import endpoint


@endpoint("GET", "/workspaces", reply=replies.Workspaces, scope="browser")
def list_workspaces(_caller: Caller) -> dict[str, Any]:
    """Those that this browser's cookie holds, oldest first."""
    return {"workspaces": access.listing()}


@endpoint(
    "POST",
    "/workspaces",
    body=requests.NewWorkspace,
    reply=replies.HeldWorkspace,
    status=201,
    scope="browser",
    rate="writes",
)
def make_workspace(_caller: Caller, body: requests.NewWorkspace) -> dict[str, str]:
    """Make another workspace, and point the cookie at it."""
    return {"id": access.make_workspace(body.name, body.start), "name": body.name}


@endpoint("PUT", "/session", body=requests.Switch, status=204, scope="browser", rate="writes")
def switch_workspace(_caller: Caller, body: requests.Switch) -> None:
    """Point the cookie at another of its workspaces."""
    access.switch_to(body.workspace)


@endpoint("POST", "/session", body=requests.Entry, status=204, rate="writes")
def enter_workspace(_caller: Caller, body: requests.Entry) -> None:
    """Add a full key's workspace to the cookie's, and point the cookie at it."""
    access.enter(body.key)


@endpoint("DELETE", "/session", status=204, rate="writes")
def leave_workspace(_caller: Caller) -> None:
    """Forget the cookie, with all of its workspaces. They stay, for full keys to open again."""
    access.leave()
