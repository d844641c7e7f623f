"""What a study is, and how one is run."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import pandas as pd

from hrv_core._analysis import Analysis, Readable
from hrv_core._base import InputError, TooHeavyError, listed
from hrv_core._settings import Settings


class Recomputed(NamedTuple):
    text: str
    holds: bool


@dataclass(frozen=True)
class Finding:
    topic: str
    published: str
    criterion: str  # what `recompute` requires for the finding to hold
    page: str  # the address that shows it
    settings: Mapping[str, Any]
    recompute: Callable[[Analysis], Recomputed]
    tab: str = ""


@dataclass(frozen=True)
class Study:
    title: str
    citation: str
    question: str
    data: str
    settings: Mapping[str, Any]  # with the cohort: the paper's own, or a substitute
    findings: tuple[Finding, ...] = field(repr=False)
    private: bool = False  # the paper's data are not to be had


class Row(NamedTuple):
    finding: Finding
    settings: Settings  # that show it in the explorer
    recomputed: str
    verdict: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Findings(Readable):
    verdicts: list[Row]

    def summary(self) -> pd.DataFrame:
        return self.rows[["finding", "published", "recomputed", "verdict"]]


def _base_settings(study: Study, analysis: Analysis) -> Settings:
    """The paper's, on the given recordings. Where its own can be had, no others stand in for them."""
    given = analysis.settings
    paper = Settings().changed(**study.settings)
    if study.private:
        source = {name: getattr(given, name) for name in ("cohort", "records", "files", "subgroup", "seed")}
        return paper.changed(**source)
    if (given.cohort, given.records, given.subgroup) != (paper.cohort, paper.records, ()) or analysis.whole.regrouped:
        names = [text.partition("/")[0] for text in paper.records] or [paper.cohort]
        call = f"load_physionet({', '.join(map(repr, names))})"
        raise InputError(
            f"{study.title} is recomputed on all of its own recordings and groups, exactly as from {call}."
        )
    return paper.changed(seed=given.seed)


def _row(study: Study, finding: Finding, analysis: Analysis) -> Row:
    try:
        text, holds = finding.recompute(analysis)
    except TooHeavyError:
        raise
    except InputError as error:
        return Row(finding, analysis.settings, str(error), "Could not be tested")
    if study.private:
        verdict = "Also seen in other data" if holds else "Not seen in other data"
    else:
        verdict = "Holds" if holds else "Does not hold"
    return Row(finding, analysis.settings, text, verdict)


def run_study(study: Study, analysis: Analysis) -> Findings:
    """On the analysis's cohort, with every other setting as the paper had it."""
    analysis = replace(analysis, settings=_base_settings(study, analysis))
    rows = [_row(study, finding, analysis.changed(**finding.settings)) for finding in study.findings]
    tally = Counter(row.verdict for row in rows)
    counts = [f"“{verdict.lower()}” for {count}" for verdict, count in tally.most_common()]
    about = analysis.whole.about
    sentence = f"Of {len(rows)} findings, the verdict is {listed(counts)}. Recomputed on {about}"
    if study.private:
        sentence += " Other data can neither confirm nor refute the paper."
    table = pd.DataFrame(
        dict(
            finding=row.finding.topic,
            published=row.finding.published,
            recomputed=row.recomputed,
            verdict=row.verdict,
            criterion=row.finding.criterion,
            data=about,
        )
        for row in rows
    )
    return Findings(
        title=f"{study.title}, published against recomputed",
        sentence=sentence,
        simulated=analysis.whole.simulated,
        preparation="As in the paper.",
        rows=table,
        verdicts=rows,
    )
