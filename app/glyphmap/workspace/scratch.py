"""Room on disk for uploads and downloads that may be too large for memory."""

import errno
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from glyphmap.config import Config
from glyphmap.errors import StorageFullError
from glyphmap.limits import MEGABYTE

_LARGEST_IN_MEMORY = 8 * MEGABYTE


def scratch_file(config: Config) -> IO[bytes]:
    """It has no name, so a killed server leaves nothing behind.

    A container may have nowhere to write but its data folder. With not even that, it is memory.
    """
    folder: str | None = str(config.data.expanduser())
    if not os.access(config.data.expanduser(), os.W_OK):
        folder = None
        with suppress(FileNotFoundError):
            folder = tempfile.gettempdir()
    return tempfile.SpooledTemporaryFile(_LARGEST_IN_MEMORY if folder else 0, dir=folder)


@contextmanager
def unless_disk_is_full() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise
        raise StorageFullError(
            "the server's disk has no room for the file; what was saved before is safe"
        ) from error
