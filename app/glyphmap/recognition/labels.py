"""What a label may be, and the named sets of labels."""

import string
import unicodedata
from collections.abc import Iterable
from typing import Any

from glyphmap.errors import InputError, quoted

LONGEST_LABEL, _LONGEST_NAME = 32, 64
SETS = {
    "upper": string.ascii_uppercase,
    "lower": string.ascii_lowercase,
    "digits": string.digits,
    "punctuation": string.punctuation,
}
# Controls, halves of surrogate pairs, and the line and paragraph separators.
_FORBIDDEN_CATEGORIES = {"Cc", "Cs", "Zl", "Zp"}


def parse_label(value: Any) -> str:
    return _short_text(value, "a label", LONGEST_LABEL)


def parse_name(value: Any) -> str:
    """A person's or a workspace's."""
    return _short_text(value.strip() if isinstance(value, str) else value, "a name", _LONGEST_NAME)


def _short_text(value: Any, noun: str, longest: int) -> str:
    if not isinstance(value, str):
        raise InputError(f"{noun} must be text, not {quoted(value)}")
    # Composing at most quarters the length, so longer text needn't be looked at.
    text = unicodedata.normalize("NFC", value) if len(value) <= 4 * longest else value
    if not 1 <= len(text) <= longest:
        raise InputError(f"{noun} must have 1 to {longest} characters, not {len(text):,}")
    if any(unicodedata.category(c) in _FORBIDDEN_CATEGORIES or c in "\ufffe\uffff" for c in text):
        raise InputError(f"{noun} must not hold control characters, as {quoted(text)} does")
    return text


def chosen_labels(only: str | None = None, labels: Iterable[str] | None = None) -> set[str] | None:
    """The labels in the comma-separated sets plus the literal ones, or None for no choice."""
    if not isinstance(only, str | None):
        raise InputError(f'only must be text such as "upper,digits", not {quoted(only)}')
    chosen = {parse_label(label) for label in labels or ()}
    for name in filter(None, map(str.strip, (only or "").split(","))):
        if name not in SETS:
            raise InputError(f"unknown label set {quoted(name)}: choose from {', '.join(SETS)}")
        chosen.update(SETS[name])
    return chosen or None


def listed(labels: Iterable[str], most: int = 8) -> str:
    """Labels for a message: "A, B and C", or the first few and how many more."""
    names = list(labels)
    if len(names) > most:
        names[most:] = [f"{len(names) - most:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
