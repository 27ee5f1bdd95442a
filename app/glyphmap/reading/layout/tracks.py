"""Gather a page's pieces into tracks: stretches of writing that run along one line."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from glyphmap.arrays import Floats, Ints
from glyphmap.pacing import checkpoint

LEFT, TOP, RIGHT, BOTTOM = range(4)
_OUTSIZED = 2.4
_NEIGHBOURS = 5
_NEARBY = np.array([1, 2, 3, 4, 4, 4, 3, 2, 1.0])
# A spread is the standard deviation of the ink's height. A capital is about this many high.
SPREADS_PER_HEIGHT = 3.4


@dataclass(frozen=True, eq=False)
class Marks:
    """What is known of each piece, on a page turned level and measured in its usual heights."""

    boxes: Floats
    ink: Floats
    """Its length."""
    y: Floats
    variance: Floats
    """Of its ink's y."""

    @cached_property
    def x(self) -> Floats:
        middles: Floats = self.boxes[:, 0::2].mean(axis=1)
        return middles

    @cached_property
    def heights(self) -> Floats:
        return self.boxes[:, BOTTOM] - self.boxes[:, TOP]

    @cached_property
    def widths(self) -> Floats:
        return self.boxes[:, RIGHT] - self.boxes[:, LEFT]


@dataclass(frozen=True, eq=False)
class Track:
    members: Ints
    """From left to right."""
    x: Floats
    y: Floats
    """The middle of the writing at each x."""
    spread: float
    box: Floats
    ink: float

    @classmethod
    def of(cls, members: Ints, marks: Marks) -> Self:
        members = members[marks.x[members].argsort(kind="stable")]
        ink, y, boxes = marks.ink[members], marks.y[members], marks.boxes[members]
        moment, mass = (np.convolve(values, _NEARBY)[4:-4] for values in (ink * y, ink))
        middle = moment / mass
        variance = np.average(marks.variance[members] + (y - middle) ** 2, weights=ink)
        box = np.append(boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0))
        return cls(members, marks.x[members], middle, float(np.sqrt(variance)), box, ink.sum())

    @property
    def height(self) -> float:
        return SPREADS_PER_HEIGHT * self.spread

    def middle_at(self, x: Floats) -> Floats:
        return np.interp(x, self.x, self.y)


def usual_height(boxes: Floats, share: float = 0.5) -> float:
    """A height of letters that bars and dots don't pull down, nor one large figure up."""
    heights = np.sort(boxes[:, BOTTOM] - boxes[:, TOP])
    weights = np.minimum(heights, np.quantile(heights, 0.85, method="higher")).cumsum()
    usual = heights[np.searchsorted(weights, share * weights[-1])]
    narrow = np.quantile(boxes[:, RIGHT] - boxes[:, LEFT], 0.3, method="lower")
    return float(
        max(usual, 0.4 * narrow * (usual < 0.06 * narrow))
        or np.ptp(boxes.reshape(-1, 2), axis=0).max()
        or 1
    )


def find_tracks(members: Ints, marks: Marks) -> list[Track]:
    """Chain the pieces from left to right, then give each stray chain to the track it lies in."""
    chains = [Track.of(np.array(chain), marks) for chain in _chains(members, marks)]
    return _absorbed(chains, marks, in_rows=False)


def _absorbed(tracks: list[Track], marks: Marks, in_rows: bool) -> list[Track]:
    """Give each track to a larger one whose line it is a part of, if there is any."""
    hosts: list[Track] = []
    guests: list[list[Ints]] = []
    reaches = np.empty((len(tracks), 4))
    along = 12 if in_rows else 1.5
    for track in sorted(tracks, key=lambda track: -track.ink):
        checkpoint()
        reach = reaches[: len(hosts)]
        near = ((reach[:, :2] < track.box[2:]) & (track.box[:2] < reach[:, 2:])).all(axis=1)
        strays = {n: _straying(track, hosts[n], marks, in_rows) for n in np.flatnonzero(near)[:20]}
        if strays and min(strays.values()) < 1:
            guests[min(strays, key=strays.__getitem__)].append(track.members)
        else:
            reaches[len(hosts)] = track.box + track.height * np.array([-along, -1, along, 1])
            hosts.append(track)
            guests.append([track.members])
    return [Track.of(np.concatenate(parts), marks) for parts in guests]


def _chains(members: Ints, marks: Marks) -> list[list[int]]:
    """Each piece joins the chain whose last few pieces it is level with, and near."""
    chains: list[list[int]] = []
    # The core of a joined word leaves out its loops and tails, which reach into other lines.
    cores = np.minimum(marks.heights, 3.6 * np.sqrt(marks.variance))
    ends = np.empty((3, len(members)))
    for member in members[marks.boxes[members, LEFT].argsort()].tolist():
        left, _, right, _ = marks.boxes[member]
        y, heights, rights = ends[:, : len(chains)]
        smaller, larger = np.minimum(heights, cores[member]), np.maximum(heights, cores[member])
        apart, gap = np.abs(y - marks.y[member]), np.maximum(left - rights, 0) / larger
        shared = np.minimum((smaller + larger) / 2 - apart, smaller) / smaller
        fits = (shared - 0.2 * apart / larger - 0.04 * gap) * ((larger < 3.5 * smaller) & (gap < 2))
        best = int(fits.argmax()) if chains and fits.max() > 0.25 else len(chains)
        if best == len(chains):
            chains.append([])
        else:
            right = max(right, rights[best])
        chains[best].append(member)
        last = chains[best][-_NEIGHBOURS:]
        shares = marks.ink[last] / marks.ink[last].sum()
        ends[:, best] = shares @ marks.y[last], shares @ cores[last], right
    return chains


def _straying(track: Track, host: Track, marks: Marks, in_rows: bool) -> float:
    """Under 1 if the track is a part of the host's line. Whole rows are judged more leniently."""
    if _are_unlike(track, host):
        return np.inf
    own, others = marks.boxes[track.members[:200]], marks.boxes[host.members]
    gaps = np.maximum(others[:, :2] - own[:, None, 2:], own[:, None, :2] - others[:, 2:])
    is_stacked = (gaps[..., 0] < 0.1 * host.height).any(axis=1).mean() > 0.4
    is_one_stroke = in_rows and len(own) == 1 and track.ink < 1.8 * host.height
    touches = (
        (gaps < host.height * np.array([0.5, 0.3 if is_one_stroke else 0.05])).all(axis=2).any()
    )
    both = host.spread + max(track.spread, 0.8 * host.spread)
    allowed = (2.1 if in_rows and not is_stacked else 1.15) * both
    # Quotes, accents and the loose tails of letters stand further out, but they have little ink.
    is_slight = marks.ink[track.members].max() < 1.5 * host.height and track.ink < 0.3 * host.ink
    if is_slight and np.median(marks.heights[track.members]) < 0.75 * host.height:
        is_few = len(track.members) <= (4 if in_rows else 2)
        allowed = max(allowed, (6 if in_rows else 4.6) * host.spread * is_few)
    if touches and len(track.members) <= 2 and track.ink < 4 * host.height:
        allowed = max(allowed, (3 if is_one_stroke else 2) * both)
    return float(np.abs(track.y - host.middle_at(track.x)).mean()) / allowed


def _are_unlike(one: Track, other: Track) -> bool:
    """Whether one is words, and the other something far larger. A large initial is not."""
    small, large = sorted((one, other), key=lambda track: track.spread)
    is_words = small.ink > 7 * small.height and (
        len(small.members) > 4 or small.ink > 12 * small.height
    )
    is_outsized = large.spread > 3.2 * small.spread and (
        large.height > _OUTSIZED or len(small.members) > 7
    )
    towers = large.height > 1.5 * _OUTSIZED and small.ink > 4 * small.height
    return is_outsized and (is_words or towers or large.ink < small.ink)


def rows_of(tracks: list[Track], marks: Marks) -> list[Track]:
    """Join the tracks that carry on from one another, however wide the gap. Top row first."""
    rows: list[list[Track]] = []
    ends = np.empty((4, len(tracks)))
    for track in sorted(tracks, key=lambda track: track.box[LEFT]):
        y, spreads, lefts, rights = ends[:, : len(rows)]
        gap = track.box[LEFT] - rights
        both = spreads + track.spread
        shorter = np.minimum(rights - lefts, track.box[RIGHT] - track.box[LEFT])
        # A hand that lifts for a wide gap lands less surely.
        strays = np.abs(y - track.y[0]) / (1.4 * both + np.clip(0.12 * gap, 0, 0.45 * both))
        is_unlike = np.maximum(spreads, track.spread) > 4 * np.minimum(spreads, track.spread)
        strays[(gap < -np.minimum(both, 0.5 * shorter)) | is_unlike & (gap > 4 * both)] = np.inf
        for number in np.flatnonzero(strays < 1).tolist():
            if _are_unlike(rows[number][-1], track):
                strays[number] = np.inf
        order = np.where(strays < 1, strays + 0.01 * gap / both, np.inf)
        best = int(order.argmin()) if rows and strays.min() < 1 else len(rows)
        if best == len(rows):
            rows.append([])
        rows[best].append(track)
        # A comma or a quote says nothing of where the row goes on.
        lead = max(rows[best][-2:], key=lambda one: one.spread * (2 if one is track else 1))
        ends[:, best] = lead.y[-1], lead.spread, track.box[LEFT], track.box[RIGHT]
    joined = [Track.of(np.concatenate([track.members for track in row]), marks) for row in rows]
    return sorted(_absorbed(joined, marks, in_rows=True), key=lambda row: np.median(row.y))


def owners_of(small: Ints, rows: list[Track], marks: Marks) -> Ints:
    """For each dot or bar, the row that it stands by, or -1."""
    x, y = marks.x[small], marks.y[small]
    best, owners = np.ones(len(small)), np.full(len(small), -1)
    for number, row in enumerate(rows):
        near = np.flatnonzero(
            np.abs(y - row.box[1::2].mean()) < np.ptp(row.box[1::2]) + 7 * row.spread
        )
        below = (y[near] - row.middle_at(x[near])) / row.spread
        aside = np.maximum(row.box[LEFT] - x[near], x[near] - row.box[RIGHT]).clip(0) / row.spread
        # Dots float high above their letters, but little lies far below the line.
        distance = np.hypot(np.maximum(below / 5.5, -below / 8), aside / 30)
        is_nearer = distance < best[near]
        owners[near[is_nearer]], best[near[is_nearer]] = number, distance[is_nearer]
    return owners
