"""Take a file apart into pages, and bind corrected pages into a PDF. Nothing is kept."""

import json
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from flask import Response, stream_with_context

from glyphmap.errors import InputError, LimitError
from glyphmap.formats.output.copies import copy_of
from glyphmap.formats.output.pdf.proofs import Placed, Proof, Row
from glyphmap.limits import Limits, megabytes
from glyphmap.reading.leaves import Inked, Leaf, all_leaves, leaves_of, within_limit
from glyphmap.web import requests
from glyphmap.web.access import Caller
from glyphmap.web.bodies import Uploads
from glyphmap.web.endpoints import endpoint
from glyphmap.web.ink import text_in

if TYPE_CHECKING:
    from glyphmap.formats.output.pdf.binding import Binding

JSON_LINES, PDF = "application/x-ndjson", "application/pdf"
_MOST_BOUND = 300  # pages. Each has a number in a header, and proxies allow headers about 4 kB.
# On average, over as many pages as are allowed: each a full page of small print, or a long table.
_MOST_FOR_PAGE = {"words": 1000, "lines": 250}
_ROOM_IN_HEADERS = 3000  # characters, which leaves the rest of those 4 kB to the usual headers


@endpoint("POST", "/pages", form=requests.Pages, reply=(JSON_LINES,))
def split_file(caller: Caller, body: requests.Pages, files: Uploads) -> Response:
    """Each page of a file that is not a notebook's blank one, as a picture or as strokes."""
    limits = caller.workspace.limits
    source, notes = text_in(files[0], limits)
    leaves = leaves_of(source, limits, body.chosen)
    leaves = [leaf for leaf in leaves if not isinstance(leaf, Inked) or leaf.drawing]

    def rows() -> Iterator[str]:
        for leaf in leaves:
            yield json.dumps(copy_of(leaf, limits) | {"pages": len(leaves)}) + "\n"
        yield json.dumps({"notes": notes}) + "\n"

    return streamed(rows())


@endpoint("POST", "/pdf", form=requests.Proofread, reply=(PDF,))
def bind_pages(caller: Caller, body: requests.Proofread, files: Uploads) -> Response:
    """A searchable PDF of some pages of a file, with the words that are given for them."""
    from glyphmap.formats.output.pdf.binding import Binding  # pypdf is slow to import

    limits = caller.workspace.limits
    _check_words(body.proofs, limits)
    leaves = all_leaves(text_in(files[0], limits)[0], limits)
    proofs = [_proof(page, leaves) for page in body.proofs]
    if len({proof.leaf for proof in proofs}) < len(proofs):
        raise InputError("proofs: a page is there twice")
    within_limit([proof.leaf for proof in proofs], limits)
    earlier = requests.parsed_field(Binding, "after", body.after) if body.after else None
    return as_pdf(proofs, limits, body.keep_invisible_text, earlier)


def as_pdf(
    proofs: Sequence[Proof],
    limits: Limits,
    keeps_invisible_text: bool,
    binding: "Binding | None" = None,
) -> Response:
    from glyphmap.formats.output.pdf.binding import bound
    from glyphmap.formats.output.pdf.parts import parts_of

    pieces: list[bytes] = []
    losses: list[str] = []
    for part in parts_of(proofs, limits, keeps_invisible_text):
        binding, piece, notes = bound(binding, part)
        pieces.append(piece)
        losses += notes
        if sum(map(len, pieces)) > limits.max_import_bytes:
            cause = f"the PDF would be over {megabytes(limits.max_import_bytes)}: take fewer pages"
            raise LimitError(cause, setting="max_import_bytes")
    assert binding
    headers = {"Glyphmap-Losses": json.dumps(losses)}
    if len(binding.pages) <= _MOST_BOUND:
        headers["Glyphmap-After"] = binding.as_json(_ROOM_IN_HEADERS - len(json.dumps(losses)))
    return Response(pieces, mimetype=PDF, headers=headers)


def streamed(rows: Iterator[str]) -> Response:
    """JSON Lines, which no proxy is to hold back."""
    headers = {"X-Accel-Buffering": "no"}
    return Response(stream_with_context(rows), mimetype=JSON_LINES, headers=headers)


def _check_words(pages: Sequence[requests.ProofreadPage], limits: Limits) -> None:
    """A few bytes of a line's text can ask for hundreds of words, each of which must be placed."""
    lines = [line for page in pages for line in page.lines]
    words = sum(max(len(line.words), len(line.text.split())) for line in lines)
    for noun, count in (("lines", len(lines)), ("words", words)):
        if count > (most := _MOST_FOR_PAGE[noun] * limits.max_pages):
            cause = f"proofs: there are {count:,} {noun}; the limit is {most:,}: take fewer pages"
            raise LimitError(cause, setting="max_pages")


def _proof(page: requests.ProofreadPage, leaves: Sequence[Leaf]) -> Proof:
    if page.page >= len(leaves):
        raise InputError(f"proofs: the file has no page {page.page}, counting from 0")
    rows = [
        Row([Placed(word.text, word.box) for word in line.words], line.turns).saying(line.text)
        for line in page.lines
    ]
    return Proof(leaves[page.page], rows, page.turns)
