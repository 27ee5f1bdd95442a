"""Join tracks into rows, and give each row the strays, dots and bars that belong to it."""

from dataclasses import dataclass

import numpy as np

from glyphmap.arrays import Ints
from glyphmap.pacing import checkpoint
from glyphmap.reading.layout.tracks import LEFT, RIGHT, Marks, Track, chained

_MOST_HOSTS, _MOST_COMPARED = 20, 200  # tracks and pieces, which bounds the work


@dataclass(frozen=True)
class _Leniency:
    """How far a track may be from a larger one, and still be a part of its line."""

    along: float
    """Beyond its ends, in heights."""
    beside: float
    """Off its middle, in the spreads of both, where the two don't stand one above the other."""
    slight: float
    """Likewise for quotes, accents and loose tails, in the larger one's spreads."""
    most_slight: int
    """How many pieces those may be."""


_FOR_CHAINS, _FOR_ROWS = _Leniency(1.5, 1.15, 4.6, 2), _Leniency(12, 2.1, 6, 4)
_STACKED = 0.4  # of a track's pieces are then over or under the other's
_LEAST_SPREAD = 0.8  # of the host's, since a dash has none of its own
# In the host's heights: gaps that count as none, and the ink of one stroke and of a letter or two.
_NO_GAP_ALONG, _TOUCH_ALONG, _TOUCH_DOWN, _TOUCH_OF_STROKE = 0.1, 0.5, 0.05, 0.3
_ONE_STROKE, _FEW_LETTERS = 1.8, 4
_TOUCHING, _TOUCHING_STROKE = 2, 3  # how far those may then be off, in the spreads of both
# A slight track's pieces are short and low, in the host's heights, and it has little of its ink.
_SLIGHT_PIECE, _SLIGHT_HEIGHT, _SLIGHT_INK = 1.5, 0.75, 0.3

# Words have so much ink in their heights and so many pieces, or else the larger amount of ink.
_INK_OF_WORDS, _PIECES_OF_WORDS, _INK_OF_JOINED_WORDS = 7, 4, 12
# Beside them a track is outsized by its spread, if it is tall for the page or they are many.
_OUTSIZED_SPREAD, _OUTSIZED, _TOWERING, _MANY_PIECES = 3.2, 2.4, 3.6, 7

# In the spreads of both: how far a row's next track may be off, and how much further after a
# wide gap, since a hand that lifts for one lands less surely.
_NEXT_TRACK, _DRIFT_PER_GAP, _MOST_DRIFT = 1.4, 0.12, 0.45
_OTHER_SPREAD, _GAP_BETWEEN_SIZES = 4, 4
_COST_OF_GAP = 0.01  # which only breaks ties
# In a row's spreads. Dots float high above their letters, but little lies far below the line.
_DOT_ABOVE, _DOT_BELOW, _DOT_BESIDE = 8, 5.5, 30


def find_tracks(members: Ints, marks: Marks) -> list[Track]:
    """Chain the pieces from left to right, then give each stray chain to the track it lies in."""
    return _absorbed(chained(members, marks), marks, _FOR_CHAINS)


def rows_of(tracks: list[Track], marks: Marks) -> list[Track]:
    """Each row as one track, with the strays that belong to it. Top row first."""
    joined = [Track.of(np.concatenate([t.members for t in row]), marks) for row in in_rows(tracks)]
    return sorted(_absorbed(joined, marks, _FOR_ROWS), key=lambda row: np.median(row.y))


def in_rows(tracks: list[Track]) -> list[list[Track]]:
    """The tracks that carry on from one another, however wide the gap."""
    rows: list[list[Track]] = []
    ends = np.empty((4, len(tracks)))
    for track in sorted(tracks, key=lambda track: track.box[LEFT]):
        y, spreads, lefts, rights = ends[:, : len(rows)]
        gap, both = track.box[LEFT] - rights, spreads + track.spread
        shorter = np.minimum(rights - lefts, track.box[RIGHT] - track.box[LEFT])
        drift = np.clip(_DRIFT_PER_GAP * gap, 0, _MOST_DRIFT * both)
        strays = np.abs(y - track.y[0]) / (_NEXT_TRACK * both + drift)
        is_unlike = np.maximum(spreads, track.spread) > _OTHER_SPREAD * np.minimum(
            spreads, track.spread
        )
        overlaps = gap < -np.minimum(both, shorter / 2)
        strays[overlaps | is_unlike & (gap > _GAP_BETWEEN_SIZES * both)] = np.inf
        for number in np.flatnonzero(strays < 1).tolist():
            if _are_unlike(rows[number][-1], track):
                strays[number] = np.inf
        order = np.where(strays < 1, strays + _COST_OF_GAP * gap / both, np.inf)
        best = int(order.argmin()) if rows and strays.min() < 1 else len(rows)
        if best == len(rows):
            rows.append([])
        rows[best].append(track)
        # A comma or a quote says nothing of where the row goes on.
        lead = max(rows[best][-2:], key=lambda one: one.spread * (2 if one is track else 1))
        ends[:, best] = lead.y[-1], lead.spread, track.box[LEFT], track.box[RIGHT]
    return rows


def owners_of(small: Ints, rows: list[Track], marks: Marks) -> Ints:
    """For each dot or bar, the row that it stands by, or -1."""
    x, y = marks.x[small], marks.y[small]
    best, owners = np.ones(len(small)), np.full(len(small), -1)
    for number, row in enumerate(rows):
        reach = np.ptp(row.box[1::2]) + _DOT_ABOVE * row.spread
        near = np.flatnonzero(np.abs(y - row.box[1::2].mean()) < reach)
        below = (y[near] - row.middle_at(x[near])) / row.spread
        aside = np.maximum(row.box[LEFT] - x[near], x[near] - row.box[RIGHT]).clip(0) / row.spread
        distance = np.hypot(
            np.maximum(below / _DOT_BELOW, -below / _DOT_ABOVE), aside / _DOT_BESIDE
        )
        is_nearer = distance < best[near]
        owners[near[is_nearer]], best[near[is_nearer]] = number, distance[is_nearer]
    return owners


def _absorbed(tracks: list[Track], marks: Marks, leniency: _Leniency) -> list[Track]:
    """Give each track to a larger one whose line it is a part of, if there is any."""
    hosts: list[Track] = []
    guests: list[list[Ints]] = []
    reaches, room = np.empty((len(tracks), 4)), np.array([-leniency.along, -1, leniency.along, 1])
    for track in sorted(tracks, key=lambda track: -track.ink):
        checkpoint()
        reach = reaches[: len(hosts)]
        is_near = ((reach[:, :2] < track.box[2:]) & (track.box[:2] < reach[:, 2:])).all(axis=1)
        near = np.flatnonzero(is_near)[:_MOST_HOSTS]
        strays = {n: _straying(track, hosts[n], marks, leniency) for n in near}
        if strays and min(strays.values()) < 1:
            guests[min(strays, key=strays.__getitem__)].append(track.members)
        else:
            reaches[len(hosts)] = track.box + track.height * room
            hosts.append(track)
            guests.append([track.members])
    return [Track.of(np.concatenate(parts), marks) for parts in guests]


def _straying(track: Track, host: Track, marks: Marks, leniency: _Leniency) -> float:
    """Under 1 if the track is a part of the host's line."""
    if _are_unlike(track, host):
        return np.inf
    own, others = marks.boxes[track.members[:_MOST_COMPARED]], marks.boxes[host.members]
    gaps = (
        np.maximum(others[:, :2] - own[:, None, 2:], own[:, None, :2] - others[:, 2:]) / host.height
    )
    both = host.spread + max(track.spread, _LEAST_SPREAD * host.spread)
    is_stacked = (gaps[..., 0] < _NO_GAP_ALONG).any(axis=1).mean() > _STACKED
    allowed = (_FOR_CHAINS if is_stacked else leniency).beside * both
    if len(own) <= leniency.most_slight and _is_slight(track, host, marks):
        allowed = max(allowed, leniency.slight * host.spread)
    if len(own) <= 2 and track.ink < _FEW_LETTERS * host.height:
        is_one = leniency is _FOR_ROWS and len(own) == 1 and track.ink < _ONE_STROKE * host.height
        if (gaps < (_TOUCH_ALONG, _TOUCH_OF_STROKE if is_one else _TOUCH_DOWN)).all(axis=2).any():
            allowed = max(allowed, (_TOUCHING_STROKE if is_one else _TOUCHING) * both)
    return float(np.abs(track.y - host.middle_at(track.x)).mean()) / allowed


def _is_slight(track: Track, host: Track, marks: Marks) -> bool:
    return bool(
        marks.ink[track.members].max() < _SLIGHT_PIECE * host.height
        and np.median(marks.heights[track.members]) < _SLIGHT_HEIGHT * host.height
        and track.ink < _SLIGHT_INK * host.ink
    )


def _are_unlike(one: Track, other: Track) -> bool:
    """Whether one is words, and the other something far larger. A large initial is not."""
    small, large = sorted((one, other), key=lambda track: track.spread)
    ink, count = small.ink / small.height, len(small.members)
    is_words = ink > (_INK_OF_WORDS if count > _PIECES_OF_WORDS else _INK_OF_JOINED_WORDS)
    is_outsized = large.spread > _OUTSIZED_SPREAD * small.spread
    is_outsized &= large.height > _OUTSIZED or count > _MANY_PIECES
    towers = large.height > _TOWERING and ink > _FEW_LETTERS
    return is_outsized and (is_words or towers or large.ink < small.ink)
