"""Read lines with the network, the prior and the map's vote."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.pacing import checkpoint
from glyphmap.reading.language import decoding, recurrence
from glyphmap.reading.language.decoding import SPACE, Spelled
from glyphmap.reading.language.hypotheses import (
    AlignedWord,
    Hypotheses,
    stretches,
    trimmed,
    without_outer_spaces,
)
from glyphmap.reading.language.pairs import Pairs
from glyphmap.reading.language.prior import Prior, State
from glyphmap.reading.language.repertoire import Repertoire
from glyphmap.reading.layout.lines import Line
from glyphmap.reading.layout.pieces import stroke_indexes
from glyphmap.reading.network.layers import STEP, Network
from glyphmap.reading.sorting.sorted import KnowsSymbols
from glyphmap.reading.text import Character, Word
from glyphmap.reading.vote.allotting import Laid, Share, borders_between
from glyphmap.reading.vote.views import Views
from glyphmap.reading.vote.voting import Voter
from glyphmap.recognition.answer import Candidate
from glyphmap.scribe.phrases import ALPHABET

if TYPE_CHECKING:
    from glyphmap.reading.pictures.line import PictureLine, Slice

# A doubtful word is read at these widths too, which finds several more in a hundred on paper.
_NARROWER, _WIDER = 0.8, 1.3
_LINES_AT_ONCE = 60  # a full page. Their odds wait in memory until all of them have been read.
# Between a hand and the untaught network, a view counts by this power of how clear it is.
_POWER_OF_CLARITY, _LEAST_ENTROPY = 3, 0.5
_WEIGHT_OF_UNTAUGHT = 0.3
_SETTLED = 0.8
_UNSURE_BELOW = 0.85
_PRIOR_AT_A_GLANCE, _COST_OF_STRAYING = 0.5, 3.0
_WORTH_OF_LETTER = 0.7  # nats at a glance, or a line that reads as nothing would be the clearest


@dataclass(frozen=True, eq=False)
class _Draft:
    """A line whose words are not yet chosen."""

    line: "Laid | PictureLine"
    views: Views
    parts: list[Hypotheses]


@dataclass(frozen=True, eq=False)
class LineReader:
    network: Network
    repertoire: Repertoire
    prior: Prior
    voter: Voter
    alternatives: int
    pairs: Callable[[], Pairs] | None = None
    """They are loaded only once there are two words to judge."""
    untaught: Network | None = None
    """Where `network` is a hand: the shipped one, with the same outputs, for a second opinion."""
    takes_all: bool = False
    reads_by_cutting = False

    @property
    def knows_symbols(self) -> KnowsSymbols | None:
        return self.voter.knows if self.voter.has_symbols else None

    def read(self, lines: "Sequence[Line | PictureLine]") -> list[list[Word]]:
        read = []
        for first in range(0, len(lines), _LINES_AT_ONCE):
            drafts = list(map(self._draft, lines[first : first + _LINES_AT_ONCE]))
            parts = [(part, draft.views.labels) for draft in drafts for part in draft.parts]
            choices = [part.spelled(labels) for part, labels in parts]
            support = iter(recurrence.support(choices, [part.chances for part, _ in parts]))
            for draft in drafts:
                supported = [part.supported(next(support)) for part in draft.parts]
                read.append(self._words(replace(draft, parts=supported)))
        return read

    def glance(self, line: "PictureLine") -> float:
        # A hand is less sure of itself, which would pass for unclear writing.
        views = Views(self.untaught or self.network, self.repertoire, line.strip)
        log_odds = decoding.condensed(views.usual)
        text = trimmed(tuple(decoding.greedy(log_odds)[0].tolist()))
        expected = decoding.expectation(text, views.labels, self.prior, State())[1]
        fit = decoding.likelihoods(log_odds, [text])[0] + _PRIOR_AT_A_GLANCE * expected
        letters = sum(views.labels[label].isalnum() for label in text)
        return float(fit + _WORTH_OF_LETTER * letters - _COST_OF_STRAYING * views.strayed.sum())

    def text_in(self, draw: Callable[[float], Floats]) -> str:
        """From a line's strip alone, which `draw` gives at any stretch. The map has no say."""
        views = Views(self.network, self.repertoire, draw)
        return " ".join(filter(None, (views.spelled(p.texts[0]) for p in self._parts(views))))

    def _draft(self, line: "Line | PictureLine") -> _Draft:
        views = Views(self.network, self.repertoire, line.strip)
        if isinstance(line, Line):
            views = self._voted(views, laid := Laid.of(line.pieces, line.frame))
            return _Draft(laid, views, self._parts(views))
        if self.voter.has_lessons and line.own.pieces:
            # The starter's vote gains nothing on pages or forms, so only lessons need the tracing.
            views = self._voted(views, Laid.of(line.own.pieces, line.frame))
        return _Draft(line, views, self._parts(views))

    def _parts(self, views: Views) -> list[Hypotheses]:
        parts: list[Hypotheses] = []
        for steps in stretches(views.usual):
            checkpoint()
            parts.append(self._hypotheses(views, steps, parts[-1].state if parts else State()))
        views.strips.clear()
        if self.pairs and (len(parts) > 1 or any(SPACE in part.texts[0] for part in parts)):
            choices = [part.spelled(views.labels) for part in parts]
            support = self.pairs().support(choices, [part.scores for part in parts])
            parts = list(map(Hypotheses.supported, parts, support))
        return parts

    def _words(self, draft: _Draft) -> list[Word]:
        line, views = draft.line, draft.views
        found = [word for part in draft.parts for word in part.words(views.usual)]
        if not found:
            step, label = np.unravel_index(
                views.usual[:, 1:-1].argmax(), views.usual[:, 1:-1].shape
            )
            found = [AlignedWord((int(label) + 1,), np.array([step]), {(int(label) + 1,): 0.0})]
        labels = [views.labels[label] for word in found for label in word.labels]
        columns = STEP * np.concatenate([word.steps for word in found]).astype(float)
        inks: Iterator[Share | Slice] = iter(
            line.allot(labels, columns)
            if isinstance(line, Laid)
            else line.slices(columns, borders_between(labels, columns))
        )
        return [self._word(word, [next(inks) for _ in word.labels], views) for word in found]

    def _voted(self, views: Views, laid: Laid) -> Views:
        """A first glance shows where the characters are, and so what to ask the map about."""
        labels, steps = decoding.greedy(views.usual)
        found = [views.labels[label] for label in labels if label != SPACE]
        shares = [laid.share(0, len(laid.pieces))]
        if found:
            shares = laid.allot(found, STEP * steps[labels != SPACE])
        in_capitals = sum(map(str.islower, found)) <= len(found) / 2
        votes = self.voter.votes(shares, laid, in_capitals)
        taught_shapes = self.voter.taught_shapes(shares, laid, views.odds_against_shape)
        if laid.pieces[0].is_traced:
            return replace(views, votes=votes, taught_shapes=taught_shapes)
        points = _decimal_points(views.labels, labels, STEP * steps, laid)
        return replace(
            views, votes=votes, taught_shapes=taught_shapes, points=points, stops=laid.small_marks
        )

    def _hypotheses(self, views: Views, steps: slice, state: State) -> Hypotheses:
        """A doubtful stretch is also read narrower and wider, and every reading judged by all.

        Beside a hand, the untaught network takes the narrower look, and whichever of the two has
        seen more clearly takes the wider. So a hand yields where the writing is not what it knows.
        """
        seen = [decoding.condensed(without_outer_spaces(views.usual[steps]))]
        weights = [_clarity(seen[0]) if self.untaught else 1.0]
        texts = set(decoding.search(seen[0], views.labels, self.prior, state))
        readings = self._ranked(texts, seen, weights, steps, views, state)
        if readings.chances[0] * _legibility(seen[0], views.scribbled[steps]) > _SETTLED:
            return readings
        has_new = any(self._is_new(views.labels[n]) for text in readings.texts for n in text)
        second = self.untaught if self.untaught and not has_new else self.network
        for factor in (_NARROWER, _WIDER):
            network = second if weights[-1] >= weights[0] else self.network
            if len(other := views.stretched(factor, steps, network)):
                seen.append(decoding.condensed(without_outer_spaces(other)))
                trust = _WEIGHT_OF_UNTAUGHT if network is self.untaught else 1
                weights.append(trust * _clarity(seen[-1]) if self.untaught else 1)
                texts.update(decoding.search(seen[-1], views.labels, self.prior, state))
        return self._ranked(texts, seen, weights, steps, views, state)

    def _is_new(self, label: str) -> bool:
        """Whether the hand alone can read it."""
        return label in self.prior.taught and label not in ALPHABET

    def _ranked(
        self,
        found: set[Spelled],
        seen: list[Floats],
        weights: list[float],
        steps: slice,
        views: Views,
        state: State,
    ) -> Hypotheses:
        labels, ends_line = views.labels, steps.stop == len(views.usual)
        found = set(map(trimmed, found))
        if ends_line and "-" in labels:  # The search doesn't know that a word may be broken there.
            hyphen = labels.index("-")
            found |= {(*t, hyphen) for t in found if decoding.can_break_after(views.spelled(t))}
        texts = sorted(found)
        states, expected = zip(
            *(decoding.expectation(text, labels, self.prior, state, ends_line) for text in texts),
            strict=True,
        )
        fits = np.array([decoding.likelihoods(odds, texts) for odds in seen])
        # One width that cannot hold a text at all must not outvote the others.
        fits = np.maximum(fits, fits.max(axis=0) - 12)
        scores = np.average(fits, axis=0, weights=weights) + expected
        order = np.argsort(-scores, kind="stable")
        return Hypotheses(steps, [texts[n] for n in order], scores[order], states[order[0]])

    def _word(self, found: AlignedWord, shares: "list[Share | Slice]", views: Views) -> Word:
        around = slice(max(found.steps[0] - 1, 0), found.steps[-1] + 2)
        legibility = _legibility(views.usual[around], views.scribbled[around])
        confidence = min(found.rivals[found.labels], 1) * legibility
        crossed_out = float(views.crossed_out[around].mean())
        confidence *= 1 - crossed_out
        others = sorted(
            found.rivals.keys() - {found.labels}, key=lambda text: (-found.rivals[text], text)
        )
        alternatives = dict.fromkeys(map(views.spelled, (found.labels, *others)))
        characters = tuple(
            self._character(found, place, share, views) for place, share in enumerate(shares)
        )
        return Word(
            characters,
            tuple(alternatives)[: self.alternatives],
            confidence,
            confidence < _UNSURE_BELOW,
            legibility,
            crossed_out=crossed_out,
            has_taught_shape=views.has_taught_shape(around),
        )

    def _character(
        self, found: AlignedWord, place: int, share: "Share | Slice", views: Views
    ) -> Character:
        """Its candidates are half what the word's readings say, and half what the ink does."""
        label, step = found.labels[place], found.steps[place]
        odds = np.exp(views.usual[step, :-1])
        odds[SPACE] = 0
        odds /= odds.sum()
        for text, chance in found.rivals.items():
            odds[text[place] if len(text) == len(found.labels) and text[place] else label] += chance
        odds[label] = odds.max()
        odds /= odds.sum()
        ranked = [
            label,
            *(n for n in np.argsort(-odds)[: self.alternatives] if n not in (label, SPACE)),
        ]
        candidates = tuple(
            Candidate(views.labels[n], float(odds[n])) for n in ranked[: self.alternatives]
        )
        unsure = bool(odds[label] * (1 - views.scribbled[step]) < _UNSURE_BELOW)
        return Character(candidates, unsure, stroke_indexes(share.wholes), "", share)


def _decimal_points(
    names: Sequence[str], labels: Ints, columns: Ints, laid: Laid
) -> list[tuple[float, float]]:
    """The columns of the digits on either side of each dot, lest 12.50 become 1250.

    In a strip, a point blurs into a digit's foot; and one that is half seen, the prior argues away.
    """
    if "." not in names:
        return []
    is_other = labels != names.index(".")
    labels, columns = labels[is_other], columns[is_other]
    places = columns.searchsorted(laid.low_dots)
    return [
        (columns[place - 1], columns[place])
        for place in np.unique(places[(places > 0) & (places < len(columns))])
        if names[labels[place - 1]].isdigit() and names[labels[place]].isdigit()
    ]


def _clarity(log_odds: Floats) -> float:
    """Weighting by inverse entropy, after Misra, Bourlard and Tyagi (2003)."""
    return float((_LEAST_ENTROPY - np.vdot(np.exp(log_odds), log_odds)) ** -_POWER_OF_CLARITY)


def _legibility(log_odds: Floats, scribbled: Floats) -> float:
    """From 0 to 1: how plainly the ink shows characters at all, whichever they are."""
    odds = np.exp(log_odds[:, 1:-1])
    ink = odds.sum()
    plain = odds.max(axis=1).sum() / (ink + 1e-9)
    return float(min(plain / 0.85, 1) * (1 - min(scribbled.sum(), 1)))
