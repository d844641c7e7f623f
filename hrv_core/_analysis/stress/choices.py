"""The other choices that an analyst could have defended, by topic."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from hrv_core._analysis import (
    Analysis,
    available,
    column_values,
    doubts,
    measured_rate,
    usual_length,
    value_text,
)
from hrv_core._analysis.stress.age import age_column
from hrv_core._analysis.stress.questions import Asked
from hrv_core._measures import MEASURES
from hrv_core._settings import KINDS, SYMBOLS, Settings, scale_of

_MOST_WINDOWS = 4
_USUAL_SMOOTHING = 500.0  # Kubios's
_NEARLY_ALL = 0.9  # of the recordings must have room for a choice, or it would be asked of other people
_MOST_KNOWN = 0.5  # of the recordings must have an age
_SLOW = ("mean_nn", "vlf", "sdann", "sdann1")  # these measure what detrending takes out
_SLOWEST_SCALE = 7  # from here on, a template of means spans the waves that detrending takes out


class Level(NamedTuple):
    """One way to make a choice. The user's own has no `changes`."""

    label: str
    changes: Mapping[str, Any]
    clause: str  # within a sentence, as in "with normal beats only"
    too_fine: bool = False  # r is then too small for the value to describe the heart


@dataclass(frozen=True)
class Topic:
    name: str
    noun: str  # what a finding rests on, if the other levels undo it
    own: Level
    others: list[Level]
    covariate: str = ""  # the one that its other level adds or takes away
    explains: bool = False  # it could be the cause of a finding, where the others are merely arbitrary choices

    @property
    def levels(self) -> list[Level]:
        return [self.own, *self.others]


@dataclass
class Choices:
    topics: list[Topic] = field(default_factory=list)
    untried: list[str] = field(default_factory=list)  # why any topic is missing


ALL_BEATS = Level("All beats", dict(beats="all", correction="none"), "with all beats")
_INTERPOLATED = Level(
    "Ectopic beats interpolated", dict(beats="all", correction="interpolate"), "with ectopic beats interpolated"
)
NORMAL, MEAN = "Normal beats only", "Mean of"


def _beats(analysis: Analysis) -> Topic:
    kinds = {entry.follows_beat_rule for entry in analysis.cohort.entries}

    def effect(beats: str, correction: str) -> set[tuple[bool, str]]:
        """On recordings that follow the beat rule and on others, as far as the cohort has them."""
        return {(follows, "remove" if follows and beats == "nn" else correction) for follows in kinds}

    own, others = Level("Your own handling", {}, "with your own handling of beats"), []
    found_by = "remove" if False in kinds else "none"  # without labels, it takes the detector
    normal = Level(NORMAL, dict(beats="nn", correction=found_by), "with normal beats only")
    for level in (ALL_BEATS, normal, _INTERPOLATED):
        if effect(**level.changes) == effect(analysis.settings.beats, analysis.settings.correction):
            own = Level(level.label, {}, level.clause)
        else:
            others.append(level)
    if own.label == NORMAL:  # a finding without them cannot be their doing
        return Topic("Beats", "how ectopic beats are handled", own, others)
    return Topic("Beats", "ectopic beats", own, others, explains=True)


def _switch(name: str, noun: str, is_on: bool, off: Level, on: Level, **more: Any) -> Topic:
    own, other = (on, off) if is_on else (off, on)
    return Topic(name, noun, Level(own.label, {}, own.clause), [other], **more)


def _detrending(settings: Settings) -> Topic | str:
    is_coarse = "scale" in MEASURES[settings.measure].parameters and settings.scale >= _SLOWEST_SCALE
    if (is_coarse or settings.measure in _SLOW) and not settings.detrend:
        return "Detrending was not tried: it takes out the slow changes that are measured here."
    off = Level("Not detrended", dict(detrend=0), "without detrending")
    on = Level("Detrended", dict(detrend=_USUAL_SMOOTHING), "after detrending")
    noun = "detrending" if settings.detrend else "leaving slow trends in"
    return _switch("Detrending", noun, bool(settings.detrend), off, on)


def _dither(settings: Settings) -> Topic:
    off = Level("Not dithered", dict(dither=False), "without dithering")
    on = Level("Dithered within one sample", dict(dither=True), "with the intervals dithered")
    return _switch("Sampling", "the time resolution", settings.dither, off, on, explains=True)


def _room(analysis: Analysis) -> int:
    """The intervals that nearly all have, of the recordings that have a window."""
    lengths = available(analysis)
    lengths = lengths[lengths >= (analysis.settings.N or 1)]
    return int(np.quantile(lengths, 1 - _NEARLY_ALL, method="higher")) if lengths.size else 0


def separate_windows(analysis: Analysis) -> int:
    """How many the stress test takes from each recording."""
    length = analysis.settings.N
    return min(_MOST_WINDOWS, _room(analysis) // length) if length else 1


def _windows(analysis: Analysis) -> Topic | str:
    settings, count = analysis.settings, separate_windows(analysis)
    if settings.N is None:
        return "Other windows were not tried: the whole recording is analysed."
    if count < 2 and settings.windows == 1:
        return f"Other windows were not tried: the recordings hold only one of {settings.N:,} intervals."
    own, others = Level("Your window", {}, "in your window"), []
    if settings.windows > 1:
        others.append(Level("One window, as usual", dict(windows=1, part=0), "in the usual single window"))
    if settings.averages_windows:
        own = Level(f"{MEAN} {settings.windows} windows", {}, f"in the mean of {settings.windows} windows")
    if count < 2:
        return Topic("Window", "the window", own, others)
    for part in range(1, count + 1):
        changes = dict(windows=count, part=part)
        if analysis.changed(**changes).preparation.share != analysis.preparation.share or settings.averages_windows:
            others.append(Level(f"Window {part} of {count}", changes, f"in window {part} of {count}"))
    if not (settings.averages_windows and settings.windows == count):
        others.append(Level(f"{MEAN} {count} windows", dict(windows=count, part=0), f"in the mean of {count} windows"))
    return Topic("Window", "the window", own, others)


def _can_be_set(name: str, value: Any) -> bool:
    try:
        KINDS[name].check(value)
    except ValueError:
        return False
    return True


def _parameter(asked: Asked, name: str, values: list[Any]) -> Topic:
    settings = asked.analysis.settings

    def too_fine(changes: dict[str, Any]) -> bool:
        return bool(doubts(asked.analysis.changed(**changes), asked.by_groups).cells)

    def level(value: Any, changes: dict[str, Any]) -> Level:
        label = f"{SYMBOLS[name]} = {value_text(name, value, settings.r_unit)}"
        # Where the user's own r is too small already, a caution says so, and its neighbours are no worse.
        return Level(label, changes, f"with {label}", too_fine(changes) and not too_fine({}))

    own = settings.value_of(name)
    others = [level(value, {name: value}) for value in values if _can_be_set(name, value)]
    return Topic(SYMBOLS[name], f"the choice of {SYMBOLS[name]}", level(own, {}), others)


def _lengths(analysis: Analysis) -> list[int]:
    length = analysis.settings.N
    if length is None:  # the usual alternative is to cut all to one length, which every group must reach
        group_of = analysis.cohort.group_of
        usual = [usual_length(analysis.only(group_of == group)) for group in set(group_of)]
        return sorted(filter(None, usual))[:1]
    step = max(1, length // 5)
    return [each for each in (length - step, length + step) if each <= _room(analysis)]


def _parameters(asked: Asked) -> Iterator[Topic]:
    settings = asked.analysis.settings
    if "r" in MEASURES[settings.measure].parameters:
        step = scale_of("r", settings.r_unit).step
        change = max(1, round(settings.r / 4 / step)) * step
        yield _parameter(asked, "r", [round(settings.r - change, 9), round(settings.r + change, 9)])
        least = 2 if settings.r_unit.startswith("chon") else 1
        yield _parameter(asked, "m", [m for m in (settings.m - 1, settings.m + 1) if m >= least])
        if settings.scale > 1:  # scale 1 is another measure in all but name
            yield _parameter(asked, "scale", [each for each in (settings.scale - 1, settings.scale + 1) if each > 1])
    lengths = _parameter(asked, "N", _lengths(asked.analysis))
    yield lengths if settings.N else replace(lengths, noun="the recordings' lengths", explains=True)


def _adjustment(asked: Asked, name: str, column: str) -> Topic:
    noun, is_on = name.lower(), column in asked.adjusted_for
    toggled = Level(f"Adjusted for {noun}", {}, f"when adjusted for {noun}")
    off = Level(f"Not adjusted for {noun}", {}, f"when not adjusted for {noun}")
    return _switch(
        name, f"allowing for {noun}" if is_on else noun, is_on, off, toggled, covariate=column, explains=True
    )


def _heart_rate(asked: Asked) -> Topic | str:
    name = measured_rate(asked.analysis.cohort)
    if asked.against == name or asked.analysis.settings.measure == "mean_nn":
        return "No adjustment for heart rate was tried: the question is about it."
    return _adjustment(asked, "Heart rate", name)


def _age(asked: Asked) -> Topic | str:
    column = age_column(asked.analysis.cohort)
    ages = column_values(asked.analysis, column) if column else None
    if asked.paired:
        return "No adjustment for age was tried: each person is compared with themselves."
    if column and column == asked.against:
        return "No adjustment for age was tried: the question is about it."
    if not column or ages is None or (np.isfinite(ages).mean() < _MOST_KNOWN and column not in asked.adjusted_for):
        return "No adjustment for age was tried: most recordings have none. A subject table can give a column Age."
    return _adjustment(asked, "Age", column)


def choices_for(asked: Asked) -> Choices:
    analysis, choices = asked.analysis, Choices()
    found: list[Topic | str] = [_beats(analysis), _heart_rate(asked), _age(asked), _dither(analysis.settings)]
    found += [_detrending(analysis.settings), _windows(analysis), *_parameters(asked)]
    for topic in found:
        if isinstance(topic, str):
            choices.untried.append(topic)
        elif topic.others:
            choices.topics.append(topic)
    return choices
