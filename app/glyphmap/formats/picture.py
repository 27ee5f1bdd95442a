"""A picture or a PDF. It is decoded only when it is known whether it is a character or a page."""

from glyphmap.formats.shared.contents import Contents, Record, Wanted
from glyphmap.formats.shared.file import File
from glyphmap.paper.decoding.photo import is_pdf, is_picture


def holds(file: File) -> bool:
    return is_picture(file.data) or is_pdf(file.data)


def read(file: File, wanted: Wanted) -> Contents:
    return Contents(wanted.limits, (Record(file.name, None, file.data),))
