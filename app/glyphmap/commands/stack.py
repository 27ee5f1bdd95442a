"""The files that `read` is given, as one stack of pages which all the cores share."""

import io
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from threadpoolctl import threadpool_limits

from glyphmap.commands.common import Batch, Failed, tell, with_progress
from glyphmap.errors import InputError, located
from glyphmap.formats.shared.bundles import folder_paths, in_page_order
from glyphmap.formats.shared.contents import Contents, Record
from glyphmap.formats.writing import write_file
from glyphmap.limits import Limits
from glyphmap.paper.decoding.photo import is_pdf, is_picture
from glyphmap.reading.leaves import Leaf, PageChoice, Scanned, all_leaves, within_limit
from glyphmap.reading.reader import as_document, read_leaf
from glyphmap.reading.readers import Reader
from glyphmap.reading.text import ReadPage, Text

_MOST_PROCESSES = 4  # each takes some 300 MB
# Starting them takes about as long as this many pictures, or pages of strokes.
_FEWEST_PICTURES, _FEWEST_PAGES = 3, 12
_HEAD = 4096  # bytes that tell a picture or a PDF

_work: tuple[Reader, Limits]


@dataclass(frozen=True)
class Document:
    place: str
    leaves: list[Leaf]


def documents_in(
    paths: Sequence[Path], read: Callable[..., Contents], chosen: PageChoice, limits: Limits
) -> list[Document | Failed]:
    """Pages are counted through all the files. One with none of the chosen is left out."""
    documents: list[Document | Failed] = []
    count = 0
    for record, path in _records(paths, read):
        if isinstance(record, Failed):
            documents.append(record)
            continue
        try:
            source = record.text()
            with located(record.place):
                leaves = all_leaves(source, limits)
                first, count = count, count + len(leaves)
                leaves = within_limit([x for x in leaves if first + x.number in chosen], limits)
        except InputError as error:
            documents.append(Failed(record.place, error))
            continue
        if path:
            leaves = [replace(x, file=path) if isinstance(x, Scanned) else x for x in leaves]
        if leaves:
            documents.append(Document(record.place, leaves))
    if count:
        chosen.check(count)
    return documents


def read_all(
    documents: Sequence[Document | Failed],
    reader: Reader,
    limits: Limits,
    keeps_blank: bool,
    stages: Path | None = None,
) -> Iterator[tuple[Document, Text] | Failed]:
    """`keeps_blank` is for a PDF, where a picture without text is a page all the same.

    `stages` is a folder for pictures of how each page was read, numbered through all the files.
    """
    leaves = [leaf for one in documents if isinstance(one, Document) for leaf in one.leaves]
    pages = with_progress(_pages(reader, leaves, limits), "Reading", 2, len(leaves))
    pages = _with_stages_saved(pages, leaves, reader, limits, stages) if stages else pages
    for document in documents:
        if isinstance(document, Failed):
            yield document
            continue
        own = list(islice(pages, len(document.leaves)))
        try:
            with located(document.place):
                text = Text.of(own if keeps_blank else as_document(own, document.leaves))
        except InputError as error:
            yield Failed(document.place, error)
        else:
            tell(f"{document.place}: {note}" for note in text.remarks())
            yield document, text
    next(pages, None)  # which ends the bar


def _with_stages_saved(
    pages: Iterator[ReadPage], leaves: Sequence[Leaf], reader: Reader, limits: Limits, folder: Path
) -> Iterator[ReadPage]:
    from glyphmap.reading.stages import stages_of  # SciPy is slow to import

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}") from None
    for number, (page, leaf) in enumerate(zip(pages, leaves, strict=True), 1):
        for name, image in () if page.fault else stages_of(reader, leaf, page, limits):
            image.save(file := io.BytesIO(), "PNG")
            write_file(folder / f"page-{number}-{name}.png", [file.getvalue()])
        yield page


def _pages(reader: Reader, leaves: Sequence[Leaf], limits: Limits) -> Iterator[ReadPage]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    processes = min(cores or 1, _MOST_PROCESSES)
    pictures = sum(isinstance(leaf, Scanned) for leaf in leaves)
    if processes == 1 or (pictures < _FEWEST_PICTURES and len(leaves) < _FEWEST_PAGES):
        yield from (read_leaf(reader, leaf, limits) for leaf in leaves)
        return
    with ProcessPoolExecutor(processes, initializer=_begin, initargs=(reader, limits)) as pool:
        # Only a few are handed out ahead, so that Ctrl-C is soon obeyed and little waits in memory.
        waiting: deque[Future[ReadPage]] = deque()
        for leaf in leaves:
            waiting.append(pool.submit(_read, leaf))
            if len(waiting) > 2 * processes:
                yield waiting.popleft().result()
        yield from (future.result() for future in waiting)


def _begin(reader: Reader, limits: Limits) -> None:
    global _work  # noqa: PLW0603 - a pool has no other way to give its processes something once
    _work = reader, limits
    threadpool_limits(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A pool's process would wait for work for ever, once the command had been killed."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _read(leaf: Leaf) -> ReadPage:
    return read_leaf(_work[0], leaf, _work[1])


def _records(
    paths: Sequence[Path], read: Callable[..., Contents]
) -> Iterator[tuple[Record | Failed, Path | None]]:
    """Where all are pictures and PDFs, each is opened by itself, and its path is given too."""
    files = [
        file
        for path in paths
        for file in (in_page_order(folder_paths(path)).values() if path.is_dir() else [path])
    ]
    if files and all(map(_is_scan, files)):
        yield from ((record, file) for file in files for record in Batch.records([file], read))
    else:
        yield from ((record, None) for record in Batch.records(paths, read))


def _is_scan(path: Path) -> bool:
    try:
        if not path.is_file():  # a pipe can be read only once
            return not path.exists() and str(path) != "-"
        with path.open("rb") as file:
            return is_picture(head := file.read(_HEAD)) or is_pdf(head)
    except OSError:
        return False
