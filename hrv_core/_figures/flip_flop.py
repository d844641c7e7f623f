"""Entropy against r."""

from typing import Any

import plotly.graph_objects as go

from hrv_core._analysis.groups import FlipFlop
from hrv_core._figures import style
from hrv_core._figures.style import Part
from hrv_core._measures import MEASURES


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
    found = [crossing for pair in result.pairs if pair.measure == measure for crossing in pair.crossings]
    traces = []
    for clear in (True, False):
        some = [crossing for crossing in found if crossing.clear == clear]
        if not some:
            continue
        name = "Crossing beyond chance" if clear else "Crossing"
        reach = dict(array=[c.high - c.r for c in some], arrayminus=[c.r - c.low for c in some])
        traces.append(
            dict(
                x=[crossing.r for crossing in some],
                y=[crossing.value for crossing in some],
                name=name,
                mode="markers",
                marker=dict(symbol="circle" if clear else "circle-open", size=12, color=style.GREY, line=dict(width=2)),
                error_x=dict(type="data", symmetric=False, color=style.GREY, thickness=1.2, **reach),
                hovertemplate="Crossing at r = %{x:.3g}<extra></extra>",
                legendgroup=name,
                showlegend=name not in named,
                **on,
            )
        )
        named.add(name)
    return traces


def _landmarks(result: FlipFlop, measure: str, axis: str, labelled: bool) -> tuple[list[Part], list[Part]]:
    low, high = result.r[0], result.r[-1]
    shapes = [style.vertical(result.r_slider, axis, color=style.ACCENT, width=1.5)]
    labels = [style.label("slider", result.r_slider, 1, yanchor="bottom", font=dict(color=style.ACCENT))]
    for row, (name, r) in enumerate(result.landmarks.items()):
        if labelled and low <= r <= high:
            shapes.append(style.vertical(r, axis, color=style.GREY, width=1, dash="dot"))
            labels.append(style.label(name, r, 0.06 * (row + 1), xanchor="left", yanchor="bottom"))
    if MEASURES[measure].counts_matches and result.unresolved_below > low:
        area = dict(
            type="rect", x1=min(result.unresolved_below, high), fillcolor="rgba(128,132,149,0.14)", layer="below"
        )
        shapes.append(style.vertical(low, axis, width=0) | area)
        labels.append(style.label("below the time resolution", low, 0, xanchor="left", yanchor="bottom"))
    return shapes, labels if labelled else []


def flip_flop_figure(result: FlipFlop) -> go.Figure:
    measures = list(dict.fromkeys(curve.measure for curve in result.curves))
    alone = len(measures) == 1
    traces: list[Part] = []
    layout: dict[str, Any] = dict(shapes=[], annotations=[])
    named: set[str] = set()
    for panel, measure in enumerate(measures):
        axis = style.suffix(panel)
        on = dict(xaxis=f"x{axis}", yaxis=f"y{axis}")
        traces += _curves(result, measure, on, in_legend=panel == 0) + _crossings(result, measure, on, named)
        shapes, labels = _landmarks(result, measure, axis, labelled=alone)
        layout["shapes"] += shapes
        layout["annotations"] += labels
        name = MEASURES[measure].label
        y_title = ", ".join(filter(None, [name if alone else "Entropy", result.band]))
        x_title = result.r_title if panel == len(measures) // 2 else ""
        layout[f"xaxis{axis}"] = style.axis(
            x_title, range=[result.r[0], result.r[-1]], tickangle=0, nticks=0 if alone else 3
        )
        layout[f"yaxis{axis}"] = style.axis("" if panel else y_title)
        if not alone:
            layout["annotations"].append(style.heading(name, panel))
    if not alone and result.unresolved_below > result.r[0]:  # no room for a label on the shading
        traces.append(style.legend_key("Below the time resolution", "rgba(128,132,149,0.3)"))
    grid = dict(rows=1, columns=len(measures), pattern="independent", xgap=0.32)
    return style.figure(result, traces, grid=grid, **layout)
