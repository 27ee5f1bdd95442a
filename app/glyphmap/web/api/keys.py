"""Keys, and opening or leaving a workspace in a browser."""

from typing import Any

from glyphmap.web import access, replies, requests
from glyphmap.web.access import Caller
from glyphmap.web.endpoints import endpoint
from glyphmap.workspace import keys


@endpoint(
    "POST",
    "/keys",
    body=requests.NewKey,
    reply=replies.NewKey,
    status=201,
    rate="writes",
    creates=True,
)
def create_key(caller: Caller, body: requests.NewKey) -> dict[str, str]:
    """Make a key. It is shown this once."""
    key_id, secret = keys.create(caller.workspace, body.scope, body.name or "")
    return {"id": key_id, "key": secret}


@endpoint("GET", "/keys", reply=replies.Keys)
def list_keys(caller: Caller) -> dict[str, Any]:
    """The workspace's keys, without their secrets."""
    return {"keys": keys.listing(caller.workspace)}


@endpoint("DELETE", "/keys/<key_id>", status=204, rate="writes")
def revoke_key(caller: Caller, key_id: str) -> None:
    """Revoke a key, which shuts out any browser that it let in."""
    keys.revoke(caller.workspace, key_id)


@endpoint("POST", "/session", body=requests.Entry, status=204, rate="writes")
def enter_workspace(_caller: Caller, body: requests.Entry) -> None:
    """Point the cookie at a full key's workspace."""
    access.enter(body.key)


@endpoint("DELETE", "/session", status=204, rate="writes")
def leave_workspace(_caller: Caller) -> None:
    """Forget the cookie. The workspace stays, for a full key to open again."""
    access.leave()
