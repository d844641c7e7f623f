"""The groups' values at one setting."""

import plotly.graph_objects as go

from hrv_core._analysis.comparison import Distributions
from hrv_core._figures import style


def distributions_figure(result: Distributions) -> go.Figure:
    cohort, traces = result.cohort, []
    for group in reversed(result.groups):
        index, inside = cohort.colour_of(group), cohort.group_of == group
        names = [style.plain(name) for name, chosen in zip(cohort.names, inside, strict=True) if chosen]
        points = dict(boxpoints="all", jitter=0.7, pointpos=0, marker=style.marker(index, size=5), hoveron="points")
        box = dict(line=dict(color=style.colour(index), width=1.5), fillcolor=style.colour(index, 0.1))
        hover = dict(text=names, hovertemplate="%{text}: %{x:.4g}<extra></extra>")
        traces.append(dict(type="box", x=result.values[inside], name=style.plain(group)) | points | box | hover)
    axes = dict(xaxis=style.axis(result.label), yaxis=style.axis("", type="category"))
    return style.figure(result, traces, height=130, left=style.room_for(result.groups), showlegend=False, **axes)
