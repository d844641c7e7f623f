"""Kaplan-Meier curves, log-rank tests and the search for a cut-off."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy  # loads scipy.special on first use

from hrv_core._base import Bools, Floats, Ints, one_at_a_time

_LEAST_SHARE = 0.1
_LAUSEN_PEAK = 1.08014  # below this b the approximation falls again, which a p-value cannot


@dataclass(frozen=True)
class Curve:
    """Steps from time 0, with Greenwood's log-log 95% band, and the points where subjects were censored."""

    time: Floats
    survival: Floats
    low: Floats
    high: Floats
    censored_time: Floats
    censored_survival: Floats


def kaplan_meier(time: Floats, event: Bools) -> Curve:
    # SciPy's band warns wherever the curve is at 0 or 1, and a warning cannot be silenced safely among threads.
    steps = np.unique(time)
    at_risk = numbers_at_risk(time, steps)
    events = np.bincount(np.searchsorted(steps, time[event]), minlength=steps.size)
    survival = np.cumprod(1 - events / at_risk)
    with np.errstate(divide="ignore", invalid="ignore"):
        spread = np.sqrt(np.cumsum(events / (at_risk * (at_risk - events)))) / -np.log(survival)
        low, high = (survival ** np.exp(sign * scipy.special.ndtri(0.975) * spread) for sign in (1, -1))
    censored = np.isin(steps, time[~event])
    return Curve(
        np.r_[0, steps], np.r_[1, survival], np.r_[1, low], np.r_[1, high], steps[censored], survival[censored]
    )


def numbers_at_risk(time: Floats, when: Floats) -> Ints:
    return time.size - np.searchsorted(np.sort(time), when)


def _risk_table(time: Floats, event: Bools) -> tuple[Floats, Floats, Floats]:
    """Each event time, its hazard, and the factor that turns n₁·n₂ into its log-rank variance."""
    times, events = np.unique(time[event], return_counts=True)
    at_risk = numbers_at_risk(time, times).astype(np.float64)
    return times, events / at_risk, events * (at_risk - events) / (at_risk**2 * np.maximum(at_risk - 1, 1))


def log_rank_scores(time: Floats, event: Bools) -> Floats:
    """Each subject's observed less expected events. Weighted by a marker, they sum to the Cox score."""
    times, hazard, _ = _risk_table(time, event)
    return event - np.insert(np.cumsum(hazard), 0, 0.0)[np.searchsorted(times, time, "right")]


def score_statistic(markers: Floats, scores: Floats) -> Callable[[Floats], Floats]:
    """The standardised Cox score per (arrangement of the log-rank scores, cell), for markers as (cell, subject)."""
    known = np.isfinite(markers)
    centred = np.nan_to_num(markers - np.nansum(markers, axis=1, keepdims=True) / np.maximum(known.sum(1), 1)[:, None])
    spread = np.sqrt((centred**2).sum(axis=1) * (scores @ scores) / max(scores.size - 1, 1))
    weights = centred.T / np.where(spread > 0, spread, np.inf)
    return lambda arrangements: arrangements @ weights


def log_rank(time: Floats, event: Bools, arm: Ints) -> tuple[float, float]:
    """χ² and p for any number of arms; NaN if the arms were never at risk together at an event."""
    times, _, factor = _risk_table(time, event)
    arms = np.unique(arm)
    at_risk = np.array([numbers_at_risk(time[arm == k], times) for k in arms], dtype=np.float64)
    scores = log_rank_scores(time, event)
    excess = np.array([scores[arm == k].sum() for k in arms])
    variance = np.diag((at_risk * at_risk.sum(axis=0)) @ factor) - (at_risk * factor) @ at_risk.T
    freedom = np.linalg.matrix_rank(variance, tol=1e-9)
    if not freedom:
        return math.nan, math.nan
    chi2 = float(excess @ np.linalg.pinv(variance, rcond=1e-10) @ excess)
    return chi2, float(scipy.special.chdtrc(freedom, chi2))


def cutoff_profile(values: Floats, time: Floats, event: Bools) -> tuple[Floats, Floats]:
    """The observed values that leave at least 10% on each side, and the log-rank χ² of `value ≤ cutoff` at each."""
    order = np.argsort(values, kind="stable")
    values, time, event = values[order], time[order], event[order]
    n_low = np.flatnonzero(np.diff(values) > 0) + 1
    n_low = n_low[np.minimum(n_low, values.size - n_low) >= _LEAST_SHARE * values.size - 1e-9]
    times, _, factor = _risk_table(time, event)
    variance = np.zeros(n_low.size)
    for some in np.array_split(np.arange(times.size), 1 + times.size * time.size // 1_000_000):
        low = np.cumsum(time >= times[some, None], axis=1, dtype=np.float64)
        variance += factor[some] @ (low[:, n_low - 1] * (low[:, -1:] - low[:, n_low - 1]))
    excess = np.cumsum(log_rank_scores(time, event))[n_low - 1]
    usable = variance > 1e-12
    return values[n_low - 1][usable], excess[usable] ** 2 / variance[usable]


def corrected_cutoff_p(chi2: float) -> float:
    """Lausen and Schumacher's (1992) p for the largest χ² between the 10th and 90th percentile."""
    b = max(math.sqrt(chi2), _LAUSEN_PEAK)
    odds = ((1 - _LEAST_SHARE) / _LEAST_SHARE) ** 2
    approximation = math.exp(-b * b / 2) / math.sqrt(2 * math.pi) * (4 / b + (b - 1 / b) * math.log(odds))
    return min(1.0, max(approximation, float(scipy.special.chdtrc(1, chi2))))


def corrected_chi2(p: float) -> float:
    """The χ² whose corrected p is `p`."""
    with one_at_a_time:
        from scipy import optimize

    return float(optimize.brentq(lambda chi2: corrected_cutoff_p(chi2) - p, 1, 100))
