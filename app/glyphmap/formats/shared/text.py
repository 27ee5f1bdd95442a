"""The one place where bytes become text, however the file was saved."""

import codecs
import re

from glyphmap.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_XML_DECLARATION = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)")
_NOT_TEXT = "this is no format that Glyphmap reads"


def guess_note(name: str) -> str:
    return f"{name} is not UTF-8, so it was read as Windows-1252."


def decode(data: bytes) -> tuple[str, bool]:
    """The text with \\n for line ends, and whether its encoding had to be guessed."""
    encoding = _stated_encoding(data)
    guessed = False
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"the encoding {encoding} is unknown: save the file as UTF-8") from None
    except UnicodeError:
        if encoding:
            if not data.startswith(tuple(_MARKS)) and encoding.startswith("utf"):
                raise InputError(_NOT_TEXT) from None
            raise InputError(f"the text is not valid {encoding.upper()}: is it cut off?") from None
        text, guessed = data.decode("cp1252", errors="replace"), True
    if "\0" in text or (guessed and "\ufffd" in text):
        raise InputError(_NOT_TEXT)
    # Joined files have a mark at the start of each part. DOS ended a file with Ctrl-Z.
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\n\ufeff", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a"), guessed


def _stated_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:200]
    for zeros, others, encoding in (
        (start[1::2], start[::2], "utf-16-le"),
        (start[::2], start[1::2], "utf-16-be"),
    ):
        if zeros.count(0) > len(zeros) / 2 > others.count(0):
            return encoding
    declared = _XML_DECLARATION.match(data)
    name = declared[1].decode().lower() if declared else "utf"
    # Editors change a file's encoding without changing a declaration that says UTF.
    return None if name.startswith("utf") else name
