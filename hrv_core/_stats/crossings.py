"""Where two curves of entropy against r change order, and how sure that is. Values come as (record, r)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from hrv_core._base import Bools, Floats, Ints
from hrv_core._stats import draws, special
from hrv_core._stats.groups import moments

RESAMPLES = 1000

_EQUAL = 1e-10  # smaller differences are rounding, and have no sign


@dataclass(frozen=True)
class Crossing:
    r: float
    value: float
    rising: bool  # the first curve goes from below to above
    # From the bootstrap: the 95% interval for r, and the share of resamples with a crossing in this direction.
    low: float = math.nan
    high: float = math.nan
    share: float = math.nan
    # Whether the curves are apart beyond chance on both sides.
    clear: bool = False


def _quantile(ordered: Floats, level: float) -> Floats:
    """Along the first axis of sorted values with NaN last. `np.nanquantile` would loop in Python."""
    position = np.maximum(np.isfinite(ordered).sum(axis=0, keepdims=True) - 1, 0) * level
    below, above = (np.take_along_axis(ordered, side(position).astype(int), 0) for side in (np.floor, np.ceil))
    return (below + (above - below) * (position % 1))[0]


def _quantiles(values: Floats, *levels: float) -> Floats:
    """As `np.quantile`, whose checks take ten times as long as this."""
    return np.interp(np.multiply(levels, values.size - 1), np.arange(values.size), np.sort(values))


def centre_of(values: Floats, centre: str) -> Floats:
    return _quantile(np.sort(values, axis=0), 0.5) if centre == "median" else moments(values)[1]


def band(values: Floats, centre: str) -> tuple[Floats, Floats, Floats]:
    """The mean with its 95% confidence interval, or the median with the quartiles."""
    if centre == "median":
        ordered = np.sort(values, axis=0)
        return _quantile(ordered, 0.5), _quantile(ordered, 0.25), _quantile(ordered, 0.75)
    count, mean, variance = moments(values)
    margin = special.stdtrit(np.maximum(count - 1, 1), 0.975) * np.sqrt(variance / np.maximum(count, 1))
    return mean, mean - margin, mean + margin


def complete_persons(curves: list[Floats]) -> list[Floats]:
    """Each group's (person, r), with NaN wherever the person is undefined in any group."""
    complete = np.isfinite(curves).all(axis=0)
    return [np.where(complete, values, np.nan) for values in curves]


def within_bands(curves: list[Floats]) -> list[tuple[Floats, Floats, Floats]]:
    """Each group's mean with its within-person 95% interval (Cousineau and Morey), over the complete persons."""
    values = np.array(complete_persons(curves))
    levels = values.mean(axis=0)
    widening = math.sqrt(len(curves) / max(len(curves) - 1, 1))
    bands: list[tuple[Floats, Floats, Floats]] = []
    for group in values:
        mean = moments(group)[1]
        centre, _, high = band(group - levels, "mean")
        margin = widening * (high - centre)
        bands.append((mean, mean - margin, mean + margin))
    return bands


def _sign_changes(r: Floats, differences: Floats) -> tuple[Ints, Floats, Ints]:
    """Row, interpolated r and new sign of each change of sign. Equal and undefined stretches are bridged."""
    flat = differences.ravel()
    signed = np.flatnonzero(np.abs(flat) > _EQUAL)
    above = (flat > 0)[signed]
    at = np.flatnonzero(above[1:] != above[:-1])
    before, after = signed[at], signed[at + 1]
    rows = before // r.size
    within = rows == after // r.size
    before, after = before[within], after[within]
    left, right = r[before % r.size], r[after % r.size]
    places = left + (right - left) * flat[before] / (flat[before] - flat[after])
    return rows[within], places, np.sign(flat[after]).astype(int)


def find_crossings(r: Floats, first: Floats, second: Floats) -> list[Crossing]:
    _, places, signs = _sign_changes(r, (first - second)[None])
    known = np.isfinite(first)
    return [
        Crossing(float(place), float(np.interp(place, r[known], first[known])), bool(sign > 0))
        for place, sign in zip(places, signs, strict=True)
    ]


def resample(values: Floats, centre: str, rng: np.random.Generator) -> Floats:
    """The group's curve, as (resample, r), with whole recordings drawn with replacement."""
    return _centres(values, centre, _copies(len(values), rng))


def resample_paired(curves: list[Floats], centre: str, rng: np.random.Generator) -> list[Floats]:
    """Like `resample`, for groups of the same persons in the same order. Persons are drawn once for all groups."""
    copies = _copies(len(curves[0]), rng)
    return [_centres(values, centre, copies) for values in complete_persons(curves)]


def _copies(size: int, rng: np.random.Generator) -> Floats:
    return draws.copies(rng, RESAMPLES, size).astype(np.float64)


def _centres(values: Floats, centre: str, copies: Floats) -> Floats:
    defined = np.isfinite(values)
    if centre == "mean" and defined.all():
        return copies @ values / len(values)
    counts = copies @ defined
    if centre == "mean":
        return copies @ np.nan_to_num(values) / np.where(counts > 0, counts, np.nan)
    medians = np.empty(counts.shape)
    by_record = np.ascontiguousarray(copies.T, dtype=np.int32)
    for k, order in enumerate(np.argsort(values, axis=0).T):
        reached = 2 * np.cumsum(by_record[order], axis=0, dtype=np.int32)
        count = counts[:, k].astype(np.int32)
        lower, upper = (reached < count).sum(axis=0), (reached <= count).sum(axis=0)
        medians[:, k] = (values[order[lower], k] + values[order[upper], k]) / 2
    return np.where(counts > 0, medians, np.nan)


def beyond_chance(observed: Floats, resampled: Floats, smallest_group: int) -> Bools:
    """Where the difference lies outside a 95% band that holds for all r at once."""
    _, _, variance = moments(resampled)
    error = np.sqrt(np.where(variance > _EQUAL**2, variance, np.nan))
    worst = np.fmax.reduce(np.abs(resampled - observed) / error, axis=1, initial=0.0)
    # The bootstrap treats its errors as known and too small; Student's t widens the band for that.
    freedom = smallest_group - 1
    limit = -special.stdtrit(freedom, special.ndtr(-_quantiles(worst, 0.95)[0])) * math.sqrt(smallest_group / freedom)
    return np.abs(observed) > limit * error


def _nearest(to: float, rows: Ints, places: Floats, count: int) -> Floats:
    """One of the places for each row that has any."""
    distances, least, nearest = np.abs(places - to), np.full(count, np.inf), np.empty(count)
    np.minimum.at(least, rows, distances)
    best = distances == least[rows]
    nearest[rows[best]] = places[best]
    return nearest[np.isfinite(least)]


def with_uncertainty(
    crossings: list[Crossing], r: Floats, observed: Floats, resampled: Floats, apart: Bools
) -> tuple[list[Crossing], float]:
    """Add what resampled differences say of each crossing, and give the share of resamples that cross at all.

    A resample stands for a crossing by its nearest one in the same direction. Curves that do not differ cross in
    nearly every resample, so only `clear` tells a reversal from noise. `apart` is from `beyond_chance`.
    """
    rows, places, signs = _sign_changes(r, resampled)
    result = []
    for crossing in crossings:
        alike = np.flatnonzero((signs > 0) == crossing.rising)
        nearest = _nearest(crossing.r, rows[alike], places[alike], len(resampled))
        low, high = _quantiles(nearest, 0.025, 0.975) if nearest.size else (math.nan, math.nan)
        before, after = observed[apart & (r < crossing.r)] > 0, observed[apart & (r > crossing.r)] > 0
        clear = bool(before.size and after.size and before[-1] != after[0] == crossing.rising)
        result.append(replace(crossing, low=low, high=high, share=nearest.size / len(resampled), clear=clear))
    return result, np.count_nonzero(np.bincount(rows)) / len(resampled)
