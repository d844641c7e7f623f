"""What a page's declaration holds."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any, Generic, TypeVar

import plotly.graph_objects as go

from hrv_core._analysis import Analysis, Result
from hrv_core._data import Cohort
from hrv_core._figures import Drawing
from hrv_core._settings import Settings

R = TypeVar("R", bound=Result)


def _no_hint(result: Result) -> str:
    return ""


@dataclass(frozen=True)
class Part(Generic[R]):
    """One result of a page. Its name is that of the files that `run` writes."""

    name: str
    compute: Callable[[Any], R]
    draw: Callable[[R], Drawing] | None = None  # None: it is only a table
    folded: str = ""  # the heading behind which a page folds its table
    in_report: bool = True
    in_run: bool = True  # otherwise it is computed only when asked for by name
    hint: Callable[[R], str] = _no_hint  # stands over the figure on a page, which alone has sliders

    def figure(self, result: R) -> go.Figure | None:
        return self.draw(result).figure() if self.draw else None


def _the_analysis(analysis: Analysis) -> Analysis:
    return analysis


def _the_chosen_measure(settings: Settings) -> list[str]:
    return [settings.measure]


class Results:
    """What a page, or one of its tabs, shows.

    `question` makes of the analysis what each part is given. The sidebar offers the parameters of `measures`,
    and with `own_parameters` not even the measure and N. The first `live` parts follow a slider while it is held, under
    the words `while_dragging`.
    """

    def __init__(
        self,
        *parts: Part[Any],
        question: Callable[[Analysis], Any] = _the_analysis,
        measures: Callable[[Settings], Iterable[str]] = _the_chosen_measure,
        label: str = "",
        own_parameters: bool = False,
        live: int = 0,
        while_dragging: str = "What is greyed follows when you let go.",
    ) -> None:
        self.parts = {part.name: part for part in parts}
        self.question = question
        self.measures = measures
        self.label = label
        self.own_parameters = own_parameters
        self.live = list(self.parts)[:live]
        self.while_dragging = while_dragging


@dataclass(frozen=True)
class Tabs:
    """A choice between results, which a link holds under the name `setting`. The first is the default for good."""

    setting: str
    options: Mapping[str, Results]

    @property
    def default(self) -> str:
        return next(iter(self.options))

    def chosen(self, settings: Settings) -> str:
        return dict(settings.tabs).get(self.setting, self.default)

    def choose(self, settings: Settings, tab: str) -> Settings:
        tabs = dict(settings.tabs) | {self.setting: tab}
        if tab == self.default:
            del tabs[self.setting]
        return replace(settings, tabs=frozenset(tabs.items()))


class Report(Enum):
    """When a page is in the report, and where."""

    WHEN_OPEN = auto()  # first, if the report was asked for on this page
    MAIN = auto()  # also after the open page, if the cohort has what this one needs
    LAST = auto()
    NEVER = auto()


def _nothing(cohort: Cohort) -> bool:
    return True


def _no_changes(address: str, cohort: Cohort, settings: Settings) -> dict[str, Any]:
    return {}


@dataclass(frozen=True)
class View:
    """A page. Its script is pages/<address>.py."""

    address: str
    title: str
    shows: Results | Tabs
    report: Report = Report.WHEN_OPEN
    needs: Callable[[Cohort], bool] = _nothing
    menu: str = ""  # the one that holds it, if it is not in the top row
    unasked_s: float = math.inf  # in the report of another page, it leaves out work estimated to take longer
    takes_over: Callable[[str, Cohort, Settings], dict[str, Any]] = _no_changes  # on arriving from another address

    def results(self, settings: Settings) -> Results:
        if isinstance(self.shows, Tabs):
            return self.shows.options[self.shows.chosen(settings)]
        return self.shows

    def at_tab(self, settings: Settings, tab: str) -> Settings:
        if isinstance(self.shows, Tabs) and tab:
            return self.shows.choose(settings, tab)
        return settings
