"""The public `cox` and `best_cutoff`."""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import scipy  # loads scipy.special on first use
from numpy.typing import ArrayLike

from hrv_core._base import Bools, Floats, InputError, counted, listed
from hrv_core._stats import cutoffs
from hrv_core._stats.cells import DatesError
from hrv_core._stats.columns import categories, check_seed, column, mistaken_categories, terms
from hrv_core._stats.cox_model import CONSTANT, NO_EVENTS, Z_95, CoxModel, concordance
from hrv_core._stats.follow_up import are_packed_dates, like_dates, without_outcome

_FEW_EVENTS = 10
_MANY_LEFT_OUT = 0.1
_Profile = tuple[Floats, Floats]
_Correcting = Callable[[Floats, Floats, Bools], cutoffs.Correction]
_NO_DATES = (
    "time holds calendar dates, and must be the length of each subject's follow-up. Subtract each one's start: "
    "pd.to_datetime(end) - pd.to_datetime(start)."
)


@dataclass(frozen=True, kw_only=True)
class _Result:
    n: int
    events: int
    left_out: int
    reason: str = ""
    warning: str = ""


@dataclass(frozen=True)
class CoxResult(_Result):
    hr: float = math.nan
    hr_low: float = math.nan
    hr_high: float = math.nan
    p: float = math.nan
    c_index: float = math.nan


@dataclass(frozen=True)
class CutoffResult(_Result):
    cutoff: float = math.nan
    chi2: float = math.nan
    p_naive: float = math.nan
    p_corrected: float = math.nan


def few_events_warning(events: int, terms: int = 1) -> str:
    if not 0 < events < _FEW_EVENTS * terms:
        return ""
    advice = f"about {_FEW_EVENTS} are needed for each term of a model"
    return f"Only {counted(events, 'event')}: {advice}, so read the estimates and p-values with caution."


def without_events(columns: Mapping[str, Sequence[str]], event: Bools) -> str:
    """A sentence on the categories in which nobody had an event, if any. Each column has a label a subject."""
    empty = []
    for name, labels in columns.items():
        with_events = {label for label, had in zip(labels, event, strict=True) if had}
        empty += [f"{name} “{label}”" for label in sorted(set(labels) - with_events)]
    if not empty or not event.any():
        return ""
    which = "that category has" if len(empty) == 1 else "those categories have"
    return (
        f"There is no event among those with {listed(empty, 8)}, so {which} no finite hazard ratio against the "
        "others. The marker's hazard ratio rests on the other subjects."
    )


def hazard_ratios(beta: Floats, se: Floats) -> Floats:
    """The hazard ratio and its 95% Wald interval, along a new first axis; NaN beyond the range of a float."""
    logs = np.array([beta, beta - Z_95 * se, beta + Z_95 * se])
    return np.exp(np.where(np.abs(logs) < 700, logs, np.nan))


def _follow_up(time: ArrayLike) -> Floats:
    try:
        found = column("time", time)
    except DatesError:
        raise InputError(_NO_DATES) from None
    if are_packed_dates(found):
        raise InputError(_NO_DATES)
    return found


def _on_incomplete(incomplete: Bools, what: str) -> str:
    if incomplete.sum() <= _MANY_LEFT_OUT * incomplete.size:
        return ""
    return f"Left out for a missing {what}: {incomplete.sum():,} of {counted(incomplete.size, 'subject')}."


def _complete_rows(
    values: ArrayLike, time: ArrayLike, event: ArrayLike, covariates: Any = None
) -> tuple[Floats, Floats, Bools, Floats, _Result]:
    x, t, e = column("values", values), _follow_up(time), column("event", event)
    if not x.size == t.size == e.size:
        raise InputError(f"values, time and event must be equally long, not {x.size}, {t.size} and {e.size}.")
    if (t < 0).any():
        raise InputError(f"Follow-up times cannot be negative, but the one at position {np.argmax(t < 0)} is.")
    if not np.isin(e[~np.isnan(e)], (0, 1)).all():
        raise InputError("event must be 1 or True for an event, and 0 or False for censoring. Recode other values.")
    others, kept = terms(covariates, x.size, ~np.isnan(x + t + e))
    events = int(e[kept].sum())
    doubts = [like_dates(t), without_outcome(~np.isnan(t), e), *mistaken_categories(covariates)]
    if any(doubts):  # these may bias the result, and an attribute is easily overlooked
        warnings.warn(" ".join(filter(None, doubts)), stacklevel=3)
    sentences = (
        *doubts,
        _on_incomplete(~kept & ~np.isnan(t + e), "value" if covariates is None else "value or covariate"),
        few_events_warning(events, 1 + others.shape[1]),
        without_events(categories(covariates, kept), e[kept] == 1),
    )
    warning = " ".join(filter(None, sentences))
    counts = _Result(n=int(kept.sum()), events=events, left_out=int((~kept).sum()), warning=warning)
    return x[kept], t[kept], e[kept] == 1, others[kept].T, counts


def cox(values: ArrayLike, time: ArrayLike, event: ArrayLike, covariates: Any = None) -> CoxResult:
    """Cox regression on the untransformed values, with Efron's ties.

    Args:
        values: One marker value per subject. Subjects with a NaN in any argument are left out.
        time: The length of each follow-up, as numbers or time spans. A censored subject needs one too.
        event: 1 or True for an event, 0 or False for censoring.
        covariates: A DataFrame, column, array or dict to adjust for. Text and categories become dummies, and rows
            are matched by position. The hazard ratio and p are then the marker's, and `c_index` the whole model's.

    Returns:
        `hr` per unit with its 95% Wald interval `hr_low` and `hr_high`, `p`, Harrell's `c_index`, and the counts
        `n`, `events` and `left_out`. With no events, a constant marker or complete separation, the estimates are NaN
        and `reason` says why. `warning` says if events are few, or if a category has none. The marker then still
        has its hazard ratio, as in R's coxph. It also names what may bias the result, such as subjects without a
        time, and that is a warning of Python's too.

    Raises:
        InputError: A time is negative or a date, an event is coded otherwise, or the lengths differ.

    Examples:
        >>> round(cox([1, 3, 2, 4], time=[5, 8, 9, 12], event=[1, 1, 1, 0]).hr, 3)
        0.324
    """
    x, t, e, others, counts = _complete_rows(values, time, event, covariates)
    fit = CoxModel(x[None], t, e, others).fit()
    if fit.reason[0]:
        return replace(CoxResult(**vars(counts)), reason=fit.reason[0])
    hr, low, high = map(float, hazard_ratios(fit.beta / fit.sd, fit.se / fit.sd)[:, 0, 0])
    risk = x if fit.beta[0, 0] >= 0 else -x
    if len(others):
        risk = (np.vstack([x, others]).T * fit.weights).sum(axis=1)
    c_index = concordance(risk, t, e)
    if math.isnan(hr + low + high):
        counts = replace(counts, reason="The hazard ratio per unit is beyond the range of a float. Rescale the values.")
    return CoxResult(hr, low, high, float(fit.p[0, 0]), c_index, **vars(counts))


def best_cutoff(values: ArrayLike, time: ArrayLike, event: ArrayLike, seed: int = 1) -> CutoffResult:
    """The observed value at which `value ≤ cutoff` has the largest log-rank χ², leaving 10% on each side.

    Arguments, errors, counts, `reason` and `warning` are as in `cox`. `seed` is for the shuffles.

    Returns:
        `cutoff`, `chi2`, `p_naive`, and `p_corrected` for the search. Report the latter. With under 100 subjects or
        under 10 events it comes from 2,000 shuffles of the outcomes, and so is at least 0.0005. Otherwise it is
        Lausen and Schumacher's (1992).

    Examples:
        >>> best_cutoff([1, 2, 3, 4, 5, 6], time=[2, 1, 3, 9, 8, 7], event=[1, 1, 1, 0, 1, 0]).cutoff
        2.0
    """
    check_seed(seed)
    x, t, e, _, counts = _complete_rows(values, time, event)
    return _search(x, t, e, counts, cutoffs.profile(x, t, e), partial(cutoffs.correction, seed=seed))


def searched_cutoff(
    values: Floats, time: Floats, event: Bools, profile: _Profile, correction: _Correcting
) -> CutoffResult:
    """`best_cutoff`, for a caller who keeps the profile and the shuffles, and has left out whoever is incomplete."""
    events = int(event.sum())
    counts = _Result(n=values.size, events=events, left_out=0, warning=few_events_warning(events))
    return _search(values, time, event, counts, profile, correction)


def _search(
    x: Floats, t: Floats, e: Bools, counts: _Result, profile: _Profile, correction: _Correcting
) -> CutoffResult:
    tried, chi2 = profile
    if not tried.size:
        reason = "No cut-off leaves 10% of the subjects, still at risk at an event, on each side."
        if not e.any():
            reason = NO_EVENTS
        elif np.ptp(x) == 0:
            reason = CONSTANT
        return replace(CutoffResult(**vars(counts)), reason=reason)
    cutoff, best = float(tried[chi2.argmax()]), float(chi2.max())
    naive = float(scipy.special.chdtrc(1, best))
    return CutoffResult(cutoff, best, naive, correction(x, t, e).p(best), **vars(counts))
