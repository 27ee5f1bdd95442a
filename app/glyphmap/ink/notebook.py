"""Ink on several pages."""

from dataclasses import dataclass

from glyphmap.ink.drawing import Drawing


@dataclass(frozen=True)
class Notebook:
    pages: tuple[Drawing | None, ...]
    """None for a blank one."""
    is_traced: bool = False
    """Whether the strokes are the centre lines of shapes, and so don't show how the pen moved."""
