"""One recording's values as percentiles of the healthy."""

import numpy as np

from hrv_core._analysis.recordings import USUAL, AmongHealthy
from hrv_core._figures import style
from hrv_core._figures.drawing import Drawing

_BAND = "rgba(128,132,149,0.16)"
_PLACES = (
    ("within", "In the usual range", 0, "circle"),
    ("below", "Lower", 1, "triangle-left"),
    ("above", "Higher", 1, "triangle-right"),
)
_HOVER = (
    "%{y}<br>Percentile %{x:.0f}<br>Healthy median %{customdata[0]:.4g}, "
    "usually %{customdata[1]:.4g} to %{customdata[2]:.4g}<extra></extra>"
)


def among_healthy_figure(result: AmongHealthy) -> Drawing:
    rows, names = result.rows, np.array(result.row_texts)
    traces = []
    for place, name, index, symbol in _PLACES:
        at = (rows["Place"] == place).to_numpy()
        if at.any():
            points = dict(x=rows["Percentile"].to_numpy()[at], y=names[at].tolist(), name=name, mode="markers")
            ranges = rows.loc[at, ["Healthy median", "5th percentile", "95th percentile"]].to_numpy().tolist()
            look = dict(marker=style.marker(index, size=11, symbol=symbol), customdata=ranges, hovertemplate=_HOVER)
            traces.append(points | look)
    traces.append(style.legend_key("Middle 90% of the healthy", _BAND))
    shapes = [
        style.vertical(USUAL[0], width=0) | dict(type="rect", x1=USUAL[1], fillcolor=_BAND, layer="below"),
        style.vertical(50, color=style.GREY, width=1, dash="dot"),
        style.horizontal(result.familiar - 0.5, color=style.GREY, width=1),
    ]
    order = dict(type="category", categoryorder="array", categoryarray=names.tolist(), dtick=1)
    return style.figure(
        result,
        traces,
        height=20 * len(rows) + 10,
        left=style.room_for(names),
        shapes=shapes,
        xaxis=style.axis("Healthy recordings with a lower value (%)", range=[-3, 103], tickvals=[5, 25, 50, 75, 95]),
        yaxis=style.axis("", range=[len(rows) - 0.4, -0.6], showgrid=True, **order),
    )
