"""The search for the cut-off with the largest log-rank χ², and the p that allows for that search."""

import math
from dataclasses import dataclass

import numpy as np
import scipy  # loads scipy.special on first use

from hrv_core._base import Bools, Floats, Ints, one_at_a_time
from hrv_core._stats.draws import shuffles
from hrv_core._stats.logrank import log_rank_scores, risk_table
from hrv_core._stats.multiplicity import PERMUTATIONS

_LEAST_SHARE = 0.1
_LAUSEN_PEAK = 1.08014  # below this b the approximation falls again, which a p-value cannot

# With fewer of either, an arm expects so few events that its χ² has a longer tail than the approximation takes.
_MANY_SUBJECTS = 100
_MANY_EVENTS = 10

_AT_ONCE = 250_000  # elements of one array


def _low_sizes(ordered: Floats) -> Ints:
    """The sizes of the lower arm that ties allow, and that leave at least 10% on each side."""
    sizes = np.flatnonzero(np.diff(ordered) > 0) + 1
    return sizes[np.minimum(sizes, ordered.size - sizes) >= _LEAST_SHARE * ordered.size - 1e-9]


def _chi2(time: Floats, event: Bools, orders: Ints, n_low: Ints) -> Floats:
    """As (order, size), when the lower arm is the first so many subjects of each order. NaN where there is no test."""
    times, _, factor = risk_table(time, event)
    moved = time[orders]
    variance = np.zeros((len(orders), n_low.size))
    for some in np.array_split(np.arange(times.size), 1 + min(times.size, times.size * orders.size // _AT_ONCE)):
        at_risk = np.cumsum(moved >= times[some, None, None], axis=2, dtype=np.int32)
        low = at_risk[..., n_low - 1].astype(np.float64)
        variance += np.tensordot(factor[some], low * (at_risk[..., -1:] - low), axes=1)
    excess = np.cumsum(log_rank_scores(time, event)[orders], axis=1)[:, n_low - 1]
    return excess**2 / np.where(variance > 1e-12, variance, np.nan)


def profile(values: Floats, time: Floats, event: Bools) -> tuple[Floats, Floats]:
    """The observed values that leave at least 10% on each side, and the log-rank χ² of `value ≤ cutoff` at each."""
    order = np.argsort(values, kind="stable")
    n_low = _low_sizes(values[order])
    (chi2,) = _chi2(time, event, order[None], n_low)
    usable = np.isfinite(chi2)
    return values[order][n_low - 1][usable], chi2[usable]


def _lausen_p(chi2: float) -> float:
    """Lausen and Schumacher's (1992) p for the largest χ² between the 10th and 90th percentile."""
    b = max(math.sqrt(chi2), _LAUSEN_PEAK)
    odds = ((1 - _LEAST_SHARE) / _LEAST_SHARE) ** 2
    return math.exp(-b * b / 2) / math.sqrt(2 * math.pi) * (4 / b + (b - 1 / b) * math.log(odds))


@dataclass(frozen=True)
class Correction:
    """How large a χ² the search finds by chance: in shuffles of the outcomes, or without any by the approximation."""

    maxima: Floats  # of each shuffle, sorted

    @property
    def shuffles(self) -> int:
        return self.maxima.size

    @property
    def nbytes(self) -> int:
        return self.maxima.nbytes

    def p(self, chi2: float) -> float:
        """Between the naive p and 1."""
        if self.shuffles:
            beaten = int((self.maxima >= chi2 * (1 - 1e-9)).sum())  # so that rounding cannot break a tie
            corrected = (beaten + 1) / (self.shuffles + 1)
        else:
            corrected = _lausen_p(chi2)
        return min(1.0, max(corrected, float(scipy.special.chdtrc(1, chi2))))

    def threshold(self, p: float) -> float:
        """The χ² beyond which the corrected p is below `p`."""
        with one_at_a_time:
            from scipy import optimize

        if not self.shuffles:
            return float(optimize.brentq(lambda chi2: self.p(chi2) - p, 1, 100))
        too_many = math.ceil(p * (self.shuffles + 1)) - 1
        return float(max(self.maxima[-too_many], scipy.special.chdtri(1, p)))


def correction(values: Floats, time: Floats, event: Bools, seed: int, permutations: int = PERMUTATIONS) -> Correction:
    if time.size >= _MANY_SUBJECTS and event.sum() >= _MANY_EVENTS:
        return Correction(np.empty(0))
    order = np.lexsort((event, time))  # so that the order of the subjects does not move the p
    n_low, rng = _low_sizes(np.sort(values)), np.random.default_rng(seed)
    batch, maxima = max(1, _AT_ONCE // (4 * time.size)), []
    for done in range(0, permutations, batch):
        orders = shuffles(rng, min(batch, permutations - done), time.size)
        maxima.append(np.fmax.reduce(_chi2(time[order], event[order], orders, n_low), axis=1, initial=0.0))
    return Correction(np.sort(np.concatenate(maxima)))
