"""A strip of ECG, under a lane that holds its beats' marks and the intervals between them."""

import numpy as np

from hrv_core._analysis.recordings import EcgStrip
from hrv_core._figures import style
from hrv_core._figures.drawing import Drawing, Part

_HEIGHT = 230
_LANE = 0.84  # the share of the height at which it begins
_PICKED_FILL, _UNUSABLE_FILL = "rgba(230,159,0,0.25)", "rgba(128,132,149,0.3)"


def _area(begin_s: float, end_s: float, fill: str) -> Part:
    area = dict(type="rect", yref="paper", x1=end_s, fillcolor=fill, layer="below")
    return style.vertical(begin_s, width=0) | area


def _beats(result: EcgStrip) -> list[Part]:
    x = np.repeat(result.beats_s, 3)
    y = np.tile([0, _LANE, np.nan], result.beats_s.size)
    lines = dict(x=x, y=y, mode="lines", line=dict(color=style.ACCENT, width=0.7, dash="dot"), showlegend=False)
    look = dict(color=style.ACCENT, symbol="triangle-down", size=9)
    marks = dict(x=result.beats_s, y=np.full(result.beats_s.size, _LANE + 0.02), mode="markers", marker=look)
    return [lines, marks | dict(name=result.beats_name)]


def _intervals(result: EcgStrip) -> list[Part]:
    """Each has its number and, if it is odd, the tachogram's symbol."""
    rows = result.rows
    middles = rows[["from_s", "to_s"]].clip(*result.span_s).mean(axis=1).to_numpy()
    is_picked = (rows["to_s"] == result.picked_s[1]).to_numpy()
    has_room = is_picked | ((rows["from_s"] >= result.span_s[0]) & (rows["to_s"] <= result.span_s[1])).to_numpy()
    texts = np.array([f"{ms:.0f}" for ms in rows["interval_ms"]], dtype=object)
    texts[is_picked] = "<b>" + texts[is_picked] + "</b>"
    numbers = dict(x=middles[has_room], y=np.full(has_room.sum(), 0.96), text=texts[has_room].tolist(), mode="text")
    traces = [numbers | dict(textfont=dict(size=12), cliponaxis=False, showlegend=False)]
    for name, which, look in (
        ("Corrected", rows["kind"] == "corrected", style.marker(2, size=7)),
        ("Removed", rows["kind"] == "removed", style.marker(1, size=7, symbol="x")),
        ("Suspect, left in", rows["suspect"], style.marker(1, size=8, symbol="circle-open", line=dict(width=1.5))),
    ):
        if (x := middles[which.to_numpy() & has_room]).size:
            traces.append(dict(x=x, y=np.full(x.size, _LANE + 0.04), name=name, mode="markers", marker=look))
    return traces


def ecg_figure(result: EcgStrip) -> Drawing:
    signal = dict(x=result.times_s, y=result.samples, mode="lines", line=style.line(0, width=1.2), showlegend=False)
    lane = [trace | dict(yaxis="y2") for trace in (*_beats(result), *_intervals(result))]
    shapes, keys, labels = [], [], []
    if result.picked_s[0] < result.span_s[1] and result.picked_s[1] > result.span_s[0]:
        shapes.append(_area(*result.picked_s, _PICKED_FILL))
        keys.append(style.legend_key("Picked interval", _PICKED_FILL))
    if result.unusable_s.size:
        shapes += [_area(begin, end, _UNUSABLE_FILL) for begin, end in result.unusable_s]
        keys.append(style.legend_key("No usable signal", _UNUSABLE_FILL))
        wide = result.unusable_s[np.diff(result.unusable_s)[:, 0] > np.diff(result.span_s) / 6]
        labels = [style.label("No usable signal", stretch.mean(), 0.96, yref="y2") for stretch in wide]
    ticks = dict(tickvals=list(result.ticks), ticktext=list(result.ticks.values()))
    paper = dict(showgrid=True, minor=dict(dtick=0.2, showgrid=True, gridcolor="rgba(128,132,149,0.14)"))
    time = style.axis(
        "Time from the first beat (h:min:s)", range=list(result.span_s), fixedrange=True, **ticks, **paper
    )
    return style.figure(
        result,
        [trace | dict(hoverinfo="skip") for trace in (signal, *lane, *keys)],
        height=_HEIGHT,
        above=10,
        compact=style.Compact(600, _HEIGHT, {"layout.xaxis.range": list(result.half_s)}),
        plot_bgcolor="rgba(0,0,0,0)",  # or the lane's axes would hide the signal
        shapes=shapes,
        annotations=labels,
        xaxis=time,
        yaxis=style.axis(f"ECG ({result.unit or 'units of the file'})", domain=[0, _LANE], fixedrange=True),
        yaxis2=dict(range=[0, 1], visible=False, fixedrange=True, anchor="x"),
    )
