"""Every error as a fitting status: JSON under /api/, a page elsewhere."""

import logging
import random

from flask import Response, jsonify, make_response, render_template, request
from werkzeug.exceptions import HTTPException

from glyphmap.errors import (
    BusyError,
    ConflictError,
    InputError,
    LimitError,
    NotFoundError,
    StorageError,
    StorageFullError,
)

_KINDS = (
    (LimitError, 413, "past_limit"),
    (NotFoundError, 404, "not_found"),
    (ConflictError, 409, "conflict"),
    (InputError, 400, "bad_input"),
    (BusyError, 503, "unavailable"),
    (StorageFullError, 507, "storage_full"),
    (StorageError, 503, "unavailable"),
)
_log = logging.getLogger(__name__)


def classify(error: Exception) -> tuple[int, str, str]:
    """The status, the code and the message."""
    if isinstance(error, HTTPException):
        return error.code or 500, error.name.lower().replace(" ", "_"), str(error.description)
    for kind, status, code in _KINDS:
        if isinstance(error, kind):
            if status >= 500 and kind is not BusyError:
                _log.error("%s (%s)", error, getattr(error.__cause__, "orig", "no further cause"))
            return status, code, str(error)
    _log.error("%s %s failed", request.method, request.path, exc_info=error)
    return 500, "server_error", "something went wrong on the server; its log has the details"


def respond(error: Exception) -> Response:
    status, code, message = classify(error)
    if request.path.startswith(("/api/", "/readyz")):
        response = jsonify(error={"code": code, "message": message})
    else:
        response = make_response(render_template("error.html", status=status, message=message))
    response.status_code = status
    if isinstance(error, HTTPException):
        response.headers.extend(h for h in error.get_headers() if h[0] != "Content-Type")
    if isinstance(error, BusyError):
        # A little at random, or everyone who was refused together would come back together.
        response.headers["Retry-After"] = str(random.randint(2, 6))
    if status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response
