"""Start, follow and halt the three kinds of background run."""

from typing import Any

from pydantic import BaseModel

from glyphmap.web import replies, requests
from glyphmap.web.access import Caller
from glyphmap.web.endpoints import endpoint
from glyphmap.web.services import services
from glyphmap.workspace import runs


def _declare(
    kind: runs.Kind, options: type[BaseModel], reply: type[BaseModel], purpose: str
) -> None:
    def get(caller: Caller) -> dict[str, Any]:
        return services().runner.status(caller.workspace, kind)

    def start(caller: Caller, body: BaseModel) -> dict[str, Any]:
        services().runner.start(caller.workspace, kind, body.model_dump())
        return get(caller)

    def halt(caller: Caller) -> dict[str, Any]:
        runs.halt(caller.workspace, kind)
        return get(caller)

    starts = {"body": options, "status": 202, "rate": "training", "creates": True}
    for method, view, summary, details in (
        ("POST", start, purpose, starts),
        ("GET", get, f"How the latest {kind} run is going.", {}),
        ("DELETE", halt, f"Halt the {kind} run, keeping what it has so far.", {"rate": "writes"}),
    ):
        view.__name__, view.__doc__ = f"{view.__name__}_{kind}", summary
        endpoint(method, f"/{kind}", reply=reply, **details)(view)


_declare(
    "training",
    requests.TrainingOptions,
    replies.Training,
    "Train a model, which becomes the active one.",
)
_declare(
    "validation",
    requests.TrainingOptions,
    replies.Validation,
    "Cross-validate a method on throwaway models.",
)
_declare(
    "comparison", requests.Comparison, replies.Comparison, "Try every method on the same split."
)
