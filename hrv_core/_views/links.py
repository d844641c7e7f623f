"""Settings by the names that links, saved analyses and `analyse` use: the fields of `Settings`, and the pages' tabs."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from hrv_core._data import Cohort
from hrv_core._settings import KINDS, Choice, Kind, Settings, scale_of
from hrv_core._views.declared import VIEWS
from hrv_core._views.view import Tabs

_TABS = {view.shows.setting: view.shows for view in VIEWS.values() if isinstance(view.shows, Tabs)}

LINK_KINDS: dict[str, Kind] = KINDS | {name: Choice(tabs.options) for name, tabs in _TABS.items()}


def with_values(settings: Settings, /, **values: Any) -> Settings:
    """A checked copy, like `Settings.changed`, that also knows the tabs."""
    for name in values.keys() & _TABS.keys():
        settings = _TABS[name].choose(settings, LINK_KINDS[name].check(values.pop(name)))
    return settings.changed(**values)


def link_value(settings: Settings, name: str) -> Any:
    return _TABS[name].chosen(settings) if name in _TABS else getattr(settings, name)


def link_values(settings: Settings) -> dict[str, Any]:
    return {name: link_value(settings, name) for name in LINK_KINDS}


def to_link(settings: Settings) -> dict[str, list[str]]:
    """The query parameters for what differs from the defaults."""
    defaults = link_values(Settings(r=scale_of("r", settings.r_unit).default))
    values = link_values(settings)
    return {name: LINK_KINDS[name].write(value) for name, value in values.items() if value != defaults[name]}


def from_link(query: Mapping[str, list[str]]) -> tuple[Settings, list[str]]:
    """The settings in a link, and a sentence for each value that had to give way to its default."""
    values, problems = {}, []
    for name, texts in query.items():
        if name in LINK_KINDS and texts:
            try:
                values[name] = LINK_KINDS[name].parse(texts)
            except ValueError as expected:
                problems.append(f"The link gives {name} as “{texts[-1][:40]}”, not {expected}. The default is used.")
    return with_values(Settings(), **values), problems


class UnknownName(NamedTuple):
    setting: str
    given: str
    known: list[str]


def unknown_names(settings: Settings, known: Mapping[str, list[str]]) -> Iterator[UnknownName]:
    """For each setting in `known`, the first name that it holds and should not."""
    for setting, names in known.items():
        value = getattr(settings, setting)
        given = [value] if isinstance(value, str) else value
        unknown = [name for name in given if name and name not in names]
        if unknown:
            yield UnknownName(setting, unknown[0], names)


def known_names(cohort: Cohort) -> dict[str, list[str]]:
    """The settings that name groups or recordings, and what they can name in this cohort."""
    groups = dict.fromkeys(("first", "second", "groups", "order"), cohort.groups)
    return groups | dict.fromkeys(("pair", "recording"), cohort.names)


def fitted_to(cohort: Cohort, settings: Settings) -> tuple[Settings, list[str]]:
    """Without the groups and recordings that this cohort lacks, and a sentence for each."""
    unknown = list(unknown_names(settings, known_names(cohort)))
    defaults = {name.setting: getattr(Settings, name.setting) for name in unknown}
    problems = [f"This cohort has no “{name.given[:40]}”, so the default is used in its place." for name in unknown]
    return settings.changed(**defaults), problems
