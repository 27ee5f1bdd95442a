"""Handwriting recognition on a self-organizing map.

import glyphmap
model = glyphmap.load()
model.recognize(strokes, only="upper").label
"""

from glyphmap.errors import InputError
from glyphmap.formats import load, load_samples, save
from glyphmap.formats.texts import adapt, read
from glyphmap.ink.drawing import Drawing
from glyphmap.paper.character.picture import Picture
from glyphmap.reading.text import Text
from glyphmap.recognition.answer import Answer
from glyphmap.recognition.model import Model
from glyphmap.recognition.sample import Sample
from glyphmap.recognition.training import train

__all__ = [
    "Answer",
    "Drawing",
    "InputError",
    "Model",
    "Picture",
    "Sample",
    "Text",
    "adapt",
    "load",
    "load_samples",
    "read",
    "save",
    "train",
]
