"""Every measure beside every other: ranking, ROC curves, correlation and decision trees (Lau et al. 2006)."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hrv_core._analysis import notes
from hrv_core._analysis.comparison import Comparison
from hrv_core._analysis.result import Readable, Tabular, fixed_text
from hrv_core._analysis.subgroups import MOST_CATEGORIES, categories
from hrv_core._cache import digest
from hrv_core._cohort import GROUP, Cohort
from hrv_core._errors import InputError
from hrv_core._measures.registry import MEASURES, WITH_TOLERANCE
from hrv_core._stats.groups import GroupStatistic, effect_sizes
from hrv_core._stats.multiplicity import family_wise_p
from hrv_core._stats.trees import Node, Validation, leave_one_out
from hrv_core._types import Bools, Floats
from hrv_core._words import listed, p_text, permutation_p_text

EVERYONE = "All"

_LABELS = np.array([measure.label for measure in MEASURES.values()])
_IS_ENTROPY = np.array([measure.is_entropy for measure in MEASURES.values()])
_TREE_S = 1e-3  # to grow one tree, for each 100 subjects


def strata_columns(cohort: Cohort) -> list[str]:
    return [
        name for name in cohort.column_names if name != GROUP and 1 < len(categories(cohort, name)) <= MOST_CATEGORIES
    ]


def _values(comparison: Comparison) -> Floats:
    return comparison.analysis.measure(measure=list(MEASURES)).values


def _shared(comparison: Comparison, *remarks: str) -> dict[str, Any]:
    analysis = comparison.analysis
    left_out = notes.left_out(analysis.cohort, analysis.measure(measure=list(MEASURES)))
    return dict(
        detail=fixed_text(analysis.settings, WITH_TOLERANCE),
        notes=(*remarks, *left_out, *notes.on_measures(analysis, MEASURES), *notes.on_cohort(analysis)),
        simulated=analysis.cohort.simulated,
    )


class Ranking(Readable):
    """A row for each measure and stratum, the best measure first."""


def _ranked(comparison: Comparison, inside: Bools, stratum: str) -> pd.DataFrame:
    values, first = _values(comparison)[inside], comparison.in_first[inside]
    statistic = GroupStatistic(values, "ranksum")
    p, auc = statistic.p(first), effect_sizes(values, first).auc
    auc = np.where(np.isnan(p), np.nan, auc)
    # In the direction that holds overall, so that a stratum's reversal shows as an AUC below 0.5.
    upward = effect_sizes(_values(comparison), comparison.in_first).auc >= 0.5
    corrected = family_wise_p(lambda rows: statistic(rows)[0], first * 1.0, p, comparison.analysis.settings.seed)
    columns = {
        "Measure": _LABELS,
        "Kind": np.where(_IS_ENTROPY, "entropy", "standard"),
        "Among": stratum,
        "AUC": np.where(upward, auc, 1 - auc),
        "Higher in": np.where(np.isnan(auc), "", np.where(auc > 0.5, comparison.first, comparison.second)),
        "Wilcoxon p": p,
        "Family-wise p": corrected,
        "Recordings": np.isfinite(values).sum(axis=0),
    }
    return pd.DataFrame(columns)


def ranking(comparison: Comparison) -> Ranking:
    cohort, by = comparison.analysis.cohort, comparison.analysis.settings.by
    overall = _ranked(comparison, np.ones(len(cohort.members), bool), EVERYONE).sort_values(
        "AUC", ascending=False, kind="stable"
    )
    if overall["AUC"].isna().all():
        raise InputError(notes.nothing_defined(cohort, comparison.analysis.measure(measure=list(MEASURES))))
    tables, remarks = [overall], []
    if by in strata_columns(cohort):
        column = np.array(cohort.column(by), dtype=object)
        tables += [
            _ranked(comparison, column == level, f"{by}: {level}").loc[overall.index]
            for level in categories(cohort, by)
        ]
        remarks += [f"“{by}” is unknown for {notes.recordings_named(cohort, column == '')}."] * bool(
            (column == "").any()
        )
        remarks += [
            f"{t['Among'].iloc[0]} lacks two recordings of each group." for t in tables if t["AUC"].isna().all()
        ]
        counts = Counter(zip(column, comparison.in_first, strict=True))
        sizes = (f"{level}, {counts[level, True]} and {counts[level, False]}" for level in categories(cohort, by))
        remarks.append(f"Recordings of {comparison.first} and {comparison.second}: {'; '.join(sizes)}.")
    best = overall.iloc[0]
    other = overall[overall["Kind"] != best["Kind"]].iloc[0]
    return Ranking(
        title=f"{comparison.first} against {comparison.second}, by each measure",
        sentence=(
            f"{best['Measure']} separates the groups best, with an AUC of {best['AUC']:.2f} (raw p "
            f"{p_text(best['Wilcoxon p'])}; corrected for {len(overall)} measures, p "
            f"{permutation_p_text(best['Family-wise p'])}). "
            f"The best {other['Kind']} measure is {other['Measure']}, with {other['AUC']:.2f}."
        ),
        rows=pd.concat(tables, ignore_index=True),
        **_shared(comparison, *remarks),
    )


class RocCurves(Tabular):
    """Rows of a curve's name, its cut-off, and sensitivity and specificity there."""


def roc_curves(comparison: Comparison) -> RocCurves:
    """For the sidebar's measure, and the two best of each kind."""
    values, settings = _values(comparison), comparison.analysis.settings
    table = ranking(comparison).rows.query("Among == @EVERYONE").dropna(subset="AUC")
    chosen = table.index.isin(table.groupby("Kind").head(2).index) | (
        table["Measure"] == MEASURES[settings.measure].label
    )
    curves = []
    for _, row in table[chosen].iterrows():
        sign = 1 if row["Higher in"] == comparison.second else -1
        score = sign * values[:, list(_LABELS).index(row["Measure"])].round(12)
        cases, controls = (
            np.sort(score[group & np.isfinite(score)]) for group in (~comparison.in_first, comparison.in_first)
        )
        cutoffs = np.r_[np.inf, np.union1d(cases, controls)[::-1]]
        rates = dict(
            sensitivity=1 - cases.searchsorted(cutoffs) / cases.size,
            specificity=controls.searchsorted(cutoffs) / controls.size,
        )
        name = f"{'High' if sign > 0 else 'Low'} {row['Measure']} ({row['AUC']:.2f})"
        curves.append(
            pd.DataFrame(dict(curve=name, cutoff=np.where(np.isinf(cutoffs), np.nan, sign * cutoffs), **rates))
        )
    rows = pd.concat(curves, ignore_index=True)
    top = curves[0].loc[(curves[0]["sensitivity"] + curves[0]["specificity"]).idxmax()]
    return RocCurves(
        title=f"ROC curves for {comparison.second}, with their AUC",
        sentence=(
            f"At its best cut-off, {top['cutoff']:.4g}, {table['Measure'].iloc[0]} finds {top['sensitivity']:.0%} of "
            f"{comparison.second} and clears {top['specificity']:.0%} of {comparison.first}. Measure and cut-off were "
            "chosen on these same recordings, so new ones will do worse."
        ),
        rows=rows,
        **_shared(comparison),
    )


class Correlations(Tabular):
    """A row for each pair of measures."""


def correlations(comparison: Comparison) -> Correlations:
    matrix = pd.DataFrame(_values(comparison).round(12), columns=_LABELS).corr("spearman", min_periods=4)
    closest = matrix.loc[_IS_ENTROPY, ~_IS_ENTROPY].abs().dropna(how="all")
    if closest.empty:
        raise InputError("A correlation needs at least four recordings with defined values that vary.")
    strength, nearest = closest.max(axis=1), closest.idxmax(axis=1)
    most, least = strength.idxmax(), strength.idxmin()
    return Correlations(
        title="Spearman correlation between the measures",
        sentence=(
            f"Of the entropies, {most} is closest to a standard measure (|ρ| = {strength[most]:.2f} with "
            f"{nearest[most]}). {least} is furthest from all of them (at most {strength[least]:.2f}, with "
            f"{nearest[least]})."
        ),
        rows=matrix.rename_axis("first").reset_index().melt("first", var_name="second", value_name="rho"),
        **_shared(comparison),
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class Tree(Tabular):
    """A row for each node: its parent, the rule that leads to it, its counts, and its place in a drawing."""

    validation: Validation
    colours: tuple[int, int]


def _nodes(root: Node, labels: list[str], groups: tuple[str, str]) -> pd.DataFrame:
    rows: list[dict[str, object]] = []
    leaves = 0

    def visit(node: Node, parent: int, depth: int, rule: str) -> float:
        nonlocal leaves
        row: dict[str, object] = dict(
            parent=parent, depth=depth, rule=rule, first=node.counts[0], second=node.counts[1]
        )
        position = len(rows)
        rows.append(row)
        rules = (f"{labels[node.feature]} {sign} {node.threshold:.4g}" for sign in "≤>")
        below = [visit(branch, position, depth + 1, text) for branch, text in zip(node.branches, rules, strict=False)]
        leaves += not below
        place = float(np.mean(below)) if below else leaves
        row |= dict(verdict="" if below else groups[node.counts[1] > node.counts[0]], place=place)
        return place

    visit(root, -1, 0, "Everyone")
    return pd.DataFrame(rows)


def decision_tree(comparison: Comparison, with_entropy: bool) -> Tree:
    analysis, values = comparison.analysis, _values(comparison)
    settings, groups = analysis.settings, (comparison.first, comparison.second)
    # Both trees take the same recordings, so that their rates compare.
    usable = np.isnan(values).mean(axis=0) <= 0.1
    complete = np.isfinite(values[:, usable]).all(axis=1)
    features = usable & (with_entropy | ~_IS_ENTROPY)
    x, y = values[complete][:, features], ~comparison.in_first[complete]
    if not features.any() or min(y.sum(), (~y).sum()) < 5:
        raise InputError("A validated tree needs at least five recordings with defined values in each group.")
    y = np.random.default_rng(settings.seed).permutation(y) if settings.shuffled else y

    def validate() -> Validation:
        analysis.afford(2 * 11 * y.size * _TREE_S * max(1, y.size / 100))
        report = analysis.progress or (lambda share: None)
        return leave_one_out(x, y, settings.seed, lambda share: report((with_entropy + share) / 2))

    found = analysis.cache.get(("tree", digest(x, y), settings.seed), validate)
    remarks = [f"Not offered, as often undefined: {listed(list(_LABELS[~usable]), 9)}."] * (not usable.all())
    shared = _shared(comparison, *remarks)
    shared.update(detail=f"Counts: {groups[0]} / {groups[1]}", notes=shared["notes"] * with_entropy)  # once for the two
    lead = "With entropy added" if with_entropy else "On the standard measures"
    return Tree(
        title=f"The most frequent tree: standard measures{' and entropy' * with_entropy}",
        sentence=(
            f"{lead}{' and shuffled labels' * settings.shuffled}, "
            f"{found.rate:.0%} of the left-out recordings are classed right, against {max(y.mean(), 1 - y.mean()):.0%} "
            f"for always naming the larger group. Balanced accuracy is {found.balanced_accuracy:.0%}, against 50%. "
            f"This tree recurred in {found.recurred} of {y.size} rounds."
        ),
        rows=_nodes(found.tree, list(_LABELS[features]), groups),
        validation=found,
        colours=(analysis.cohort.colour_of(groups[0]), analysis.cohort.colour_of(groups[1])),
        **shared,
    )
