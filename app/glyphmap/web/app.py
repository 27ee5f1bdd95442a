"""The app factory."""

import mimetypes
from collections.abc import Iterable
from datetime import timedelta
from pathlib import Path
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, request
from sqlalchemy import select
from werkzeug.exceptions import NotFound
from werkzeug.middleware.proxy_fix import ProxyFix
from werkzeug.routing import IntegerConverter, Map
from werkzeug.utils import redirect

import glyphmap
from glyphmap.config import Config
from glyphmap.recognition.methods.som import starter_map
from glyphmap.web import access, api, failures, openapi  # noqa: F401 - api declares the routes
from glyphmap.web.bodies import MOST_FILES, UploadRequest
from glyphmap.web.cookies import Cookies, cookie_name
from glyphmap.web.endpoints import ENDPOINTS
from glyphmap.web.endpoints import api as api_blueprint
from glyphmap.web.pages import pages
from glyphmap.web.rate_limits import RateLimits
from glyphmap.web.requests import LARGEST_ID
from glyphmap.web.services import Services, services
from glyphmap.workspace.database import Database, url_of
from glyphmap.workspace.documents.background.readers import Readers
from glyphmap.workspace.runner import Runner
from glyphmap.workspace.tables import workspaces

_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob: data:; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}
_OPEN_TO_OTHER_SITES = {
    f"api.{e.view.__name__}" for e in ENDPOINTS if e.scope in access.FOR_OTHER_SITES
}


def create_app(config: Config | None = None) -> Flask:
    config = config or Config.load()
    rates = RateLimits(config)
    database = Database.open(url_of(config))
    starter_map()  # loaded now, so that the first drawing doesn't wait for it

    # Windows' registry can call a script text/plain, and a browser then refuses it as a module.
    for suffix, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)

    app = Flask(__name__, root_path=str(_assets_folder()))
    app.extensions["glyphmap"] = Services(
        config, database, Runner(database, config), Readers(database, config), rates
    )
    app.request_class = UploadRequest
    app.session_interface = Cookies()
    app.url_map.converters["id"] = _IdConverter
    app.url_map.merge_slashes = False
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.config.update(
        SECRET_KEY=config.secret_key or database.session_secret(),
        SESSION_COOKIE_NAME=cookie_name(database.session_secret()),
        SESSION_COOKIE_PATH=config.url_prefix or "/",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_REFRESH_EACH_REQUEST=False,
        # Browsers keep a cookie for 400 days at most. Its signature must not expire sooner.
        PERMANENT_SESSION_LIFETIME=timedelta(days=3650),
        MAX_CONTENT_LENGTH=config.max_json_bytes,
        MAX_FORM_MEMORY_SIZE=config.max_json_bytes,
        MAX_FORM_PARTS=MOST_FILES + 100,
    )
    app.register_blueprint(api_blueprint)
    app.register_blueprint(pages)
    app.add_url_rule("/healthz", view_func=healthz)
    app.add_url_rule("/readyz", view_func=readyz)
    app.add_url_rule("/api/v1/openapi.json", "openapi", lambda: openapi.document(config.url_prefix))
    app.register_error_handler(Exception, failures.respond)
    app.after_request(_add_headers)

    if config.url_prefix:
        app.wsgi_app = _under(config.url_prefix, app.wsgi_app)  # type: ignore[method-assign,assignment]
    if proxies := config.trusted_proxies:
        app.wsgi_app = ProxyFix(app.wsgi_app, x_for=proxies, x_proto=1, x_host=1)  # type: ignore[method-assign]
    return app


def healthz() -> dict[str, str]:
    return {"status": "ok"}


def readyz() -> dict[str, str]:
    with services().database.reading() as connection:
        connection.execute(select(workspaces.c.id).limit(1))
    return {"status": "ok"}


def _assets_folder() -> Path:
    """A wheel has static/ and templates/ inside the package; a checkout has them at its top."""
    package = Path(glyphmap.__file__).parent
    return package if (package / "templates").is_dir() else package.parent.parent


class _IdConverter(IntegerConverter):
    regex = r"[0-9]{1,19}"

    def __init__(self, url_map: Map, *_args: Any):
        super().__init__(url_map, max=LARGEST_ID)


def _add_headers(response: Response) -> Response:
    response.headers.extend(_HEADERS)
    if request.endpoint == "static":
        response.access_control_allow_origin = "*"  # other sites import the pad's modules
        return response
    response.headers["Cache-Control"] = "no-store"
    if request.origin and request.endpoint in _OPEN_TO_OTHER_SITES:
        access.allow_other_sites(response)
    return response


def _under(prefix: str, application: WSGIApplication) -> WSGIApplication:
    def mounted(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("SCRIPT_NAME", "") + environ["PATH_INFO"]
        if path in ("/", prefix):
            return redirect(f"{prefix}/")(environ, start_response)
        if not path.startswith(f"{prefix}/"):
            return NotFound()(environ, start_response)
        environ.update(SCRIPT_NAME=prefix, PATH_INFO=path.removeprefix(prefix))
        return application(environ, start_response)

    return mounted
