"""The sampled signals among the variables that a program saved, with the rates, times and names beside them."""

import re
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hrv_core._base import InputError
from hrv_core._files.arrays import as_floats, columns_of
from hrv_core._files.variables import Path, Variables, names_beats, rate_beside, stated_rates
from hrv_core._signals import FEWEST_SAMPLES, Bundle, channel_of, distinct, held_rows, shown_name
from hrv_core._tables import headings

_MOST_CHANNELS = 256
_LABELS = re.compile(r"(labels?|titles(_block\d+)?|(ch(an(nel)?)?|sig(nal)?|lead)_?(names?|labels?)|leads)(\{\d+\})?")
_PERIOD = re.compile(r"isi|dt|ts|(sampl(e|ing))?(interval|period)")


class _Column(NamedTuple):
    name: str
    values: NDArray[Any]
    aliases: tuple[str, ...] = ()


def _texts(variables: Variables, parent: Path, pattern: re.Pattern[str]) -> list[str]:
    """The rows of a matrix of characters, or the texts in a cell array."""
    beside = [array for path, array in variables.items() if path[:-1] == parent and pattern.fullmatch(path[-1].lower())]
    texts = [array for array in beside if array.dtype.kind == "U" and array.size <= _MOST_CHANNELS]
    rows = [array.astype(array.dtype.newbyteorder("<")).ravel() for array in texts]
    return [
        row[k : k + 1].tobytes().decode("utf-32-le", "replace").strip("\0 ") for row in rows for k in range(row.size)
    ]


def _rates(variables: Variables) -> dict[Path, float]:
    """Also from a period, which BIOPAC gives in ms, and from where Kubios keeps its ECG's."""
    rates = {}
    for path, array in variables.items():
        if array.size != 1 or array.dtype.kind not in "iuf" or not (value := float(as_floats(array).item())) > 0:
            continue
        if path[-2:-1] == ("rate",):
            rates[path[:-2]] = value
        elif _PERIOD.fullmatch(path[-1].lower().replace("_", "")):
            units = _texts(variables, (), re.compile("isi_units")) if path == ("isi",) else []
            in_ms = units[0].startswith("m") if units else value >= 0.05
            rates[path[:-1]] = float(f"{(1000 if in_ms else 1) / value:.7g}")
    return {path: rate for path, rate in rates.items() if 20 <= rate <= 1e6} | stated_rates(variables)


def _own_rate(path: Path, variables: Variables) -> float | None:
    """Where signals have a rate each, as ecg has in fs_ecg."""
    own = path[-1].lower()
    named = {key: array for key, array in variables.items() if key[:-1] == path[:-1] and own in key[-1].lower()}
    return stated_rates(named).get(path[:-1]) if len(own) > 2 else None


def _columns(path: Path, array: NDArray[Any], labels: list[str]) -> list[_Column]:
    title, short = ".".join(path), re.sub(r"[{(]\d+[)}]", "", path[-1])
    columns = [(key, each) for key, each in columns_of(array) if each.dtype.kind in "iufMm"]
    if len(columns) > _MOST_CHANNELS:
        return []
    found = []
    for position, (key, values) in enumerate(columns, 1):
        label = key or (labels[position - 1] if len(labels) == len(columns) > 1 else "")
        name = shown_name(label, set()) or (title if len(columns) == 1 else f"{title or 'column'} {position}")
        if values.dtype.kind in "Mm":
            name, values = f"{name} time (s)", as_floats(values)
        elif "ticktimes" in short:  # LabChart's
            name = "time (s)"
        aliases = (title, path[-1], short, label, str(position) if len(columns) > 1 else "")
        found.append(_Column(name or "samples", values, aliases))
    return found


def _bundle(format_name: str, columns: list[_Column], rate_hz: float | None, has_beats: bool) -> Bundle:
    names = distinct([column.name for column in columns])
    channels = [channel_of(name, each.values, aliases=each.aliases) for name, each in zip(names, columns, strict=True)]
    load = partial(held_rows, [column.values for column in columns])
    return Bundle(format_name, channels, columns[0].values.size, load, rate_hz, lists_beats=has_beats)


def _labchart(name: str, variables: Variables) -> list[Bundle] | None:
    """All its samples are one vector, with a start and an end for each channel and block. Each block is a lead."""
    keys = [("data",), ("datastart",), ("dataend",), ("samplerate",)]
    if not all(key in variables and variables[key].dtype.kind in "iuf" for key in keys):
        return None
    data, (starts, ends, rates) = variables[keys[0]].ravel(), (as_floats(variables[key]) for key in keys[1:])
    if not starts.shape == ends.shape == rates.shape or starts.ndim != 2 or starts.size > 4 * _MOST_CHANNELS:
        raise InputError(f"{name} is a LabChart export that is damaged, or has too many blocks. Export one block.")
    titles = _texts(variables, (), re.compile("titles")) + [""] * len(starts)
    titles = distinct([shown_name(title, set()) or f"channel {k + 1}" for k, title in enumerate(titles)])
    is_present = (starts >= 1) & (ends <= data.size) & (ends - starts >= FEWEST_SAMPLES) & (rates > 1) & (rates < 1e6)
    bundles = []
    for channel, block in sorted(np.argwhere(is_present).tolist(), key=lambda at: starts[*at] - ends[*at]):
        title = titles[channel] if starts.shape[1] == 1 else f"{titles[channel]}, block {block + 1}"
        column = _Column(title, data[int(starts[channel, block]) - 1 : int(ends[channel, block])], (titles[channel],))
        bundles.append(_bundle("LabChart MATLAB", [column], float(rates[channel, block]), has_beats=False))
    return bundles


def array_bundles(name: str, variables: Variables, format_name: str) -> list[Bundle]:
    """Variables of one length and one rate go together, so that one of them may be the others' times."""
    if bundles := _labchart(name, variables):
        return bundles
    rates = _rates(variables)
    has_beats = any(names_beats(path[-1]) and array.size > 2 for path, array in variables.items())
    groups: dict[tuple[int, float | None], list[_Column]] = {}
    count = 0
    for path, array in variables.items():
        array = array.squeeze()
        if array.ndim > 2 or max(array.shape, default=0) < FEWEST_SAMPLES or count > _MOST_CHANNELS:
            continue
        if not names_beats(path[-1]) and not headings.names_heart_rate(path[-1]):
            rate_hz = _own_rate(path, variables) or rate_beside(path, rates)
            columns = _columns(path, array, _texts(variables, path[:-1], _LABELS))
            count += len(columns) or 1
            for column in columns:
                groups.setdefault((column.values.size, rate_hz), []).append(column)
    return [_bundle(format_name, columns, rate_hz, has_beats) for (_, rate_hz), columns in groups.items()]
