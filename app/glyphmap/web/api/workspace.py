"""The workspace as a whole, and which model answers for it."""

from typing import Any

from glyphmap.web import access, replies, requests
from glyphmap.web.access import Caller
from glyphmap.web.endpoints import endpoint
from glyphmap.workspace import models, serving, vocabulary


@endpoint("GET", "/workspace", reply=replies.Workspace)
def get_workspace(caller: Caller) -> dict[str, Any]:
    """Labels, models and settings at a glance."""
    return serving.describe(caller.workspace, caller.served())


@endpoint(
    "PATCH",
    "/workspace",
    body=requests.Naming,
    reply=replies.Workspace,
    rate="writes",
    creates=True,
)
def rename_workspace(caller: Caller, body: requests.Naming) -> dict[str, Any]:
    """Give it a name, after which its exports are called."""
    with caller.workspace.changing() as change:
        change.set(name=body.name)
    return get_workspace(Caller(caller.workspace))


@endpoint("DELETE", "/workspace", status=204, rate="writes")
def delete_workspace(caller: Caller) -> None:
    """Delete every sample, line, document, model, setting and key."""
    access.delete(caller.workspace)


@endpoint("PUT", "/model", body=requests.ModelChoice, status=204, rate="writes", creates=True)
def use_model(caller: Caller, body: requests.ModelChoice) -> None:
    """Choose the model that answers."""
    models.use(caller.workspace, body.use)


@endpoint("PUT", "/starter", body=requests.StarterLabels, status=204, rate="writes", creates=True)
def switch_off_starter_labels(caller: Caller, body: requests.StarterLabels) -> None:
    """Switch off these labels of the starter map, and on all others."""
    models.switch_off(caller.workspace, body.switched_off)


@endpoint("GET", "/vocabulary", reply=replies.Vocabulary)
def get_vocabulary(caller: Caller) -> dict[str, Any]:
    """The words that count as likely in every text that this workspace reads."""
    return {"words": vocabulary.listing(caller.workspace)}


@endpoint(
    "PATCH",
    "/vocabulary",
    body=requests.Amendment,
    reply=replies.Vocabulary,
    rate="writes",
    creates=True,
)
def amend_vocabulary(caller: Caller, body: requests.Amendment) -> dict[str, Any]:
    """Add words to the vocabulary, or remove some."""
    with caller.workspace.changing() as change:
        return {"words": vocabulary.amend(change, body.add, body.remove)}
