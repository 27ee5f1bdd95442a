"""Declare an API route once: the same classes validate its requests and describe it in OpenAPI."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeVar, get_origin

from flask import Blueprint, Response, make_response, request
from pydantic import BaseModel
from werkzeug.datastructures import MultiDict

from glyphmap.config import Config
from glyphmap.errors import plain_validation
from glyphmap.web import access, bodies
from glyphmap.web.gates import Turn
from glyphmap.web.rate_limits import Activity
from glyphmap.web.services import services

api = Blueprint("api", __name__, url_prefix="/api/v1")
ENDPOINTS: list["Endpoint"] = []

_LARGEST_LIGHT_BODY = 300_000

_View = TypeVar("_View", bound=Callable[..., Any])


@dataclass(frozen=True)
class Endpoint:
    """The view gets the caller, then any of `query`, `body` and `files`, and the path's parts."""

    view: Callable[..., Any]
    method: str
    path: str
    query: type[BaseModel] | None = None
    body: type[BaseModel] | None = None
    form: type[BaseModel] | None = None
    """The fields that go with an upload. The view gets them as its `body`."""
    upload: Literal["picture", "import", "documents"] = "picture"
    """Whose limit an upload has. A picture's `files` are Uploads, and the others' are Spooled."""
    reply: type[BaseModel] | tuple[str, ...] | None = None
    """The shape of the JSON, or the media types of a file."""
    other_replies: tuple[str, ...] = ()
    """The media types that the request can ask for instead."""
    status: int = 200
    scope: access.Need = "full"
    rate: Activity = "recognition"
    creates: bool = False
    """Whether it can be a workspace's first write."""
    heavy: bool | Callable[[Any], bool] = False
    """Whether it waits its turn, perhaps by its body. An upload always does."""
    queues: bool = False
    """Whether it takes turns even when it is light. The view then gets its `turn`."""

    def __call__(self, **path_parts: Any) -> Response:
        parts = services()
        is_upload = self.form is not None and (self.body is None or bodies.is_upload())
        parts.rates.spend("uploads" if is_upload else self.rate, request.remote_addr)
        caller = access.identify(self.scope, self.creates)
        with Turn(parts.light_work, parts.heavy_work) as held:
            if is_upload and bodies.may_be_large():
                with bodies.discarded_if_refused(parts.config):
                    held.hold(parts.large_upload)
            arguments = self._arguments(is_upload, parts.config, held)
            if is_upload or (self.heavy(arguments["body"]) if callable(self.heavy) else self.heavy):
                held.become_heavy()
            if self.queues:
                held.queue()
                arguments["turn"] = held
            result = self.view(caller, **path_parts, **arguments)
            response = make_response("" if result is None else result, self.status)
            if inspect.isgenerator(response.response):  # its work is done while it is sent
                response.call_on_close(held.keep())
        return response

    def _arguments(self, is_upload: bool, limits: Config, turn: Turn) -> dict[str, Any]:
        arguments: dict[str, Any] = {}
        with plain_validation():
            if self.query:
                arguments["query"] = _from_fields(self.query, request.args)
            if self.form and is_upload:
                arguments["files"] = (
                    bodies.uploads(limits)
                    if self.upload == "picture"
                    else bodies.spooled(limits, is_import=self.upload == "import")
                )
                arguments["body"] = _from_fields(self.form, request.values)
            elif self.body:
                data = bodies.json_bytes(limits.max_json_bytes)
                if (self.queues or self.heavy) and len(data) > _LARGEST_LIGHT_BODY:
                    turn.become_heavy()  # parsing it is work enough
                body = bodies.parsed_json(data)
                arguments["body"] = self.body.model_validate(body, strict=True, context=limits)
        return arguments


def endpoint(method: str, path: str, **description: Any) -> Callable[[_View], _View]:
    def register(view: _View) -> _View:
        declared = Endpoint(view, method, path, **description)
        ENDPOINTS.append(declared)
        api.add_url_rule(path, view.__name__, declared, methods=[method])
        return view

    return register


def _from_fields(shape: type[BaseModel], fields: MultiDict[str, str]) -> BaseModel:
    """From a query string or a form, where everything is text and a list is a repeated name."""
    return shape.model_validate(
        {
            name: fields.getlist(name) if get_origin(field.annotation) is list else fields[name]
            for name, field in shape.model_fields.items()
            if name in fields
        }
    )
