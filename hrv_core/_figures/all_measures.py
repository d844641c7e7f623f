"""The measures beside each other."""

import numpy as np
import plotly.graph_objects as go

from hrv_core._analysis import ALPHA
from hrv_core._analysis.groups import Correlations, Ranking, RocCurves, Tree
from hrv_core._figures import style


def ranking_figure(result: Ranking) -> go.Figure:
    rows = result.rows
    measures = rows.drop_duplicates("Measure")
    names = [
        f"<b>{name}</b>" if kind == "entropy" else name
        for name, kind in zip(measures["Measure"], measures["Kind"], strict=True)
    ]
    traces = []
    for k, (stratum, part) in enumerate(rows.groupby("Among", sort=False)):
        look = style.marker(k, size=9)
        filled = look["symbol"]
        look["symbol"] = [filled if p < ALPHA else f"{filled}-open" for p in part["Family-wise p"]]
        traces.append(
            dict(
                x=part["AUC"].to_numpy(),
                y=np.arange(len(part)),
                name=style.plain(str(stratum)),
                mode="markers",
                marker=look,
                hovertemplate="%{x:.3f}",
            )
        )
    lowest = min(0.5, rows["AUC"].min())
    return style.figure(
        result,
        traces,
        height=18 * len(names),
        left=style.room_for(measures["Measure"]),
        showlegend=len(traces) > 1,
        xaxis=style.axis("AUC (filled: survives the correction; bold: entropy)", range=[lowest - 0.01, 1.01]),
        yaxis=style.axis("", tickvals=list(range(len(names))), ticktext=names, range=[len(names) - 0.5, -0.5]),
    )


def roc_figure(result: RocCurves) -> go.Figure:
    traces = [
        dict(
            x=1 - part["specificity"].to_numpy(),
            y=part["sensitivity"].to_numpy(),
            name=name,
            mode="lines",
            line=style.line(k),
        )
        for k, (name, part) in enumerate(result.rows.groupby("curve", sort=False))
    ]
    share = dict(range=[-0.01, 1.01], tickformat=".0%", constrain="domain")
    return style.figure(
        result,
        traces,
        height=380,
        xaxis=style.axis("1 − specificity", constraintoward="left", **share),
        yaxis=style.axis("Sensitivity", scaleanchor="x", **share),
        shapes=[dict(type="line", x0=0, y0=0, x1=1, y1=1, line=dict(color=style.GREY, width=1, dash="dot"))],
    )


def correlation_figure(result: Correlations) -> go.Figure:
    names = list(dict.fromkeys(result.rows["first"]))
    cells = dict(type="heatmap", x=names, y=names, z=result.rows["rho"].to_numpy().reshape(len(names), -1))
    scale = dict(colorscale=style.DIVERGING, zmin=-1, zmax=1, colorbar=dict(title=dict(text="ρ"), thickness=14))
    hover = dict(hovertemplate="%{x} and %{y}: %{z:.2f}<extra></extra>")
    axes: style.Part = dict(
        xaxis=style.axis("", dtick=1, tickangle=-90), yaxis=style.axis("", dtick=1, autorange="reversed")
    )
    return style.figure(
        result, [cells | scale | hover], height=470, left=style.room_for(names), right=70, below=80, **axes
    )


def tree_figure(result: Tree) -> go.Figure:
    nodes, boxes, edges = result.rows, [], []
    for node in nodes.itertuples():
        verdict = f"<br><b>{style.plain(node.verdict)}</b>" if node.verdict else ""
        border = style.colour(result.colours[node.second > node.first]) if node.verdict else style.GREY
        look = dict(
            bordercolor=border, borderwidth=1.5, borderpad=4, bgcolor="#f7f7f9", font=dict(size=12, color="#222")
        )
        boxes.append(
            style.label(
                f"{style.plain(node.rule)}<br>{node.first} / {node.second}{verdict}",
                node.place,
                node.depth,
                "x",
                "y",
                **look,
            )
        )
        if node.parent >= 0:
            edges += [(nodes["place"][node.parent], node.depth - 1), (node.place, node.depth), (None, None)]
    lines = dict(
        x=[x for x, _ in edges], y=[y for _, y in edges], mode="lines", line=dict(color=style.GREY), hoverinfo="skip"
    )
    depth = nodes["depth"].max()
    axes: style.Part = dict(
        xaxis=dict(visible=False, range=[0.4, nodes["place"].max() + 0.6]),
        yaxis=dict(visible=False, range=[depth + 0.5, -0.4]),
    )
    return style.figure(result, [lines], height=int(80 * (depth + 1)), left=10, below=10, annotations=boxes, **axes)
