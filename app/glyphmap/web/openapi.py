"""The OpenAPI document, made from the endpoints' declarations."""

import inspect
import re
from functools import cache
from importlib.metadata import version
from typing import Any

from pydantic import BaseModel

from glyphmap.web import replies
from glyphmap.web.endpoints import ENDPOINTS, Endpoint, api

_PATH_PART = re.compile(r"<(?:(\w+):)?(\w+)>")
_FILE = {"type": "string", "format": "binary"}


@cache
def document(prefix: str) -> dict[str, Any]:
    components: dict[str, Any] = {}
    paths: dict[str, dict[str, Any]] = {}
    for endpoint in ENDPOINTS:
        path = f"{api.url_prefix}" + _PATH_PART.sub(r"{\2}", endpoint.path)
        paths.setdefault(path, {})[endpoint.method.lower()] = _operation(endpoint, components)
    return {
        "openapi": "3.1.0",
        "info": {"title": "Glyphmap", "version": version("glyphmap")},
        "servers": [{"url": prefix or "/"}],
        "paths": paths,
        "security": [{}, {"key": []}],
        "components": {
            "schemas": components,
            "securitySchemes": {"key": {"type": "http", "scheme": "bearer"}},
        },
    }


def _operation(endpoint: Endpoint, components: dict[str, Any]) -> dict[str, Any]:
    def schema(shape: type[BaseModel]) -> dict[str, Any]:
        described = shape.model_json_schema(ref_template="#/components/schemas/{model}")
        components.update(described.pop("$defs", {}))
        return described

    def as_json(shape: type[BaseModel]) -> dict[str, Any]:
        return {"application/json": {"schema": schema(shape)}}

    parameters = [
        {
            "name": name,
            "in": "path",
            "required": True,
            "schema": {"type": "integer", "minimum": 0} if kind else {"type": "string"},
        }
        for kind, name in _PATH_PART.findall(endpoint.path)
    ]
    if endpoint.query:
        query = schema(endpoint.query)
        parameters += [
            {
                "name": name,
                "in": "query",
                "required": name in query.get("required", ()),
                "schema": field,
            }
            for name, field in query["properties"].items()
        ]
    takes = as_json(endpoint.body) if endpoint.body else {}
    if endpoint.form:
        form = schema(endpoint.form)
        form["properties"]["file"] = _FILE
        takes["multipart/form-data"] = {
            "schema": form | {"required": ["file", *form.get("required", ())]}
        }
    reply = endpoint.reply or ()
    gives = (
        {media: {"schema": _FILE} for media in reply}
        if isinstance(reply, tuple)
        else as_json(reply)
    ) | {media: {"schema": {"type": "string"}} for media in endpoint.other_replies}
    failure = {"description": "What went wrong", "content": as_json(replies.Failure)}
    is_required = bool(endpoint.form or (endpoint.body and schema(endpoint.body).get("required")))
    return {
        "operationId": endpoint.view.__name__,
        "summary": inspect.getdoc(endpoint.view),
        "parameters": parameters,
        **({"requestBody": {"required": is_required, "content": takes}} if takes else {}),
        "responses": {
            str(endpoint.status): {
                "description": "Success",
                **({"content": gives} if gives else {}),
            },
            "4XX": failure,
            "5XX": failure,
        },
    }
