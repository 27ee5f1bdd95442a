"""Labels in files' names, as in A_01.png, 7 (2).jpg and A.png, where they plainly are labels."""

import re
import unicodedata
from collections.abc import Sequence
from pathlib import PurePosixPath

_COPY = re.compile(r"(?: ?\(\d{1,6}\)|(?: -)? copy(?: \d{1,6})?)+$", re.IGNORECASE)
_NUMBER_FIRST = re.compile(r"(\d+)[ _-](\D+)")  # 003_star
_TWO_NUMBERS = re.compile(r"(\d+)[ _-](\d)")
_LABEL_FIRST = (
    re.compile(r"(.)(?:[ _]|-\d).*"),  # A_01, 7_anna_3
    re.compile(r"(.*?[^ _.-])(?:[ _.-]+\d+){1,4}"),  # star_01
    re.compile(r"(\D+)\d+"),  # A1, star01
)
_CAMERAS = re.compile(
    r"(img|image|scan|photo|pic|picture|dscn?|pxl|screen ?shot|untitled)\b", re.IGNORECASE
)
_DATE_OR_HASH = re.compile(r"(?=.{7})(?:.*\d){3}")


def labels_in(paths: Sequence[PurePosixPath]) -> list[str]:
    stems = list(map(_stem, paths))
    numbered = [match for stem in stems if (match := _NUMBER_FIRST.fullmatch(stem))]
    numbers = {match[1] for match in numbered}
    # 7_a and 7_b are two sevens, while 1_A and 2_A are two As.
    if len(numbers) == len(stems) or any(len(number) > 1 for number in numbers):
        stems = [match[2] if (match := _NUMBER_FIRST.fullmatch(stem)) else stem for stem in stems]
    return [
        next((match[1] for form in _LABEL_FIRST if (match := form.fullmatch(stem))), stem)
        for stem in stems
    ]


def doubt_about(paths: Sequence[PurePosixPath]) -> str | None:
    """Why these names may not be labels, or None if they look like them."""
    labels = labels_in(paths)
    distinct = set(labels)
    if any(_CAMERAS.match(one.replace("_", " ")) or _DATE_OR_HASH.match(one) for one in distinct):
        return "they look like a camera's or a program's"
    if len(distinct) == 1 and len(labels[0]) > 1:
        return "they are all alike" if len(labels) > 1 else "one name by itself may be anything"
    if any(re.fullmatch(r".+_[^\W\d]", label) for label in distinct):
        return "some end in a letter, which may be the label"
    return "they look like serial numbers" if _count_up(list(map(_stem, paths)), labels) else None


def _stem(path: PurePosixPath) -> str:
    stem = unicodedata.normalize("NFC", path.stem[:200])
    return _COPY.sub("", stem) or stem


def _count_up(stems: list[str], labels: list[str]) -> bool:
    numbers = [label for label in labels if label.isdecimal()]
    if any(len(number) > 3 or (len(number) > 1 and number[0] == "0") for number in numbers):
        return True
    if len(set(numbers)) < len(labels):
        return False
    is_run = sorted(map(int, numbers)) in ([*range(n, n + len(labels))] for n in (0, 1))
    is_every_digit = max(map(int, numbers)) == 9
    tails = {match[2] for stem in stems if (match := _TWO_NUMBERS.fullmatch(stem))}
    return len(labels) > 10 or (
        is_run and (len(tails) > 1 or (stems == labels and not is_every_digit))
    )
