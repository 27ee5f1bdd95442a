"""The one place that decides whose workspace a request may use, and how far."""

import logging
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from flask import Response, request, session
from werkzeug.exceptions import Forbidden, Unauthorized

from glyphmap.errors import NotFoundError
from glyphmap.recognition.methods.som import starter_map
from glyphmap.recognition.model import Model
from glyphmap.recognition.settings import Start
from glyphmap.web import cookies, holdings
from glyphmap.web.holdings import Holding
from glyphmap.web.services import services
from glyphmap.workspace import keys
from glyphmap.workspace.documents import disposal
from glyphmap.workspace.serving import Served
from glyphmap.workspace.workspace import Workspace, names_of, new_id

Need = Literal["recognize", "read", "contribute", "full", "browser"]
"""What a route does. One for the `browser` is about the cookie, and takes no key."""

_ALLOWED: dict[keys.Scope, tuple[tuple[Need, ...], str]] = {
    "recognize": (("recognize", "read"), "a recognize key can only recognise and read"),
    "contribute": (
        ("recognize", "contribute"),
        "a contribute key can only add samples and recognise",
    ),
    "full": (
        ("recognize", "read", "contribute", "full"),
        "that is for a browser's cookie, not a key",
    ),
}
FOR_OTHER_SITES = _ALLOWED["recognize"][0]
UNNAMED = "My workspace"
_NOT_HELD = "this browser does not hold that workspace, or no longer: reload the page"
_TAB_HEADER = "Glyphmap-Workspace"
_SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
_NOT_INVITED = (
    "on this server only invited people can teach and keep a workspace: open the link that you "
    "were given, or enter its key in the workspace's menu"
)


@dataclass(frozen=True)
class Caller:
    workspace: Workspace
    is_new: bool = False
    """The id was made up for this request, so there is nothing to look up."""
    contribution: keys.Key | None = None
    """Their key, if all that it may do is contribute."""

    def served(self) -> Served:
        return Served(starter_map()) if self.is_new else services().models.served(self.workspace)

    @property
    def model(self) -> Model:
        return self.served().model


def identify(need: Need = "full", creates: bool = False) -> Caller:
    """The caller, who must be allowed that. `creates` says that this may be their first write."""
    is_foreign = _is_from_another_site()
    if _bearer_token() is not None:
        if is_foreign:
            _check_origin(need)
        return _of_key(_bearer_key(need), need)
    if is_foreign and request.method not in _SAFE_METHODS:
        _check_origin(need)
        return _caller(new_id(), is_new=True)  # another site never gets the cookie's workspace
    if need == "browser":
        return _caller(new_id(), is_new=True)
    caller = _of_tab() or _from_cookie(keep=creates)
    if _may_write(need) and not caller.is_new:
        caller = Caller(caller.workspace.as_it_stands())
    if creates and caller.workspace.created_at is None:
        _admit_new_workspace()
    return caller


def identify_visitor() -> tuple[Caller, bool]:
    """For a page: the caller, and whether their key has just turned out to be revoked.

    The cookie is set now, though no row is made, so that two first writes at once agree.
    """
    try:
        caller, is_revoked = _from_cookie(keep=True), False
    except Unauthorized:
        caller, is_revoked = _from_cookie(keep=True), True
    cookies.renew_if_old()
    with suppress(NotFoundError):
        caller = _of_tab() or caller
    return caller, is_revoked


def listing() -> list[dict[str, str]]:
    """The id and name of each workspace that the cookie holds."""
    ids = list(holdings.by_workspace())
    names = names_of(services().database, ids)
    return [{"id": one, "name": names.get(one) or UNNAMED} for one in ids]


def make_workspace(name: str, start: Start) -> str:
    holdings.check_room()
    _admit_new_workspace()
    workspace = _caller(new_id()).workspace
    with workspace.changing() as change:
        change.check_room(0)
        change.set(name=name, start=start)
    holdings.point_at(Holding("workspace", workspace.id))
    return workspace.id


def switch_to(workspace_id: str) -> None:
    holdings.point_at(_holding_of(workspace_id))


def delete(workspace: Workspace) -> None:
    """A browser's only workspace begins anew. One of several leaves the list."""
    held = holdings.by_workspace() if _bearer_token() is None else {}
    disposal.delete_all(workspace)
    workspace.delete()
    if len(held) > 1:
        holdings.drop(held[workspace.id])


def enter(secret: str) -> None:
    """Make this browser use the workspace of a full key, for as long as the key lasts."""
    key = keys.by_secret(services().database, secret)
    if key is None:
        raise Unauthorized("that key is unknown, or has been revoked")
    if key.scope != "full":
        raise Forbidden(f"that is a {key.scope} key; opening a workspace takes a full key")
    held = holdings.by_workspace()
    for unused in held.keys() - names_of(services().database, held):
        holdings.drop(held[unused])
    if (earlier := held.get(key.workspace_id)) is None:
        holdings.check_room()
    elif earlier.kind == "workspace":
        return holdings.point_at(earlier)
    else:
        holdings.drop(earlier)
    return holdings.point_at(Holding("key", key.id))


def leave() -> None:
    session.clear()


def allow_other_sites(response: Response) -> None:
    """Let the operator's allowed origins read the response, never with cookies."""
    if request.origin and _is_allowed(request.origin):
        response.access_control_allow_origin = request.origin
        response.headers["Access-Control-Allow-Headers"] = "Authorization, Content-Type"
        response.headers["Access-Control-Expose-Headers"] = "Retry-After"
        response.access_control_max_age = 7200
    elif request.origin and _is_from_another_site():
        _warn_of(request.origin[:200], minute=int(time.monotonic() / 60))
    response.vary.add("Origin")


@lru_cache(maxsize=256)
def _warn_of(origin: str, minute: int) -> None:  # noqa: ARG001 - cached, so once a minute
    """A browser stops at the preflight, and hides the reason from the site that asked."""
    logging.getLogger(__name__).warning(
        "refused a request from the site %r: to allow it, add it to GLYPHMAP_ALLOWED_ORIGINS",
        origin,
    )


def _admit_new_workspace() -> None:
    if services().config.invite_only:
        raise Forbidden(_NOT_INVITED)
    services().rates.spend("workspaces", request.remote_addr)


def _may_write(need: Need) -> bool:
    return need not in FOR_OTHER_SITES and request.method not in _SAFE_METHODS


def _of_key(key: keys.Key, need: Need) -> Caller:
    workspace = _caller(key.workspace_id).workspace
    if _may_write(need) and (workspace := workspace.as_it_stands()).created_at is None:
        raise Unauthorized("the key's workspace has been deleted")
    return Caller(workspace, contribution=key if key.scope == "contribute" else None)


def _caller(workspace_id: str, is_new: bool = False) -> Caller:
    parts = services()
    return Caller(Workspace(parts.database, workspace_id, parts.config), is_new)


def _of_tab() -> Caller | None:
    """A tab names the workspace that it shows, since another may have moved the cookie on."""
    is_page = request.blueprint == "pages" or request.path.endswith((".png", ".jpg"))
    named = request.headers.get(_TAB_HEADER) or (is_page and request.args.get("workspace"))
    if not named or not holdings.held():
        return None
    if named not in holdings.by_workspace():
        _from_cookie(keep=False)  # which says so if that is because a key has been revoked
        raise NotFoundError(_NOT_HELD)
    return _caller(named)


def _holding_of(workspace_id: str) -> Holding:
    if holding := holdings.by_workspace().get(workspace_id):
        return holding
    raise NotFoundError(_NOT_HELD)


def _from_cookie(keep: bool) -> Caller:
    if holding := holdings.current():
        if workspace_id := holding.workspace_id():
            return _caller(workspace_id)
        holdings.drop(holding)
        raise Unauthorized("the key that opened this workspace has been revoked")
    caller = _caller(new_id(), is_new=True)
    if keep:
        holdings.point_at(Holding("workspace", caller.workspace.id))
    return caller


def _bearer_key(need: Need) -> keys.Key:
    key = keys.by_secret(services().database, _bearer_token() or "")
    if key is None:
        raise Unauthorized("the key is unknown, or has been revoked")
    allowed, refusal = _ALLOWED[key.scope]
    if need not in allowed:
        raise Forbidden(refusal)
    return key


def _bearer_token() -> str | None:
    """Other schemes are not ours: a proxy in front may well ask for Basic."""
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.startswith("gm_"):
        raise Unauthorized('write "Bearer " before the key in the Authorization header')
    return token if scheme.lower() == "bearer" else None


def _is_from_another_site() -> bool:
    if site := request.headers.get("Sec-Fetch-Site"):
        return site not in ("same-origin", "none")
    return request.origin is not None and request.origin.partition("://")[2] != request.host


def _is_allowed(origin: str) -> bool:
    allowed = services().config.allowed_origins
    return "*" in allowed or origin.lower() in allowed


def _check_origin(need: Need) -> None:
    if need not in FOR_OTHER_SITES:
        raise Forbidden("requests from another site may only recognise and read")
    if not _is_allowed(request.origin or ""):
        raise Forbidden("this site is not among the server's GLYPHMAP_ALLOWED_ORIGINS")
