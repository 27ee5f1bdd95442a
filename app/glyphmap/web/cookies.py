"""The session's cookie. Browsers ignore the port, so each store's has a name of its own."""

import hashlib
from typing import Any

from flask import Flask, Request, Response, request
from flask.sessions import SecureCookieSession, SecureCookieSessionInterface, SessionMixin
from itsdangerous import BadSignature

# Every store once used this name. Such a cookie still opens its workspace, and is never written.
_SHARED_NAME = "glyphmap"


def cookie_name(store_secret: str) -> str:
    return f"{_SHARED_NAME}-{hashlib.sha256(store_secret.encode()).hexdigest()[:10]}"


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
