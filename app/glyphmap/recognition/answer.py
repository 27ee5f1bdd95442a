"""What a model says about one character."""

from dataclasses import dataclass, field
from typing import Any

from glyphmap.ink import bits
from glyphmap.ink.drawing import Box
from glyphmap.recognition.sample import Glyph, as_cells, crop_of


@dataclass(frozen=True)
class Candidate:
    label: str
    confidence: float

    def to_dict(self) -> dict[str, Any]:
        return {"label": self.label, "confidence": round(self.confidence, 4)}


@dataclass(frozen=True)
class Answer:
    candidates: tuple[Candidate, ...]
    """The best first."""
    unsure: bool
    neuron: int | None
    glyph: Glyph = field(repr=False, compare=False)
    twin: str | None = None
    """Another label that was taught so like this one that the two cannot be told apart."""

    @property
    def label(self) -> str:
        return self.candidates[0].label

    @property
    def confidence(self) -> float:
        return self.candidates[0].confidence

    @property
    def crop(self) -> Box:
        return crop_of(self.glyph)

    @property
    def grid(self) -> list[str]:
        return bits.as_rows(as_cells(self.glyph))

    def to_dict(self) -> dict[str, Any]:
        return {
            **self.candidates[0].to_dict(),
            "unsure": self.unsure,
            "neuron": self.neuron,
            "candidates": [candidate.to_dict() for candidate in self.candidates],
            "crop": list(self.crop),
            "grid": self.grid,
        } | ({"twin": self.twin} if self.twin else {})
