"""Phrases as recipe cards, lists and notes have them. They are model-written."""

from collections.abc import Callable
from random import Random

_FRACTIONS = {"1/2": 10, "1/4": 7, "3/4": 4, "1/3": 3, "2/3": 2, "1/8": 2, "3/8": 1, "7/8": 1}
_UNITS = (
    *("c", "c.", "C", "cup", "cups", "t", "t.", "T", "T.", "tsp", "tsp.", "Tbsp", "tbsp", "tb"),
    *("oz", "oz.", "lb", "lbs.", "g", "kg", "ml", "l", "qt", "pt", "pkg.", "can", "min", "mins."),
    *("hr", "hrs", "in", "cm", "mm", "km", "x", "%", '"'),
)
_AMOUNTS = (*"1112223344568", "10", "12", "14", "16", "20", "30", "45", "100", "250", "500")
_MARKERS = ("{}.", "{}.", "{}.", "{})", "({})", "{}", "{}:", "#{}")


def household_phrase(word: Callable[[], str], rng: Random) -> str:
    """`word` gives the words between the numbers and signs."""
    kinds = {
        lambda: f"{amount(rng)} {word()}": 8,
        lambda: f"{word()} {amount(rng)}": 3,
        lambda: f"{word()} {rng.randrange(150, 500, 5)}°{rng.choice(('', '', 'F', 'C', ' F'))}": 1,
        lambda: f"{rng.choice(_MARKERS).format(rng.randint(1, rng.choice((9, 25))))} {word()}": 3,
        lambda: f"{word()} {rng.choice('&&&+++@=/')} {word()}": 4,
        lambda: f'{number(rng)} " {rng.choice((word(), chr(34)))}': 0.7,
        lambda: f"{word()} {word()[: rng.randint(2, 6)]}-": 2,
        lambda: f"{word()}{rng.choice((':-', ' :-', ' ->', ' =>', ':'))} {word()}": 1,
    }
    return rng.choices(list(kinds), list(kinds.values()))[0]()


def amount(rng: Random) -> str:
    count, unit = number(rng), rng.choice(_UNITS)
    is_close = unit in '%"' or (count.isdigit() and rng.random() < 0.25)
    return count + unit if is_close else f"{count} {unit}"


def number(rng: Random) -> str:
    fraction = rng.choices(list(_FRACTIONS), list(_FRACTIONS.values()))[0]
    whole, small = rng.choice(_AMOUNTS), rng.choice("11223")
    kinds = (fraction, f"{small} {fraction}", whole, f"{small}-{whole}", f"{small}.{whole[0]}")
    return rng.choices(kinds, (9, 3, 6, 1, 1))[0]
