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
# Of a track's pieces, which are then over or under the other's. Or crowded lines would merge.
_STACKED = 0.4
_LEAST_SPREAD = 0.8  # of the host's, since a dash has none of its own and would be a line
_NO_GAP_ALONG = 0.1  # in the host's heights, as are the next
# A stroke or two that touch the host are its own, though further off, or real lines would split.
_TOUCH = (0.5, 0.05)  # along and down
_FEW_LETTERS = 4  # of ink
_TOUCHING = 2  # in the spreads of both
# Accents are slight: short and low, in the host's heights, and with little of its ink.
_SLIGHT_PIECE, _SLIGHT_HEIGHT, _SLIGHT_INK = 1.5, 0.75, 0.3

# A taught symbol or a diagram's remains must not swallow the words beside it.
_INK_OF_WORDS = 7  # in their heights
_OUTSIZED = 3.2  # times their spread
_TALL, _TOWERING = 2.4, 3.6  # in the page's usual heights. Lower tracks are other words.

_NEXT_TRACK = 1.4  # how far a row's next track may be off, in the spreads of both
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
        strays = np.abs(y - track.y[0]) / (_NEXT_TRACK * both)
        strays[gap < -np.minimum(both, shorter / 2)] = np.inf
        for number in np.flatnonzero(strays < 1).tolist():
            if _are_unlike(rows[number][-1], track):
                strays[number] = np.inf
        order = np.where(strays < 1, strays + _COST_OF_GAP * gap / both, np.inf)
        best = int(order.argmin()) if rows and strays.min() < 1 else len(rows)
        if best == len(rows):
            rows.append([])
        rows[best].append(track)
        ends[:, best] = track.y[-1], track.spread, track.box[LEFT], track.box[RIGHT]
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
    is_few = len(own) <= 2 and track.ink < _FEW_LETTERS * host.height
    if is_few and (gaps < _TOUCH).all(axis=2).any():
        allowed = max(allowed, _TOUCHING * both)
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
    ink = small.ink / small.height
    is_words = ink > (_FEW_LETTERS if large.height > _TOWERING else _INK_OF_WORDS)
    is_outsized = large.spread > _OUTSIZED * small.spread and large.height > _TALL
    return is_outsized and (is_words or large.ink < small.ink)
