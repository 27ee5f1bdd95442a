"""The process that reads pages, one after another. It never writes to the database.

Pickled on standard input come the database's address with the limits, and then a claim for each
page. Each is answered on standard output with a pickled Result, or None if the database is away.
"""

import logging
import os
import pickle
import signal
import sys
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from glyphmap.errors import InputError, StorageError
from glyphmap.formats.own.document_file import LeftOut
from glyphmap.limits import Limits
from glyphmap.paper.decoding.photo import Photo
from glyphmap.reading.leaves import Leaf, Scanned
from glyphmap.reading.page import Asked
from glyphmap.reading.reader import read_leaf
from glyphmap.reading.text import ReadPage
from glyphmap.workspace.database import Database
from glyphmap.workspace.documents import originals
from glyphmap.workspace.documents.background.queue import Claim
from glyphmap.workspace.documents.background.results import Reading, Result
from glyphmap.workspace.documents.pictures import Pictures
from glyphmap.workspace.serving import ModelCache
from glyphmap.workspace.workspace import Workspace

_NICENESS = 10  # behind every request, but ahead of training
_WAYS_UP, _SECONDS_TO_DECODE = 2, 60  # at most, for one page


@dataclass(frozen=True, eq=False)
class _Decoded(Scanned):
    """So that the picture and each reading need not decode it again."""

    decoded: Photo

    def photo(self, limits: Limits) -> Photo:  # noqa: ARG002
        return self.decoded


class PageReader:
    def __init__(self, database: Database, limits: Limits):
        self._database, self._limits, self._models = database, limits, ModelCache()
        self._leaves_of = lru_cache(maxsize=1)(self._open)  # the next page is often of that file

    def result_for(self, claimed: Claim) -> Result:
        pictures = None
        try:
            leaf = originals.leaf_at(self._leaves_of(claimed.file_id), claimed.number)
            if isinstance(leaf, Scanned):
                leaf = _Decoded(leaf.number, leaf.file, leaf.frame, leaf.photo(self._limits))
            pictures = Pictures.of(leaf, self._limits) if claimed.needs_pictures else None
            return Result(pictures, self._read(leaf, claimed) if claimed.ways_up else None)
        except InputError as fault:
            return Result(pictures, fault=str(fault))
        except StorageError:
            raise
        except Exception:
            logging.getLogger(__name__).exception("a page could not be read")
            return Result(pictures, fault="something went wrong on the server; its log has more")

    def _open(self, file_id: int) -> list[Leaf]:
        with self._database.reading() as connection:
            return originals.leaves_of(connection, file_id, self._limits)

    def _read(self, leaf: Leaf, claimed: Claim) -> Reading:
        workspace = Workspace(self._database, claimed.workspace_id, self._limits)
        served = self._models.served(workspace, is_use=False)
        reader = originals.reader_of(workspace, served, claimed.language)
        ways = (Asked(turns, with_ink=claimed.teaches) for turns in claimed.ways_up)
        page = max((read_leaf(reader, leaf, self._limits, way) for way in ways), key=_sure_letters)
        if page.fault:
            raise page.fault
        left_out = [LeftOut(kind=one.kind, box=one.box) for one in page.left_out]
        return Reading(originals.lines_in(page), left_out, page.turns, bool(served.hand_id))


def _sure_letters(page: ReadPage) -> int:
    """Any junk reads as single ones, so the first of a word does not count."""
    return sum(len(word.text) - 1 for line in page.lines for word in line if not word.unsure)


def _end_after(seconds: float) -> None:
    """Of the processor's time from now. A decoder that never returns passes no checkpoint."""
    if sys.platform != "win32":
        signal.setitimer(signal.ITIMER_PROF, seconds)


def main() -> None:
    claims, results = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which ends this
    if sys.platform != "win32":
        os.nice(_NICENESS)
    with suppress(EOFError, BrokenPipeError):  # the server has gone
        url, limits = pickle.load(claims)
        work = PageReader(Database(url), limits)
        while claimed := pickle.load(claims):
            answer: Result | None = None
            _end_after(_WAYS_UP * limits.max_page_seconds + _SECONDS_TO_DECODE)
            with suppress(StorageError):
                answer = work.result_for(claimed)
            pickle.dump(answer, results)
            results.flush()
    os._exit(0)


if __name__ == "__main__":
    main()
