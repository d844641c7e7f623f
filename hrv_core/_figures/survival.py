"""Kaplan-Meier curves, the cut-off profile and the forest plot."""

import math
from itertools import cycle

import numpy as np

from hrv_core._analysis.survival import Curves, CutoffProfile, ParameterSets
from hrv_core._figures import style
from hrv_core._figures.drawing import Drawing, Part

_ARM_COLOURS = (4, 5, 3)  # for arms that are not the cohort's groups
_CURVES_HEIGHT = 270
_HEADING_HEIGHT = 34
_NAME_LINE = 50  # characters that fit across a phone


def curves_figure(result: Curves) -> Drawing:
    """Each arm's name stands over its numbers at risk, so that a long one takes no width from the curves."""
    traces: list[Part] = []
    labels = [style.label("<b>Number at risk</b>", 0, 1, "x domain", "y2 domain", xanchor="left", yanchor="bottom")]
    row = 19 + 15 * math.ceil(max(1, *(len(arm.name) for arm in result.arms)) / _NAME_LINE)
    for k, arm in enumerate(result.arms):
        curve, name = arm.curve, style.plain(arm.name)
        index = _ARM_COLOURS[k % len(_ARM_COLOURS)] if arm.colour is None else arm.colour
        dash = k if arm.colour is None else arm.colour
        turns = np.diff(curve.survival, prepend=np.inf) != 0  # the band needs no corner where nobody had the event
        turns[-1] = True
        time, low, high = (np.repeat(values[turns], 2) for values in (curve.time, curve.low, curve.high))
        steps = dict(
            mode="lines", line=style.line(dash, color=style.colour(index), shape="hv"), hovertemplate="%{x}: %{y:.1%}"
        )
        ticks = dict(symbol="line-ns", size=8, line=dict(color=style.colour(index), width=1.2))
        quiet = dict(showlegend=False, hoverinfo="skip")
        at_risk = dict(text=arm.at_risk.tolist(), mode="text", yaxis="y2", cliponaxis=False)
        traces += [
            style.band(time[1:], low[:-1], high[:-1], index),
            dict(x=curve.time, y=curve.survival, name=name) | steps,
            dict(x=curve.censored_time, y=curve.censored_survival, mode="markers", marker=ticks) | quiet,
            dict(x=result.ticks, y=np.full(result.ticks.size, (k + 1) * row - 10)) | at_risk | quiet,
        ]
        keyed = f'<span style="color:{style.colour(index)}">■</span> {name}'
        labels.append(style.label(keyed, 0, (k + 1) * row - 17, "x domain", "y2", xanchor="left", yanchor="bottom"))
    end = max(arm.curve.time[-1] for arm in result.arms) or 1
    table = row * len(result.arms)
    height = _CURVES_HEIGHT + _HEADING_HEIGHT + table
    rule = dict(showline=True, linecolor=style.GREY)  # parts the numbers at risk from the times
    curves = [1 - _CURVES_HEIGHT / height, 1]
    return style.figure(
        result,
        traces,
        height=height,
        xaxis=style.axis(
            result.time_label, range=[-0.03 * end, 1.03 * end], tickvals=result.ticks, anchor="y2", **rule
        ),
        yaxis=style.axis("Share without event, with 95% band", range=[0, 1.02], tickformat=".0%", domain=curves),
        yaxis2=dict(domain=[0, table / height], range=[table, 0], visible=False, fixedrange=True),
        annotations=labels,
    )


def cutoff_figure(result: CutoffProfile) -> Drawing:
    """The lines are named in the legend, since the curve can run through any place on the plot."""
    traces: list[Part] = [
        dict(x=result.cutoffs, y=result.chi2, mode="lines", line=style.line(0), name="χ²", showlegend=False)
    ]
    shapes = []
    for (name, level), dash in zip(result.thresholds.items(), cycle(("dot", "dash"))):
        shapes.append(style.horizontal(level, color=style.GREY, width=1.2, dash=dash))
        traces.append(style.line_key(name[:1].upper() + name[1:], shapes[-1]))
    if result.chosen:
        shapes += [style.vertical(cutoff, color=style.ACCENT, width=1.5) for cutoff in result.chosen]
        traces.append(style.line_key("Chosen cut-off", shapes[-1]))
    x_axis, y_axis = style.axis(f"Cut-off for {result.label}"), style.axis("Log-rank χ²", rangemode="tozero")
    return style.figure(result, traces, height=180, xaxis=x_axis, yaxis=y_axis, shapes=shapes)


def forest_figure(result: ParameterSets) -> Drawing:
    table = result.rows
    subgroups = list(dict.fromkeys(table["Subgroup"]))
    labels = list(dict.fromkeys(table["Set"] + " · " + table["Measure"]))
    traces = []
    for k, subgroup in enumerate(subgroups):
        rows = table[table["Subgroup"] == subgroup]
        ratio = rows["HR per SD"].to_numpy()
        reach = dict(array=rows["95% to"].to_numpy() - ratio, arrayminus=ratio - rows["95% from"].to_numpy())
        traces.append(
            dict(
                x=ratio,
                y=np.arange(len(labels)) + 0.7 * ((k + 0.5) / len(subgroups) - 0.5),
                name=style.plain(subgroup),
                mode="markers",
                marker=style.marker(k, size=8),
                error_x=dict(type="data", symmetric=False, color=style.colour(k), width=0, **reach),
                hovertemplate="%{x:.3g}",
            )
        )
    ticks = [0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10, 20]
    return style.figure(
        result,
        traces,
        height=len(labels) * (16 + 10 * len(subgroups)),
        left=style.room_for(labels),
        xaxis=style.axis("Hazard ratio per SD, with 95% interval", type="log", tickvals=ticks, tickangle=0),
        yaxis=style.axis("", tickvals=list(range(len(labels))), ticktext=labels, range=[len(labels) - 0.5, -0.5]),
        shapes=[style.vertical(1, color=style.GREY, width=1.5, dash="dash")],
    )
