"""Which of the variables that a program saved hold the beats, by name and content."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hrv_core._base import Floats, InputError, limits, listed
from hrv_core._data import Understanding
from hrv_core._files.arrays import as_floats, columns_of, is_signal, read_array, ticks
from hrv_core._files.likeness import is_same_beats, is_steady
from hrv_core._files.parts import Part, names_computed, noting, weighed
from hrv_core._files.segments import without_edge_pieces
from hrv_core._intervals import Found, Reading, is_human, rises
from hrv_core._tables import headings

Path = tuple[str, ...]  # a variable, and the fields that lead to an array inside it
Variables = dict[Path, NDArray[Any]]

_RATE = re.compile(r"(ecg|ekg|ppg)?(fs|sf|sr|sfreq|srate|rate|freq|hz|fsamp\w*|samp\w*(rate|freq\w*))(ecg|ekg|ppg|hz)?")
_SIGNAL = re.compile(r"e[ckem]g|ppg|bvp|pleth|lead|sig(nal)?s?$|^val$|wave", re.IGNORECASE)
_BEATS = re.compile(r"r_?(loc|pos|ind|idx|wave|time)|qrs|beat|peak|^(locs?|ann\w*|r)$", re.IGNORECASE)
_LOOKED_AT = 20_000  # values of each column, to tell what it is

# What makes a variable the beats, from the strongest evidence down.
_NAMED, _NAMED_BEATS, _LIKE_INTERVALS, _LIKE_TIMES, _NO = range(5)


@dataclass(frozen=True, eq=False)
class _Variable:
    path: Path
    array: NDArray[Any]

    @property
    def title(self) -> str:
        return ".".join(self.path)

    @cached_property
    def heads(self) -> list[Floats]:
        columns = [column for _, column in columns_of(self.array)[:20] if column.dtype.kind not in "SU"]
        heads = [as_floats(column[:_LOOKED_AT]) for column in columns]
        return [known for head in heads if (known := head[~np.isnan(head)]).size > 1]

    @cached_property
    def rising(self) -> bool:
        return bool(self.heads) and all(map(rises, self.heads))

    @cached_property
    def named(self) -> bool:
        """By itself, by a field, or by the struct that it stands in."""
        key = self.path[-1]
        if any(map(headings.names_intervals, (key, *(self.array.dtype.names or ())))):
            return True
        return any(map(headings.names_intervals, self.path[-2:-1])) and not headings.names_other(key)

    @cached_property
    def signal(self) -> bool:
        is_named = bool(_SIGNAL.search(self.path[-1]))
        if self.named or any(_is_like_intervals(head) and not is_signal(head, is_named) for head in self.heads):
            return False
        return any(is_signal(head, is_named) for head in self.heads)

    @cached_property
    def evidence(self) -> int:
        key = self.path[-1]
        uneven = [head for head in self.heads if np.ptp(head) and not (rises(head) and ticks(head))]
        if self.signal or not uneven:
            return _NO
        if self.rising and (self.named or _BEATS.search(key)):
            return _NAMED_BEATS
        if names_computed(key) or (headings.names_other(key) and not self.named):
            return _NO
        if self.named and (uneven[0].size > 10 or is_human(uneven[0])):
            return _NAMED
        if any(map(_is_like_intervals, uneven)):
            return _LIKE_INTERVALS
        return _LIKE_TIMES if self.rising and uneven[0].size > 10 else _NO


def names_beats(key: str) -> bool:
    return bool(_BEATS.search(key)) or headings.names_rr(key)


def _is_like_intervals(values: Floats) -> bool:
    return values.size > 4 and is_human(values) and not rises(values) and is_steady(Found(values, Understanding("")))


def rate_beside(path: Path, rates: dict[Path, float]) -> float | None:
    """The rate in the same struct, or else in the nearest one around it, or else the only one."""
    for depth in range(len(path) - 1, -1, -1):
        if path[:depth] in rates:
            return rates[path[:depth]]
    return next(iter(rates.values())) if len(set(rates.values())) == 1 else None


def stated_rates(variables: Variables) -> dict[Path, float]:
    rates: dict[Path, set[float]] = {}
    for path, array in variables.items():
        if array.dtype.kind in "iuf" and array.size < 20 and _RATE.fullmatch(path[-1].lower().replace("_", "")):
            stated = as_floats(array).ravel().tolist()
            rates.setdefault(path[:-1], set()).update(rate for rate in stated if 20 <= rate <= 1e6)
    return {path: stated.pop() for path, stated in rates.items() if len(stated) == 1}


def _unmasked(path: Path, array: NDArray[Any]) -> NDArray[Any]:
    """Detectors also mark the beats with ones among zeros, a value for each sample."""
    if array.ndim == 1 and array.dtype.kind in "biuf" and _BEATS.search(path[-1]):
        marks = np.count_nonzero(array)
        if 2 < marks < array.size / 10 and marks == np.count_nonzero(array == 1):
            return np.flatnonzero(array)
    return array


def _asked(series: list[_Variable], column: str) -> list[_Variable]:
    """By the whole name or its last parts, or without the positions in a cell or struct array."""
    for fold in (str, str.casefold):
        asked = "." + fold(column.strip())
        for strip in (r"\A", r"[{(]\d+[)}]"):
            if named := [each for each in series if re.sub(strip, "", "." + fold(each.title)).endswith(asked)]:
                return named
    return []


def _refusal(name: str, series: list[_Variable], unread: dict[str, str]) -> InputError:
    if unread:
        title, cause = next(iter(unread.items()))
        return InputError(f"{name}: {title} {cause}" if title else f"{name} {cause}")
    if signal := next((each for each in series if each.signal), None):
        where = f" in {signal.title}" if signal.title else ""
        return InputError(
            f"{name} holds a sampled signal{where}, and no list of beats. If it is an ECG, say that the file holds one."
        )
    if not series:
        return InputError(f"{name} holds no list of numbers. Save the RR intervals as a vector.")
    if any(headings.names_heart_rate(each.path[-1]) for each in series):
        return InputError(f"{name} holds heart rates, from which the beats cannot be recovered. Save the RR intervals.")
    return InputError(
        f"{name} has no variable of intervals or beat times, only {listed([each.title for each in series])}. "
        "Save the RR intervals, or give the variable's name as the column."
    )


def _chosen(name: str, series: list[_Variable], unread: dict[str, str], overruled: bool) -> list[_Variable]:
    best = min((each.evidence for each in series), default=_NO)
    if best < _NO:
        return [each for each in series if each.evidence == best]
    if len(series) == 1 and not unread:  # it is judged as any file of bare numbers is
        (only,) = series
        if overruled or not (only.signal or headings.names_heart_rate(only.path[-1])):
            return series
    raise _refusal(name, series, unread)


def _part(name: str, variable: _Variable, series: list[_Variable], reading: Reading, format_name: str) -> Part:
    try:
        founds = read_array(name, variable.title, variable.array, reading, format_name)
    except InputError as error:
        return Part(variable.title, error=error)
    if variable.array.ndim == 1 and len(founds) == 1 and not variable.rising:
        shape, parent = founds[0].values.shape, variable.path[:-1]
        beside = (each for each in series if each.path[:-1] == parent and each.array.shape == shape and each.rising)
        times = [as_floats(each.array) for each in beside if not each.array.dtype.names]
        founds = [replace(founds[0], times=founds[0].times or times[:4])]
    return Part(variable.title, founds)


def read_variables(
    name: str, variables: Variables, unread: dict[str, str], reading: Reading, format_name: str
) -> list[Found]:
    """`unread` says, of each variable that could not be loaded, why."""
    arrays = {path: _unmasked(path, array.squeeze()) for path, array in variables.items() if array.size > 1}
    series = [_Variable(path, each) for path, each in arrays.items() if each.dtype.names or each.dtype.kind in "iufMm"]
    if series and all(each.array.ndim > 2 for each in series):
        raise InputError(f"{name} holds an array of {series[0].array.ndim} dimensions. Save a vector or a matrix.")
    series = [each for each in series if each.array.ndim <= 2]
    if len(series) > 5 * limits.FILES:
        raise InputError(f"{name} holds too many variables. Save only the RR intervals.")
    asked = _asked(series, reading.column) if reading.column is not None else []
    chosen = asked or _chosen(name, series, unread, overruled=reading != Reading())
    if asked:
        reading = replace(reading, column=None)
    elif reading.column is not None and all(each.array.ndim == 1 and not each.array.dtype.names for each in chosen):
        titles = listed([each.title or "one vector" for each in series], 8)
        raise InputError(f"{name} has no variable of numbers called “{reading.column}”, only {titles}.")
    limits.check_recording_count(name, len(chosen))
    if sum(each.array.size for each in chosen) > 3 * limits.INTERVALS:
        raise InputError(f"{name} holds more than {3 * limits.INTERVALS:,} values. Split it into smaller files.")

    rates, parts = stated_rates(variables), list[Part]()
    for variable in chosen:
        part = _part(name, variable, series if len(series) < 200 else [], reading, format_name)
        rate_hz = rate_beside(variable.path, rates)
        part.founds = [replace(each, rate_hz=each.rate_hz or rate_hz) for each in part.founds]
        if not any(is_same_beats(a, b) for known in parts[-5:] for a in known.founds[:1] for b in part.founds[:1]):
            parts.append(part)
    founds = without_edge_pieces(weighed(name, parts, "Variable"), reading)
    choices = [each.title for each in series[:50] if each.title]
    for k, found in enumerate(founds):
        columns = tuple(dict.fromkeys([*found.read_as.other_columns, *choices]))
        founds[k] = replace(found, read_as=replace(found.read_as, other_columns=columns))
    return founds if asked else noting(founds, _notes(chosen, series, unread, founds))


def _may_be_other_beats(variable: _Variable, founds: list[Found]) -> bool:
    if variable.evidence == _NO or variable.heads[0].size <= 20:
        return False
    if variable.rising:  # the times of the chosen beats are about as many, even after cleaning
        return not any(0.8 < variable.array.size / (found.values.size + 1) < 1.25 for found in founds)
    own = Found(variable.heads[0], Understanding(""))
    is_height = _BEATS.search(variable.path[-1])
    return not is_height and not any(is_same_beats(own, found) for found in founds[:5])


def _notes(chosen: list[_Variable], series: list[_Variable], unread: dict[str, str], founds: list[Found]) -> list[str]:
    notes = [f"Variable {title} was passed over: it {cause}" for title, cause in list(unread.items())[:3]]
    left = [each for each in series if each not in chosen]
    if chosen[0].evidence > _NAMED_BEATS and any(each.heads and not each.rising for each in left):
        return [*notes, f"No name says which are the intervals, so {chosen[0].title} was taken for them."]
    likely = [each.title for each in left if _may_be_other_beats(each, founds)]
    if likely:
        notes.append(f"Not taken for intervals: {listed(likely)}. To read one, give its name as the column.")
    return notes
