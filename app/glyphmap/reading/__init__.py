"""Read words, lines and pages with a model that knows single characters."""

from glyphmap.reading.reader import Character, Text, read

__all__ = ["Character", "Text", "read"]
