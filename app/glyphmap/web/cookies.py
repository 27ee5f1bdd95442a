"""The session's cookie. Browsers ignore the port, so each store's has a name of its own."""

import hashlib
from typing import Any

from flask import Flask, Request, Response, current_app, request, session
from flask.sessions import SecureCookieSession, SecureCookieSessionInterface, SessionMixin
from itsdangerous import BadSignature

# Every store once used this name. Such a cookie still opens its workspace, and is never written.
_SHARED_NAME = "glyphmap"
# Browsers keep a cookie for 400 days at most, so one that is in use must be written again.
_RENEWED_AFTER_SECONDS = 30 * 86_400


def cookie_name(store_secret: str) -> str:
    return f"{_SHARED_NAME}-{hashlib.sha256(store_secret.encode()).hexdigest()[:10]}"


def renew_if_old() -> None:
    """Not every time: a slow reply would put back a cookie that another tab has since added to."""
    interface = current_app.session_interface
    assert isinstance(interface, Cookies)
    serializer = interface.get_signing_serializer(current_app)
    assert serializer is not None
    cookie = request.cookies.get(interface.get_cookie_name(current_app), "")
    try:
        serializer.loads(cookie, max_age=_RENEWED_AFTER_SECONDS)
    except BadSignature:  # too old, or under the shared name
        session.permanent = True


class Cookies(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: Flask) -> bool:  # noqa: ARG002
        return request.is_secure

    def open_session(self, app: Flask, request: Request) -> SecureCookieSession | None:
        return super().open_session(app, request) or self.session_class(self._shared(app, request))

    def save_session(self, app: Flask, session: SessionMixin, response: Response) -> None:
        super().save_session(app, session, response)
        # Leaving a workspace must forget the old cookie too, unless it is another store's.
        if session.modified and not session and self._shared(app, request):
            response.delete_cookie(_SHARED_NAME, path=self.get_cookie_path(app))

    def _shared(self, app: Flask, request: Request) -> dict[str, Any]:
        serializer = self.get_signing_serializer(app)
        assert serializer is not None
        try:
            return dict(serializer.loads(request.cookies.get(_SHARED_NAME, "")))
        except BadSignature:
            return {}
