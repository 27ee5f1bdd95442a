"""Teach, list, correct and delete lines, and choose whether their hand reads."""

from typing import Any

from glyphmap.errors import InputError
from glyphmap.ink.drawing import Drawing
from glyphmap.reading.hand.taught import TaughtLine, parse_ink
from glyphmap.web import replies, requests
from glyphmap.web.access import Caller
from glyphmap.web.bodies import Uploads
from glyphmap.web.endpoints import endpoint
from glyphmap.web.ink import text_in
from glyphmap.workspace import hands, lines

_LARGEST_PAGE = 1000


@endpoint(
    "POST",
    "/lines",
    body=requests.NewLine,
    form=requests.Transcript,
    reply=replies.TaughtLines,
    status=201,
    rate="writes",
    creates=True,
    heavy=True,
)
def add_line(caller: Caller, body: requests.Transcript, files: Uploads = ()) -> dict[str, Any]:
    """Teach a line, or a page with its transcript. It counts from the next adaptation on."""
    from glyphmap.reading.hand.matching import Matched, match  # SciPy is slow to import

    if len(files) > 1:
        raise InputError("send one file at a time, each with its text")
    limits = caller.workspace.limits
    ink = text_in(files[0], limits)[0] if files else parse_ink(dict(body), limits)
    if files or isinstance(ink, Drawing):
        matched = match(ink, body.text, limits)
    else:
        matched = Matched([TaughtLine.checked(body.text, ink)], [])  # type: ignore[arg-type]
    added = lines.add(caller.workspace, matched.lines)
    return {
        "id": added[0][0],
        "ids": [line_id for line_id, _ in added],
        "doubtful": any(is_doubtful for _, is_doubtful in added),
        "left_out": matched.left_out,
        "without_text": matched.without_text,
    }


@endpoint("GET", "/lines", query=requests.Paging, reply=replies.Lines)
def list_lines(caller: Caller, query: requests.Paging) -> dict[str, Any]:
    """A page of taught lines, oldest first. Pass `next` as `after` for the next one."""
    return lines.page(caller.workspace, query.after, min(query.limit, _LARGEST_PAGE))


@endpoint("GET", "/lines/<id:line_id>", reply=replies.TaughtLine)
def get_line(caller: Caller, line_id: int) -> dict[str, Any]:
    """One taught line."""
    return lines.record(caller.workspace, line_id)


@endpoint(
    "PATCH",
    "/lines/<id:line_id>",
    body=requests.Transcript,
    reply=replies.TaughtLine,
    rate="writes",
)
def correct_line(caller: Caller, line_id: int, body: requests.Transcript) -> dict[str, Any]:
    """Give a line another text."""
    lines.correct(caller.workspace, line_id, body.text)
    return lines.record(caller.workspace, line_id)


@endpoint("DELETE", "/lines/<id:line_id>", status=204, rate="writes")
def delete_line(caller: Caller, line_id: int) -> None:
    """Delete a line. The next adaptation forgets it, and with the last line the hand goes too."""
    lines.delete(caller.workspace, line_id)


@endpoint("GET", "/hand", reply=replies.HandAndLines)
def get_hand(caller: Caller) -> dict[str, Any]:
    """How many lines there are, and what has been learned from them."""
    return hands.describe(caller.workspace)


@endpoint("PATCH", "/hand", body=requests.HandChoice, reply=replies.HandAndLines, rate="writes")
def use_hand(caller: Caller, body: requests.HandChoice) -> dict[str, Any]:
    """Go back to the untaught reader, or on to the hand again. Nothing is deleted."""
    hands.use(caller.workspace.as_it_stands(), body.in_use)
    return get_hand(caller)
