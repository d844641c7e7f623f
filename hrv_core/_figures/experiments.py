"""Robustness and calibration."""

from typing import Any

import numpy as np

from hrv_core._analysis.experiments import BetaCurve, LengthCurves, Robustness, Signals
from hrv_core._analysis.groups import PHASES, Segments, SleepAndWake
from hrv_core._figures import style
from hrv_core._figures.drawing import Drawing, Part

_NOISES = {0: "White", 1: "1/f", 2: "Drift"}


def _on(panel: int) -> Part:
    return dict(xaxis=f"x{style.suffix(panel)}", yaxis=f"y{style.suffix(panel)}")


def _panels(headings: list[str], x_axis: Part, y_axis: Part) -> dict[str, Any]:
    """Side by side, with the y axis's title only on the first."""
    layout: dict[str, Any] = dict(grid=dict(rows=1, columns=len(headings), pattern="independent", xgap=0.18))
    layout["annotations"] = [style.heading(text, panel) for panel, text in enumerate(headings)]
    for panel in range(len(headings)):
        layout[f"xaxis{style.suffix(panel)}"] = x_axis
        layout[f"yaxis{style.suffix(panel)}"] = y_axis | (dict(title=dict(text="")) if panel else {})
    return layout


def _series(x: Any, y: Any, name: Any, index: int, panel: int) -> Part:
    look = dict(mode="lines+markers", line=style.line(index, width=2), marker=style.marker(index, size=5))
    return dict(x=x.to_numpy(), y=y.to_numpy(), name=name, legendgroup=name, showlegend=panel == 0) | look | _on(panel)


def robustness_figure(result: Robustness) -> Drawing:
    columns = ["Error per window (%)", "Shift of the mean (%)"]
    traces = [
        _series(part["Level"], part[column], name, k, panel)
        for panel, column in enumerate(columns)
        for k, (name, part) in enumerate(result.rows.groupby("Measure", sort=False))
    ]
    headings = ["Error in one window", "Shift of the mean"]
    return style.figure(
        result, traces, **_panels(headings, style.axis(result.axis), style.axis("% of the intact value"))
    )


def signals_figure(result: Signals) -> Drawing:
    parts = list(result.rows.groupby("beta"))
    traces = [
        dict(x=part["beat"].to_numpy(), y=part["value_ms"].to_numpy(), mode="lines", line=style.line(0, width=0.8))
        | _on(k)
        for k, (_, part) in enumerate(parts)
    ]
    layout = _panels(
        [f"{_NOISES[beta]}, β = {beta}" for beta in result.rows["beta"].unique()],
        style.axis("Beat"),
        style.axis("ms", range=[620, 980]),
    )
    return style.figure(result, traces, height=130, showlegend=False, **layout)


def beta_figure(result: BetaCurve) -> Drawing:
    is_curve = result.rows["recording"] == ""
    beta, value, sd = (result.rows.loc[is_curve, name].to_numpy() for name in ("beta", "value", "sd"))
    traces, ungrouped = [], "No group" if result.cohort.groups else "Recordings"
    for group, part in result.rows[~is_curve].groupby("group", sort=False):
        look = dict(mode="markers", marker=style.marker(result.cohort.colour_of(str(group)), size=6, opacity=0.7))
        hover = dict(text=list(map(style.plain, part["recording"])), hovertemplate="%{text}<br>β = %{x:.2f}: %{y:.3g}")
        traces.append(
            dict(x=part["beta"].to_numpy(), y=part["value"].to_numpy(), name=style.plain(str(group) or ungrouped))
            | look
            | hover
        )
    traces += [
        style.band(beta, value - sd, value + sd, 6),
        dict(x=beta, y=value, name="Simulated noise", mode="lines", line=style.line(6)),
    ]
    if np.isfinite(result.closed_form):
        traces.append(
            dict(
                x=[0],
                y=[result.closed_form],
                name="Theory",
                mode="markers",
                marker=dict(symbol="star", size=13, color=style.ACCENT),
            )
        )
    return style.figure(
        result, traces, xaxis=style.axis("From random to smooth: spectral exponent β"), yaxis=style.axis(result.label)
    )


def length_figure(result: LengthCurves) -> Drawing:
    traces = [
        _series(part["N"], part["percent_of_longest"], name, k, beta)
        for beta in (0, 1)
        for k, (name, part) in enumerate(result.rows[result.rows["beta"] == beta].groupby("measure", sort=False))
    ]
    x_axis = style.axis("Beats analysed N", type="log", tickvals=[100, 1000, 10_000])
    return style.figure(
        result,
        traces,
        **_panels(["White noise", "1/f noise"], x_axis, style.axis("% of the value at 10,000", rangemode="tozero")),
    )


def sleep_figure(result: SleepAndWake) -> Drawing:
    traces = [
        style.box(
            result.cohort.colour_of(str(group)),
            str(group),
            part["recording"],
            x=part["phase"].tolist(),
            y=part["value"].to_numpy(),
        )
        for group, part in result.rows.groupby("group", sort=False)
    ]
    return style.figure(result, traces, boxmode="group", xaxis=style.axis(""), yaxis=style.axis(result.label))


def segments_figure(result: Segments) -> Drawing:
    traces = []
    for phase, colour in zip(PHASES.values(), (style.colour(6, 0.25), style.colour(3), style.colour(4)), strict=True):
        part = result.rows[result.rows["phase"] == phase]
        bars = dict(
            type="bar",
            x=np.arange(1, len(part) + 1),
            base=part["from_h"].tolist(),
            y=(part["to_h"] - part["from_h"]).to_numpy(),
        )
        look = dict(marker=dict(color=colour, pattern=dict(shape="/" if phase == "Awake" else "", size=4)))
        hover = dict(
            hovertext=list(map(style.plain, part["recording"])), hovertemplate="%{hovertext}: %{base:.1f} to %{y:.1f} h"
        )
        traces.append(bars | look | hover | dict(name=phase))
    axes: Part = dict(xaxis=style.axis("Recording"), yaxis=style.axis("Hours from the first beat"))
    return style.figure(result, traces, height=220, barmode="overlay", **axes)
