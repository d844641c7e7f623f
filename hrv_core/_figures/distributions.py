"""The groups' values at one setting."""

from itertools import compress

import plotly.graph_objects as go

from hrv_core._analysis.groups import Distributions
from hrv_core._figures import style


def distributions_figure(result: Distributions) -> go.Figure:
    cohort, traces = result.cohort, []
    for group in reversed(result.groups):
        inside = cohort.group_of == group
        traces.append(
            style.box(cohort.colour_of(group), group, compress(cohort.names, inside), x=result.values[inside])
        )
    axes: style.Part = dict(xaxis=style.axis(result.label), yaxis=style.axis("", type="category"))
    height = max(130, 50 * len(traces))
    return style.figure(result, traces, height=height, left=style.room_for(result.groups), showlegend=False, **axes)
