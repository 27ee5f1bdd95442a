"""Texts for the scribe to write: words, and the numbers, codes and addresses among them."""

import string
from functools import cache
from itertools import accumulate
from random import Random

from glyphmap.scribe.characters import SCRIBBLE
from glyphmap.scribe.household import household_phrase
from glyphmap.scribe.letters import unaccented
from glyphmap.scribe.words import ACCENTED, ALWAYS_LISTED, beyond_ascii, word_counts

LIST_MARKS = "•☐☑"
"""A bullet, and a checkbox that is empty or ticked."""
ALPHABET = "".join(
    [
        " " + string.ascii_letters + string.digits + string.punctuation + "€£°" + LIST_MARKS,
        *sorted(set("".join(map(beyond_ascii, ACCENTED)))),
        SCRIBBLE,
    ]
)
"""Every character that a phrase may hold."""

# 9 is a digit, A a capital, a a small letter, w a word and s any sign.
_NUMBERS = (
    *(
        "9",
        "99",
        "999",
        "9999",
        "99999",
        "999999",
        "99999999",
        "9999",
        "99999",
        "999999",
        "9.99",
        "99.9",
        "99.99",
        "9.9.9999",
        "9,999",
        "99,99",
    ),
    *("$9.99", "$999", "€99", "99€", "£9.99", "99%", "#999", "9th", "9am", "9pm", "99kg", "9x9"),
    *("99/99/99", "9/99", "99.99.9999", "9999-99-99", "99:99", "9:99", "999-9999", "(999)", "+99"),
    *("9+9=99", "9*9", "9<9", "9>9", "9^9", "~99", "9-9", "9.", "9)", "99°", "n°9"),
    *(
        "1999",
        "1999",
        "2099",
        "1899",
        "9999",
        "99",
        "99",
        "9",
        "(1999)",
        "1999,",
        "1999.",
        "1999-1999",
    ),
)
_CODES = (
    *("w@w.com", "w@w.com", "w@w.net", "w.w@w.com"),
    *("w@w.com", "w.w@w.org", "w99@w.de", "www.w.com", "https://w", "w.net/w", "w_w", "w/w", "w.w"),
    *("AA9", "A9A", "AA-999", "A9a9", "AAA", "A.", "A.", "A.A.", "a.a.", "a)", "#w", "@w", "w&w"),
    *(
        "s",
        "s",
        "sws",
        "wsw",
        "9s9",
        "ss",
        "asA",
        "[w]",
        "{w}",
        "<w>",
        "`w`",
        "A:\\w",
        "w|w",
        "a=9",
    ),
)
_WRAPPINGS = {
    "{}": 150, "{},": 12, "{}.": 12, "{}!": 2, "{}?": 3, "{}:": 2, "{};": 1, '"{}': 2, '{}"': 1,
    '{}."': 0.5, '{},"': 0.5, '{}?"': 0.3, "'{}'": 0.7, "({}": 1, "{})": 1, "{} -": 1.5, "{}-": 0.5,
    "{}...": 0.4, "{} &": 0.7, "{}'s": 0.7,
}  # fmt: skip
_SHARE_OF_HOUSEHOLD = 0.16
_CASES = {"small": 46, "sentence": 17, "names": 18, "capitals": 19}
_LANGUAGES = dict.fromkeys(ACCENTED, 2.2) | {"en": 52, "fr": 16, "de": 3, "pl": 5}
_OWN_WRAPPINGS = {
    "es": ("¿{}", "¡{}", "¿{}?", "¡{}!"),
    "fr": (*("l'{}", "d'{}") * 3, "L'{}", "qu'{}", "s'{}", "«{}", "{}»", "« {}", "{} »", "à {}"),
}


def phrase(rng: Random) -> str:
    """A short line, such as somebody might write."""
    if rng.random() < 0.01:
        return " ".join(SCRIBBLE * rng.randint(1, 3) for _ in range(rng.randint(1, 3)))
    language = rng.choices(list(_LANGUAGES), list(_LANGUAGES.values()))[0]
    case = rng.choices(list(_CASES), list(_CASES.values()))[0]
    if rng.random() < _SHARE_OF_HOUSEHOLD:
        return household_phrase(
            lambda: _worded("en", case == "capitals", case == "names", rng), rng
        )
    share_of_words = rng.choices((0.96, 0.6, 0.1), (0.7, 0.18, 0.12))[0]
    length = rng.randint(1, 6) if rng.random() < 0.16 else rng.randint(9, 20)
    tokens: list[str] = []
    while len(" ".join(tokens)) < length:
        if rng.random() < share_of_words:
            is_named = rng.random() < {"names": 0.8, "sentence": 0.15 if tokens else 1}.get(
                case, 0.02
            )
            tokens.append(_worded(language, case == "capitals", is_named, rng))
        else:
            tokens.append(_coded(rng))
    if length == 1:
        return rng.choice(tokens[0].replace(" ", ""))
    if rng.random() < 0.04:
        tokens.insert(0, rng.choice(LIST_MARKS + "•-"))
    return " ".join(tokens)[: length + 8].strip()


def _worded(language: str, in_capitals: bool, is_named: bool, rng: Random) -> str:
    word = _word(language, rng)
    if rng.random() < 0.02:
        word += "-" + _word(language, rng)
    # Rare letters need more practice than the language gives them, and names are spelled oddly.
    if rng.random() < (0.4 if is_named else 0.14 if language == "en" else 0.3):
        place = 0 if is_named and rng.random() < 0.7 else rng.randrange(len(word))
        odd = ACCENTED[language] or string.ascii_lowercase + "jkqvxz"
        word = word[:place] + rng.choice(odd) + word[place + 1 :]
    if language == "tr" and in_capitals:
        word = word.replace("i", "İ")
    if in_capitals or word == "i":
        word = word.upper()
    elif is_named:
        word = word.capitalize()
    if language in _OWN_WRAPPINGS and rng.random() < 0.12:
        return rng.choice(_OWN_WRAPPINGS[language]).format(word)
    return rng.choices(list(_WRAPPINGS), list(_WRAPPINGS.values()))[0].format(word)


def _coded(rng: Random) -> str:
    kind = rng.random()
    if kind < 0.02:
        return SCRIBBLE
    if kind < 0.3:
        symbols = rng.choice(("A9", "AA9", "AA9", "A", "a", "Aa9", "a9", "Aa9s"))
        pattern = "".join(rng.choices(symbols, k=rng.randint(1, 7)))
    else:
        pattern = rng.choice(_NUMBERS if kind < 0.72 else _CODES)
    literal = next((start for start in ("www.", "https://") if pattern.startswith(start)), "")
    if pattern.endswith("am"):
        return _filled(pattern[:-2], rng) + "am"
    return literal + _filled(pattern.removeprefix(literal), rng)


def _filled(pattern: str, rng: Random) -> str:
    choices = {
        "9": string.digits + "01",
        "A": string.ascii_uppercase,
        "a": string.ascii_lowercase,
        "s": string.punctuation,
    }
    return "".join(
        _word("en", rng)[:7] if symbol == "w" else rng.choice(choices.get(symbol, symbol))
        for symbol in pattern
    )


def _word(language: str, rng: Random) -> str:
    if language in ALWAYS_LISTED:
        words, weights = _lottery(language)
        return rng.choices(words, cum_weights=weights)[0]
    # Only its letters' shapes are to be learned, for which another language's word will do.
    # Polish ł is hard to tell from t, and gets more practice.
    letters = []
    for letter in _word(rng.choice(("en", "de", "it", "nl")), rng):
        own = [c for c in ACCENTED[language] if unaccented(c) == unaccented(letter)]
        letters.append(
            rng.choice(own) if own and rng.random() < (0.7 if "ł" in own else 0.4) else letter
        )
    return "".join(letters)


@cache
def _lottery(language: str) -> tuple[list[str], list[float]]:
    """The commoner words, with odds flattened so that long and rare ones come up too."""
    counts = word_counts(language)
    words = sorted(counts, key=counts.__getitem__, reverse=True)[:50_000]
    return words, list(accumulate(counts[word] ** 0.62 for word in words))
