"""Entropy against r."""

from typing import Any

import plotly.graph_objects as go

from hrv_core._analysis.groups import FlipFlop
from hrv_core._figures import style
from hrv_core._figures.style import Part
from hrv_core._measures import MEASURES

_REVERSAL, _CHANCE, _CROSSING = "Reversal beyond chance, with 95% interval", "Chance crossing", "Crossing"
_MARKS = {
    _CHANCE: dict(size=4, color=style.GREY, opacity=0.5),
    _CROSSING: dict(size=8, color="white", line=dict(color="#222", width=1.5)),
    _REVERSAL: dict(size=10, color="white", line=dict(color="#222", width=2)),
}
_LABEL_ROW = 16  # pixels


def _curves(result: FlipFlop, measure: str, on: Part, in_legend: bool) -> list[Part]:
    traces = []
    for curve in (curve for curve in result.curves if curve.measure == measure):
        shared = on | dict(legendgroup=str(curve.colour))
        name = style.plain(curve.name)
        if result.band:
            name += f" (n = {curve.size})"
        traces.append(style.band(result.r, curve.low, curve.high, curve.colour, **shared))
        look = dict(mode="lines", line=style.line(curve.colour), hovertemplate="r = %{x}<br>%{y:.4g}")
        traces.append(dict(x=result.r, y=curve.centre, name=name, showlegend=in_legend) | look | shared)
    return traces


def _crossings(result: FlipFlop, measure: str, on: Part, named: set[str]) -> list[Part]:
    """Curves that run together cross many times, so crossings that may be chance are faint and have no whisker."""
    kinds: dict[str, list[Any]] = {}
    for crossing in (each for pair in result.pairs if pair.measure == measure for each in pair.crossings):
        verdict = _REVERSAL if crossing.clear else _CHANCE
        kinds.setdefault(verdict if result.band else _CROSSING, []).append(crossing)  # two recordings have no test
    traces = []
    for name, look in _MARKS.items():
        if found := kinds.get(name):
            trace: Part = dict(x=[each.r for each in found], y=[each.value for each in found], name=name, marker=look)
            trace |= dict(mode="markers", hovertemplate="Crossing at r = %{x:.3g}<extra></extra>")
            if name == _REVERSAL:
                reach = dict(array=[c.high - c.r for c in found], arrayminus=[c.r - c.low for c in found])
                trace["error_x"] = dict(type="data", symmetric=False, color=style.GREY, thickness=1.5, **reach)
            traces.append(trace | on | dict(showlegend=name not in named))
            named.add(name)
    return traces


def _landmarks(result: FlipFlop) -> tuple[list[Part], list[Part]]:
    """Lines with flags above the plot, where the slider's line does not reach. No flag crosses another's pole."""
    low, high = result.r[0], result.r[-1]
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


def _unresolved(result: FlipFlop, measure: str, axis: str) -> list[Part]:
    low, high = result.r[0], result.r[-1]
    if not (MEASURES[measure].counts_matches and result.unresolved_below > low):
        return []
    area = dict(type="rect", x1=min(result.unresolved_below, high), fillcolor="rgba(128,132,149,0.14)", layer="below")
    return [style.vertical(low, axis, width=0) | area]


def flip_flop_figure(result: FlipFlop) -> go.Figure:
    measures = list(dict.fromkeys(curve.measure for curve in result.curves))
    alone = len(measures) == 1
    traces: list[Part] = []
    layout: dict[str, Any] = dict(shapes=[], annotations=[])
    named: set[str] = set()
    for panel, measure in enumerate(measures):
        axis = style.suffix(panel)
        on = dict(xaxis=f"x{axis}", yaxis=f"y{axis}")
        traces += _curves(result, measure, on, in_legend=panel == 0)
        traces += _crossings(result, measure, on, named)
        layout["shapes"] += [style.slider_line(result.r_slider, axis), *_unresolved(result, measure, axis)]
        name = MEASURES[measure].label
        y_title = ", ".join(filter(None, [name if alone else "Entropy", result.band]))
        x_title = result.r_title if panel == len(measures) // 2 else ""
        layout[f"xaxis{axis}"] = style.axis(
            x_title, range=[result.r[0], result.r[-1]], tickangle=0, nticks=0 if alone else 4
        )
        layout[f"yaxis{axis}"] = style.axis("" if panel else y_title)
        if not alone:
            layout["annotations"].append(style.heading(name, panel))
    if alone:
        shapes, layout["annotations"] = _landmarks(result)
        layout["shapes"] += shapes
        layout["above"] = 6 + 2 * _LABEL_ROW
    if any(shape["type"] == "rect" for shape in layout["shapes"]):
        traces.append(style.legend_key("Below the time resolution", "rgba(128,132,149,0.3)"))
    if result.r[0] <= result.r_slider <= result.r[-1]:
        traces.append(style.slider_key())
    grid = dict(rows=1, columns=len(measures), pattern="independent", xgap=0.32)
    return style.figure(result, traces, grid=grid, **layout)
