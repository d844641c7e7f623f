"""Kaplan-Meier curves, the cut-off profile and the forest plot."""

import numpy as np
import plotly.graph_objects as go

from hrv_core._analysis.survival import Curves, CutoffProfile, ParameterSets
from hrv_core._figures import style
from hrv_core._figures.style import Part

_ARM_COLOURS = (4, 5, 3)  # arms are not the cohort's groups, so they take other colours


def curves_figure(result: Curves) -> go.Figure:
    traces: list[Part] = []
    for k, arm in enumerate(result.arms):
        curve, index, name = arm.curve, _ARM_COLOURS[k], style.plain(arm.name)
        corners = np.repeat(curve.time, 2)[1:], np.repeat(curve.low, 2)[:-1], np.repeat(curve.high, 2)[:-1]
        steps = dict(
            mode="lines", line=style.line(k, color=style.colour(index), shape="hv"), hovertemplate="%{x}: %{y:.1%}"
        )
        ticks = dict(symbol="line-ns", size=8, line=dict(color=style.colour(index), width=1.2))
        quiet = dict(showlegend=False, hoverinfo="skip")
        at_risk = dict(text=arm.at_risk.tolist(), mode="text", yaxis="y2", cliponaxis=False)
        traces += [
            style.band(*corners, index),
            dict(x=curve.time, y=curve.survival, name=name) | steps,
            dict(x=curve.censored_time, y=curve.censored_survival, mode="markers", marker=ticks) | quiet,
            dict(x=result.ticks, y=[name] * result.ticks.size) | at_risk | quiet,
        ]
    end = max(arm.curve.time[-1] for arm in result.arms) or 1
    share = 0.06 * len(result.arms)
    return style.figure(
        result,
        traces,
        height=360,
        left=style.room_for(arm.name for arm in result.arms),
        xaxis=style.axis(result.time_label, range=[-0.03 * end, 1.03 * end], tickvals=result.ticks, anchor="y2"),
        yaxis=style.axis(
            "Share without event, with 95% band", range=[0, 1.02], tickformat=".0%", domain=[share + 0.08, 1]
        ),
        yaxis2=style.axis("", domain=[0, share], type="category", range=[len(result.arms) - 0.5, -0.5], showgrid=False),
        annotations=[
            style.label("<b>Number at risk</b>", 0, 1, "x domain", "y2 domain", xanchor="left", yanchor="bottom")
        ],
    )


def cutoff_figure(result: CutoffProfile) -> go.Figure:
    trace = dict(x=result.cutoffs, y=result.chi2, mode="lines", line=style.line(0), name="χ²")
    levels = result.thresholds.items()
    return style.figure(
        result,
        [trace],
        height=180,
        showlegend=False,
        xaxis=style.axis(f"Cut-off for {result.label}"),
        yaxis=style.axis("Log-rank χ²", rangemode="tozero"),
        shapes=[style.horizontal(level, color=style.GREY, width=1, dash="dash") for _, level in levels]
        + [style.vertical(cutoff, color=style.ACCENT, width=1.5) for cutoff in result.chosen],
        annotations=[
            style.label(name, 1, level, "x domain", "y", xanchor="right", yanchor="bottom") for name, level in levels
        ],
    )


def forest_figure(result: ParameterSets) -> go.Figure:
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
        xaxis=style.axis("Hazard ratio per SD, with 95% interval", type="log", tickvals=ticks),
        yaxis=style.axis("", tickvals=list(range(len(labels))), ticktext=labels, range=[len(labels) - 0.5, -0.5]),
        shapes=[style.vertical(1, color=style.GREY, width=1.5, dash="dash")],
    )
