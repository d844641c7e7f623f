"""A parameter search, as a heatmap or as lines. Each point's `customdata` is the index of its cell."""

import math
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from hrv_core._analysis import ALPHA, Search, axis_title
from hrv_core._base import Floats, number, p_text, permutation_p_text
from hrv_core._figures import style
from hrv_core._figures.style import Part
from hrv_core._measures import MEASURES
from hrv_core._settings import QUANTITIES, SYMBOLS

_SURVIVES = "Survives the correction"
_SHRUNK = "Some values undefined"


@dataclass(frozen=True)
class _Shown:
    """The quantity on the colour scale or the y axis, in plotted units."""

    title: str
    values: Floats
    limits: tuple[float, float]
    threshold: float
    ticks: Part
    colours: list[tuple[float, str]]


def _p_values(title: str, p: Floats) -> _Shown:
    logs = np.log10(np.maximum(p, 1e-300))
    lowest, cut = min(-3, math.floor(np.nanmin(logs))), math.log10(ALPHA)
    powers = range(-3, lowest - 1, -math.ceil(-lowest / 7))
    ticks = {0.0: "1", cut: "<b>0.05</b>"} | {power: f"10<sup>{power}</sup>" for power in powers}
    at = 1 - cut / lowest
    colours = [
        (0, "#2d1160"),
        (at / 3, "#2a6f97"),
        (2 * at / 3, "#3fb68b"),
        (at, "#f2e35c"),
        (at, "#c4c6cc"),
        (1, "#eff0f2"),
    ]
    return _Shown(title, logs, (lowest, 0), cut, dict(tickvals=list(ticks), ticktext=list(ticks.values())), colours)


def _shown(result: Search) -> _Shown:
    show, answers = result.settings.show, result.answers
    if show in ("p", "fwer", "fdr"):
        return _p_values(QUANTITIES[show], {"p": answers.p, "fwer": answers.family_wise, "fdr": result.fdr}[show])
    effect = answers.effects.get(show, answers.effects["effect"])
    values, neutral = (np.log(effect.values), 0.0) if effect.ratio else (effect.values, effect.neutral)
    reach = float(np.nanmax(np.abs(values - neutral))) or 0.1
    marks = neutral + reach * np.array([-1, -0.5, 0, 0.5, 1])
    texts = [f"{math.exp(mark) if effect.ratio else mark:.2f}" for mark in marks]
    for end, words in ((0, effect.below), (-1, effect.above)):
        texts[end] += "<br>" + style.plain(words).replace(" in ", " in<br>", 1).replace(" carry", "<br>carry", 1)
    ticks = dict(tickvals=marks, ticktext=texts)
    return _Shown(effect.label, values, (marks[0], marks[-1]), neutral, ticks, style.DIVERGING)


def _hover(result: Search) -> list[str]:
    answers, texts = result.answers, []
    for cell, used in enumerate(result.used):
        where = ", ".join(
            f"{SYMBOLS[name]} = {value:g}" for name, value in result.cell(cell).items() if name in SYMBOLS
        )
        corrected = permutation_p_text(answers.family_wise[cell]).replace("<", "&lt;")
        effects = ", ".join(f"{effect.label} {number(effect.values[cell])}" for effect in answers.effects.values())
        texts.append(
            f"{where}<br>raw p = {p_text(answers.p[cell])}, corrected p {corrected}<br>{effects}<br>n = {used}"
        )
    return texts


def _marks(result: Search, x: Floats, y: Floats, shrunk_size: int) -> list[Part]:
    dot = dict(size=5, color="white", line=dict(color="#222", width=1))
    cross = dict(size=shrunk_size, symbol="x-thin", line=dict(color=style.GREY, width=1))
    return [
        dict(x=x[which], y=y[which], name=name, mode="markers", marker=look, hoverinfo="skip", showlegend=True)
        for name, which, look in ((_SHRUNK, result.shrunk, cross), (_SURVIVES, result.survives, dot))
        if which.any()
    ]


def _click_layer(result: Search, x: Floats, y: Floats) -> Part:
    """A click on a heatmap selects nothing, so invisible points lie on top."""
    hidden = dict(marker=dict(opacity=0))
    look = dict(mode="markers", marker=dict(size=24, opacity=0, color=style.GREY), selected=hidden, unselected=hidden)
    hover = dict(text=_hover(result), hovertemplate="%{text}<extra></extra>")
    return dict(x=x, y=y, customdata=list(range(x.size)), showlegend=False) | look | hover


def _ring(name: str, x: float | None, y: float | None, symbol: str) -> Part:
    look = dict(symbol=symbol, size=20, color=style.ACCENT, line=dict(width=3))
    return dict(x=[x], y=[y], name=name, mode="markers", marker=look, hoverinfo="skip", showlegend=True)


def _limits(values: list[float]) -> list[float]:
    half = (values[1] - values[0]) / 2 if len(values) > 1 else 0.5
    return [values[0] - half, values[-1] + half]


def search_figure(result: Search, clicked: int | None = None) -> go.Figure:
    settings, shown = result.settings, _shown(result)
    x = np.tile(result.x_values, len(result.y_values))
    x_slider, x_title = settings.value_of(result.x), axis_title(result.x, settings.r_unit)
    layout: Part = dict(hovermode="closest", hoverdistance=60, dragmode=False)
    layout["xaxis"] = style.axis(
        x_title, range=_limits(result.x_values), showgrid=False, dtick=1 if result.x == "m" else None
    )
    if result.y == "measure":
        y = shown.values
        traces = [
            dict(x=result.x_values, y=row, name=MEASURES[measure].label, mode="lines+markers", hoverinfo="skip")
            | dict(line=style.line(k), marker=style.marker(k, size=8))
            for k, (measure, row) in enumerate(zip(result.y_values, y.reshape(result.shape), strict=True))
        ]
        layout["left"] = 64 if settings.show in ("p", "fwer", "fdr") else 150
        margin = (shown.limits[1] - shown.limits[0]) / 25
        layout["yaxis"] = style.axis(
            shown.title, range=[shown.limits[0] - margin, shown.limits[1] + margin], **shown.ticks
        )
        layout["shapes"] = [style.horizontal(shown.threshold, color=style.GREY, width=1.5, dash="dash")]
        if x_slider is not None:
            layout["shapes"].append(style.vertical(x_slider, color=style.ACCENT, width=1.5))
    else:
        layout["right"] = 100 if settings.show in ("p", "fwer", "fdr") else 160
        y = np.repeat(result.y_values, len(result.x_values))
        scale = dict(colorscale=shown.colours, zmin=shown.limits[0], zmax=shown.limits[1])
        bar = dict(title=dict(text=shown.title, side="right"), thickness=14, **shown.ticks)
        cells = dict(x=result.x_values, y=result.y_values, z=shown.values.reshape(result.shape))
        traces = [dict(type="heatmap", colorbar=bar, hoverinfo="skip", **cells, **scale)]
        traces.append(_ring("Sliders", x_slider, settings.value_of(result.y), "circle-open"))
        y_title, y_step = axis_title(result.y, settings.r_unit), 1 if result.y == "m" else None
        layout["yaxis"] = style.axis(y_title, range=_limits(result.y_values), showgrid=False, dtick=y_step)
    if clicked is not None:
        traces.append(_ring("Clicked", x[clicked], y[clicked], "square-open"))
    traces += _marks(result, x, y, shrunk_size=11)
    for trace in traces:  # a click must not dim the rest
        if "marker" in trace:
            trace["unselected"] = dict(marker=dict(opacity=1))
    return style.figure(result, [*traces, _click_layer(result, x, y)], **layout)
