"""The stress test: the forest, the specification curve and the repeats. A point's `customdata` is its row."""

from itertools import compress, pairwise

import numpy as np

from hrv_core._analysis.stress import Curve, Forest, Repeats, Stressed, Verdict
from hrv_core._base import number, p_text
from hrv_core._figures import style
from hrv_core._figures.drawing import Drawing, Part

_BLUE, _RED, _ORANGE = style.colour(0), style.colour(1), style.colour(4)
_LOOKS = {
    Verdict.FINDING: ("square", _BLUE),
    Verdict.HOLDS: ("circle", _BLUE),
    Verdict.SMALLER: ("triangle-down", _ORANGE),
    Verdict.BORDERLINE: ("circle-open", _ORANGE),
    Verdict.LOST: ("x", _RED),
    Verdict.REVERSED: ("diamond", _RED),
    Verdict.NOTHING: ("circle-open", style.GREY),
    Verdict.CHANCE: ("diamond-open", _ORANGE),
    Verdict.TOO_FINE: ("square-open", style.GREY),
    Verdict.APPEARS: ("diamond", _RED),
}
_RATIOS = [0.01, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10, 20, 100]
_ROW, _USAGE_ROW, _CURVE_HEIGHT, _GAP = 21, 16, 210, 34
_RULE: Part = dict(color="rgba(128,132,149,0.25)", width=1)
_UNCHANGED = dict(selected=dict(marker=dict(opacity=1)), unselected=dict(marker=dict(opacity=1)))


def _effect_axis(result: Stressed, title: str, **more: object) -> Part:
    if result.is_ratio:
        return style.axis(title, type="log", tickvals=_RATIOS, **more)
    return style.axis(title, **more)


def _hover(result: Stressed) -> list[str]:
    texts = []
    numbers = result.rows[["Effect", "95% from", "95% to", "p", "Recordings"]].to_numpy()
    for name, (effect, low, high, p, used) in zip(result.names, numbers, strict=True):
        choices = style.plain(name).replace(", ", "<br>")
        size = f"{number(effect)} ({number(low)} to {number(high)})"
        texts.append(f"{choices}<br>{size}, p = {p_text(p)}, n = {used:.0f}")
    return texts


def _sides(result: Stressed) -> str:
    below, above = result.sides
    return f"{result.effect_name}, with 95% interval (below {result.neutral:g}: {below}; above: {above})"


def one_at_a_time_figure(result: Forest) -> Drawing:
    rows, hover = result.rows, np.array(_hover(result))
    effect, place = rows["Effect"].to_numpy(), np.arange(len(rows))
    above, below = rows["95% to"].to_numpy() - effect, effect - rows["95% from"].to_numpy()
    traces: list[Part] = []
    for verdict, (symbol, colour) in _LOOKS.items():
        which = (rows["Verdict"] == verdict).to_numpy()
        if which.any():
            whiskers = dict(type="data", array=above[which], arrayminus=below[which], color=colour, width=0)
            look = dict(mode="markers", marker=dict(symbol=symbol, color=colour, size=10), error_x=whiskers)
            pointed = dict(text=hover[which].tolist(), hovertemplate="%{text}<extra></extra>", **_UNCHANGED)
            named = dict(name=verdict.capitalize(), showlegend=True, customdata=place[which].tolist())
            traces.append(dict(x=effect[which], y=place[which]) | look | pointed | named)

    untested = (rows["Verdict"] == Verdict.UNTESTED).to_numpy()
    labels = [style.label(Verdict.UNTESTED, 0.5, row, "x domain", "y") for row in place[untested].tolist()]
    names = [f"<b>{result.names[0]}</b>", *map(style.plain, result.names[1:])]
    shapes = [style.vertical(result.neutral, color=style.GREY, width=1.5)]
    shapes.append(style.vertical(effect[0], color=style.GREY, width=1, dash="dot"))
    for row, (topic, following) in enumerate(pairwise(rows["Choice"])):
        if topic != following:
            shapes.append(style.horizontal(row + 0.5, **_RULE))
    return style.figure(
        result,
        traces,
        height=_ROW * len(rows),
        left=style.room_for(result.names),
        xaxis=_effect_axis(result, _sides(result), tickangle=0),
        yaxis=style.axis("", tickvals=place.tolist(), ticktext=names, range=[len(rows) - 0.5, -0.5], showgrid=False),
        shapes=shapes,
        annotations=labels,
        hovermode="y",
    )


def _curve_traces(result: Curve) -> list[Part]:
    rows, hover = result.rows, np.array(_hover(result))
    place, effect = np.arange(len(rows)), rows["Effect"].to_numpy()
    traces = [style.band(place.astype(float), rows["95% from"].to_numpy(), rows["95% to"].to_numpy(), 6)]
    kinds = (
        ("p of 0.05 or more", ~(result.shows | result.opposed), dict(color=style.GREY, size=3)),
        (f"Clear: {style.plain(result.leading)}", result.shows, dict(color=_BLUE, size=7)),
        (f"Clear: {style.plain(result.other)}", result.opposed, dict(color=_RED, size=7, symbol="diamond")),
        ("Your settings", result.is_own, dict(color=style.ACCENT, size=12, symbol="square")),
    )
    for name, which, marker in kinds:
        if which.any():
            pointed = dict(text=hover[which].tolist(), hovertemplate="%{text}<extra></extra>", **_UNCHANGED)
            named = dict(name=name, showlegend=True, customdata=place[which].tolist())
            traces.append(dict(x=place[which], y=effect[which], mode="markers", marker=marker) | pointed | named)
    return traces


def specifications_figure(result: Curve) -> Drawing:
    """Under the curve, a row for each level shows the combinations that take it."""
    usages, count = result.usages, len(result.rows)
    shade = result.shows.astype(int) - result.opposed
    strips = np.array([np.where(usage.taken, shade, np.nan) for usage in usages], np.float32)
    colours = [(0, _RED), (0.5, "rgba(128,132,149,0.4)"), (1, _BLUE)]
    grid = dict(type="heatmap", z=strips, zmin=-1, zmax=1, colorscale=colours, showscale=False, hoverinfo="skip")
    shares = [f"{usage.share:.0%}" if usage.taken.any() else "untested" for usage in usages]
    names = [f"{style.plain(usage.level.label)} · {share}" for usage, share in zip(usages, shares, strict=True)]
    shapes = [style.horizontal(result.neutral, color=style.GREY, width=1.5)]
    for row, (usage, following) in enumerate(pairwise(usages)):
        if usage.topic != following.topic:
            shapes.append(style.horizontal(row + 0.5, "2", color=style.GREY, width=1) | dict(xref="x domain"))
    lower = _USAGE_ROW * len(usages)
    height = _CURVE_HEIGHT + _GAP + lower
    key = f"<b>Where each choice is made</b>, and its share of clear results: {style.plain(result.leading)}"
    ticks = dict(tickvals=list(range(len(names))), ticktext=names, range=[len(names) - 0.5, -0.5], showgrid=False)
    return style.figure(
        result,
        [*_curve_traces(result), grid | dict(yaxis="y2")],
        height=height,
        left=min(200, style.room_for(names)),
        below=34,
        xaxis=style.axis(
            "Combinations, in the order of their effects",
            range=[-0.5 - count / 100, count - 0.5 + count / 100],
            anchor="y2",
            showticklabels=False,
            showgrid=False,
        ),
        yaxis=_effect_axis(result, result.effect_name, domain=[1 - _CURVE_HEIGHT / height, 1]),
        yaxis2=style.axis("", domain=[0, lower / height], **ticks),
        shapes=shapes,
        annotations=[
            style.label(key, 0, 1, "x domain", "y2 domain", xanchor="left", yanchor="bottom"),
            style.label(f"↑ {style.plain(result.sides[1])}", 0, 1, "x domain", xanchor="left", yanchor="top"),
            style.label(f"↓ {style.plain(result.sides[0])}", 1, 0, "x domain", xanchor="right", yanchor="bottom"),
        ],
    )


def repeats_figure(result: Repeats) -> Drawing:
    count, windows = result.values.shape
    place, gaps = np.arange(count), np.full((count, 1), np.nan)
    joined = dict(x=np.repeat(place, windows + 1), y=np.hstack([np.sort(result.values), gaps]).ravel())
    traces = [joined | dict(mode="lines", line=dict(color=style.GREY, width=1), opacity=0.5, hoverinfo="skip")]
    traces[0]["showlegend"] = False
    for group in dict.fromkeys([*result.cohort.groups, *result.groups]):
        inside = np.array(result.groups, dtype=object) == group
        if inside.any():
            names = np.repeat([style.plain(name) for name in compress(result.names, inside)], windows)
            traces.append(
                dict(
                    x=np.repeat(place[inside], windows),
                    y=result.values[inside].ravel(),
                    name=style.plain(group or "No group"),
                    mode="markers",
                    marker=style.marker(result.cohort.colour_of(group), size=5),
                    text=names.tolist(),
                    hovertemplate="%{text}: %{y:.4g}<extra></extra>",
                )
            )
    x_axis = style.axis("Recordings by their mean. A line joins one's windows", showticklabels=False, showgrid=False)
    return style.figure(result, traces, height=220, below=34, xaxis=x_axis, yaxis=style.axis(result.label))
