"""Each recording's value by its group or against a column, and the estimates with their intervals."""

import textwrap
from itertools import compress

import numpy as np

from hrv_core._analysis.groups import Distributions, Estimates
from hrv_core._base import Floats, Ints
from hrv_core._figures import style
from hrv_core._figures.drawing import Drawing, Part

_GOLDEN = 0.618034  # its multiples scatter the points evenly, and the same way at every redraw


def _points(result: Distributions, group: str, x: Floats) -> Part:
    inside = result.cohort.group_of == group
    return dict(
        x=x[inside],
        y=result.values[inside],
        name=style.plain(group or "No group"),
        mode="markers",
        marker=style.marker(result.cohort.colour_of(group), size=7, opacity=0.85),
        text=[style.plain(name) for name in compress(result.cohort.names, inside)],
        hovertemplate="%{text}: %{y:.4g}<extra></extra>",
    )


def _scatter_figure(result: Distributions, x: Floats) -> Drawing:
    groups = list(dict.fromkeys([*result.groups, *result.cohort.group_of]))
    traces = [_points(result, group, x) for group in groups]
    axes: Part = dict(xaxis=style.axis(result.x_label), yaxis=style.axis(result.label))
    return style.figure(result, traces, showlegend=len(traces) > 1, **axes)


def _lines_between_pairs(result: Distributions, persons: Ints, x: Floats) -> Part:
    order = np.lexsort((x, persons))
    ends = np.flatnonzero(np.diff(persons[order])) + 1
    path = dict(x=np.insert(x[order], ends, np.nan), y=np.insert(result.values[order], ends, np.nan))
    return path | dict(mode="lines", line=dict(color=style.GREY, width=1), opacity=0.6, hoverinfo="skip")


def _box(result: Distributions, group: str, place: int) -> Part:
    colour = result.cohort.colour_of(group)
    look = dict(line=dict(color=style.colour(colour), width=1.5), fillcolor=style.colour(colour, 0.1), width=0.5)
    values = result.values[result.cohort.group_of == group]
    return dict(type="box", x0=place, y=values, boxpoints=False, hoverinfo="skip") | look


def distributions_figure(result: Distributions) -> Drawing:
    if result.x is not None:
        return _scatter_figure(result, result.x)
    places = np.array([result.groups.index(group) for group in result.cohort.group_of])
    who = np.arange(places.size) if result.persons is None else result.persons
    x = places + 0.3 * (who * _GOLDEN % 1 - 0.5)
    traces = [_box(result, group, place) for place, group in enumerate(result.groups)]
    if result.persons is not None:
        traces.append(_lines_between_pairs(result, result.persons, x))
    traces += [_points(result, group, x) for group in result.groups]
    names = ["<br>".join(map(style.plain, textwrap.wrap(group, 16)[:2])) for group in result.groups]
    key = "Boxes: median and quartiles" if result.persons is None else "Boxes: median and quartiles. Lines: persons"
    ticks = dict(tickvals=list(range(len(names))), ticktext=names, range=[-0.6, len(names) - 0.4], showgrid=False)
    return style.figure(
        result, traces, below=70, showlegend=False, xaxis=style.axis(key, **ticks), yaxis=style.axis(result.label)
    )


def estimates_figure(result: Estimates) -> Drawing:
    rows = [row for row in result.records if not np.isnan(row["Estimate"])]
    estimate, low, high = (np.array([row[name] for row in rows]) for name in ("Estimate", "95% from", "95% to"))
    names = [row["Comparison"] for row in rows]
    whiskers = dict(type="data", array=high - estimate, arrayminus=estimate - low, color=style.GREY, thickness=2)
    look = dict(mode="markers", marker=dict(color=style.GREY, size=10), hovertemplate="%{x:.3g}<extra></extra>")
    ticks = dict(tickvals=list(range(len(names))), ticktext=[style.plain(name) for name in names], showgrid=False)
    return style.figure(
        result,
        [dict(x=estimate, y=np.arange(len(rows)), error_x=whiskers) | look],
        height=16 + 36 * len(rows),
        left=style.room_for(names),
        showlegend=False,
        xaxis=style.axis(result.axis, rangemode="tozero"),
        yaxis=style.axis("", range=[len(rows) - 0.5, -0.5], **ticks),
        shapes=[style.vertical(0, color=style.GREY, width=1, dash="dash")],
    )
