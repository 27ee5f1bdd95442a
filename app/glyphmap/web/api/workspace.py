"""The workspace as a whole, and which model answers for it."""

from typing import Any

from glyphmap.web import replies, requests
from glyphmap.web.access import Caller
from glyphmap.web.endpoints import endpoint
from glyphmap.workspace import models, serving


@endpoint("GET", "/workspace", reply=replies.Workspace)
def get_workspace(caller: Caller) -> dict[str, Any]:
    """Labels, models and settings at a glance."""
    return serving.describe(caller.workspace, caller.served())


@endpoint("DELETE", "/workspace", status=204, rate="writes")
def delete_workspace(caller: Caller) -> None:
    """Delete every sample, model, setting and key."""
    caller.workspace.delete()


@endpoint("PUT", "/model", body=requests.ModelChoice, status=204, rate="writes", creates=True)
def use_model(caller: Caller, body: requests.ModelChoice) -> None:
    """Choose the model that answers."""
    models.use(caller.workspace, body.use)


@endpoint("PUT", "/starter", body=requests.StarterLabels, status=204, rate="writes", creates=True)
def switch_off_starter_labels(caller: Caller, body: requests.StarterLabels) -> None:
    """Switch off these labels of the starter map, and on all others."""
    models.switch_off(caller.workspace, body.switched_off)
