"""How likely a text is before any ink is seen: its words, their case, its numbers and signs.

Any text at all has a fair probability here, which is why the prior breaks ties and no more.
"""

from dataclasses import dataclass, field
from math import log
from typing import NamedTuple

from glyphmap.reading.language.lexicon import ELISIONS
from glyphmap.reading.language.spelling import CONTEXT, Spelling
from glyphmap.reading.language.vocabulary import Vocabulary
from glyphmap.scribe.letters import unaccented
from glyphmap.scribe.phrases import ALPHABET

# A run of letters is a listed word, an unlisted one that is spelled like them, or a code.
_SOURCES = (0.85, 0.13, 0.02)
_SOURCES_OF_NAME = (0.58, 0.3, 0.12)
_SOURCES_AFTER_DIGIT = (0.25, 0.02, 0.73)  # the first for units, as in 14oz
_CODE_ENDS = 0.5

# What follows each kind of character. A word's end is counted by its spelling.
_AFTER = {
    " ": {"letter": 0.88, "digit": 0.08, "sign": 0.04, " ": 1e-6},
    "word": {"digit": 0.003, "sign": 0.15, " ": 0.85},
    "code": {"digit": 0.5, "sign": 0.12, " ": 0.38},
    "code digit": {"letter": 0.35, "digit": 0.3, "sign": 0.05, " ": 0.3},
    "digit": {"letter": 0.12, "digit": 0.54, "sign": 0.1, " ": 0.24},
    "closing": {"letter": 0.07, "digit": 0.07, "sign": 0.06, " ": 0.8},
    "point": {"letter": 0.03, "digit": 0.62, "sign": 0.02, " ": 0.33},
    "address": {"letter": 0.72, "digit": 0.15, "sign": 0.1, " ": 0.03},
    "sign": {"letter": 0.45, "digit": 0.25, "sign": 0.08, " ": 0.22},
}
_WITHIN_WORD = ("letter", "digit", "code digit")
_WITHIN_NUMBERS, _WITHIN_ADDRESSES = ".,:/-", "./?=&_-"
_SIGNS_IN_ADDRESS = 4
_DOMAINS = ("com", "org", "net", "edu", "gov")
_DOMAIN_IN_ADDRESS = 30  # times as likely there as among other words
_ENDS_AFTER_APOSTROPHE = 0.1
_CLOSING = (*".,;:!?)]}%»°•", "[ ]", "[x]")
_SIGNS = {".": 0.28, ",": 0.24, "-": 0.08, '"': 0.05, "'": 0.04} | dict.fromkeys("?!:/()", 0.03)
_SIGNS |= dict.fromkeys("&$%+#=;€£_*¿¡«»", 0.008) | {"@": 0.015}
_SIGNS_AFTER_DIGIT = {"/": 0.3, "-": 0.12, ":": 0.08, ")": 0.06, "%": 0.04, "°": 0.04}
_RARE_SIGN = 0.003
_OPENING = {
    '"': 0.2,
    "(": 0.2,
    "-": 0.2,
    "&": 0.06,
    "+": 0.015,
    "$": 0.05,
    "=": 0.04,
    "[": 0.02,
    "'": 0.03,
    ".": 0.02,
    ",": 0.02,
} | dict.fromkeys(("•", "[ ]", "[x]", "«", "»"), 0.04)

# The chance of a capital, by the case of the word so far and by that of the word before,
# which is "9" for a digit in the same word and "." for a sentence's end.
_FIRST_CAPITAL = {"": 0.55, "a": 0.12, "A": 0.5, "Aa": 0.4, "AA": 0.93, "9": 0.75, ".": 0.85}
_SECOND_CAPITAL = {"": 0.3, "a": 0.1, "A": 0.35, "Aa": 0.06, "AA": 0.95, "9": 0.95, ".": 0.1}
_LATER_CAPITAL = {"a": 0.003, "Aa": 0.006, "AA": 0.99}
# Many numbers are years: the chances of the digits that begin one, and that it then goes on.
_YEAR_STARTS = {"": {"1": 0.3, "2": 0.17}, "1": {"9": 0.25, "8": 0.15}, "2": {"0": 0.3}}
_YEAR_GOES_ON = 0.8
_YEAR_IN_LONGER_NUMBER = 0.08  # takes back what its digits gained as a year
# Against any word's start: a consonant after l', and a vowel. The lists undercount such words too.
_AFTER_ELISION = (0.3, 10.0)
_ENDS_SENTENCE = ".!?"
_ENGLISH_CAPITALS = {
    *("i", "i'm", "i'd", "i'll", "i've"),
    *("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"),
    *("january", "february", "april", "june", "july"),
    *("september", "october", "november", "december"),
}
_TAKES_CAPITAL = 0.95
# The network has learned for itself how rare a taught character is.
_CHANCE_OF_NEW_LETTER, _CHANCE_OF_TAUGHT_SIGN = 0.4, 0.3
_CHANCE_OF_TAUGHT_ACCENT = 0.01  # against the plain letter, in a language that lacks it
_MOST_REMEMBERED = 20_000


class State(NamedTuple):
    """What the prior remembers of the text so far."""

    kind: str = " "
    """That of the last character."""
    run: str = ""
    """The letters since the last character of another kind, made small; or a year's start."""
    shares: tuple[float, float, float] = _SOURCES
    """How far each source explains the run."""
    case: str = ""
    """That of the word so far: "a", "A", "Aa" or "AA"."""
    earlier_case: str = ""
    is_address: bool = False
    """The word has had @ or /, so a full stop in it need not end it."""
    may_have_ended: bool = False
    """A space now would end a sentence."""
    entry: str = ""
    """The start of a vocabulary's word that has been written, if any."""
    entry_odds: float = 0.0
    """Its log probability without the vocabulary."""


@dataclass(frozen=True, eq=False)
class Prior:
    spelling: Spelling | None
    vocabulary: Vocabulary
    taught: str = ""
    """Characters that the writer is known to use, whatever the language."""
    _steps: dict[tuple[State, str], tuple[State, float]] = field(default_factory=dict)
    _listed: dict[str, list[float]] = field(default_factory=dict)

    def step(self, state: State, label: str) -> tuple[State, float]:
        """The state after one more label, and that label's log probability."""
        if (known := self._steps.get((state, label))) is None:
            if len(self._steps) > _MOST_REMEMBERED:
                self._steps.clear()
                self._listed.clear()
            is_letter = len(label) == 1 and (label.islower() or label.isupper())
            is_apostrophe = label == "'" and state.kind == "letter"
            after, odds = (self._letter if is_letter else self._other)(state, label)
            if is_apostrophe and (within := self._letter(state, label))[1] > odds:
                after, odds = within
            known = self._steps[state, label] = self._with_vocabulary(
                state, label, after, log(odds)
            )
        return known

    def _letter(self, state: State, label: str) -> tuple[State, float]:
        odds, run, shares, case, earlier = 1.0, *state[1:5]
        is_elided = self.spelling is not None and run in ELISIONS.get(self.spelling.language, ())
        if state.kind != "letter" or is_elided:
            is_vowel = unaccented(label).lower() in "aeiouyhœ"
            odds = _AFTER_ELISION[is_vowel] if is_elided else _AFTER[state.kind]["letter"]
            run, case, earlier = "", "", case or earlier
            shares = _SOURCES_OF_NAME if label.isupper() else _SOURCES
            shares = _SOURCES_AFTER_DIGIT if "digit" in state.kind else shares
            earlier = "9" if "digit" in state.kind else earlier
        if label != "'":
            case, chance = _case_after(case, earlier, label)
            odds *= chance
            if case == "AA":  # codes are mostly in capitals, whatever the words around them are
                shares = (shares[0], shares[1], shares[2] * max(0.85 / chance, 1))
        small = self.spelling.small(label) if self.spelling else label.lower()[0]
        is_foreign = self.spelling is not None and small not in self.spelling.numbers
        if self.spelling and is_foreign and label in self.taught:
            if label not in ALPHABET:
                # No listed word has it, so the word goes on as with the likeliest letter.
                letters = self.spelling.letters
                run += max(letters, key=lambda other: sum(self._by_source(run, shares, other)))
                after = State("letter", run, _SOURCES_OF_NAME, case, earlier, state.is_address)
                return after, odds * _CHANCE_OF_NEW_LETTER
            odds, small = odds * _CHANCE_OF_TAUGHT_ACCENT, unaccented(small)
        listed, spelled, coded = self._by_source(run, shares, small)
        total = listed + spelled + coded
        shares = (listed / total, spelled / total, coded / total)
        return State("letter", run + small, shares, case, earlier, state.is_address), odds * total

    def _other(self, state: State, label: str) -> tuple[State, float]:
        kind = " " if label == " " else "digit" if label in "0123456789" else "sign"
        case = state.case or state.earlier_case
        if state.kind == "letter":
            listed, spelled, coded = self._by_source(state.run, state.shares, "")
            odds = (listed + spelled) * _AFTER["word"][kind] + coded * _AFTER["code"][kind]
            if state.is_address and kind == "sign":
                odds *= _SIGNS_IN_ADDRESS
            if state.is_address and state.run in _DOMAINS:
                odds *= _DOMAIN_IN_ADDRESS
            if state.run.endswith("'"):  # it may have closed a quotation
                odds = max(odds, _ENDS_AFTER_APOSTROPHE * _AFTER["word"][kind])
            if self._takes_capital(state):
                usual = _FIRST_CAPITAL[state.earlier_case]
                is_capital = state.case != "a"
                odds *= _TAKES_CAPITAL / usual if is_capital else (1 - _TAKES_CAPITAL) / (1 - usual)
                case = "AA" if state.earlier_case == "AA" else "a"
        else:
            odds = _AFTER[state.kind][kind]
        digits = ""
        if state.kind == "digit" and len(state.run) in (2, 3) and kind != "digit":
            odds *= (1 - _YEAR_GOES_ON) / (1 - _AFTER["digit"]["digit"])
        if kind == "digit":
            digits, chance = _digit_after(state, label)
            odds *= chance
            kind = "code digit" if state.kind in ("letter", "code digit") else kind
        elif kind == "sign":
            likelier = {" ": _OPENING, "digit": _SIGNS_AFTER_DIGIT}.get(state.kind, {})
            rare = _CHANCE_OF_TAUGHT_SIGN if label in self.taught else _RARE_SIGN
            odds *= likelier.get(label) or _SIGNS.get(label, rare)
            if "digit" in state.kind and label in _WITHIN_NUMBERS:
                kind = "point"
            elif state.is_address and label in _WITHIN_ADDRESSES:
                kind = "address"
            elif label in _CLOSING:
                kind = "closing"
        begins_address = label == "/" or (label == "@" and state.kind != " ")
        is_address = begins_address or (state.is_address and label != " ")
        if label == " " and state.may_have_ended and case != "AA":
            case = "."
        may_have_ended = label in _ENDS_SENTENCE or (state.may_have_ended and label in "\"')")
        after = State(
            kind, digits, earlier_case=case, is_address=is_address, may_have_ended=may_have_ended
        )
        return after, odds

    def _takes_capital(self, state: State) -> bool:
        """A line's first word, and a letter of a code, are left to the ink."""
        is_english = self.spelling is not None and self.spelling.language == "en"
        return is_english and state.run in _ENGLISH_CAPITALS and state.earlier_case not in ("", "9")

    def _by_source(
        self, run: str, shares: tuple[float, float, float], letter: str
    ) -> tuple[float, float, float]:
        """The probability of the letter, or with "" of the run's end, from each source."""
        in_code = (
            _CODE_ENDS
            if not letter
            else 0.001
            if letter == "'"
            else (1 - _CODE_ENDS * bool(run)) / 26
        )
        if self.spelling is None:
            return 0, 0, in_code
        if not (shares[0] or shares[1]) or (index := self.spelling.numbers.get(letter)) is None:
            return 0, 0, shares[2] * in_code
        if shares[0] and run not in self._listed:
            self._listed[run] = self.spelling.listed(run)
        listed = shares[0] and shares[0] * self._listed[run][index]
        spelled = shares[1] * self.spelling.spelled(f" {run}"[-CONTEXT:])[index]
        return listed, spelled, shares[2] * in_code

    def _with_vocabulary(
        self, state: State, label: str, after: State, odds: float
    ) -> tuple[State, float]:
        """Credit the start of a vocabulary's word, and take that back if it goes on otherwise."""
        vocabulary = self.vocabulary
        if not vocabulary.words or (not state.entry and state.kind in _WITHIN_WORD):
            return after, odds
        entry, entry_odds = state.entry + label, state.entry_odds + odds
        credited = vocabulary.credit(state.entry, state.entry_odds)
        if credit := vocabulary.credit(entry, entry_odds):
            return after._replace(entry=entry, entry_odds=entry_odds), odds + credit - credited
        kept = 0 if label.isalnum() else vocabulary.credit(state.entry, entry_odds, is_whole=True)
        return after, odds + kept - credited


def _digit_after(state: State, digit: str) -> tuple[str, float]:
    """The start of a year that there is with this digit, if any, and a factor for its chance."""
    start = state.run if state.kind == "digit" else ""
    if len(start) == len("1999"):
        return "", 0.1 * _YEAR_IN_LONGER_NUMBER
    if len(start) >= 2:
        return start + digit, 0.1 * _YEAR_GOES_ON / _AFTER["digit"]["digit"]
    if "digit" in state.kind and not start:
        return "", 0.1
    likelier = _YEAR_STARTS[start]
    if digit in likelier:
        return start + digit, likelier[digit]
    return "", (1 - sum(likelier.values())) / (10 - len(likelier))


def _case_after(case: str, earlier: str, letter: str) -> tuple[str, float]:
    """The word's case with this letter, and the chance that the letter has its case."""
    if case in ("", "A"):
        capital = (_SECOND_CAPITAL if case else _FIRST_CAPITAL)[earlier]
    else:
        capital = _LATER_CAPITAL[case]
    if letter.isupper():
        return "AA" if case in ("A", "AA") else "A", capital
    return "a" if case in ("", "a") else "Aa", 1 - capital
