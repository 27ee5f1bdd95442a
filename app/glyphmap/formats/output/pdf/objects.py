"""Plain Python values as pypdf's objects, and a forgiving way to look into those of a file."""

from typing import Any

from pypdf import generic


class Indirect(generic.PdfObject):
    """A value that is written once, as an object of its own, however many others refer to it."""

    def __init__(self, value: Any):
        self._value = as_pdf(value)

    def get_object(self) -> Any:
        return self._value


def as_pdf(value: Any) -> Any:
    """A string is a name, and bytes are a string."""
    match value:
        case generic.PdfObject():
            return value
        case dict():
            return generic.DictionaryObject({as_pdf(k): as_pdf(v) for k, v in value.items()})
        case list() | tuple():
            return generic.ArrayObject(map(as_pdf, value))
        case str():
            return generic.NameObject(f"/{value}")
        case bytes():
            return generic.ByteStringObject(value)
        case int():
            return generic.NumberObject(value)
    return generic.FloatObject(value)


def as_stream(data: bytes, **entries: Any) -> generic.StreamObject:
    """It is compressed, unless the entries name the `Filter` that it has been through."""
    stream = generic.StreamObject()
    stream.set_data(data)
    stream.update(as_pdf(entries))
    return stream if "Filter" in entries else stream.flate_encode()


def new_page(width: float, height: float, contents: bytes, **resources: Any) -> Any:
    box, stream = [0, 0, width, height], as_stream(contents)
    return as_pdf({"Type": "Page", "MediaBox": box, "Resources": resources, "Contents": stream})


def operands(*numbers: float) -> str:
    """A PDF has no exponents."""
    return " ".join(f"{number:.5f}".rstrip("0").rstrip(".") for number in numbers)


def resolved(value: Any) -> Any:
    """What a reference leads to, or any other value itself. Null is None."""
    found = None if value is None else value.get_object()
    return None if isinstance(found, generic.NullObject) else found


def at(holder: Any, *keys: str) -> Any:
    """The value at the end of the keys, which lack their slashes. None if there is none."""
    found = resolved(holder)
    for key in keys:
        found = resolved(found.get(f"/{key}")) if isinstance(found, dict) else None
    return found


def dictionary_at(holder: Any, *keys: str) -> generic.DictionaryObject:
    """A copy, since others may share it. It is empty if there is something else."""
    found = at(holder, *keys)
    return generic.DictionaryObject(dict.items(found) if isinstance(found, dict) else ())


def array_at(holder: Any, *keys: str) -> list[Any]:
    """Its items, with references left as they are. It is empty if there is something else."""
    found = at(holder, *keys)
    return list(found) if isinstance(found, list) else []


def bytes_of(string: Any) -> bytes:
    """Of a string or a name, by which trees of names are sorted."""
    if isinstance(string, generic.TextStringObject | generic.ByteStringObject):
        return bytes(string.original_bytes)
    return str(string).removeprefix("/").encode()
