"""Runs a study under its paper's rules, and gives each finding its verdict."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import pandas as pd

from hrv_core._analysis import Analysis, Readable
from hrv_core._base import InputError, TooHeavyError, counted, listed
from hrv_core._settings import MUSIC_COHORTS, Settings
from hrv_core._studies.study import Finding, Recomputed, Study

HOLDS, IN_PART, FAILS = "Holds", "Holds in part", "Does not hold"

_NO_VERDICT, _UNTESTED = "No verdict", "Could not be tested"
_AFTER_A_COUNT = {
    HOLDS: ("holds", "hold"),
    IN_PART: ("holds in part", "hold in part"),
    FAILS: ("does not hold", "do not hold"),
    _NO_VERDICT: ("gets no verdict", "get no verdict"),
    _UNTESTED: ("could not be tested", "could not be tested"),
}
_ON_OTHER_DATA = {HOLDS: "As in the paper", IN_PART: "Partly as in the paper", FAILS: "Unlike the paper"}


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


def _is_on_music(study: Study, settings: Settings) -> bool:
    return bool(study.on_music) and settings.cohort in MUSIC_COHORTS


def _base_settings(study: Study, analysis: Analysis) -> Settings:
    """The paper's, on the given recordings. Where its own can be had, no others stand in for them."""
    given = analysis.settings
    paper = Settings().changed(**study.settings)
    if study.private:
        source = {name: getattr(given, name) for name in ("cohort", "records", "files", "subgroup", "seed")}
        if _is_on_music(study, given):  # its slices begin at the paper's hour, as far as that can be had
            source["window"] = "start"
        return paper.changed(**source)
    if (given.cohort, given.records, given.subgroup) != (paper.cohort, paper.records, ()) or analysis.whole.regrouped:
        names = [text.partition("/")[0] for text in paper.records] or [paper.cohort]
        call = f"load_physionet({', '.join(map(repr, names))})"
        raise InputError(
            f"{study.title} is recomputed on all of its own recordings and groups, exactly as from {call}."
        )
    return paper.changed(seed=given.seed)


def _verdict(agrees: Sequence[bool]) -> str:
    if not any(agrees):
        return FAILS
    return HOLDS if all(agrees) else IN_PART


def _row(study: Study, finding: Finding, analysis: Analysis) -> Row:
    undecided = "private data" if study.private else finding.question.undecided
    if finding.recompute and _is_on_music(study, analysis.settings):
        undecided = "another cohort"
    withheld = f"{_NO_VERDICT}: {undecided}"
    try:
        text, agrees = finding.recompute(analysis) if finding.recompute else Recomputed("Not recomputed")
    except TooHeavyError:
        raise
    except InputError as error:
        return Row(finding, analysis.settings, str(error), withheld if undecided else _UNTESTED)
    if study.private and agrees and not analysis.whole.simulated:
        text += f". {_ON_OTHER_DATA[_verdict(agrees)]}"
    return Row(finding, analysis.settings, text, withheld if undecided else _verdict(agrees))


def _sentence(study: Study, rows: list[Row], analysis: Analysis) -> str:
    cohort = analysis.whole
    if study.private:
        others = f"The figures here can neither confirm nor refute it: they are from {cohort.about}"
        if cohort.simulated:
            others = "The figures here are from simulated people, and only show the method."
        if _is_on_music(study, analysis.settings):
            deaths = counted(int(cohort.event.sum()), "death")
            return f"There is no verdict. {study.on_music} The figures count {deaths} from any cause in {cohort.about}"
        return f"There is no verdict. {study.private} {others}"
    tally = Counter(row.verdict.partition(":")[0] for row in rows)
    counts = [f"{tally[name]} {words[tally[name] > 1]}" for name, words in _AFTER_A_COUNT.items() if tally[name]]
    return f"Of {len(rows)} findings, {listed(counts, len(counts))}. The cohort is {cohort.about}"


def run_study(study: Study, analysis: Analysis) -> Findings:
    """On the analysis's cohort, with every other setting as the paper had it."""
    analysis = replace(analysis, settings=_base_settings(study, analysis))
    rows = [_row(study, finding, analysis.changed(**finding.settings)) for finding in study.findings]
    table = pd.DataFrame(
        dict(
            finding=row.finding.name,
            published=row.finding.published,
            recomputed=row.recomputed,
            verdict=row.verdict,
            criterion=row.finding.question.standard,
            data=analysis.whole.about,
        )
        for row in rows
    )
    return Findings(
        title=f"{study.title}, published against recomputed",
        sentence=_sentence(study, rows, analysis),
        simulated=analysis.whole.simulated,
        preparation="As in the paper.",
        rows=table,
        verdicts=rows,
    )
