"""What every result has, and how settings read in its sentences."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from hrv_core._base import Floats, Ints, listed
from hrv_core._measures import MEASURES, UNITS, WITH_TOLERANCE, parameters_of
from hrv_core._settings import LABELS, SYMBOLS, Settings


class Caution(str):
    """A note that could change the answer. A page sets it beside the answer, with a button that makes the `changes`.

    With the `address` of a page, the button then goes there.
    """

    button: str
    address: str
    changes: Mapping[str, Any]

    def __new__(cls, text: str, button: str = "", address: str = "", /, **changes: Any) -> Self:
        caution = super().__new__(cls, text)
        caution.button, caution.address, caution.changes = button, address, changes
        return caution


class ParameterCaution(Caution):
    """The parameters make the number mislead. A slider's frame shows these, and no other note."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    title: str
    detail: str = ""  # the settings behind it
    sentence: str  # the answer, short and with its direction in words; plain text, which may hold users' names
    record: str = ""  # the figures behind the answer, which stand under the figure
    methods: str = ""  # its sentences for the methods paragraph
    notes: tuple[str, ...] = ()  # what was left out, and what else a careful reader should know
    simulated: bool
    preparation: str = ""  # how the series were made, where not by the settings' beat and window choices

    @property
    def subtitle(self) -> str:
        if self.simulated and self.detail:
            return f"Simulated data · {self.detail}"
        return "Simulated data" if self.simulated else self.detail

    @property
    def caption(self) -> str:
        return f"{self.title} · {self.subtitle}" if self.subtitle else self.title

    def summary(self) -> pd.DataFrame | None:
        """A table for people to read, where the result has one."""
        return None

    def table(self) -> pd.DataFrame:
        """The figure's numbers, one observation a row."""
        raise NotImplementedError


def measures_shown(settings: Settings) -> list[str]:
    return WITH_TOLERANCE if settings.all_measures else [settings.measure]


def label_of(measure: str, settings: Settings) -> str:
    """With its scale, since SampEn at scale 5 is not what a reader knows as SampEn."""
    label = MEASURES[measure].label
    if settings.scale > 1 and "scale" in MEASURES[measure].parameters:
        return f"{label} at scale {settings.scale}"
    return label


def scales_text(scales: Floats | Ints) -> str:
    """Such as "scales 1 and 3 to 20"."""
    runs = np.split(scales, np.flatnonzero(np.diff(scales) > 1) + 1)
    texts = [f"{run[0]:g}" if run.size == 1 else f"{run[0]:g} to {run[-1]:g}" for run in runs]
    return f"{'scale' if scales.size == 1 else 'scales'} {listed(texts, len(texts))}"


def value_text(name: str, value: float | None, r_unit: str) -> str:
    if value is None:
        return "whole recording"
    return f"{value:,.10g} {UNITS[r_unit].symbol}" if name in ("r", "r_f") else f"{value:,.10g}"


def axis_title(name: str, r_unit: str) -> str:
    if name == "scale":
        return f"{LABELS[name]} (beats averaged)"
    return f"{LABELS[name]} ({UNITS[r_unit].symbol})" if name in ("r", "r_f") else LABELS[name]


def parameters_text(settings: Settings, names: Collection[str]) -> str:
    return ", ".join(
        f"{symbol} = {value_text(name, settings.value_of(name), settings.r_unit)}"
        for name, symbol in SYMBOLS.items()
        if name in names
    )


def fixed_text(settings: Settings, measures: Collection[str], varied: Collection[str] = ()) -> str:
    """The parameters that a figure holds fixed."""
    used = parameters_of(measures) - set(varied)
    if settings.r_f is None and "r" in varied:
        used.discard("r_f")  # it follows r
    if settings.scale == 1:
        used.discard("scale")  # the intervals as they are
    return parameters_text(settings, used)


@dataclass(frozen=True, kw_only=True, eq=False)
class Tabular(Result):
    """A result that is a table, from which any figure is drawn."""

    rows: pd.DataFrame

    def table(self) -> pd.DataFrame:
        return self.rows


class Readable(Tabular):
    """Its rows are few enough to show."""

    def summary(self) -> pd.DataFrame:
        return self.rows


@dataclass(frozen=True, kw_only=True, eq=False)
class Listed(Result):
    """Like `Readable`, but the table is built only on request, since a slider's frame has no time for pandas."""

    records: list[dict[str, Any]]

    def summary(self) -> pd.DataFrame:
        return self.table()

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self.records)
