"""The ink in an uploaded file of any format."""

from glyphmap.errors import InputError
from glyphmap.formats.reading import read_ink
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
    first, *others = read_ink(upload.data, upload.name, limits, as_text=False).records
    if others:
        raise InputError(
            f"{upload.name} holds {len(others) + 1:,} drawings, not one character: "
            "read it as text, or import it as samples"
        )
    return first.glyph(limits)


def text_in(upload: Upload, limits: Limits) -> tuple[Drawing | Notebook | bytes, tuple[str, ...]]:
    """With notes on what was left out. A file of several drawings has one on each page."""
    if is_picture(upload.data) or is_pdf(upload.data):
        return upload.data, ()
    contents = read_ink(upload.data, upload.name, limits, as_text=True)
    texts = [record.text() for record in contents.records]
    if len(texts) == 1:
        return texts[0], contents.notes
    pages = tuple(text for text in texts if isinstance(text, Drawing))
    if len(pages) < len(texts):
        raise InputError(f"{upload.name} holds several pictures or files: send one at a time")
    return Notebook(pages), contents.notes
