"""Take an earlier reading, which is text that is never painted, out of a page's contents."""

from itertools import count
from typing import Any

from pypdf.generic import ContentStream, StreamObject

from glyphmap.formats.output.pdf.objects import as_pdf, as_stream, at, dictionary_at
from glyphmap.formats.output.pdf.originals.resources import operations_of, prune

_INVISIBLE = 3  # the rendering mode; those above it clip
_SHOWING = (b"Tj", b"TJ", b"'", b'"')
_POSITIONING = (b"Td", b"TD", b"Tm", b"T*", b"'", b'"', b"BT", b"ET")
_OF_ENCODING = ("/Filter", "/DecodeParms", "/Length", "/DL")

_Operation = tuple[Any, bytes]


def remove_invisible_text(page: Any, is_all_covered: bool) -> bool:
    """Whether there was any. With `is_all_covered`, painted text counts as invisible too."""
    resources = dictionary_at(page, "Resources")
    contents = _Remover(is_all_covered).without(page, resources, 0)
    if contents is not None:
        page.update(as_pdf({"Contents": as_stream(contents), "Resources": resources}))
        prune(page)
    return contents is not None


class _Remover:
    def __init__(self, is_all_covered: bool):
        self._modes = range(_INVISIBLE + 1) if is_all_covered else [_INVISIBLE]
        self._forms: dict[tuple[int, Any], StreamObject | None] = {}

    def without(self, holder: Any, resources: Any, mode: Any) -> bytes | None:
        """Its new contents, or None if they stay. New forms are added to the `resources`."""
        kept: list[list[_Operation]] = []
        saved, is_changed = [], False
        hidden: dict[int, _Operation] = {}  # by their places, since the text was last positioned
        for operation in operations_of(holder):
            operands, operator = operation
            kept.append([operation])
            if operator in _POSITIONING:
                is_changed, hidden = is_changed or bool(hidden), {}
            if operator == b"q":
                saved.append(mode)
            elif operator == b"Q" and saved:
                mode = saved.pop()
            elif operator == b"Tr" and operands:
                mode = float(operands[0])
            elif operator == b"Do" and operands:
                if name := self._new_form(operands[0][1:], resources, mode):
                    kept[-1], is_changed = [([as_pdf(name)], operator)], True
            elif operator in _SHOWING and mode in self._modes:
                kept[-1], hidden[len(kept) - 1] = _moves_of(operation), operation
            elif operator in _SHOWING:
                # Visible text begins where that before it ends, and would move if that went.
                for place, needed in hidden.items():
                    kept[place] = [needed]
                hidden = {}
        if not (is_changed or hidden):
            return None
        content = ContentStream(None, None)
        content.operations = [operation for some in kept for operation in some]
        return content.get_data()

    def _new_form(self, name: str, resources: Any, mode: Any) -> str | None:
        """The name of a copy without the text. Other pages may draw the form as it was."""
        old = at(resources, "XObject", name)
        if not isinstance(old, StreamObject) or at(old, "Subtype") != "/Form":
            return None
        if (key := (id(old), mode)) not in self._forms:
            self._forms[key] = None  # for a form that draws itself
            own = dictionary_at(old, "Resources") or dictionary_at(resources)
            if (contents := self.without(old, own, mode)) is not None:
                self._forms[key] = new = as_stream(contents)
                new.update({k: v for k, v in dict.items(old) if k not in _OF_ENCODING})
                new.update(as_pdf({"Resources": own}))
                prune(new)
        if self._forms[key] is None:
            return None
        forms = dictionary_at(resources, "XObject")
        free = next(free for n in count(len(forms)) if f"/{(free := f'Form{n}')}" not in forms)
        forms.update(as_pdf({free: self._forms[key]}))
        resources.update(as_pdf({"XObject": forms}))
        return free


def _moves_of(showing: _Operation) -> list[_Operation]:
    """What an operator does besides showing text."""
    operands, operator = showing
    spacing = [(operands[:1], b"Tw"), (operands[1:2], b"Tc")] if operator == b'"' else []
    return [*spacing, ([], b"T*")] if operator in (b"'", b'"') else []
