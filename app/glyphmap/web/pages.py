"""The pages. All but the training form are shells that their scripts fill from the API."""

from collections.abc import Mapping
from typing import Any

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from glyphmap.errors import InputError
from glyphmap.reading.language.names import LANGUAGES
from glyphmap.recognition.labels import SETS
from glyphmap.recognition.methods import METHODS, Classic, Som, method_named
from glyphmap.recognition.methods.som import starter_map
from glyphmap.scribe.sentences import SENTENCES
from glyphmap.web import access, failures, holdings
from glyphmap.web.access import Caller
from glyphmap.web.navigation import NAVIGATION, title_of
from glyphmap.web.services import services
from glyphmap.workspace import runs, serving
from glyphmap.workspace.contributions import USUAL_LIMIT

pages = Blueprint("pages", __name__)
pages.app_context_processor(lambda: {"navigation": NAVIGATION})


@pages.get("/", defaults={"name": "draw"})
@pages.get(
    "/<any(write, documents, sentences, teach, together, samples, lesson, check, keep):name>"
)
def show(name: str) -> str:
    caller, is_revoked = access.identify_visitor()
    is_uninvited = (
        services().config.invite_only and caller.workspace.as_it_stands().created_at is None
    )
    return _render(
        name,
        caller,
        variant="visitor" if is_uninvited and name == "documents" else None,
        is_revoked=is_revoked,
        usual_limit=USUAL_LIMIT,
        needs_invitation=is_uninvited and name in ("sentences", "teach", "together", "keep"),
        starter_labels=starter_map().labels,
        languages=LANGUAGES,
        sentences=SENTENCES,
        is_uninvited=is_uninvited,
        config_limits=services().config,
    )


@pages.get("/contribute")
def contribute() -> str:
    """For people who have a link, and need no workspace or cookie of their own."""
    return render_template("contribute.html", page="contribute", title="Contribute")


@pages.get("/train")
def train() -> str:
    return _training_page()


@pages.post("/train")
def start_training() -> ResponseReturnValue:
    services().rates.spend("training", request.remote_addr)
    caller = access.identify(creates=True)
    entered: dict[str, Any] = {}
    try:
        entered = _entered(request.form)
        slow_motion = {"slow_motion": "slow_motion" in request.form}
        services().runner.start(caller.workspace, "training", entered | slow_motion, strict=False)
    except InputError as error:
        status, _, message = failures.classify(error)
        return _training_page(entered, message), status
    return _back_to_progress(caller)


@pages.post("/train/halt")
def halt_training() -> ResponseReturnValue:
    caller = access.identify()
    runs.halt(caller.workspace, "training")
    return _back_to_progress(caller)


def _back_to_progress(caller: Caller) -> ResponseReturnValue:
    other = caller.workspace.id if caller.workspace.id != _pointed() else None
    return redirect(url_for(".train", workspace=other, _anchor="progress"), 303)


def _pointed() -> str | None:
    holding = holdings.current()
    return holding.workspace_id() if holding else None


def _entered(form: Mapping[str, str]) -> dict[str, Any]:
    """The chosen method's fields. The form holds every method's, each named METHOD.SETTING."""
    method = method_named(form.get("method", Som.method))
    entered: dict[str, Any] = {"method": method.method}
    for control in method.settings_class.controls():
        value = form.get(f"{method.method}.{control.name}", "").strip()
        if value or control.type == "boolean":  # a box that is not ticked is not sent
            entered[control.name] = bool(value) if control.type == "boolean" else value
    return entered


def _training_page(entered: dict[str, Any] | None = None, problem: str | None = None) -> str:
    caller, is_revoked = access.identify_visitor()
    workspace = serving.describe(caller.workspace, caller.served())
    saved = workspace["training_settings"]
    chosen = saved[-1]["method"] if saved else Som.method
    # Someone who has loaded a sample.dat wants a method that can use it.
    grids = sum(label["grids"] for label in workspace["labels"])
    if 2 * grids > workspace["samples"] and not METHODS[chosen].reads_grids:
        chosen = Classic.method
    own = {label["label"] for label in workspace["labels"]}
    return _render(
        "train",
        caller,
        only_grids=0 < grids == workspace["samples"],
        sets_with_samples=[name for name, labels in SETS.items() if own & set(labels)],
        is_revoked=is_revoked,
        workspace=workspace,
        run=services().runner.status(caller.workspace, "training"),
        chosen=entered["method"] if entered else chosen,
        values={settings["method"]: settings for settings in [*saved, *filter(None, [entered])]},
        problem=problem,
    )


def _render(name: str, caller: Caller, variant: str | None = None, **context: Any) -> str:
    """A `variant` has a template and a script of its own."""
    config = services().config
    with services().database.reading() as connection:
        row = caller.workspace.row(connection)
    return render_template(
        f"{variant or name}.html",
        script=variant,
        page=name,
        title=title_of(name),
        held=access.listing(),
        shown=caller.workspace.id,
        pointed=_pointed(),
        start=row.start if row else "starter",
        methods=METHODS,
        sets=SETS,
        expire_days=config.expire_days,
        **context,
    )
