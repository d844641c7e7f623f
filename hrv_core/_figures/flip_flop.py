"""Entropy against r or the scale."""

from typing import Any

import numpy as np

from hrv_core._analysis.groups import FlipFlop
from hrv_core._figures import style
from hrv_core._figures.drawing import Drawing, Part
from hrv_core._measures import MEASURES

_REVERSAL, _CHANCE, _CROSSING = "Reversal beyond chance, with 95% interval", "Chance crossing", "Crossing"
_IN_DOUBT = "Crossing that rests on too small an r"
_MARKS = {
    _IN_DOUBT: dict(size=9, symbol="x", color=style.GREY),
    _CHANCE: dict(size=4, color=style.GREY, opacity=0.5),
    _CROSSING: dict(size=8, color="white", line=dict(color="#222", width=1.5)),
    _REVERSAL: dict(size=10, color="white", line=dict(color="#222", width=2)),
}
_LABEL_ROW = 16  # pixels


def _curves(result: FlipFlop, measure: str, on: Part, in_legend: bool, marked: bool) -> list[Part]:
    traces = []
    for curve in (curve for curve in result.curves if curve.measure == measure):
        shared = on | dict(legendgroup=str(curve.colour))
        name = style.plain(curve.name)
        if result.band:
            name += f" (n = {curve.size})"
        traces.append(style.band(result.x_values, curve.low, curve.high, curve.colour, **shared))
        look = dict(mode="lines", line=style.line(curve.colour), hovertemplate=result.x + " = %{x}<br>%{y:.4g}")
        if marked:
            look |= dict(mode="lines+markers", marker=style.marker(curve.colour, size=6))
        traces.append(dict(x=result.x_values, y=curve.centre, name=name, showlegend=in_legend) | look | shared)
    return traces


def _crossings(result: FlipFlop, measure: str, on: Part, named: set[str]) -> list[Part]:
    """Curves that run together cross many times, so crossings that may be chance are faint and have no whisker."""
    kinds: dict[str, list[Any]] = {}
    for pair in (pair for pair in result.pairs if pair.measure == measure):
        for crossing, doubt in zip(pair.crossings, pair.doubts, strict=True):
            if result.band and not crossing.clear:  # two recordings have no band, and no test
                kind = _CHANCE
            elif doubt:
                kind = _IN_DOUBT
            else:
                kind = _REVERSAL if result.band else _CROSSING
            kinds.setdefault(kind, []).append(crossing)
    traces = []
    for name, look in _MARKS.items():
        if found := kinds.get(name):
            trace: Part = dict(x=[each.r for each in found], y=[each.value for each in found], name=name, marker=look)
            trace |= dict(mode="markers", hovertemplate=f"Crossing at {result.x} = %{{x:.3g}}<extra></extra>")
            if found[0].clear:
                reach = dict(array=[c.high - c.r for c in found], arrayminus=[c.r - c.low for c in found])
                trace["error_x"] = dict(type="data", symmetric=False, color=style.GREY, thickness=1.5, **reach)
            traces.append(trace | on | dict(showlegend=name not in named))
            named.add(name)
    return traces


def _landmarks(result: FlipFlop) -> tuple[list[Part], list[Part]]:
    """Lines with flags above the plot, where the slider's line does not reach. No flag crosses another's pole."""
    low, high = result.x_values[0], result.x_values[-1]
    places = {name: (r - low) / (high - low) for name, r in result.landmarks.items() if low <= r <= high and low < high}
    leftward = max(places.values(), default=0) > 0.7
    shapes, labels = [], []
    for row, name in enumerate(sorted(places, key=places.__getitem__, reverse=not leftward)):
        r, text = result.landmarks[name], name.replace("_Chon", "<sub>Chon</sub>")
        line = style.vertical(r, color=style.GREY, width=1, dash="dot")
        shapes += [line, line | dict(ysizemode="pixel", yanchor=1, y0=0, y1=_LABEL_ROW * (row + 1))]
        anchor = "right" if leftward and places[name] > 0.3 else "left"
        shift = dict(xshift=2 if anchor == "left" else -2, yshift=2 + _LABEL_ROW * row, borderpad=0)
        labels.append(style.label(text, r, 1, "x", "y domain", xanchor=anchor, yanchor="bottom", **shift))
    return shapes, labels


def _shaded(result: FlipFlop, measure: str, axis: str) -> list[Part]:
    """Where r is too small. A point stands for the stretch halfway to its neighbours."""
    x, points = result.x_values, result.small_r[measure].either
    edges = np.r_[x[0], (x[1:] + x[:-1]) / 2, x[-1]]
    runs = np.flatnonzero(np.diff(points, prepend=False, append=False)).reshape(-1, 2)
    area = dict(type="rect", fillcolor="rgba(128,132,149,0.16)", layer="below")
    return [style.vertical(edges[first], axis, width=0) | area | dict(x1=edges[stop]) for first, stop in runs]


def _shading_key(result: FlipFlop) -> list[Part]:
    causes = []
    if any(each.unresolved.any() for each in result.small_r.values()):
        causes.append("below the time resolution")
    if any(each.self_matched.any() for each in result.small_r.values()):
        causes.append("few matches")
    return [style.legend_key(f"r too small: {', or '.join(causes)}", "rgba(128,132,149,0.3)")] if causes else []


def _ticks(result: FlipFlop, alone: bool) -> Part:
    if result.x == "r":
        return dict(nticks=0 if alone else 4)
    low, high = int(result.x_values[0]), int(result.x_values[-1])
    most = 20 if alone else 3
    step = next(step for step in (1, 2, 5, 10, 20, 50) if (high - low) / step < most)
    return dict(tickvals=[low, *(scale for scale in range(0, high + 1, step) if scale - low > step / 2)])


def flip_flop_figure(result: FlipFlop) -> Drawing:
    measures = list(dict.fromkeys(curve.measure for curve in result.curves))
    alone = len(measures) == 1
    traces: list[Part] = []
    layout: dict[str, Any] = dict(shapes=[], annotations=[])
    named: set[str] = set()
    low, high = result.x_values[0], result.x_values[-1]
    margin = 0.02 * (high - low) if result.x == "scale" else 0  # for the markers at the ends
    for panel, measure in enumerate(measures):
        axis = style.suffix(panel)
        on = dict(xaxis=f"x{axis}", yaxis=f"y{axis}")
        traces += _curves(result, measure, on, in_legend=panel == 0, marked=alone and result.x == "scale")
        traces += _crossings(result, measure, on, named)
        layout["shapes"] += [style.slider_line(result.x_slider, axis), *_shaded(result, measure, axis)]
        name = MEASURES[measure].label
        y_title = ", ".join(filter(None, [name if alone else "Entropy", result.band]))
        x_title = result.x_title if panel == len(measures) // 2 else ""
        layout[f"xaxis{axis}"] = style.axis(
            x_title, range=[low - margin, high + margin], tickangle=0, **_ticks(result, alone)
        )
        layout[f"yaxis{axis}"] = style.axis("" if panel else y_title)
        if not alone:
            layout["annotations"].append(style.heading(name, panel))
    if alone:
        shapes, layout["annotations"] = _landmarks(result)
        layout["shapes"] += shapes
    if alone and result.landmarks:
        layout["above"] = 6 + 2 * _LABEL_ROW
    traces += [*_shading_key(result), style.slider_key()]
    grid = dict(rows=1, columns=len(measures), pattern="independent", xgap=0.32)
    return style.figure(result, traces, grid=grid, **layout)
