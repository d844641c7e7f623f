"""What a study is, and how one is run."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from hrv_core._analysis.analysis import Analysis
from hrv_core._errors import InputError, TooHeavyError
from hrv_core._settings.settings import Settings


class Recomputed(NamedTuple):
    text: str
    holds: bool


@dataclass(frozen=True)
class Finding:
    topic: str
    published: str
    criterion: str  # what `recompute` requires for the finding to hold
    page: str
    settings: Mapping[str, Any]
    recompute: Callable[[Analysis], Recomputed]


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


def run_study(study: Study, analysis: Analysis) -> list[Row]:
    """On the analysis's cohort, with every other setting as the paper had it."""
    source = {name: getattr(analysis.settings, name) for name in ("cohort", "records", "files", "subgroup", "seed")}
    base, rows = Settings().changed(**{**study.settings, **source}), []
    for finding in study.findings:
        settings = base.changed(**finding.settings)
        try:
            text, holds = finding.recompute(replace(analysis, settings=settings))
            verdicts = (
                ("Not seen in other data", "Also seen in other data") if study.private else ("Does not hold", "Holds")
            )
            rows.append(Row(finding, settings, text, verdicts[bool(holds)]))
        except TooHeavyError:
            raise
        except InputError as error:
            rows.append(Row(finding, settings, str(error), "Could not be tested"))
    return rows
