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
COLLINEAR = "The covariates are constant or repeat each other or the marker, so their effects cannot be told apart."
DIVERGES = (
    "Complete separation: the marker and covariates together order the events perfectly, so no estimate is finite."
)

Z_95 = NormalDist().inv_cdf(0.975)

_MAX_ITERATIONS = 40


@dataclass(frozen=True)
class CoxFits:
    """Per cell. Coefficients are per SD, as (cell, term) with the marker first, and NaN where there is a `reason`."""

    beta: Floats
    se: Floats
    sd: Floats
    reason: NDArray[np.object_]

    @property
    def p(self) -> Floats:
        return 2 * scipy.special.ndtr(-np.abs(self.beta / self.se))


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

    def fit(self) -> CoxFits:
        n_cells, n_terms, _ = self.x.shape
        reason = np.full(n_cells, "", dtype=object)
        reason[self._separated()] = SEPARATION
        reason[~self.varies[:, 0]] = CONSTANT
        reason[~self.counted.any(axis=1)] = NO_EVENTS

        beta, se = np.zeros((n_cells, n_terms)), np.full((n_cells, n_terms), np.nan)
        step, best = np.zeros(beta.shape), np.full(n_cells, -np.inf)
        active = np.flatnonzero(reason == "")
        for iteration in range(_MAX_ITERATIONS):
            if not active.size:
                break
            likelihood, residuals, spread = self._terms(beta[active] + step[active], active)
            better = likelihood >= best[active] - 1e-9
            step[active[~better]] /= 2
            information = spread.sum(axis=-1)
            singular = better & (np.linalg.eigvalsh(information)[:, 0] < 1e-9)
            reason[active[singular]] = DIVERGES if iteration else COLLINEAR
            moved = better & ~singular
            cells, variance = active[moved], np.linalg.inv(information[moved])
            beta[cells] += step[cells]
            best[cells] = likelihood[moved]
            newton = np.einsum("ctu,cu->ct", variance, residuals[moved].sum(axis=-1))
            step[cells] = newton / np.maximum(1, np.abs(newton).max(axis=1, keepdims=True) / 5)
            done = np.abs(newton).max(axis=1) < 1e-9
            se[cells[done]] = np.sqrt(np.einsum("ctt->ct", variance[done]))
            active = np.setdiff1d(active[~singular], cells[done])
        reason[active] = DIVERGES
        return CoxFits(np.where(np.isnan(se), np.nan, beta), se, self.sd, reason)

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
        variance = spread[0, 0] @ rank**2 - shared @ np.linalg.solve(spread.sum(axis=-1), shared)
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
