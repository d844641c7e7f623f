"""A question that can be asked of a whole grid of values, and its answers."""

import sys
from dataclasses import dataclass
from typing import Any, Protocol

from hrv_core._analysis.analysis import Analysis
from hrv_core._base import Floats


@dataclass(frozen=True)
class Effect:
    """An effect size per cell, and what its two directions mean. Without a direction, both words are the same."""

    label: str
    values: Floats
    neutral: float
    above: str
    below: str
    ratio: bool = False
    mirrored: bool = False  # people read it as its distance from neutral, with the direction: an AUC of 0.3 is 0.7


@dataclass(frozen=True)
class Answers:
    """Per cell. `effects["effect"]` is the main effect size."""

    test: str
    test_name: str
    p: Floats
    family_wise: Floats
    effects: dict[str, Effect]
    directions: list[str]  # what the measure does there, as in "rises with age"
    resampling: str  # how the family-wise p was found
    notes: tuple[str, ...] = ()  # on how well the test suits these values

    @property
    def nbytes(self) -> int:
        return self.p.nbytes * (3 + len(self.effects)) + sum(map(sys.getsizeof, self.directions))


class Question(Protocol):
    """Whether two groups differ, or whether the measure predicts the outcome."""

    @property
    def analysis(self) -> Analysis:
        """Of the recordings that take part."""

    @property
    def key(self) -> tuple[Any, ...]:
        """Everything but the values that the answers depend on."""

    @property
    def notes(self) -> list[str]: ...

    def claim(self, label: str) -> str:
        """What is looked for, as in "link between ApEn and age"."""

    def methods(self, test_name: str) -> str:
        """The design and the test, for a manuscript."""

    def answer(self, values: Floats) -> Answers:
        """For values as (record, cell)."""
