"""Read a text."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

from flask import Response

from glyphmap.formats.output import hocr
from glyphmap.formats.output.pdf.proofs import proofs_of
from glyphmap.pacing import checking
from glyphmap.reading.leaves import leaves_of
from glyphmap.reading.reader import as_document, read_leaf
from glyphmap.reading.readers import Sparing, reader_for
from glyphmap.reading.text import ReadPage, Text
from glyphmap.web import departures, failures, replies, requests
from glyphmap.web.access import Caller
from glyphmap.web.api.binding import JSON_LINES, PDF, as_pdf, streamed
from glyphmap.web.bodies import Uploads
from glyphmap.web.endpoints import endpoint
from glyphmap.web.gates import Turn
from glyphmap.web.ink import text_in

_HOCR = "text/vnd.hocr+html"
# What a pad holds. Sorting more strokes into lines, or reading more characters, is heavy work.
_STROKES_ON_A_PAD, _CHARACTERS_ON_A_PAD = 300, 120


@endpoint(
    "POST",
    "/read",
    body=requests.Reading,
    form=requests.TextChoice,
    reply=replies.Text,
    other_replies=(_HOCR, PDF, JSON_LINES),
    scope="read",
    heavy=lambda body: len(body.strokes.starts) > _STROKES_ON_A_PAD,
    queues=True,
)
def read(
    caller: Caller, turn: Turn, body: requests.Reading, files: Uploads = ()
) -> Response | dict[str, Any]:
    """Read a word, a line, a page or a document, from strokes or a file."""
    served = caller.served()
    reader = reader_for(
        served.model,
        body.only,
        body.labels,
        body.alternatives,
        language=body.language,
        vocabulary=body.vocabulary,
        kept_words=served.vocabulary,
        hand=served.hand(caller.workspace),
    )
    limits = caller.workspace.limits
    source, notes = text_in(files[0], limits) if files else (body.strokes, ())

    def weigh(characters: float) -> None:
        if characters > _CHARACTERS_ON_A_PAD:
            turn.become_heavy()

    leaves, sparing = leaves_of(source, limits, body.chosen), Sparing(reader, weigh)
    pages = _while_wanted(read_leaf(sparing, leaf, limits, body.asked) for leaf in leaves)
    if body.format == "pdf":
        return as_pdf(list(proofs_of(leaves, Text.of(pages))), limits, body.keep_invisible_text)
    pages = as_document(pages, leaves)
    describe = partial(_described, explain=body.explain, notes=notes)
    if body.format == "hocr":
        return Response(hocr.write([Text.of(pages)]), mimetype=_HOCR)
    if body.format == "json":
        return describe(Text.of(pages))
    # Most faults show by the first page, while they can still have their status.
    return streamed(_as_progress(chain([next(pages)], pages), describe))


def _while_wanted(pages: Iterator[ReadPage]) -> Iterator[ReadPage]:
    check = departures.watcher()
    while True:
        with checking(check):
            page = next(pages, None)
        if page is None:
            return
        yield page


def _described(text: Text, explain: bool, notes: Sequence[str]) -> dict[str, Any]:
    reply = replace(text, notes=(*notes, *text.notes)).to_dict()
    if explain:
        for described, character in zip(reply["characters"], text.characters, strict=True):
            described["ink"] = character.drawing.to_lists()
            described["whole"] = character.is_whole
    return reply


def _as_progress(
    pages: Iterator[ReadPage], describe: Callable[[Text], dict[str, Any]]
) -> Iterator[str]:
    done = []
    try:
        for page in pages:
            done.append(page)
            yield json.dumps({"read": len(done), "pages": page.of}) + "\n"
        last = describe(Text.of(done))
    except Exception as error:
        _, code, message = failures.classify(error)
        last = {"error": {"code": code, "message": message}}
    yield json.dumps(last) + "\n"
