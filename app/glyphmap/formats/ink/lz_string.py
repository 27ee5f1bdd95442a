"""Unpack lz-string's base64, in which Obsidian keeps a drawing. Its Python ports have no bound."""

import base64
import binascii
import re

from glyphmap.errors import InputError, LimitError
from glyphmap.limits import megabytes

_NEW_BYTE, _NEW_WIDE, _END = range(3)


def unpacked(text: str, most: int) -> str:
    """LZW, with codes that grow as the dictionary does, and characters spelled out at first use."""
    try:
        letters = re.sub(r"[\s=]", "", text)
        packed = base64.b64decode(letters + "A" * (-len(letters) % 4), validate=True)
        return _expanded(f"{int.from_bytes(packed):0{8 * len(packed)}b}", most)
    except (binascii.Error, IndexError, ValueError) as error:
        if isinstance(error, LimitError):
            raise
        raise InputError("its compressed drawing is damaged or cut off") from None


def _expanded(bits: str, most: int) -> str:
    position = 0

    def number(width: int) -> int:
        nonlocal position
        position += width
        return int(bits[position - width : position][::-1], 2)

    entries, parts, size = ["", "", ""], [""], 0
    while (code := number((len(entries) - (len(parts) == 1)).bit_length())) != _END:
        if code in (_NEW_BYTE, _NEW_WIDE):
            entries.append(chr(number(16 if code == _NEW_WIDE else 8)))
            code = len(entries) - 1
        part = parts[-1] + parts[-1][0] if code == len(entries) else entries[code]
        if parts[-1]:
            entries.append(parts[-1] + part[0])
        parts.append(part)
        if (size := size + len(part)) > most:
            cause = f"unpacked, its drawing is past the limit of {megabytes(most)}"
            raise LimitError(cause, setting="max_json_bytes")
    return "".join(parts)
