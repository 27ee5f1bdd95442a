"""Plain Python values as pypdf's objects."""

from typing import Any

from pypdf import PdfWriter, generic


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


def add_stream(writer: PdfWriter, data: bytes, **entries: Any) -> generic.IndirectObject:
    """It is compressed, unless the entries name the `Filter` that it has been through."""
    stream = generic.StreamObject()
    stream.set_data(data)
    stream.update(as_pdf(entries))
    # pypdf has no public way to add a stream that isn't a page's whole contents.
    return writer._add_object(stream if "Filter" in entries else stream.flate_encode())


def operands(*numbers: float) -> str:
    """A PDF has no exponents."""
    return " ".join(f"{number:.5f}".rstrip("0").rstrip(".") for number in numbers)
