"""Cut a page's resources down to those that it draws with. Pages often share one list of all."""

import re
from collections.abc import Iterator
from typing import Any

from pypdf.errors import PyPdfError
from pypdf.generic import ContentStream, NameObject, StreamObject

from glyphmap.errors import InputError
from glyphmap.formats.output.pdf.objects import array_at, as_pdf, at, dictionary_at, resolved
from glyphmap.pacing import checkpoint

FAULTS = (
    *(PyPdfError, ValueError, TypeError, LookupError, AttributeError, ArithmeticError),
    *(RecursionError, NotImplementedError, AssertionError),
)
"""What pypdf raises on a damaged file."""
_KINDS = {
    b"Do": "/XObject",
    b"Tf": "/Font",
    b"gs": "/ExtGState",
    b"sh": "/Shading",
    **dict.fromkeys((b"scn", b"SCN"), "/Pattern"),
    **dict.fromkeys((b"cs", b"CS"), "/ColorSpace"),
    **dict.fromkeys((b"BDC", b"DP"), "/Properties"),
}
_ALWAYS_IN_FORCE = {("/ColorSpace", f"/Default{space}") for space in ("Gray", "RGB", "CMYK")}
_NAME = re.compile(rb"/[^\s\0()<>\[\]{}/%]*")


def streams_of(holder: Any) -> list[Any]:
    """The content streams of a page, a form, a pattern or a Type 3 font."""
    if isinstance(holder, StreamObject):
        return [] if at(holder, "Subtype") == "/Image" else [holder]
    glyphs = dictionary_at(holder, "CharProcs").values()
    found = (at(holder, "Contents"), *array_at(holder, "Contents"), *glyphs)
    return [stream for stream in map(resolved, found) if isinstance(stream, StreamObject)]


def operations_of(holder: Any) -> list[tuple[Any, bytes]]:
    """Each one's operands and operator."""
    checkpoint()
    content = ContentStream(None, None, "bytes")
    content.set_data(b"\n".join(stream.get_data() for stream in streams_of(holder)))
    return content.operations


def names_in(text: bytes) -> set[str]:
    return {NameObject.unnumber(name).decode(errors="replace") for name in _NAME.findall(text)}


def prune(holder: Any) -> None:
    resources = dictionary_at(holder, "Resources")
    used = set(_ALWAYS_IN_FORCE)
    drawing = [holder]
    for one in drawing:  # the list grows by those that draw with the holder's resources
        for kind, name in set(_used_by(one)) - used:
            used.add((kind, name))
            inner = at(resources, kind[1:], name[1:])
            if at(inner, "Resources") is None and streams_of(inner):
                drawing.append(inner)
    kept = {
        kind[1:]: {
            name: value
            for name, value in dict.items(dictionary_at(resources, kind[1:]))
            if (kind, name) in used
        }
        for kind in dict.fromkeys(_KINDS.values())
    }
    holder.update(as_pdf({"Resources": {kind: named for kind, named in kept.items() if named}}))


def _used_by(holder: Any) -> Iterator[tuple[str, str]]:
    try:
        operations = operations_of(holder)
    except InputError:
        raise
    except FAULTS:
        # Viewers put up with more than pypdf does, so any name in it may be one that is drawn.
        names = names_in(b"\n".join(stream.get_data() for stream in streams_of(holder)))
        yield from ((kind, name) for kind in _KINDS.values() for name in names)
        return
    for operands, operator in operations:
        if operator == b"INLINE IMAGE":
            for setting in operands["settings"].values():
                parts = setting if isinstance(setting, list) else [setting]
                yield from (("/ColorSpace", name) for name in parts if isinstance(name, NameObject))
        elif kind := _KINDS.get(operator):
            yield from ((kind, name) for name in operands if isinstance(name, NameObject))
