"""The measures on noise of known structure, and asleep against awake (Muñoz-Diosdado and Gálvez-Coyt)."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from hrv_core._analysis import notes
from hrv_core._analysis.analysis import Analysis
from hrv_core._analysis.comparison import Comparison
from hrv_core._analysis.result import Tabular, fixed_text
from hrv_core._cohort import Cohort
from hrv_core._errors import InputError
from hrv_core._measures.grid import Grid
from hrv_core._measures.registry import MEASURES, WITH_TOLERANCE
from hrv_core._measures.undefined import Reason
from hrv_core._measures.window import Stretch
from hrv_core._noise import power_law_noise, spectral_exponent, white_noise_sampen
from hrv_core._settings.settings import BEAT_RULES
from hrv_core._stats.groups import GroupStatistic, moments
from hrv_core._types import Floats
from hrv_core._words import listed, number, p_text

BETAS = np.arange(21) / 10
PHASES = {"centre": "Whole recording", "sleep": "Asleep", "wake": "Awake"}

_LONGEST = 10_000
_LENGTHS = [100, 200, 500, 1000, 2000, 5000, 10_000]


def _noise(beta: float, seed: tuple[int, ...], length: int | None) -> Stretch:
    return Stretch(power_law_noise(beta, length or _LONGEST, np.random.default_rng(seed)))


def _on_noise(analysis: Analysis, grid: Grid, betas: Floats, repeats: int) -> Floats:
    """As (repeat, β, *axes). Every β gets the same random numbers, which smooths the curve."""
    seed = analysis.settings.seed
    sources = [partial(_noise, beta, (seed, k)) for k in range(repeats) for beta in betas]
    key = "noise", seed, betas.tobytes(), repeats, grid.key
    values = analysis.cache.get(key, lambda: analysis.measure_series(sources, grid)).values
    return values.reshape(repeats, betas.size, *values.shape[1:])


class Signals(Tabular):
    """Rows of β, position and value."""


def signals(analysis: Analysis) -> Signals:
    length = min(analysis.settings.N or _LONGEST, 1000)
    parts = (
        dict(beta=beta, beat=np.arange(1, length + 1), value_ms=_noise(beta, (analysis.settings.seed, 0), length).rr_ms)
        for beta in (0, 1, 2)
    )
    return Signals(
        title="Noise with a spectrum of 1/f^β",
        sentence="These three have the same mean and SD. The larger β is, the more each value follows from the last.",
        simulated=True,
        preparation="Noise with a mean of 800 ms and an SD of 50 ms.",
        rows=pd.concat(map(pd.DataFrame, parts), ignore_index=True),
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class BetaCurve(Tabular):
    """Rows of the noise's curve, which have no recording, and then a row for each recording."""

    label: str
    cohort: Cohort
    closed_form: float


def beta_curve(analysis: Analysis) -> BetaCurve:
    length = min(analysis.settings.N or _LONGEST, _LONGEST)
    analysis = analysis.changed(N=length)
    cohort, settings, measure = analysis.cohort, analysis.settings, MEASURES[analysis.settings.measure]
    repeats = int(np.clip(20_000 // length, 3, 20))
    _, mean, variance = moments(_on_noise(analysis, analysis.grid(), BETAS, repeats))
    measured = analysis.measure()
    if np.isnan(mean).all():
        raise InputError(f"{measure.label} is undefined on the noise at these settings. Raise r or N, or change m.")
    stretches = (analysis.windows(member.recording)(length) for member in cohort.members)
    betas = np.array([np.nan if isinstance(s, Reason) else spectral_exponent(s.rr_ms) for s in stretches])
    exact = white_noise_sampen(settings.r) if (settings.measure, settings.r_unit) == ("sampen", "sd") else np.nan
    placed = betas[np.isfinite(betas)]
    curve = pd.DataFrame(dict(recording="", group="", beta=BETAS, value=mean, sd=np.sqrt(variance)))
    own = pd.DataFrame(dict(recording=cohort.names, group=cohort.group_of, beta=betas, value=measured.values))
    return BetaCurve(
        title=f"{measure.label} against β, on simulated noise and on the recordings",
        detail=fixed_text(settings, [settings.measure]),
        sentence=(
            f"{measure.label} is {number(mean[0])} on white noise"
            + f" (in closed form, {exact:.3f})" * bool(np.isfinite(exact))
            + f", {number(mean[10])} at β = 1 and {number(mean[20])} at β = 2."
            + (f" The recordings' median β is {np.median(placed):.2f}." if placed.size else "")
        ),
        notes=(
            f"The curve is the mean ± SD of {repeats} signals. A recording's β comes from its slow fluctuations, so "
            "breathing, ectopic beats and coarse sampling move it off the curve.",
            *notes.left_out(cohort, measured),
        ),
        simulated=cohort.simulated,
        rows=pd.concat([curve, own], ignore_index=True),
        label=measure.with_unit,
        cohort=cohort,
        closed_form=exact,
    )


class LengthCurves(Tabular):
    """A row for each entropy and N."""


def length_curves(analysis: Analysis) -> LengthCurves:
    names = [name for name, measure in MEASURES.items() if measure.is_entropy]
    values = _on_noise(analysis, analysis.grid(measure=names, N=_LENGTHS), np.array([0.0, 1.0]), repeats=4)
    _, mean, _ = moments(values)
    rows = pd.DataFrame(
        dict(beta=beta, measure=MEASURES[name].label, N=length, value=value, percent_of_longest=100 * value / curve[-1])
        for beta, curves in enumerate(np.where(mean == 0, np.nan, mean))
        for name, curve in zip(names, curves, strict=True)
        for length, value in zip(_LENGTHS, curve, strict=True)
    )
    drift = (
        (rows.query("N == 500").set_index("measure")["percent_of_longest"] - 100)
        .abs()
        .groupby("measure")
        .max(skipna=False)
        .dropna()
    )
    return LengthCurves(
        title="Each entropy against N, as a share of its value at N = 10,000",
        detail=fixed_text(analysis.settings, WITH_TOLERANCE, ["N"]),
        sentence=(
            f"Between N = 500 and 10,000, {drift.idxmin()} moves least, by up to {drift.min():.0f}%, and "
            f"{drift.idxmax()} "
            f"most, by {drift.max():.0f}%. Only a flat measure can compare recordings of different length."
        ),
        notes=("Each point is the mean of 4 signals. A missing point is undefined on all of them.",),
        simulated=True,
        preparation="Noise with a mean of 800 ms and an SD of 50 ms.",
        rows=rows,
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class SleepAndWake(Tabular):
    """A row for each recording and phase, with the hours that the phase covers."""

    label: str
    cohort: Cohort
    phases: dict[str, tuple[float, float, float]]  # per phase: both groups' means, and Student's p


class Segments(SleepAndWake):
    """The same, to be drawn as the hours that were chosen."""


def sleep_and_wake(comparison: Comparison) -> SleepAndWake:
    cohort, first, settings = comparison.analysis.cohort, comparison.in_first, comparison.analysis.settings
    tables, summary, remarks = [], {}, []
    for window, phase in reversed(PHASES.items()):  # the cheap ones first, in case there is nothing to show
        analysis = comparison.analysis.changed(window=window, N=None)
        measured = analysis.measure()
        if measured.reasons.all():
            raise InputError(f"{notes.nothing_defined(cohort, measured)} Day-long recordings are in nsr2db and chf2db.")
        values = measured.values[:, None]
        means = (float(moments(values[group])[1][0]) for group in (first, ~first))
        summary[phase] = (next(means), next(means), float(GroupStatistic(values, "student").p(first)[0]))
        begin, end = (
            np.transpose([analysis.windows(member.recording).series().span_s for member in cohort.members]) / 3600
        )
        tables.append(
            pd.DataFrame(
                dict(
                    recording=cohort.names,
                    group=cohort.group_of,
                    phase=phase,
                    value=measured.values,
                    from_h=begin,
                    to_h=end,
                )
            )
        )
        remarks += notes.left_out(cohort, measured)
    measure, summary = MEASURES[settings.measure], dict(reversed(summary.items()))
    parts = [
        f"{phase.lower()} {number(a)} against {number(b)} (p = {p_text(p)})" for phase, (a, b, p) in summary.items()
    ]
    return SleepAndWake(
        title=f"{measure.label} over the whole recording, 6 hours asleep and 6 awake",
        detail=fixed_text(settings, [settings.measure], ["N"]),
        sentence=(
            f"Mean {measure.label} in {comparison.first} against {comparison.second}, by Student's t-test: "
            f"{listed(parts)}."
        ),
        notes=(*dict.fromkeys(remarks), *notes.on_cohort(comparison.analysis)),
        simulated=cohort.simulated,
        rows=pd.concat(tables[::-1], ignore_index=True),
        label=measure.with_unit,
        cohort=cohort,
        phases=summary,
        preparation=f"{BEAT_RULES[settings.beats]}; all intervals of each phase.",
    )


def segments(comparison: Comparison) -> Segments:
    sentence = "Sleep is the 6 hours with the slowest heart, and wake the 6 with the fastest. No clock is used."
    result = Segments(**vars(sleep_and_wake(comparison)))
    return replace(result, title="The hours taken from each recording", detail="", sentence=sentence, notes=())
