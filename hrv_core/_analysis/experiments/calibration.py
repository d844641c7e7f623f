"""The measures on noise of known structure (Muñoz-Diosdado and Gálvez-Coyt)."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from hrv_core._analysis import Analysis, Tabular, fixed_text, notes
from hrv_core._base import Floats, InputError, number
from hrv_core._data import Cohort, power_law_noise, spectral_exponent, white_noise_sampen
from hrv_core._measures import MEASURES, WITH_TOLERANCE, Grid, Reason, Stretch
from hrv_core._stats import moments

BETAS = np.arange(21) / 10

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
    sentence = f"{measure.label} is {number(mean[0])} on white noise"
    if np.isfinite(exact):
        sentence += f" (in closed form, {exact:.3f})"
    sentence += f", {number(mean[10])} at β = 1 and {number(mean[20])} at β = 2."
    if placed.size:
        sentence += f" The recordings' median β is {np.median(placed):.2f}."
    return BetaCurve(
        title=f"{measure.label} against β, on simulated noise and on the recordings",
        detail=fixed_text(settings, [settings.measure]),
        sentence=sentence,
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
    at_500 = rows.query("N == 500").set_index("measure")["percent_of_longest"]
    drift = (at_500 - 100).abs().groupby("measure").max(skipna=False).dropna()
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
