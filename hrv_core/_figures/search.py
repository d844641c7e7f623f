"""A parameter search, as a heatmap or as lines. Each point's `customdata` is the index of its cell."""

import math
import textwrap
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hrv_core._analysis import ALPHA, Effect, Search, axis_title
from hrv_core._base import Floats, number, p_text, permutation_p_text
from hrv_core._figures import style
from hrv_core._figures.drawing import Drawing, Part
from hrv_core._measures import MEASURES
from hrv_core._settings import QUANTITIES, SYMBOLS, Settings

_SURVIVES = "Survives the correction"
_SHRUNK = "Some values undefined"
_UNRESOLVED = "Set aside: r below the time resolution"
_SELF_MATCHED = "Set aside: too few matches"


@dataclass(frozen=True)
class _Shown:
    """The quantity on the colour scale or the y axis, in plotted units."""

    title: str
    values: Floats
    limits: tuple[float, float]
    threshold: float
    ticks: Part
    colours: list[tuple[float, str]]
    directions: tuple[str, str] | None = None  # what the low and the high end mean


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


def _as_read(effect: Effect, value: float) -> float:
    return effect.neutral + abs(value - effect.neutral) if effect.mirrored else value


def _reach(distances: Floats) -> float:
    return float(np.abs(distances[np.isfinite(distances)]).max(initial=0)) or 0.1


def _decimals(step: float) -> int:
    """Enough to tell neighbouring ticks apart."""
    return min(6, max(2, -math.floor(math.log10(step))))


def _unsigned(effect: Effect) -> _Shown:
    marks = np.linspace(0, _reach(effect.values), 5)
    ticks = dict(tickvals=marks.tolist(), ticktext=[f"{mark:.{_decimals(marks[1])}f}" for mark in marks])
    return _Shown(effect.label, effect.values, (0, marks[-1]), 0, ticks, style.SEQUENTIAL)


def _signed(effect: Effect) -> _Shown:
    values, neutral = (np.log(effect.values), 0.0) if effect.ratio else (effect.values, effect.neutral)
    reach = _reach(values - neutral)
    marks = neutral + reach * np.array([-1, -0.5, 0, 0.5, 1])
    read = [math.exp(mark) if effect.ratio else _as_read(effect, mark) for mark in marks]
    texts = [f"{value:.{_decimals(reach / 2)}f}".replace("-", "−") for value in read]
    ticks, directions = dict(tickvals=marks.tolist(), ticktext=texts), (effect.below, effect.above)
    return _Shown(effect.label, values, (marks[0], marks[-1]), neutral, ticks, style.DIVERGING, directions)


def _shown(result: Search) -> _Shown:
    show, answers = result.settings.show, result.answers
    if show in ("p", "fwer", "fdr"):
        return _p_values(QUANTITIES[show], {"p": answers.p, "fwer": answers.family_wise, "fdr": result.fdr}[show])
    effect = answers.effects.get(show, answers.effects["effect"])
    return _unsigned(effect) if effect.above == effect.below else _signed(effect)


def _effect_texts(effect: Effect) -> list[str]:
    label, above, below = map(style.plain, (effect.label, effect.above, effect.below))
    texts = []
    for value in effect.values.tolist():
        text = f"{label} {number(_as_read(effect, value))}"
        if effect.mirrored and math.isfinite(value) and value != effect.neutral:
            text += f", {above if value > effect.neutral else below}"
        texts.append(text)
    return texts


def _places(result: Search) -> list[str]:
    columns = [f"{SYMBOLS[result.x]} = {value:g}" for value in result.x_values]
    rows = [f"{SYMBOLS[result.y]} = {value:g}, " if result.y in SYMBOLS else "" for value in result.y_values]
    return [row + column for row in rows for column in columns]


def _hover(result: Search) -> list[str]:
    answers, texts = result.answers, []
    effects = map("<br>".join, zip(*map(_effect_texts, answers.effects.values()), strict=True))
    numbers = (array.tolist() for array in (answers.p, answers.family_wise, result.used))
    for where, aside, sizes, p, corrected, used in zip(
        _places(result), result.set_aside, effects, *numbers, strict=True
    ):
        if aside:
            where += f"<br>Set aside: {aside}"
        relation = permutation_p_text(corrected).replace("<", "&lt;")
        texts.append(f"{where}<br>raw p = {p_text(p)}, corrected p {relation}<br>{sizes}<br>n = {used}")
    return texts


def _marks(result: Search, x: Floats, y: Floats, shrunk_size: int) -> list[Part]:
    dot = dict(size=5, color="white", line=dict(color="#222", width=1))
    cross = dict(size=shrunk_size, symbol="x-thin", line=dict(color=style.GREY, width=1))
    return [
        dict(x=x[which], y=y[which], name=name, mode="markers", marker=look, hoverinfo="skip", showlegend=True)
        for name, which, look in ((_SHRUNK, result.shrunk, cross), (_SURVIVES, result.survives, dot))
        if which.any()
    ]


def _hatching(result: Search) -> list[Part]:
    """Over the cells that are set aside, whose colours it pales."""
    x_edges, y_edges, traces = _edges(result.x_values), _edges(result.y_values), []
    for name, which, shape in ((_UNRESOLVED, result.unresolved, "/"), (_SELF_MATCHED, result.self_matched, "|")):
        x: list[float | None] = []
        y: list[float | None] = []
        for cells, (low, high) in zip(which.reshape(result.shape), pairwise(y_edges), strict=True):
            for first, stop in np.flatnonzero(np.diff(cells, prepend=False, append=False)).reshape(-1, 2):
                x += [x_edges[first], x_edges[stop], x_edges[stop], x_edges[first], x_edges[first], None]
                y += [low, low, high, high, low, None]
        if x:
            pattern = dict(shape=shape, size=7, solidity=0.15, fgcolor="#555", bgcolor="rgba(255,255,255,0.6)")
            look = dict(mode="lines", line=dict(width=0), fill="toself", fillpattern=pattern)
            traces.append(dict(x=x, y=y, name=name, hoverinfo="skip", showlegend=True) | look)
    return traces


def _boxed(result: Search, x: Floats, y: Floats) -> list[Part]:
    """Around the points of a line plot that are set aside."""
    kinds = (_UNRESOLVED, result.unresolved, "square-open"), (_SELF_MATCHED, result.self_matched, "diamond-open")
    return [
        dict(x=x[which], y=y[which], name=name, mode="markers", hoverinfo="skip", showlegend=True)
        | dict(marker=dict(symbol=symbol, size=15, color=style.GREY, line=dict(width=2)))
        for name, which, symbol in kinds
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
    ring = dict(x=[x], y=[y], name=name, mode="markers", marker=look, hoverinfo="skip", showlegend=True)
    return style.screen_only(ring)


def _sliders_ring(x: float | None, y: float | None) -> Part:
    """A shape, which Plotly can move without drawing the cells again."""
    place = dict(xref="x", yref="y", xanchor=x, yanchor=y, xsizemode="pixel", ysizemode="pixel")
    circle = dict(type="circle", x0=-10, x1=10, y0=-10, y1=10, line=dict(color=style.ACCENT, width=3))
    return style.screen_only(circle | place)


def _edges(values: list[float]) -> list[float]:
    """Of the cells. Plotly would make a lone cell one unit wide, whatever the unit."""
    if len(values) == 1:
        half = abs(values[0]) / 10 or 0.5
        return [values[0] - half, values[0] + half]
    between = [(low + high) / 2 for low, high in pairwise(values)]
    return [2 * values[0] - between[0], *between, 2 * values[-1] - between[-1]]


def _within(value: float | None, values: list[float]) -> bool:
    edges = _edges(values)
    return value is not None and edges[0] <= value <= edges[-1]


def _parameter_axis(name: str, values: list[float], settings: Settings) -> Part:
    """With few values, ticks between them would name settings that were not tried."""
    edges = _edges(values)
    ticks = dict(tickvals=values) if len(values) <= 5 or name == "m" else {}
    return style.axis(axis_title(name, settings.r_unit), range=[edges[0], edges[-1]], showgrid=False, **ticks)


def _lines(result: Search, shown: _Shown) -> tuple[list[Part], Part]:
    traces = [
        dict(x=result.x_values, y=row, name=MEASURES[measure].label, mode="lines+markers", hoverinfo="skip")
        | dict(line=style.line(k), marker=style.marker(k, size=8))
        for k, (measure, row) in enumerate(zip(result.y_values, shown.values.reshape(result.shape), strict=True))
    ]
    low, high = shown.limits
    margin = (high - low) / (7 if shown.directions else 25)
    layout: Part = dict(
        hoverdistance=60, shapes=[style.horizontal(shown.threshold, color=style.GREY, width=1.5, dash="dash")]
    )
    layout["yaxis"] = style.axis(shown.title, range=[low - margin, high + margin], **shown.ticks)
    if shown.directions:
        layout["annotations"] = [
            style.label(f"{arrow} {style.plain(words)}", 0, y, "x domain", xanchor="left", yanchor=side)
            for y, (arrow, side, words) in enumerate(zip("↓↑", ("bottom", "top"), shown.directions, strict=True))
        ]
    if (slider := result.settings.value_of(result.x)) is not None:
        clear_of_words = dict(y0=0.07, y1=0.93) if shown.directions else {}
        layout["shapes"].append(style.slider_line(slider) | clear_of_words)
        if _within(slider, result.x_values):
            traces.append(style.slider_key())
    return traces, layout


def _colour_bar(shown: _Shown) -> Part:
    texts = list(shown.ticks["ticktext"])
    if shown.directions:
        for end, words in zip((0, -1), shown.directions, strict=True):
            texts[end] = "<br>".join([texts[end], *map(style.plain, textwrap.wrap(words, 20))])
    title = dict(text=style.plain(shown.title), side="right")
    return dict(title=title, thickness=14, tickvals=shown.ticks["tickvals"], ticktext=texts)


def _heatmap(result: Search, shown: _Shown) -> tuple[list[Part], Part]:
    settings = result.settings
    scale = dict(colorscale=shown.colours, zmin=shown.limits[0], zmax=shown.limits[1])
    cells = dict(x=_edges(result.x_values), y=_edges(result.y_values), z=shown.values.reshape(result.shape))
    x, y = settings.value_of(result.x), settings.value_of(result.y)
    in_view = _within(x, result.x_values) and _within(y, result.y_values)
    traces = [
        dict(type="heatmap", colorbar=_colour_bar(shown), hoverinfo="skip", **cells, **scale),
        *_hatching(result),
        _ring("Sliders", None, None, "circle-open") | dict(showlegend=in_view),
    ]
    y_axis = _parameter_axis(result.y, result.y_values, settings)
    # At any distance, so that the whole of a large cell answers the pointer.
    layout = dict(yaxis=y_axis, right=180 if shown.directions else 100, hoverdistance=-1)
    return traces, layout | dict(shapes=[_sliders_ring(x, y)] if in_view else [])


def search_figure(result: Search, clicked: int | None = None) -> Drawing:
    shown = _shown(result)
    x = np.tile(result.x_values, len(result.y_values))
    if result.y == "measure":
        y = shown.values
        traces, layout = _lines(result, shown)
        traces += _boxed(result, x, y)
    else:
        y = np.repeat(result.y_values, len(result.x_values))
        traces, layout = _heatmap(result, shown)
    layout["xaxis"] = _parameter_axis(result.x, result.x_values, result.settings)
    layout |= dict(hovermode="closest", dragmode=False, clickmode="event+select")
    if clicked is not None:
        traces.append(_ring("Clicked", x[clicked], y[clicked], "square-open"))
    traces += _marks(result, x, y, shrunk_size=11)
    for trace in traces:  # a click must not dim the rest
        if "marker" in trace:
            trace["unselected"] = dict(marker=dict(opacity=1))
    return style.figure(result, [*traces, _click_layer(result, x, y)], **layout)
