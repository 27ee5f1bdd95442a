"""What a learner reports after each pass over the samples."""

from dataclasses import dataclass
from typing import Generic, TypeVar

Weights = TypeVar("Weights")


@dataclass(frozen=True)
class Epoch(Generic[Weights]):
    error: float
    """This epoch's error, in the learner's own measure."""
    weights: Weights
    """The weights to keep if training stops here. The learner never changes them afterwards."""
