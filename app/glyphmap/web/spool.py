"""The files of one large upload, end to end in a scratch file, so that they need one descriptor."""

import io
from contextlib import ExitStack
from typing import IO, Any, NamedTuple

from werkzeug.exceptions import RequestEntityTooLarge

from glyphmap.formats.own.document_file import Member
from glyphmap.formats.own.workspace_documents import SIGNATURE_LENGTH, is_workspace


class Spooled(NamedTuple):
    named: list[tuple[str, Member]]
    held: ExitStack
    """It closes them as the request ends, unless somebody has taken it over."""


class Spool:
    def __init__(self, file: IO[bytes], room: int, room_for_workspaces: int):
        """A file that starts as a workspace does has that room, in bytes, and any other `room`."""
        self.file, self.room, self.room_for_workspaces = file, room, room_for_workspaces

    def new_part(self) -> "Part":
        return Part(self, self.file.seek(0, io.SEEK_END))


class Part(io.RawIOBase):
    """A stretch of the spool. Only the last can be written to."""

    def __init__(self, spool: Spool, start: int, size: int = 0):
        self._spool, self._start, self._size = spool, start, size
        self._place, self._signature = 0, b""

    def member(self) -> Member:
        """It outlasts this, which the request closes."""
        spool, start, size = self._spool, self._start, self._size
        return Member(size, lambda: io.BufferedReader(Part(spool, start, size)))

    def write(self, data: Any) -> int:
        self._signature += data[: SIGNATURE_LENGTH - len(self._signature)]
        if self._spool.room_for_workspaces and is_workspace(self._signature):
            self._spool.room_for_workspaces -= len(data)
        else:
            self._spool.room -= len(data)
        if min(self._spool.room, self._spool.room_for_workspaces) < 0:
            raise RequestEntityTooLarge
        self._size += len(data)
        return self._spool.file.write(data)

    def readinto(self, buffer: Any) -> int:
        data = self._next(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def readall(self) -> bytes:
        return self._next(self._size)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if (place := offset + (0, self._place, self._size)[whence]) < 0:
            raise OSError("that is before the start of the file")
        self._place = place
        return place

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def _next(self, most: int) -> bytes:
        self._spool.file.seek(self._start + min(self._place, self._size))
        data = self._spool.file.read(max(min(most, self._size - self._place), 0))
        self._place += len(data)
        return data
