"""One question asked under many specifications: effects on one scale, and one test over all of them.

The specifications differ in their covariates and in whom they can use, so no shuffle of labels serves them all.
Instead each person's share of the score gets a random sign, the same in every specification (Hemerik, Goeman and
Finos 2020). That keeps the ties between specifications, and holds where spreads differ. Values come as (record, cell).
"""

from typing import NamedTuple

import numpy as np

from hrv_core._base import Bools, Floats
from hrv_core._stats import special
from hrv_core._stats.cox_search import expected_events
from hrv_core._stats.draws import signs
from hrv_core._stats.groups import hedges_factor, ranks, tidy
from hrv_core._stats.layout import Layout, Sample, arrange
from hrv_core._stats.linear import LinearModel
from hrv_core._stats.logrank import log_rank_scores
from hrv_core._stats.multiplicity import PERMUTATIONS

_BATCH = 100  # resamples at a time, which bounds the memory


class Evidence(NamedTuple):
    """Standardised scores, as (term, cell), and each person's share of them, as (term, person, cell)."""

    scores: Floats
    shares: Floats


class Sized(NamedTuple):
    """An effect and its 95% interval, per cell."""

    effect: Floats
    low: Floats
    high: Floats


def _by_person(shares: Floats, block: int) -> Floats:
    """Adds up the last axis within each person."""
    return shares.reshape(*shares.shape[:-1], -1, block or 1).sum(axis=-1)


def _evidence(model: LinearModel) -> Evidence:
    # A residual is smaller than its error by what the covariates' model has taken.
    leverage = (model.basis[: -model.terms] ** 2).sum(axis=0)
    if not model.block:
        leverage += 1 / np.maximum(model.count, 1)[:, None]
    errors = model.null_residuals / np.sqrt(np.maximum(1 - leverage, 1e-9))
    shares = _by_person(model.tested_basis * errors, model.block)
    variances, axes = np.linalg.eigh(np.einsum("tcp,ucp->ctu", shares, shares))
    spreads = np.sqrt(np.where(variances > 1e-12 * variances[:, -1:], variances, np.inf))
    whitening = np.einsum("cte,ce,cue->ctu", axes, 1 / spreads, axes)
    return Evidence(np.einsum("ctu,uc->tc", whitening, model.scores), np.einsum("ctu,ucp->tpc", whitening, shares))


def _ranked(sample: Sample) -> Floats:
    """Persons' values are first taken from their own mean, which for pairs gives Wilcoxon's signed ranks."""
    if not sample.paired:
        return ranks(tidy(sample.values))
    aligned = sample.by_person - sample.by_person.mean(axis=1, keepdims=True)
    return ranks(tidy(aligned.reshape(sample.values.shape)))


def _error(model: LinearModel, robust: bool) -> tuple[Floats, Floats]:
    """The standard error of the last term's coefficient, and its degrees of freedom."""
    if model.block < 3 or model.terms > 1:
        return model.standard_error(robust), model.freedom
    # Persons' slopes differ, which the pooled error would overlook.
    persons = np.where(model.testable & (model.count > model.block), model.count / model.block, np.nan)
    squares = (_by_person(model.tested_basis[-1] * model.residuals, model.block) ** 2).sum(axis=1)
    length = np.where(model.testable, model.lengths[-1], np.nan)
    return np.sqrt(squares * persons / (persons - 1)) / length, persons - 1


def between_groups(values: Floats, layout: Layout, test: str, pair: tuple[int, int] | None) -> tuple[Sized, Evidence]:
    """The first group of `pair` less the second, or with None the rise from each group to the next, in SDs.

    The SD is the one within the groups before any adjustment, so that an adjustment shows as a smaller effect. Among
    three or more groups the interval is Scheffé's, which allows for the pair having been picked.
    """
    sample = arrange(values, layout)
    scores = _ranked(sample) if test == "ranksum" else sample.values
    tested: Floats
    if pair is None:
        tested = sample.groups[None].astype(np.float64)
    else:
        others = [group for group in range(sample.k) if group not in pair]
        tested = sample.members[[*others, pair[0]]]
    model = LinearModel(scores, tested, sample.covariates, sample.block)
    plain = LinearModel(scores, tested, sample.covariates[:0], sample.block) if sample.adjusted else model
    # With one degree of freedom, Hedges' factor is 0.
    per_sd = hedges_factor(np.maximum(plain.freedom, 2)) / (plain.residual_sd * np.sqrt(2 if sample.paired else 1))
    error, freedom = _error(model, robust=test == "welch")
    margin = error * np.sqrt(model.terms * special.fdtri(model.terms, freedom, 0.95))
    middle = model.coefficient
    return Sized(middle * per_sd, (middle - margin) * per_sd, (middle + margin) * per_sd), _evidence(model)


def among_groups(eta_squared: Floats, p: Floats, groups: int) -> Sized:
    """Cohen's f, the SD of the groups' means in SDs within them. Its lower limit is above 0 just where p < 0.05.

    The interval is that of the noncentral χ² which has the same p, so it suits any test. As the test has one tail, it
    leaves out 5% below and 2.5% above.
    """
    f = np.sqrt(eta_squared / np.maximum(1 - eta_squared, 1e-12))
    freedom = groups - 1
    chi2 = np.maximum(special.chdtri(freedom, np.maximum(p, 1e-300)), 1e-12)

    def limit(share: float) -> Floats:
        reached = special.chdtr(freedom, chi2) > share
        return f * np.sqrt(np.where(reached, special.chndtrinc(chi2, freedom, share), 0) / chi2)

    return Sized(f, limit(0.95), np.maximum(limit(0.025), f))


def with_a_column(values: Floats, x: Floats, covariates: Floats) -> Evidence:
    """On the ranks of all three. Covariates come as (record, term)."""
    terms = ranks(np.column_stack([x, covariates])).T
    return _evidence(LinearModel(ranks(tidy(values)), terms[:1], terms[1:]))


def with_an_outcome(values: Floats, time: Floats, event: Bools, covariates: Floats) -> Evidence:
    """The Cox score: the values against the events that the covariates, as (record, term), do not explain."""
    known = np.asarray(np.isfinite(covariates).all(axis=1))
    excess: Floats = np.zeros(time.size)
    if covariates.shape[1]:
        excess[known] = event[known] - expected_events(time[known], event[known], covariates[known].T)
    else:
        excess = log_rank_scores(time, event)
    return _evidence(LinearModel(np.where(known[:, None], values, np.nan), excess[None], np.nan_to_num(covariates).T))


class Joint(NamedTuple):
    p: float  # of the median score, against no effect under any specification
    p_corrected: Floats  # of each cell, for having tried them all


def jointly(evidence: Evidence, raw_p: Floats, seed: int, permutations: int = PERMUTATIONS) -> Joint:
    """Over the cells that have a `raw_p`. With one term the median keeps its sign, so opposite effects cancel."""
    tested = np.isfinite(raw_p)
    flips = signs(np.random.default_rng(seed), permutations, evidence.shares.shape[1])
    shares = evidence.shares[..., tested]

    def sizes_of(scores: Floats) -> Floats:
        return scores[0] if len(scores) == 1 else np.linalg.norm(scores, axis=0)

    medians, maxima = [], []
    for some in np.array_split(flips, 1 + permutations // _BATCH):
        sizes = sizes_of(some @ shares)
        medians.append(np.abs(np.median(sizes, axis=1)))
        maxima.append(np.abs(sizes).max(axis=1))

    def share_beating(resampled: list[Floats], observed: Floats) -> Floats:
        to_beat = np.abs(observed) * (1 - 1e-9)  # so that rounding cannot break a tie
        beaten = permutations - np.searchsorted(np.sort(np.concatenate(resampled)), to_beat)
        return (beaten + 1) / (permutations + 1)

    observed = sizes_of(evidence.scores[:, tested])
    corrected = np.full(raw_p.size, np.nan)
    corrected[tested] = share_beating(maxima, observed)
    return Joint(float(share_beating(medians, np.median(observed, keepdims=True))[0]), np.maximum(corrected, raw_p))
