"""Reads the explorer's own results as evidence for or against a published finding. Nothing is computed anew here."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from hrv_core._analysis import ALPHA, Analysis, search
from hrv_core._analysis.experiments import BETAS, beta_curve, length_curves, robustness
from hrv_core._analysis.groups import Comparison, decision_tree, flip_flop, ranking, sleep_and_wake
from hrv_core._analysis.survival import Prognosis, cutoff_profile, parameter_sets
from hrv_core._base import InputError, listed, number, p_text, permutation_p_text
from hrv_core._measures import MEASURES
from hrv_core._studies.study import Recomputed

Check = Callable[[Analysis], Recomputed]


def flips_near(r: float) -> Check:
    def check(analysis: Analysis) -> Recomputed:
        pairs = flip_flop(analysis).pairs
        if not pairs:
            raise InputError("There is only one curve.")
        found = pairs[0].crossings
        if not found:
            return Recomputed("No crossing", False)
        places = [f"{c.r:.2f} σ" if c.clear else f"{c.r:.2f} σ (may be noise)" for c in found]
        return Recomputed(f"Crosses at {listed(places)}", any(abs(c.r - r) <= 0.02 and c.clear for c in found))

    return check


def only_apen_flips(analysis: Analysis) -> Recomputed:
    pairs = [p for p in flip_flop(analysis).pairs if p.measure != "apen" and p.first == "Healthy" and p.crossings]
    names = [f"{MEASURES[p.measure].label} for {p.second.lower()}" for p in pairs]
    noise = "" if any(c.clear for p in pairs for c in p.crossings) else ", within noise"
    return Recomputed(f"Also {listed(names)}{noise}" if pairs else "No other crosses", not pairs)


def _grid(analysis: Analysis) -> pd.DataFrame:
    return search(Comparison(analysis)).table()


def significant_from(low: int, high: int) -> Check:
    def check(analysis: Analysis) -> Recomputed:
        p = _grid(analysis).set_index("N")["p_raw"]
        lasting = p.index[(p[::-1] < ALPHA).cummin()[::-1]]
        if lasting.empty:
            return Recomputed(f"Not significant at N = {p.index[-1]:,}: p = {p_text(p.iloc[-1])}", False)
        return Recomputed(f"Significant from N = {lasting[0]:,}", low <= lasting[0] <= high)

    return check


def significant_exactly_at(where: str) -> Check:
    """`where` picks cells by their parameters, as in "n <= 3"."""

    def check(analysis: Analysis) -> Recomputed:
        grid = _grid(analysis)
        significant, expected = grid["p_raw"] < ALPHA, grid.eval(where)
        text = f"Significant at {significant[expected].sum()} of {expected.sum()} such settings"
        if not expected.all():
            text += f", and at {significant[~expected].sum()} of the other {(~expected).sum()}"
        return Recomputed(text, (significant == expected).mean() >= 0.9)

    return check


def best_at(where: str) -> Check:
    def check(analysis: Analysis) -> Recomputed:
        grid = _grid(analysis)
        best = grid.loc[grid["p_raw"].idxmin()]
        cell = ", ".join(f"{name} = {best[name]:g}" for name in grid.columns[1::-1]).replace("_f", "_F")
        text = f"Best at {cell}: p = {p_text(best['p_raw'])}, corrected p {permutation_p_text(best['p_family_wise'])}"
        return Recomputed(text, bool(grid.eval(where)[best.name]) and best["p_raw"] < ALPHA)

    return check


def hazard(set_number: int, measure: str, harmful: bool | None) -> Check:
    """`harmful` says whether higher values carried more risk, or with None that they carried no information."""

    def check(analysis: Analysis) -> Recomputed:
        rows = parameter_sets(analysis).rows
        row = rows[rows["Set"].str.startswith(f"Set {set_number}") & (rows["Measure"] == measure)].iloc[-1]
        interval = f"{number(row['per unit from'])} to {number(row['per unit to'])}"
        text = f"HR {number(row['HR per unit'])} ({interval}), p = {p_text(row['Raw p'])}"
        if harmful is None:
            return Recomputed(text, row["Raw p"] >= ALPHA)
        return Recomputed(text, row["Raw p"] < ALPHA and (row["HR per SD"] > 1) == harmful)

    return check


def cutoff_predicts(analysis: Analysis) -> Recomputed:
    best = cutoff_profile(Prognosis(analysis)).best
    text = (
        f"Cut-off {best.cutoff:.3g}: χ² = {best.chi2:.1f}, p = {p_text(best.p_naive)}, corrected "
        f"{p_text(best.p_corrected)}"
    )
    return Recomputed(text, best.p_corrected < ALPHA)


def bzip2_leads(analysis: Analysis) -> Recomputed:
    rows = ranking(Comparison(analysis)).rows
    rows = rows[(rows["Kind"] == "standard") | rows["Measure"].str.startswith("Bzip2")].reset_index(drop=True)
    place = int((rows["Measure"] == "Bzip2/m").idxmax())
    text = f"p = {p_text(rows['Wilcoxon p'][place])}, number {place + 1} of {len(rows)}; {rows['Measure'][0]} leads"
    return Recomputed(text, place == 0 and rows["Wilcoxon p"][0] < ALPHA)


def entropy_improves_trees(analysis: Analysis) -> Recomputed:
    without, added = (decision_tree(Comparison(analysis), entropy).validation for entropy in (False, True))
    return Recomputed(f"{without.rate:.0%} without and {added.rate:.0%} with entropy", added.rate > without.rate)


def window_count(published: int) -> Check:
    def check(analysis: Analysis) -> Recomputed:
        count = robustness(analysis).windows
        return Recomputed(f"{count:,} windows", abs(count / published - 1) <= 0.1)

    return check


def _by_level(analysis: Analysis, measure: str) -> pd.DataFrame:
    return robustness(analysis).rows.query("Measure == @measure").set_index("Level")


def mean_near(measure: str, mean: float, sd: float) -> Check:
    def check(analysis: Analysis) -> Recomputed:
        row = _by_level(analysis, measure).loc[0]
        return Recomputed(f"{row['Mean']:.3f} ± {row['SD']:.3f}", abs(row["Mean"] - mean) <= sd)

    return check


def error_below(measure: str, percent: float) -> Check:
    def check(analysis: Analysis) -> Recomputed:
        error, shift = _by_level(analysis, measure).loc[100, ["Error per window (%)", "Shift of the mean (%)"]]
        return Recomputed(f"{error:.1f}% per window; the mean shifts by {shift:+z.1f}%", error < percent)

    return check


def error_grows(analysis: Analysis) -> Recomputed:
    found = [_by_level(analysis, name)["Correlation of error with level"].iloc[0] for name in ("ApEn", "SampEn")]
    return Recomputed(f"{found[0]:.3f} and {found[1]:.3f}", min(found) > 0.9)


def means_unmoved(analysis: Analysis) -> Recomputed:
    lowest = [_by_level(analysis, name)["t-test p"].min() for name in ("ApEn", "SampEn")]
    return Recomputed(f"Smallest p: {p_text(lowest[0])} for ApEn, {p_text(lowest[1])} for SampEn", min(lowest) >= ALPHA)


def falls_with_beta(analysis: Analysis) -> Recomputed:
    values = beta_curve(analysis).rows["value"].to_numpy()[: BETAS.size]
    straight = np.corrcoef(BETAS[7:], values[7:])[0, 1]
    shown = ", ".join(f"{values[k]:.2f}" for k in (0, 7, 10, 15, 20))
    return Recomputed(f"{shown} at β = 0, 0.7, 1, 1.5, 2; correlation {straight:.2f}", straight < -0.95)


def sampen_ignores_length(analysis: Analysis) -> Recomputed:
    rows = length_curves(analysis).rows
    shares = rows.query("N == 2000 and beta == 1").set_index("measure")["percent_of_longest"]
    text = (
        f"On 1/f noise, N = 2,000 gives {shares['SampEn']:.0f}% of the SampEn at 10,000, and "
        f"{shares['ApEn']:.0f}% of the ApEn"
    )
    return Recomputed(text, abs(shares["SampEn"] - 100) < min(10, abs(shares["ApEn"] - 100)))


def phase(name: str, holds: Callable[[float, float, float], bool]) -> Check:
    def check(analysis: Analysis) -> Recomputed:
        healthy, ill, p = sleep_and_wake(Comparison(analysis)).phases[name]
        return Recomputed(f"Healthy {healthy:.3f}, heart failure {ill:.3f}, p = {p_text(p)}", holds(healthy, ill, p))

    return check
