"""Start, follow and halt background runs."""

from typing import Any

from glyphmap.recognition.labels import chosen_labels
from glyphmap.web import replies, requests
from glyphmap.web.access import Caller
from glyphmap.web.bodies import for_import
from glyphmap.web.endpoints import endpoint
from glyphmap.web.services import services
from glyphmap.web.spool import Spooled
from glyphmap.workspace import runs

_STARTS = {"status": 202, "rate": "training", "creates": True}


@endpoint("POST", "/training", body=requests.TrainingOptions, reply=replies.Training, **_STARTS)
def start_training(caller: Caller, body: requests.TrainingOptions) -> dict[str, Any]:
    """Train a model, which becomes the active one."""
    services().runner.start(caller.workspace, "training", body.model_dump())
    return get_training(caller)


@endpoint("GET", "/training", reply=replies.Training)
def get_training(caller: Caller) -> dict[str, Any]:
    """How the latest training run is going."""
    return services().runner.status(caller.workspace, "training")


@endpoint("DELETE", "/training", reply=replies.Training, rate="writes")
def halt_training(caller: Caller) -> dict[str, Any]:
    """Halt the training run, keeping what it has so far."""
    return _halt(caller, "training")


@endpoint(
    "POST", "/validation", body=requests.ValidationOptions, reply=replies.Validation, **_STARTS
)
def start_validation(caller: Caller, body: requests.ValidationOptions) -> dict[str, Any]:
    """Cross-validate a method on throwaway models."""
    services().runner.start(caller.workspace, "validation", body.model_dump())
    return get_validation(caller)


@endpoint("GET", "/validation", reply=replies.Validation)
def get_validation(caller: Caller) -> dict[str, Any]:
    """How the latest validation run is going."""
    return services().runner.status(caller.workspace, "validation")


@endpoint("DELETE", "/validation", reply=replies.Validation, rate="writes")
def halt_validation(caller: Caller) -> dict[str, Any]:
    """Halt the validation run, keeping what it has so far."""
    return _halt(caller, "validation")


@endpoint("POST", "/comparison", body=requests.Comparison, reply=replies.Comparison, **_STARTS)
def start_comparison(caller: Caller, body: requests.Comparison) -> dict[str, Any]:
    """Try every method on the same split."""
    services().runner.start(caller.workspace, "comparison", body.model_dump())
    return get_comparison(caller)


@endpoint("GET", "/comparison", reply=replies.Comparison)
def get_comparison(caller: Caller) -> dict[str, Any]:
    """How the latest comparison run is going."""
    return services().runner.status(caller.workspace, "comparison")


@endpoint("DELETE", "/comparison", reply=replies.Comparison, rate="writes")
def halt_comparison(caller: Caller) -> dict[str, Any]:
    """Halt the comparison run, keeping what it has so far."""
    return _halt(caller, "comparison")


@endpoint(
    "POST", "/imports", form=requests.Importing, upload="import", reply=replies.Import, **_STARTS
)
def start_import(caller: Caller, body: requests.Importing, files: Spooled) -> dict[str, Any]:
    """Import as a background run, which suits files that take longer than a proxy waits."""
    chosen_labels(body.only)  # an unknown set is refused now, not by the run
    wanted = body.wanted(caller.workspace.limits)
    loose, documents = for_import(files, wanted.limits)
    named = [(name, data) for name, data in loose]
    services().runner.start_import(caller.workspace, named, wanted, documents, files.held)
    if documents:
        services().readers.wake()
    return get_import(caller)


@endpoint("GET", "/imports", reply=replies.Import)
def get_import(caller: Caller) -> dict[str, Any]:
    """How the latest import run is going."""
    return services().runner.status(caller.workspace, "import")


@endpoint("DELETE", "/imports", reply=replies.Import, rate="writes")
def halt_import(caller: Caller) -> dict[str, Any]:
    """Halt the import run, which then adds nothing."""
    return _halt(caller, "import")


@endpoint("POST", "/adaptation", body=requests.Adaptation, reply=replies.Adaptation, **_STARTS)
def start_adaptation(caller: Caller, body: requests.Adaptation) -> dict[str, Any]:
    """Learn the hand anew from the taught lines. It then reads all of the workspace's text."""
    services().runner.start_adaptation(caller.workspace, body.language, body.replace)
    return get_adaptation(caller)


@endpoint("GET", "/adaptation", reply=replies.Adaptation)
def get_adaptation(caller: Caller) -> dict[str, Any]:
    """How the latest adaptation is going."""
    return services().runner.status(caller.workspace, "adaptation")


@endpoint("DELETE", "/adaptation", reply=replies.Adaptation, rate="writes")
def halt_adaptation(caller: Caller) -> dict[str, Any]:
    """Halt the adaptation, which then changes nothing."""
    return _halt(caller, "adaptation")


def _halt(caller: Caller, kind: runs.Kind) -> dict[str, Any]:
    runs.halt(caller.workspace, kind)
    return services().runner.status(caller.workspace, kind)
