"""Dominance, crowding, thinning and hypervolume, on scores where less is better."""

import moocore
import numpy as np

from headland.bmptool.table import Floats, Indices
from headland.optimize.hull import lower_hulls

MOST_PLANS = 1000
# The customary margin, without which the two ends of a front would add no volume.
_REFERENCE = 1.1


def denoised(scores: Floats) -> Floats:
    """Scores cut to 12 digits, so that the order of a sum cannot make a plan look better."""
    fraction, exponent = np.frexp(scores)
    return np.ldexp(np.rint(fraction * 2.0**41), exponent - 41)


def nondominated(scores: Floats) -> Indices:
    """The rows that no other beats, the first of equal ones only, sorted by their scores."""
    if not len(scores):
        return np.zeros(0, np.intp)
    scores = denoised(scores)
    if scores.shape[1] == 1:
        return scores.argmin(axis=0)
    rows = np.flatnonzero(moocore.is_nondominated(scores, keep_weakly=True))
    rows = rows[np.lexsort(scores[rows].T[::-1])]
    return rows[np.r_[True, np.diff(scores[rows], axis=0).any(axis=1)]]


def beaten(scores: Floats, rivals: Floats) -> np.ndarray:
    """Whether each row is dominated by one of the rivals."""
    scores, rivals = denoised(scores), denoised(rivals)
    no_worse = np.ones((len(scores), len(rivals)), bool)
    better = np.zeros_like(no_worse)
    for own, other in zip(scores.T, rivals.T, strict=True):
        no_worse &= other <= own[:, None]
        better |= other < own[:, None]
    return (no_worse & better).any(axis=1)


def ranks(scores: Floats, overspend: Floats) -> Indices:
    """Non-dominated sorting from 0. Plans over the budget come last, the least over first."""
    rank = np.zeros(len(scores), np.intp)
    over = overspend > 0
    levels = np.unique(overspend[over], return_inverse=True)[1]
    if not over.all():
        rank[~over] = moocore.pareto_rank(scores[~over])
        levels += rank.max() + 1
    rank[over] = levels
    return rank


def crowding(scores: Floats, rank: Indices) -> Floats:
    """Deb's crowding distance within each rank. As in Platypus, a repeated point gets zero."""
    order = np.lexsort((*scores.T[::-1], rank))
    fresh = np.r_[True, np.diff(scores[order], axis=0).any(axis=1) | (np.diff(rank[order]) != 0)]
    distinct = np.sort(order[fresh])
    distance = np.zeros(len(scores))
    for column in scores.T:
        rows = distinct[np.lexsort((column[distinct], rank[distinct]))]
        values = column[rows]
        starts = np.flatnonzero(np.r_[True, np.diff(rank[rows]) != 0])
        ends = np.r_[starts[1:], len(rows)] - 1
        span = np.repeat(values[ends] - values[starts], ends - starts + 1)
        gaps = np.full(len(rows), np.inf)
        np.divide(values[2:] - values[:-2], span[1:-1], out=gaps[1:-1], where=span[1:-1] > 0)
        gaps[starts] = gaps[ends] = np.inf
        distance[rows] += gaps
    return distance


def box_of(scores: Floats) -> tuple[Floats, Floats]:
    """The corner and the sides of the box round some scores."""
    span = np.ptp(scores, axis=0)
    return scores.min(axis=0), np.where(span > 0, span, 1.0)


def scaled(scores: Floats) -> Floats:
    corner, sides = box_of(scores)
    return (scores - corner) / sides


def best_spread(scores: Floats, most: int = MOST_PLANS) -> Indices:
    """At most `most` non-dominated rows, evenly spread, with the best in each objective."""
    rows = nondominated(scores)
    if len(rows) <= most:
        return rows
    points = scaled(scores[rows])
    thin = _thin_curve if scores.shape[1] == 2 and most > 2 else _thin_surface
    return rows[np.unique(thin(points, most))]


def _thin_curve(points: Floats, most: int) -> Indices:
    """From each of equal stretches of the curve, the point nearest to its convex hull."""
    x, y = points.T
    hull = lower_hulls(np.zeros(len(x), np.intp), x, y)
    height = y - np.interp(x, x[hull], y[hull])
    stretch = np.minimum((x + 1 - y) / 2 * (most - 2), most - 3).astype(np.intp)
    order = np.lexsort((height, stretch))
    return np.r_[0, order[np.r_[True, np.diff(stretch[order]) > 0]], len(x) - 1]


def _thin_surface(points: Floats, most: int) -> Indices:
    """The extremes, then again and again the point furthest from those taken."""
    columns = np.ascontiguousarray(points.T, np.float32)
    extremes = points.argmin(axis=0)
    nearest = np.full(len(points), np.inf, np.float32)
    taken = np.empty(most, np.intp)
    for turn in range(most):
        taken[turn] = extremes[turn] if turn < len(extremes) else nearest.argmax()
        offsets = columns - columns[:, taken[turn], None]
        np.minimum(nearest, np.einsum("ij,ij->j", offsets, offsets), out=nearest)
    return taken


def hypervolume(scores: Floats, box: tuple[Floats, Floats]) -> float:
    """The share of a box, widened by a tenth at its worse end, that the scores dominate."""
    if not len(scores):
        return 0.0
    points = (scores - box[0]) / (box[1] * _REFERENCE)
    corner = np.ones(scores.shape[1])
    if scores.shape[1] > 4:  # the exact volume takes exponential time
        return float(moocore.hv_approx(points, ref=corner, nsamples=8192, method="DZ2019-HW"))
    return float(moocore.hypervolume(points, ref=corner))
