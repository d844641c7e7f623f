"""Cox regression with Efron's ties, for every cell of a grid at once. Markers come as (cell, subject)."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import scipy  # loads scipy.special on first use
from numpy.typing import NDArray

from hrv_core._base import Bools, Floats

NO_EVENTS = "There are no events, so there is nothing to predict."
CONSTANT = "The marker is constant, so it cannot tell subjects apart."
SEPARATION = (
    "Complete separation: each event befell the subject with the most extreme marker of those still at risk, "
    "so the hazard ratio has no finite estimate."
)
COLLINEAR = "Among those at risk the marker only repeats the covariates, so their effects cannot be told apart."
DIVERGES = (
    "Complete separation: once the covariates are allowed for, the events are ordered perfectly, so the marker's "
    "hazard ratio has no finite estimate. There may be too few events for so many terms."
)

Z_95 = NormalDist().inv_cdf(0.975)

_MAX_ITERATIONS = 80  # a coefficient without a finite estimate takes about 25 to make its subjects count for nothing
_LEAST_INFORMATION = 1e-9
_WIDEST_SE = 1e3  # per SD


@dataclass(frozen=True)
class CoxFits:
    """Per cell. Coefficients are per SD, as (cell, term) with the marker first, and NaN where there is a `reason`.

    Without one, a covariate's own is NaN where it is `redundant` or `unbounded`. The marker's then still holds.
    """

    beta: Floats
    se: Floats
    sd: Floats
    reason: NDArray[np.object_]
    reached: Floats  # the coefficients at which the fit stopped, all finite
    redundant: Bools  # constant among those at risk, or a repeat of other terms
    unbounded: Bools  # the likelihood rises for ever along it, as for a category without events

    @property
    def weights(self) -> Floats:
        """Per unit of each term: what gives the subjects' log hazards."""
        return self.reached / np.where(self.sd > 0, self.sd, np.inf)

    @property
    def p(self) -> Floats:
        return 2 * scipy.special.ndtr(-np.abs(self.beta / self.se))


def _inverse(information: Floats) -> tuple[Floats, Bools]:
    """The inverse within the directions that hold information, and the terms that take part in any other."""
    sizes, directions = np.linalg.eigh(information)
    flat = sizes < _LEAST_INFORMATION
    inverse = np.einsum("cte,ce,cue->ctu", directions, 1 / np.where(flat, np.inf, sizes), directions)
    return inverse, np.einsum("cte,ce->ct", directions**2, flat) > 1e-8


class CoxModel:
    """Subjects are held latest first, so that sums over those at risk are cumulative sums."""

    def __init__(self, markers: Floats, time: Floats, event: Bools, covariates: Floats | None = None) -> None:
        order = np.lexsort((event, -time))
        self.time = time[order]
        others = np.empty((0, time.size)) if covariates is None else covariates
        x = np.concatenate([markers[:, None], np.broadcast_to(others, (len(markers), *others.shape))], axis=1)
        x = np.ascontiguousarray(x[..., order])  # (cell, term, subject)
        self.known = np.isfinite(x).all(axis=1)
        count = np.maximum(self.known.sum(axis=1), 2)[:, None, None]
        x = np.where(self.known[:, None], x, 0.0)
        size = np.abs(x).max(axis=2, initial=0.0)
        x = np.where(self.known[:, None], x - x.sum(axis=2, keepdims=True) / count, 0.0)
        self.sd = np.sqrt((x * x).sum(axis=2) / (count[..., 0] - 1))
        self.varies = (self.sd > 1e-12 * size) & (self.known.sum(axis=1) > 1)[:, None]
        self.x = x / np.where(self.varies, self.sd, np.inf)[..., None]

        # Events come last among equal times, so each event's ties are the run from `first` to `last`.
        self.events = np.flatnonzero(event[order])
        later = -self.time[self.events]
        self.first = self.events[np.searchsorted(later, later, "left")]
        self.last = self.events[np.searchsorted(later, later, "right") - 1]
        self.counted = self.known[:, self.events]
        seen = self._cumulative(self.known.astype(np.float64))
        tied = seen[:, self.last + 1] - seen[:, self.first]
        self.fraction = np.where(self.counted, (seen[:, self.events] - seen[:, self.first]) / np.maximum(tied, 1), 0)

    @staticmethod
    def _cumulative(terms: Floats) -> Floats:
        sums = np.zeros((*terms.shape[:-1], terms.shape[-1] + 1))
        np.cumsum(terms, axis=-1, out=sums[..., 1:])
        return sums

    def _terms(self, beta: Floats, cells: NDArray[np.intp]) -> tuple[Floats, Floats, Floats]:
        """The log-likelihood, and per event its Schoenfeld residual and its share of the information."""
        x, counted = self.x[cells], self.counted[cells]
        risk = np.einsum("ct,cts->cs", beta, x)
        risk -= risk.max(axis=1, keepdims=True)
        weight = np.exp(np.maximum(risk, -600)) * self.known[cells]

        def efron(terms: Floats) -> Floats:
            sums = self._cumulative(terms)
            fraction = self.fraction[cells].reshape(len(cells), *[1] * (terms.ndim - 2), -1)
            return (1 - fraction) * sums[..., self.last + 1] + fraction * sums[..., self.first]

        total = np.where(counted, efron(weight), 1.0)
        weighted = x * weight[:, None]
        mean = efron(weighted) / total[:, None]
        spread = efron(weighted[:, None] * x[:, :, None]) / total[:, None, None] - mean[:, None] * mean[:, :, None]
        likelihood = ((risk[:, self.events] - np.log(total)) * counted).sum(axis=1)
        return likelihood, (x[..., self.events] - mean) * counted[:, None], spread * counted[:, None, None]

    def _separated(self) -> Bools:
        """Whether every event has the highest marker of those at risk, or every event the lowest."""
        result = np.zeros(len(self.x), bool)
        for marker in (self.x[:, 0], -self.x[:, 0]):
            highest = np.maximum.accumulate(np.where(self.known, marker, -np.inf), axis=1)[:, self.last]
            result |= ((marker[:, self.events] >= highest) | ~self.counted).all(axis=1)
        return result

    def _maximised(self, reason: NDArray[np.object_]) -> CoxFits:
        """Newton's method, in the cells without a `reason`.

        Along a coefficient that has no finite estimate the information fades, and the fit then goes on without that
        direction. The other coefficients reach their limits, as they do in R's coxph.
        """
        shape = self.x.shape[:2]
        beta, step, se = np.zeros(shape), np.zeros(shape), np.full(shape, np.nan)
        best = np.full(len(beta), -np.inf)
        redundant, flat = np.zeros(shape, bool), np.zeros(shape, bool)
        active = np.flatnonzero(reason == "")
        for iteration in range(_MAX_ITERATIONS):
            if not active.size:
                break
            likelihood, residuals, spread = self._terms(beta[active] + step[active], active)
            better = likelihood >= best[active] - 1e-9
            step[active[~better]] /= 2
            cells = active[better]
            variance, flat[cells] = _inverse(spread[better].sum(axis=-1))
            if not iteration:
                redundant = flat.copy()
            beta[cells] += step[cells]
            best[cells] = likelihood[better]
            newton = np.einsum("ctu,cu->ct", variance, residuals[better].sum(axis=-1))
            step[cells] = newton / np.maximum(1, np.abs(newton).max(axis=1, keepdims=True) / 5)
            done = np.abs(newton).max(axis=1) < 1e-9
            se[cells[done]] = np.sqrt(np.einsum("ctt->ct", variance[done]))
            active = np.delete(active, np.flatnonzero(better)[done])
        se[flat] = np.nan
        return CoxFits(np.where(np.isnan(se), np.nan, beta), se, self.sd, reason, beta, redundant, flat & ~redundant)

    def weights(self) -> Floats:
        """As `CoxFits.weights`, for a model whose first term is a covariate like the others."""
        return self._maximised(np.full(len(self.x), "", dtype=object)).weights

    def fit(self) -> CoxFits:
        reason = np.full(len(self.x), "", dtype=object)
        reason[self._separated()] = SEPARATION
        reason[~self.varies[:, 0]] = CONSTANT
        reason[~self.counted.any(axis=1)] = NO_EVENTS
        fits = self._maximised(reason)
        failed = np.isnan(fits.se[:, 0]) | (fits.unbounded.any(axis=1) & (fits.se[:, 0] > _WIDEST_SE))
        reason[failed & (reason == "")] = DIVERGES
        reason[fits.redundant[:, 0]] = COLLINEAR
        fits.beta[failed] = fits.se[failed] = np.nan
        return fits

    def drift(self, beta: Floats) -> tuple[float, bool]:
        """Test proportional hazards for the first cell's marker: p, and whether its effect fades with time.

        This is Grambsch and Therneau's score test for a coefficient that changes with the rank of the event time.
        """
        _, residuals, spread = (terms[0] for terms in self._terms(beta[None], np.array([0])))
        rank = -np.cumsum(self.counted[0]).astype(np.float64)
        tie = np.unique(self.first, return_inverse=True)[1]
        rank = (np.bincount(tie, rank * self.counted[0]) / np.maximum(np.bincount(tie, self.counted[0]), 1))[tie]
        rank -= rank[self.counted[0]].mean()
        score, shared = residuals[0] @ rank, spread[0] @ rank
        variance = spread[0, 0] @ rank**2 - shared @ _inverse(spread.sum(axis=-1)[None])[0][0] @ shared
        p = float(scipy.special.chdtrc(1, score**2 / variance)) if variance > 1e-9 else np.nan
        return p, bool(score * beta[0] < 0)


def concordance(risk: Floats, time: Floats, event: Bools) -> float:
    """Harrell's C: of the pairs where one subject is known to have had the event first, the share ranked right."""
    right = pairs = 0.0
    events = np.flatnonzero(event)
    for some in np.array_split(events, 1 + events.size * time.size // 2_000_000):
        outlived = (time > time[some, None]) | ((time == time[some, None]) & ~event)
        right += float((np.sign(risk[some, None] - risk) * outlived).sum())
        pairs += float(outlived.sum())
    return (1 + right / pairs) / 2 if pairs else np.nan
