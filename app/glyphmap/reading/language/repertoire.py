"""Which of the network's characters a reading may hold, by model, choice and language."""

import string
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.recognition.labels import SETS
from glyphmap.recognition.methods.som import FIRST_STARTER_NEURONS, Som
from glyphmap.scribe.characters import SCRIBBLE
from glyphmap.scribe.letters import unaccented
from glyphmap.scribe.phrases import LIST_MARKS

# The first starter map had only these signs.
_FIRST_SIGNS = ".,?!-+=/():@&#%$*'"
_SIGNS_OF_EVERY_LANGUAGE = "€£°" + LIST_MARKS
WRITTEN_AS = {"☐": "[ ]", "☑": "[x]"}
# Most languages are one in forty of the lines that the network learns from.
_BOOST_OF_EXPECTED = 40.0
TWINS = ("Oo0", "lI1|", ",'", "-_", *(letter + letter.lower() for letter in "CJKMNPSUVWXYZ"))
"""Characters of one shape, which only their size, place or neighbours tell apart."""
_LOOK_ALIKES = (*TWINS, "S5s", "Z2z", "9gq", "6b", "iI1", "t+", "1/")
# What a character is taken for where it may not be itself, before its plain letter is.
_SECOND_CHOICES = {
    **{"ő": "ö", "õ": "őö", "ö": "ő", "ű": "ü", "ș": "ş", "ş": "ș", "ž": "ż", "ż": "ž", "ã": "ăä"},
    **{"ă": "ã", "ł": "t", "ß": "B", "ø": "0", "Ø": "0", "«": '"', "»": '"', "☐": "O0", "•": "."},
}


@dataclass(frozen=True, eq=False)
class Repertoire:
    labels: tuple[str, ...]
    """The space first."""
    folding: Floats
    """(outputs, labels + 1): where the probability of each of the network's outputs goes."""
    boosts: Floats
    """For each label but the space: a factor for its odds against the others."""

    @classmethod
    def of(
        cls,
        alphabet: str,
        model: Som,
        chosen: set[str] | None,
        sets: set[str],
        accented: Iterable[str],
        expected: Iterable[str] = (),
    ) -> Self:
        """`chosen` are the labels asked for, if any were, and `sets` the names of their sets.

        `expected` are letters that are far commoner in this text than they were in training.
        """
        wanted = {*string.printable, *_SIGNS_OF_EVERY_LANGUAGE, *accented, *model.labels}
        if chosen is not None:
            wanted = chosen | {c for c in wanted if _set_of(c) in sets}
        known = _known_to(model, alphabet)
        characters = (" ", *(c for c in alphabet if c in wanted and c in known))
        places = {character: index for index, character in enumerate(characters)}
        labels = tuple(WRITTEN_AS.get(character, character) for character in characters)
        folding = np.zeros((len(alphabet) + 1, len(labels) + 1), np.float32)
        folding[-1, -1] = 1
        for output, character in enumerate(alphabet):
            if stand_in := next((c for c in _stand_ins(character) if c in places), None):
                folding[output, places[stand_in]] = 1
            elif not character.isalnum() and character != SCRIBBLE:
                # A sign that may not be written was most likely a speck or a slip.
                folding[output, -1] = 0.7
        boosts = np.ones(len(labels) - 1)
        boosts[[places[c] - 1 for c in set(expected) if c in places]] = _BOOST_OF_EXPECTED
        return cls(labels, folding, boosts)

    def restricted(self, log_odds: Floats) -> Floats:
        """(steps, outputs) to (steps, labels + 1). What is off becomes the next best."""
        odds = np.exp(log_odds.astype(np.float64)) @ self.folding + 1e-15
        homeless = (1 - odds.sum(axis=1, keepdims=True)).clip(0)
        ink = odds[:, 1:-1].sum(axis=1, keepdims=True) + homeless
        odds[:, 1:-1] *= self.boosts
        odds[:, 1:-1] *= ink / odds[:, 1:-1].sum(axis=1, keepdims=True)
        restricted: Floats = np.log(odds)
        return restricted


def _set_of(character: str) -> str:
    if character.isalpha():
        return "upper" if character.isupper() else "lower"
    return "digits" if character.isdigit() else "punctuation"


def _known_to(model: Som, alphabet: str) -> set[str]:
    """What the model has a label for, and what its starter never had unless that set is off."""
    never_had = set(alphabet) - set(string.printable) - {SCRIBBLE}
    if model.starter_neurons == FIRST_STARTER_NEURONS:
        never_had |= set(string.punctuation) - set(_FIRST_SIGNS)
    labels = set(model.labels)
    sets = {
        name
        for name, members in (SETS | {"punctuation": _FIRST_SIGNS}).items()
        if labels & set(members)
    }
    known = labels | {character for character in never_had if _set_of(character) in sets}
    if "punctuation" not in sets:
        # Whoever switched off all the signs that there once were did not mean to keep the rest.
        taught = {seat.label for seat in model.seats if seat.neuron >= model.starter_neurons}
        known -= set(string.punctuation) - taught
    return known - {" ", SCRIBBLE}


def _stand_ins(character: str) -> list[str]:
    """The character, and then what it would be taken for if it could not be itself."""
    base = unaccented(character)
    alike = [other for group in _LOOK_ALIKES if base in group for other in group]
    second = _SECOND_CHOICES.get(character, "")
    return [character, *second, base, *(c for c in alike if c.isalnum()), base.swapcase()]
