"""From samples and options to a model, the same way for the page, the API and the command line."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from glyphmap.errors import InputError, LimitError, counted, plain_validation
from glyphmap.limits import DEFAULT_LIMITS, Limits
from glyphmap.paper.character.picture import Picture
from glyphmap.recognition.labels import parse_label
from glyphmap.recognition.methods import Classic, Som, method_named
from glyphmap.recognition.model import Model, Progress
from glyphmap.recognition.sample import Sample, as_glyph, within_sets
from glyphmap.recognition.settings import Settings
from glyphmap.recognition.starter.samples import as_samples


@dataclass(frozen=True)
class Recipe:
    """A method with its checked settings."""

    method: type[Model]
    settings: Settings

    @classmethod
    def parse(
        cls, options: Mapping[str, Any], only_grids: bool = False, strict: bool = True
    ) -> Self:
        """options: `method` and its settings, all optional. Unless strict, "5" passes for 5."""
        given = dict(options)
        method = method_named(given.pop("method", (Classic if only_grids else Som).method))
        with plain_validation():
            return cls(method, method.settings_class.model_validate(given, strict=strict))

    def options(self) -> dict[str, Any]:
        return {"method": self.method.method, **self.settings.model_dump()}

    @property
    def adds_starter_shapes(self) -> bool:
        """`som` grows from the starter map itself; the others get its shapes as samples."""
        return self.settings.start == "starter" and self.method is not Som

    def neurons_for(self, counts: Mapping[str, int], limits: Limits) -> int:
        """How many the model will have, given each label's samples. Too many are refused."""
        added = within_sets(as_samples(), self.settings.only) if self.adds_starter_shapes else []
        labels = len({*counts, *(sample.label for sample in added)})
        samples = sum(counts.values()) + len(added)
        return self.method.lattice_for(self.settings, max(samples, 1), max(labels, 1), limits).size

    def check_enough(self, samples: int, grids: int) -> None:
        """Refuse to train on nothing, given how many samples there are and how many are grids."""
        if self.adds_starter_shapes or samples > (0 if self.method.reads_grids else grids):
            return
        if grids:
            raise InputError(
                f"there is nothing to train {self.method.method} on: the samples are bare 5×7 "
                "grids, which only classic and cosine-som can use"
            )
        or_else = "" if self.method is Som else ", or start from the starter"
        among = f" in the set {self.settings.only}" if self.settings.only else ""
        raise InputError(f"there is nothing to train on: add at least one sample{among}{or_else}")


@dataclass
class Report:
    """How training has gone so far."""

    history: list[float] = field(default_factory=list)
    phases: list[tuple[int, str]] = field(default_factory=list)
    """The epochs done before each phase, and what its error measures."""

    def add(self, progress: Progress) -> None:
        if not self.phases or self.phases[-1][1] != progress.measure:
            self.phases.append((len(self.history), progress.measure))
        self.history.append(progress.error)

    def to_dict(self) -> dict[str, Any]:
        history, phases = list(self.history), list(self.phases)
        # Errors of different phases don't compare, so the best is that of the present phase.
        in_phase = history[phases[-1][0] :] if phases else []
        return {
            "epoch": len(history),
            "error": in_phase[-1] if in_phase else None,
            "best_error": min(in_phase, default=None),
            "history": history,
            "phases": [{"after_epoch": epoch, "measure": measure} for epoch, measure in phases],
        }


class Training:
    """Iterate to train epoch by epoch, or call `run`."""

    def __init__(self, samples: Sequence[Sample], recipe: Recipe, limits: Limits = DEFAULT_LIMITS):
        self.recipe, self.limits = recipe, limits
        self.notes: list[str] = []
        """What the user should be told, such as which samples were left out."""
        own = within_sets(samples, recipe.settings.only)
        if len(own) < len(samples):
            outside = counted(len(samples) - len(own), "sample")
            self.notes.append(f"Left out {outside} not in the set {recipe.settings.only}.")
        grids = sum(sample.is_grid for sample in own)
        recipe.check_enough(len(own), grids)
        if grids and not recipe.method.reads_grids:
            own = [sample for sample in own if not sample.is_grid]
            bare = counted(grids, "bare 5×7 grid")
            self.notes.append(f"Left out {bare}, which only classic and cosine-som can use.")
        check_counts(len(own), len({sample.label for sample in own}), limits)
        self.notes += recipe.method.remarks(own)
        self.own_samples = own

    @property
    def to_trace(self) -> list[Picture]:
        """Tracing is slow. Pictures remember it, so it can be done first, with progress."""
        glyphs = (sample.glyph for sample in self.own_samples if self.recipe.method is Som)
        return [glyph for glyph in glyphs if isinstance(glyph, Picture)]

    def __iter__(self) -> Iterator[Progress]:
        method, settings = self.recipe.method, self.recipe.settings
        added = as_samples() if self.recipe.adds_starter_shapes else []
        return method.learn(
            self.own_samples + within_sets(added, settings.only), settings, self.limits
        )

    def run(self) -> Model:
        for progress in self:
            last = progress
        return last.model()


def check_counts(samples: int, labels: int, limits: Limits) -> None:
    for count, limit, noun in (
        (samples, limits.max_samples, "samples"),
        (labels, limits.max_labels, "labels"),
    ):
        if count > limit:
            raise LimitError(
                f"that makes {count:,} {noun}; the limit is {limit:,}", setting=f"max_{noun}"
            )


def train(samples: Sequence[Sample], **options: Any) -> Model:
    """Train a model. The options are `method` and its settings; it starts blank unless told."""
    samples = [Sample(parse_label(sample.label), as_glyph(sample.glyph)) for sample in samples]
    recipe = Recipe.parse({"start": "blank", **options}, only_grids(samples))
    return Training(samples, recipe).run()


def only_grids(samples: Sequence[Sample]) -> bool:
    return bool(samples) and all(sample.is_grid for sample in samples)
