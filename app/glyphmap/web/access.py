"""The one place that decides whose workspace a request may use, and how far."""

import logging
import time
from dataclasses import dataclass
from functools import lru_cache

from flask import Response, request, session
from werkzeug.exceptions import Forbidden, Unauthorized

from glyphmap.recognition.methods.som import starter_map
from glyphmap.recognition.model import Model
from glyphmap.web.services import services
from glyphmap.workspace import keys
from glyphmap.workspace.serving import Served
from glyphmap.workspace.workspace import Workspace, new_id

_SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
_NOT_INVITED = (
    "on this server only invited people can teach and keep a workspace: open the link that you "
    "were given, or enter its key under Keys and embedding"
)


@dataclass(frozen=True)
class Caller:
    workspace: Workspace
    is_new: bool = False
    """The id was made up for this request, so there is nothing to look up."""

    def served(self) -> Served:
        return Served(starter_map()) if self.is_new else services().models.served(self.workspace)

    @property
    def model(self) -> Model:
        return self.served().model


def identify(scope: keys.Scope = "full", creates: bool = False) -> Caller:
    """The caller, who must have that scope. `creates` says that this may be their first write."""
    is_foreign = _is_from_another_site()
    if _bearer_token() is not None:
        if is_foreign:
            _check_origin(scope)
        return _of_key(_bearer_key(scope), scope)
    if is_foreign and request.method not in _SAFE_METHODS:
        _check_origin(scope)
        return _caller(new_id(), is_new=True)  # another site never gets the cookie's workspace
    caller = _from_cookie(keep=creates)
    if _may_write(scope) and not caller.is_new:
        caller = Caller(caller.workspace.as_it_stands())
    if creates and caller.workspace.created_at is None:
        if services().config.invite_only:
            raise Forbidden(_NOT_INVITED)
        services().rates.spend("workspaces", request.remote_addr)
    return caller


def identify_visitor() -> tuple[Caller, bool]:
    """For a page: the caller, and whether their key has just turned out to be revoked.

    The cookie is set now, though no row is made, so that two first writes at once agree.
    """
    try:
        caller, is_revoked = _from_cookie(keep=True), False
    except Unauthorized:
        caller, is_revoked = _from_cookie(keep=True), True
    session.permanent = True  # which also renews the cookie
    return caller, is_revoked


def enter(secret: str) -> None:
    """Make this browser use the workspace of a full key, for as long as the key lasts."""
    key = keys.by_secret(services().database, secret)
    if key is None:
        raise Unauthorized("that key is unknown, or has been revoked")
    if key.scope != "full":
        raise Forbidden("that is a recognize key; opening a workspace takes a full key")
    session.clear()
    session.update(key=key.id)
    session.permanent = True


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


def _may_write(scope: keys.Scope) -> bool:
    return scope == "full" and request.method not in _SAFE_METHODS


def _of_key(key: keys.Key, scope: keys.Scope) -> Caller:
    workspace = _caller(key.workspace_id).workspace
    if _may_write(scope) and (workspace := workspace.as_it_stands()).created_at is None:
        raise Unauthorized("the key's workspace has been deleted")
    return Caller(workspace)


def _caller(workspace_id: str, is_new: bool = False) -> Caller:
    parts = services()
    return Caller(Workspace(parts.database, workspace_id, parts.config), is_new)


def _from_cookie(keep: bool) -> Caller:
    if "key" in session:
        if key := keys.by_id(services().database, session["key"]):
            return _caller(key.workspace_id)
        session.clear()
        raise Unauthorized("the key that opened this workspace has been revoked")
    if "workspace" in session:
        return _caller(session["workspace"])
    caller = _caller(new_id(), is_new=True)
    if keep:
        session.update(workspace=caller.workspace.id)
        session.permanent = True
    return caller


def _bearer_key(scope: keys.Scope) -> keys.Key:
    key = keys.by_secret(services().database, _bearer_token() or "")
    if key is None:
        raise Unauthorized("the key is unknown, or has been revoked")
    if scope == "full" and key.scope != "full":
        raise Forbidden("a recognize key can only recognise and read")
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


def _check_origin(scope: keys.Scope) -> None:
    if scope == "full":
        raise Forbidden("requests from another site may only recognise and read")
    if not _is_allowed(request.origin or ""):
        raise Forbidden("this site is not among the server's GLYPHMAP_ALLOWED_ORIGINS")
