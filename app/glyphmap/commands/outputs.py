"""What `read` writes, piece by piece as its files are read."""

import json
from collections.abc import Iterable, Iterator

from glyphmap.commands.common import Batch, Failed, tell
from glyphmap.commands.stack import Document
from glyphmap.errors import InputError, located
from glyphmap.formats.output import hocr
from glyphmap.limits import Limits
from glyphmap.reading.text import Text

_Read = tuple[Document, Text]


def written(
    results: Iterable[_Read | Failed],
    output: str,
    batch: Batch,
    limits: Limits,
    keeps_invisible_text: bool = False,
) -> Iterator[bytes]:
    if output == "json":
        for result in results:
            if isinstance(result, Failed):
                batch.fail(result)
            row = (
                result.as_json() if isinstance(result, Failed) else json.dumps(result[1].to_dict())
            )
            yield f"{row}\n".encode()
    elif output == "pdf":
        yield from _as_pdf(_sound(results, batch), batch, limits, keeps_invisible_text)
    elif output == "hocr":
        if texts := [text for _, text in _sound(results, batch)]:
            yield f"{hocr.write(texts)}\n".encode()
    else:
        for _, text in _sound(results, batch):
            # A form feed alone would not part two words for grep.
            yield text.text.replace("\f", "\n\f").encode() + b"\n"


def _sound(results: Iterable[_Read | Failed], batch: Batch) -> Iterator[_Read]:
    for result in results:
        if isinstance(result, Failed):
            batch.fail(result)
        else:
            yield result


def _as_pdf(
    results: Iterable[_Read], batch: Batch, limits: Limits, keeps_invisible_text: bool
) -> Iterator[bytes]:
    from glyphmap.formats.output.pdf import binding, parts, proofs  # pypdf is slow to import

    so_far = None
    for document, text in results:
        try:
            with located(document.place):
                pages = list(proofs.proofs_of(document.leaves, text))
                for part in parts.parts_of(pages, limits, keeps_invisible_text):
                    so_far, piece, notes = binding.bound(so_far, part)
                    tell(f"{document.place}: {note}" for note in notes)
                    yield piece
        except InputError as error:
            batch.fail(Failed(document.place, error))
