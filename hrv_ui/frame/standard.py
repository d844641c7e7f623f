"""Loaded recordings start from the field's standard. Defaults never change, so the link carries these settings."""

from collections.abc import Collection
from dataclasses import dataclass, field

import streamlit as st

from hrv_core._analysis import standard_settings
from hrv_core._settings import PRESETS, Settings
from hrv_ui.frame import state

_OF_BEATS = ("beats", "correction")
_ALL = (*_OF_BEATS, "test")


@dataclass
class _Start:
    given: dict[str, str] = field(default_factory=dict)  # to the present cohort
    kind: str = ""  # of that cohort
    declined: dict[str, set[str]] = field(default_factory=dict)  # for each kind, the settings that are to stay
    landing: str | None = None  # the first page seen since, or "" once the visitor has moved on


def _start() -> _Start:
    start: _Start = st.session_state.setdefault("standard_start", _Start())
    return start


def _of_a_preset(settings: Settings) -> set[str]:
    return {name for preset in PRESETS.values() if preset.fits(settings) for name in preset.values}


def leave_alone(kind: str) -> None:
    """This cohort's settings came with a link or a saved analysis."""
    start = _start()
    start.given, start.declined[kind] = {}, set(_ALL)


def begin_anew(kind: str) -> None:
    """Other recordings are taking this cohort's place."""
    _start().declined.pop(kind, None)


def take_back() -> None:
    """What the last cohort was given, unless the user has moved it or chosen a preset that needs it."""
    start, settings = _start(), state.settings()
    moved = {name for name, value in start.given.items() if getattr(settings, name) != value}
    start.declined.setdefault(start.kind, set()).update(moved)
    own = moved | _of_a_preset(settings)
    state.change(**{name: getattr(Settings, name) for name in start.given.keys() - own})
    start.given = {}


def give(follow_rule: Collection[bool]) -> None:
    """To the present cohort, whose recordings follow the beat rule or not. The user's own choices stand."""
    start, settings = _start(), state.settings()
    own = start.declined.get(settings.cohort, set()) | _of_a_preset(settings)
    if own & set(_OF_BEATS) or settings.correction != Settings.correction:  # the beat rule would come before it
        own |= set(_OF_BEATS)
    own |= {name for name in _ALL if getattr(settings, name) != getattr(Settings, name)}
    start.given = {name: value for name, value in standard_settings(follow_rule).items() if name not in own}
    start.kind, start.landing = settings.cohort, None
    state.change(**start.given)


def undo() -> None:
    """Every beat is analysed as it was recorded. The test stays."""
    state.change(**{name: getattr(Settings, name) for name in _OF_BEATS})


def holds() -> bool:
    """Whether the beats are still handled as loading set it."""
    start, settings = _start(), state.settings()
    given = {name: start.given[name] for name in _OF_BEATS if name in start.given}
    return bool(given) and start.kind == settings.cohort and settings.changed(**given) == settings


def is_landing(address: str) -> bool:
    """Whether the visitor has seen no other page than this since loading."""
    start = _start()
    start.landing = address if start.landing in (None, address) else ""
    return start.landing == address
