"""The ink in an uploaded file of any format."""

from glyphmap.errors import InputError
from glyphmap.formats import reading
from glyphmap.ink.drawing import Drawing
from glyphmap.ink.notebook import Notebook
from glyphmap.limits import Limits
from glyphmap.paper.character.picture import Picture
from glyphmap.paper.decoding.photo import is_pdf, is_picture
from glyphmap.recognition.sample import Glyph
from glyphmap.web.bodies import Upload


def character_in(upload: Upload, limits: Limits) -> Glyph:
    if is_picture(upload.data) or is_pdf(upload.data):
        return Picture.open(upload.data, limits)
    first, *others = reading.read_ink(upload.data, upload.name, limits, as_text=False).records
    if others:
        raise InputError(
            f"{upload.name} holds {len(others) + 1:,} drawings, not one character: "
            "read it as text, or import it as samples"
        )
    return first.glyph(limits)


def text_in(upload: Upload, limits: Limits) -> tuple[Drawing | Notebook | bytes, tuple[str, ...]]:
    """With notes on what was left out."""
    return reading.text_in(upload.data, upload.name, limits)
