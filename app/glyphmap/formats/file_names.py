"""Labels in files' names, as in A_01.png, 7 (2).jpg and A.png, where they plainly are labels."""

import re
import unicodedata
from collections.abc import Sequence
from pathlib import PurePosixPath

_COPY = re.compile(r"(?: ?\(\d{1,6}\)|(?: -)? copy(?: \d{1,6})?)+$", re.IGNORECASE)
_FORMS = tuple(
    map(
        re.compile,
        (
            r"(.)[ _-].*",  # A_01, 7-anna-3
            r"\d+[ _-](\D+)",  # 001_star
            r"(.*?[^ _.-])(?:[ _.-]+\d+){1,4}",  # star_01
            r"(\D+)\d+",  # A1, star01
        ),
    )
)
_CAMERAS = re.compile(
    r"(img|image|scan|photo|pic|picture|dscn?|pxl|screenshot|untitled)\b", re.IGNORECASE
)


def label_in(path: PurePosixPath) -> str:
    stem = unicodedata.normalize("NFC", path.stem[:200])
    stem = _COPY.sub("", stem) or stem
    return next((match[1] for form in _FORMS if (match := form.fullmatch(stem))), stem)


def doubt_about(paths: Sequence[PurePosixPath]) -> str | None:
    """Why these names may not be labels, or None if they look like them."""
    labels = [label_in(path) for path in paths]
    distinct = set(labels)
    if any(_CAMERAS.match(label.replace("_", " ")) for label in distinct):
        return "the names look like a camera's or a scanner's"
    if len(distinct) == 1 and len(labels[0]) > 1:
        return "the names are all alike" if len(labels) > 1 else "its name may be anything"
    numbers = [label for label in labels if label.isdecimal()]
    is_padded = any(len(n) > 3 or (len(n) > 1 and n[0] == "0") for n in numbers)
    are_unique = len(numbers) == len(distinct) == len(labels)
    is_bare = all(path.stem == label for path, label in zip(paths, labels, strict=True))
    counts_up = is_bare and any(
        distinct == set(map(str, range(first, first + len(labels)))) and "9" not in distinct
        for first in (0, 1)
    )
    if is_padded or (are_unique and (len(labels) > 10 or counts_up)):
        return "the names look like serial numbers"
    return None
