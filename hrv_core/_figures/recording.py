"""One recording, and what the entropy counts in it."""

import numpy as np

from hrv_core._analysis.recordings import Matches, Membership, Overlay, Poincare, Tachogram, ThroughTheDay, TimeUnit
from hrv_core._figures import style
from hrv_core._figures.drawing import Drawing, Part

_INTERVAL = "RR interval (ms)"
_WINDOW_FILL = "rgba(224,69,123,0.18)"
_FATES = (("Matches, then parts", False, 1), ("Matches and survives", True, 2))


def _time_axis(unit: TimeUnit, from_hours: float, to_hours: float) -> Part:
    span = [from_hours * unit.per_hour, to_hours * unit.per_hour]
    return style.axis(f"{unit.name.capitalize()} from the first beat", range=span)


def _suspects(x: np.ndarray, y: np.ndarray) -> Part:
    look = style.marker(1, size=8 if x.size < 200 else 5, symbol="circle-open", line=dict(width=1.5))
    return dict(x=x, y=y, name="Suspect, left in", mode="markers", marker=look)


def tachogram_figure(result: Tachogram) -> Drawing:
    looks: dict[str, Part] = {
        "kept": dict(name="Intervals", mode="lines", line=style.line(0, width=1)),
        "corrected": dict(mode="markers", marker=style.marker(2, size=5)),
        "removed": dict(mode="markers", marker=style.marker(1, size=5, symbol="x")),
    }
    traces, stretch, per_hour = [], result.rows["after_gap"].cumsum(), result.unit.per_hour
    for kind, look in looks.items():
        rows = result.rows[result.rows["kind"] == kind]
        breaks = np.flatnonzero(np.diff(stretch[rows.index])) + 1
        x, y = (np.insert(rows[name].to_numpy(), breaks, np.nan) for name in ("hours", "interval_ms"))
        if not rows.empty:
            traces.append(dict(x=x * per_hour, y=np.minimum(y, result.ceiling_ms), name=kind.capitalize()) | look)
    if not result.suspects.empty:
        x, y = (result.suspects[name].to_numpy() for name in ("hours", "interval_ms"))
        traces.append(_suspects(x * per_hour, np.minimum(y, result.ceiling_ms)))
    shapes = []
    for begin, end in result.window_hours:
        area = dict(type="rect", x1=end * per_hour, fillcolor=_WINDOW_FILL, layer="below")
        shapes.append(style.vertical(begin * per_hour, color=style.ACCENT, width=1) | area)
    if shapes:
        traces.append(style.legend_key("Analysed windows" if len(shapes) > 1 else "Analysed window", _WINDOW_FILL))
    axes: Part = dict(xaxis=_time_axis(result.unit, *result.hours), yaxis=style.axis(_INTERVAL))
    return style.figure(result, traces, height=200, shapes=shapes, **axes)


def clickable_tachogram(result: Tachogram, shown_s: float | None) -> Drawing:
    """A line cannot be clicked, so unseen points lie on it. `shown_s` is the time of the ECG that is shown."""
    drawing, points, unit = tachogram_figure(result), result.points, result.unit
    x, ms = points["hours"].to_numpy() * unit.per_hour, points["interval_ms"].to_numpy()
    unseen = dict(marker=dict(opacity=0))
    targets = dict(
        type="scatter",
        mode="markers",
        x=x,
        y=np.minimum(ms, result.ceiling_ms),
        customdata=points.index.tolist(),
        text=[f"{each:,.0f}" for each in ms],
        hovertemplate=f"%{{text}} ms at %{{x:.{unit.digits}f}} {unit.name}<br>Click for the ECG<extra></extra>",
        showlegend=False,
        selected=unseen,
        unselected=unseen,
        **unseen,
    )
    data = [trace | dict(hoverinfo="skip", unselected=dict(marker=dict(opacity=1))) for trace in drawing.data]
    shapes = list(drawing.layout["shapes"])
    if shown_s is not None:
        shapes.append(style.screen_only(style.vertical(shown_s / 3600 * unit.per_hour, color=style.colour(4), width=2)))
    # Any click finds its nearest point.
    layout = drawing.layout | dict(shapes=shapes, hovermode="closest", hoverdistance=-1, dragmode="zoom")
    return Drawing([*data, style.screen_only(targets)], layout)


def _ellipses(result: Poincare) -> list[Part]:
    outlines = np.array([ellipse.outline for ellipse in result.ellipses])
    look = dict(mode="lines", hoverinfo="skip", line=dict(color=style.ACCENT, width=1.2))
    outline = dict(x=_broken(outlines[..., 0]), y=_broken(outlines[..., 1]), name="SD1 by SD2") | look
    if len(result.ellipses) > 1:
        return [outline]
    traces = [outline | dict(showlegend=False)]
    for name, ends, dash in (("SD1", result.ellipses[0].sd1, "solid"), ("SD2", result.ellipses[0].sd2, "dot")):
        line = dict(color=style.ACCENT, width=3, dash=dash)
        traces.append(dict(x=ends[:, 0], y=ends[:, 1], name=name) | look | dict(line=line))
    return traces


def poincare_figure(result: Poincare) -> Drawing:
    sound = result.rows[~result.rows["suspect"]]
    points = dict(x=sound["interval_ms"].to_numpy(), y=sound["next_ms"].to_numpy(), name="Intervals", mode="markers")
    traces = [points | dict(marker=style.marker(0, size=4, opacity=0.45))]
    if not result.suspects.empty:
        traces.append(_suspects(result.suspects["interval_ms"].to_numpy(), result.suspects["next_ms"].to_numpy()))
    axes: Part = dict(xaxis=style.axis(_INTERVAL), yaxis=style.axis("Next interval (ms)", scaleanchor="x"))
    return style.figure(result, [*traces, *_ellipses(result)], height=300, **axes)


def day_figure(result: ThroughTheDay) -> Drawing:
    look = dict(mode="lines+markers", line=style.line(0, width=1.5), marker=dict(size=4))
    hours, values = result.curve
    trace = dict(x=hours * result.unit.per_hour, y=values) | look
    axes: Part = dict(xaxis=_time_axis(result.unit, 0, result.end_hours), yaxis=style.axis(result.label))
    return style.figure(result, [trace], height=300, **axes)


def _runs(result: Matches, survives: bool) -> np.ndarray:
    """The points of each matching run, as (run, position)."""
    return np.flatnonzero(result.alike & (result.survives == survives))[:, None] + np.arange(result.m + 1)


def _broken(rows: np.ndarray) -> np.ndarray:
    """Many short lines as one trace."""
    return np.hstack([rows, np.full((len(rows), 1), np.nan)]).ravel()


def _broken_places(rows: np.ndarray) -> np.ndarray:
    """Whole numbers are exact in half the bytes, which a slider sends a hundred times."""
    return _broken(rows).astype(np.float32)


def _value_axis(result: Matches) -> Part:
    return style.axis(_INTERVAL if result.scale == 1 else f"Mean of {result.scale} intervals (ms)")


def matches_figure(result: Matches) -> Drawing:
    position = "beat" if result.scale == 1 else "point"
    beats, x = np.arange(1, result.x.size + 1), result.x
    own = slice(result.template, result.template + result.m + 1)
    traces = [dict(x=beats, y=x, mode="lines", line=dict(color=style.GREY, width=0.7), showlegend=False)]
    for name, survives, index in _FATES:
        runs = _runs(result, survives)
        look = dict(
            mode="lines+markers", line=style.line(index, dash="solid", width=1.5), marker=style.marker(index, size=5)
        )
        traces.append(dict(x=_broken_places(beats[runs]), y=_broken(x[runs]), name=name) | look)
    traces.append(
        dict(
            x=beats[own],
            y=x[own],
            name="Template",
            mode="lines+markers",
            line=dict(color=style.ACCENT, width=3),
            marker=dict(size=9),
        )
    )
    area = dict(type="rect", fillcolor="rgba(224,69,123,0.10)", layer="below")
    bands = [
        style.horizontal(level - result.tolerance, width=0) | area | dict(y1=level + result.tolerance)
        for level in x[own]
    ]
    x_axis = style.axis(position.capitalize(), range=[-0.01 * x.size, 1.01 * x.size + 1])
    axes: Part = dict(xaxis=x_axis, yaxis=_value_axis(result))
    # Held at the longest window, this axis would squeeze the usual ones into a corner.
    return style.figure(result, traces, height=240, shapes=bands, unheld=("xaxis",), **axes)


def overlay_figure(result: Overlay) -> Drawing:
    x, positions = result.x, np.arange(1, result.m + 2)
    traces = []
    for name, survives, index in _FATES:
        runs = _runs(result, survives)[:300]
        look = style.line(index, dash="solid" if survives else "dot", width=1.2)
        traces.append(
            dict(
                x=_broken_places(np.tile(positions, (len(runs), 1))),
                y=_broken(x[runs]),
                name=name,
                mode="lines",
                line=look,
            )
        )
    band = dict(type="constant", value=result.tolerance, color=style.ACCENT, thickness=3, width=12)
    traces.append(
        dict(
            x=positions,
            y=x[result.template + positions - 1],
            name="Template ± r",
            line=dict(color=style.ACCENT, width=3),
            error_y=band,
        )
    )
    ticks = dict(tickvals=positions, ticktext=[*map(str, positions[:-1]), "m + 1"])
    return style.figure(
        result, traces, height=240, xaxis=style.axis("Position in the run", **ticks), yaxis=_value_axis(result)
    )


def membership_figure(result: Membership) -> Drawing:
    d = result.distances
    bars = dict(
        type="bar",
        x=result.bin_centres,
        y=result.bin_counts,
        name="Runs",
        marker=dict(color="rgba(128,132,149,0.3)"),
        yaxis="y2",
    )
    curves = [
        dict(x=d, y=weights, name=name.capitalize(), mode="lines", line=style.line(k))
        for k, (name, weights) in enumerate(result.weights.items())
    ]
    return style.figure(
        result,
        [bars, *curves],
        height=240,
        right=56,
        xaxis=style.axis("Distance from the template (ms)", range=[0, d[-1]]),
        yaxis=style.axis("Weight", range=[0, 1.05]),
        yaxis2=style.axis("Runs", overlaying="y", side="right", showgrid=False, tickmode="auto"),
    )
