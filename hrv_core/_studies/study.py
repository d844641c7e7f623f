"""What a study is: a paper's questions, each with one standard and the findings that are judged by it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from hrv_core._analysis import Analysis

DAY_LONG = dict(cohort="physionet", records=["nsr2db/1.0.0:ecg", "chf2db/1.0.0:ecg"])
DAY_LONG_TEXT = "nsr2db (54 healthy) and chf2db (29 heart failure)"


class Recomputed(NamedTuple):
    text: str
    agrees: Sequence[bool] = ()  # with each part of the claim


Check = Callable[[Analysis], Recomputed]


@dataclass(frozen=True)
class Question:
    text: str
    standard: str  # what a finding must meet to hold, or why there is no verdict
    page: str = ""  # the address that shows its findings
    tab: str = ""
    undecided: str = ""  # in a few words, why there is no verdict


@dataclass(frozen=True)
class Finding:
    question: Question
    topic: str
    published: str
    recompute: Check | None = None  # None where no data allow it
    settings: Mapping[str, Any] = field(default_factory=dict)  # beyond the study's

    @property
    def name(self) -> str:
        return f"{self.question.text} {self.topic}"


@dataclass(frozen=True)
class Study:
    title: str
    citation: str
    question: str
    data: str
    settings: Mapping[str, Any]  # with the cohort: the paper's own, or a substitute
    findings: tuple[Finding, ...] = field(repr=False)
    private: str = ""  # a sentence on what of the paper's data is not to be had
    on_music: str = ""  # where MUSIC can take their place, a sentence on how it differs
