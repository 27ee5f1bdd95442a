"""Keys, and what goes with a link for contributors."""

from typing import Any

from glyphmap.errors import ConflictError
from glyphmap.web import replies, requests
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
    most = body.limit if body.scope == "contribute" else None
    labels = list(dict.fromkeys(body.labels)) if most else None
    key_id, secret = keys.create(caller.workspace, body.scope, body.name or "", labels, most)
    return {"id": key_id, "key": secret}


@endpoint("GET", "/keys", reply=replies.Keys)
def list_keys(caller: Caller) -> dict[str, Any]:
    """The workspace's keys, without their secrets."""
    return {"keys": keys.listing(caller.workspace)}


@endpoint("DELETE", "/keys/<key_id>", status=204, rate="writes")
def revoke_key(caller: Caller, key_id: str) -> None:
    """Revoke a key, which shuts out any browser that it let in."""
    keys.revoke(caller.workspace, key_id)


@endpoint("GET", "/contribution", reply=replies.Contribution, scope="contribute")
def get_contribution(caller: Caller) -> dict[str, Any]:
    """What the contribute key of this request is for."""
    if (key := caller.contribution) is None:
        raise ConflictError("this takes a contribute key")
    return {"name": key.name, "labels": key.labels}


@endpoint("POST", "/qr", body=requests.Link, reply=replies.QrCode)
def make_qr_code(_caller: Caller, body: requests.Link) -> dict[str, Any]:
    """A link as a QR code. Nothing is kept."""
    import segno

    code = segno.make_qr(body.link)
    return {"rows": ["".join(map(str, row)) for row in code.matrix]}
