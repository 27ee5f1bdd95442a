"""Ink on several pages."""

from dataclasses import dataclass

from glyphmap.arrays import Floats
from glyphmap.ink.drawing import Box, Drawing

Colour = tuple[float, float, float]
"""Red, green and blue, from 0 to 1."""
BLACK: Colour = (0, 0, 0)
WHITE: Colour = (1, 1, 1)


@dataclass(frozen=True, eq=False)
class Mark:
    points: Floats
    """(n, 2)"""
    opacity: float = 1.0
    is_highlighter: bool | None = None
    """None if the format doesn't say."""
    width: float = 1.0
    erases: float = 0.0
    """For an eraser's stroke: how far it reaches."""
    colour: Colour = BLACK


@dataclass(frozen=True, eq=False)
class Look:
    """A page as its program shows it."""

    marks: tuple[Mark, ...]
    """Those of highlighters and erasers too."""
    box: Box | None = None
    """The paper's, in points, if the format has paper."""
    colour: Colour = WHITE
    others: int = 0
    """How many typed texts and pictures it has as well."""


@dataclass(frozen=True)
class Notebook:
    pages: tuple[Drawing | None, ...]
    """None for a blank one."""
    is_traced: bool = False
    """Whether the strokes are the centre lines of shapes, and so don't show how the pen moved."""
    looks: tuple[Look, ...] = ()
    """One for each page, or none at all."""
