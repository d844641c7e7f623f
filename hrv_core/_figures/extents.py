"""The stretch of each axis that a figure needs, so that one pair of axes can hold all the frames of a slider."""

from base64 import b64decode
from collections import defaultdict
from typing import Any

import numpy as np

from hrv_core._base import Floats
from hrv_core._figures.drawing import Part

_MARGIN = 0.05  # of an axis that Plotly would size by itself


def _axis_name(reference: str) -> str:
    """From a trace's "y2" to the layout's "yaxis2"."""
    return f"{reference[0]}axis{reference[1:]}"


def _numbers(values: Any) -> Floats:
    if isinstance(values, dict):  # an array, as Plotly packs it for the browser
        values = np.frombuffer(b64decode(values["bdata"]), values["dtype"])
    return np.asarray(values, dtype=np.float64)


def _reached(trace: Part, letter: str) -> list[Floats]:
    values = _numbers(trace.get(letter, ()))
    reached = [values]
    if whiskers := trace.get(f"error_{letter}"):
        above = whiskers.get("array", whiskers.get("value"))
        reached += [values + _numbers(above), values - _numbers(whiskers.get("arrayminus", above))]
    if trace.get("type") == "bar" and letter == "y":
        reached.append(np.zeros(1))
    return reached


def extents(figure: Part) -> dict[str, list[float]]:
    """Of a figure's `to_dict`, by the layout's names. An axis that runs downward has its larger end first."""
    layout = figure["layout"]
    reached: dict[str, list[Floats]] = defaultdict(list)
    for letter in "xy":
        for trace in figure["data"]:
            reached[_axis_name(trace.get(f"{letter}axis", letter))] += _reached(trace, letter)
        for shape in layout.get("shapes", ()):
            if "domain" not in shape[f"{letter}ref"]:
                reached[_axis_name(shape[f"{letter}ref"])].append(np.array([shape[f"{letter}0"], shape[f"{letter}1"]]))
    found = {}
    for name, parts in reached.items():
        axis = layout.get(name, {})
        if "range" in axis:
            found[name] = [float(end) for end in axis["range"]]
            continue
        values = np.concatenate(parts)
        values = values[np.isfinite(values)]
        if not values.size:
            continue
        low, high = float(values.min()), float(values.max())
        if axis.get("rangemode") == "tozero":
            low, high = min(low, 0), max(high, 0)
        margin = _MARGIN * (high - low) or 0.5
        found[name] = [low - margin if low else 0, high + margin]
    return found
