"""The public `analyse`."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from hrv_core import _data
from hrv_core._analysis import Analysis, GapCaution, categories, measured_rate
from hrv_core._analysis.groups import strata_columns
from hrv_core._base import InputError, LackError, SeriesWarning, suggestion
from hrv_core._library.cohort import Cohort, analysis_of, pending_notes
from hrv_core._library.result import Result
from hrv_core._settings import Choice, Condition, Settings
from hrv_core._views import LINK_KINDS, VIEWS, Tabs, View, known_names, unknown_names, with_values

# What the pages would send the user to the Data page for.
_ADVICE = {
    "groups": "Put the files into a sub-folder for each group, or give load_cohort from_names=True or a subject table.",
    "outcomes": "Give load_cohort a subject table, and name its time, event and event_values.",
    "events": "Check the event_values that were given to load_cohort.",
}
_NEEDS = {
    "cutoff": ("split", "value"),
    "percentile": ("split", "percentile"),
    "offset": ("window", "offset"),
    "clock_h": ("window", "clock"),
    "pair": ("curves", "recordings"),
}


def _view(page: str) -> View:
    address = str(page).strip("/") or "start"
    if address not in VIEWS:
        raise InputError(f"There is no page {page!r}. {suggestion(address, list(VIEWS))}")
    return VIEWS[address]


def _plain(value: Any) -> Any:
    """NumPy's and pandas' values as Python's own."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, Iterable) and not isinstance(value, str | Mapping):
        return [_plain(item) for item in value]
    return value


def _value(name: str, given: Any) -> Any:
    """A text is read as in a link, so that N="all" and covariates="Age" mean what they do there."""
    if name not in LINK_KINDS:
        raise InputError(f"There is no setting {name!r}. {suggestion(name, [*LINK_KINDS, 'result', 'scheduler'])}")
    kind, value = LINK_KINDS[name], _plain(given)
    try:
        return kind.parse([value]) if isinstance(value, str) else kind.check(value)
    except ValueError as expected:
        if isinstance(kind, Choice):
            raise InputError(f"{name} cannot be {given!r}. {suggestion(str(given), list(kind.options))}") from None
        if name == "subgroup":
            example = '[("Sex", "is", ["F"]), ("Age", "between", [50, 70])], with texts after "is"'
            raise InputError(f"subgroup must be a list of conditions such as {example}, not {given!r}.") from None
        raise InputError(f"{name} must be {expected}, not {given!r}.") from None


def _check_subgroup(whole: _data.Cohort, conditions: tuple[Condition, ...]) -> None:
    for column, relation, values in conditions:
        if column not in whole.column_names:
            advice = suggestion(column, whole.column_names)
            raise InputError(f"This cohort has no column {column!r} for subgroup. {advice}")
        held = categories(whole, column)
        for value in values:
            if relation == "is" and value not in held:
                raise InputError(f"No recording has {value!r} as its {column}. {suggestion(value, held)}")


def _check_names(analysis: Analysis) -> None:
    """A page falls back on a default, which its controls show. A program would not see that."""
    settings = analysis.settings
    _check_subgroup(analysis.whole, settings.subgroup)
    cohort = analysis.changed(average=False).cohort
    if settings.endpoint != Settings.endpoint and not cohort.endpoint:
        raise InputError("endpoint needs causes of death, as MUSIC has. Of a subject table, choose the event_values.")
    columns = [*cohort.column_names, measured_rate(cohort)]
    known = known_names(cohort) | dict(order=analysis.whole.groups, by=strata_columns(cohort))
    known |= dict(covariates=columns, adjust=columns, against=columns)
    for name in unknown_names(settings, known):
        where = "this subgroup" if settings.subgroup else "this cohort"
        raise InputError(f"In {where}, {name.setting} cannot be {name.given!r}. {suggestion(name.given, name.known)}")
    if settings.second and not settings.first and settings.second == cohort.groups[0]:
        raise InputError(f"{settings.second!r} is the first group, unless you name another as first.")


def _without_effect(settings: Settings, given: Iterable[str]) -> list[str]:
    """A link may hold these from an earlier choice, so they are no error."""
    idle = []
    for name in given:
        if name in _NEEDS and getattr(settings, name) != getattr(Settings, name):
            other, value = _NEEDS[name]
            if getattr(settings, other) != value:
                idle.append(f"{name} has no effect without {other}={value!r}.")
    return idle


def _no_such_result(view: View, name: str, here: list[str]) -> InputError:
    if isinstance(view.shows, Tabs):
        for tab, results in view.shows.options.items():
            if name in results.parts:
                return InputError(f"The result {name!r} needs {view.shows.setting}={tab!r}.")
    return InputError(f"{view.title} has no result {name!r}. {suggestion(name, here)}")


def analyse(
    cohort: Cohort, /, page: str, *, result: str | None = None, scheduler: str | None = None, **settings: Any
) -> Result:
    """What a page of the dashboard shows for this cohort.

    Args:
        cohort: From `load_cohort` or `load_physionet`. It keeps what was computed, so a second call is quicker.
        page: The page's address, such as "flip_flop", "heatmap" or "survival".
        result: Another of the page's results than its first, by the name of its table in `run`, such as "cox".
        scheduler: The address of a Dask scheduler, to spread the recordings over its workers.
        settings: As in the page's link, with the link's defaults: measure="sampen", N=1200, r_range=(0.1, 0.3).

    Returns:
        A result with `sentence`, `notes`, `table()` and `figure()`.

    Raises:
        InputError: A name or value is unknown, or the page has no answer at these settings. The message says why.
    """
    if not isinstance(cohort, Cohort):
        raise InputError(f"The cohort must come from load_cohort or load_physionet, and is a {type(cohort).__name__}.")
    view = _view(page)
    values = {name: _value(name, given) for name, given in settings.items()}
    analysis = analysis_of(cohort, with_values(Settings(), **values), scheduler)
    if values.get("cohort", analysis.settings.cohort) != analysis.settings.cohort:
        raise InputError(
            f"The setting cohort={values['cohort']!r} names other recordings than those given. Leave it out."
        )
    _check_names(analysis)

    results = view.results(analysis.settings)
    name = next(iter(results.parts)) if result is None else result
    if name not in results.parts:
        raise _no_such_result(view, str(name), list(results.parts))
    part = results.parts[name]
    try:
        computed = part.compute(results.question(analysis))
    except LackError as error:
        raise InputError(f"{error.problem} {_ADVICE[error.lacking]}") from None
    if gaps := next((note for note in computed.notes if isinstance(note, GapCaution)), None):
        warnings.warn(gaps.advised("longest_ms="), SeriesWarning, stacklevel=2)
    return Result(part, computed, analysis, _without_effect(analysis.settings, values) + pending_notes(cohort))
