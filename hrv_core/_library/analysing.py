"""The public `analyse`."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from hrv_core._analysis import Analysis
from hrv_core._analysis.groups import strata_columns
from hrv_core._base import InputError, LackError, listed, suggestion
from hrv_core._library.cohort import Cohort, analysis_of
from hrv_core._library.result import Result
from hrv_core._settings import Settings
from hrv_core._views import LINK_KINDS, VIEWS, View, known_names, unknown_names, with_values

# What the pages would send the user to the Data page for.
_ADVICE = {
    "groups": "Put the files into a sub-folder for each group, or give load_cohort a subject table and its group.",
    "outcomes": "Give load_cohort a subject table, and name its time, event and event_values.",
    "events": "Check the event_values that were given to load_cohort.",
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
        raise InputError(f"{name} must be {expected}, not {given!r}.") from None


def _check_names(analysis: Analysis) -> None:
    """A page falls back on a default and says so. A program would not see that."""
    whole = analysis.whole
    known = known_names(whole) | dict(covariates=whole.column_names, by=strata_columns(whole))
    for name in unknown_names(analysis.settings, known):
        raise InputError(f"This cohort has no {name.given!r} for {name.setting}. {suggestion(name.given, name.known)}")
    for condition in analysis.settings.subgroup:
        if condition.column not in whole.column_names:
            advice = suggestion(condition.column, whole.column_names)
            raise InputError(f"This cohort has no column {condition.column!r} for subgroup. {advice}")


def analyse(
    cohort: Cohort, page: str, /, *, result: str | None = None, scheduler: str | None = None, **settings: Any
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
        raise InputError(f"At these settings, {view.title} has no result {name!r}, only {listed(list(results.parts))}.")
    part = results.parts[name]
    try:
        return Result(part, part.compute(results.question(analysis)), analysis)
    except LackError as error:
        raise InputError(f"{error.problem} {_ADVICE[error.lacking]}") from None
