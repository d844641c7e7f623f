"""The measures beside each other."""

import math

import numpy as np

from hrv_core._analysis import ALPHA
from hrv_core._analysis.groups import Correlations, Ranking, RocCurves, Tree
from hrv_core._figures import style
from hrv_core._figures.drawing import Drawing, Part


def ranking_figure(result: Ranking) -> Drawing:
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
    title = "AUC (filled: survives the correction; bold: entropy)"
    lowest = min(0.5, rows["AUC"].min())
    return style.figure(
        result,
        traces,
        height=17 * len(names),
        above=56,
        below=12,
        left=style.room_for(measures["Measure"]),
        showlegend=len(traces) > 1,
        # On top, beside the best measures: the foot of this long figure is off a laptop's screen.
        xaxis=style.axis(title, range=[lowest - 0.01, 1.01], side="top", showgrid=True),
        yaxis=style.axis("", tickvals=list(range(len(names))), ticktext=names, range=[len(names) - 0.5, -0.5]),
    )


def roc_figure(result: RocCurves) -> Drawing:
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


def correlation_figure(result: Correlations) -> Drawing:
    names = list(dict.fromkeys(result.rows["first"]))
    cells = dict(type="heatmap", x=names, y=names, z=result.rows["rho"].to_numpy().reshape(len(names), -1))
    scale = dict(colorscale=style.DIVERGING, zmin=-1, zmax=1, colorbar=dict(title=dict(text="ρ"), thickness=14))
    hover = dict(hovertemplate="%{x} and %{y}: %{z:.2f}<extra></extra>")
    axes: Part = dict(xaxis=style.axis("", dtick=1, tickangle=-90), yaxis=style.axis("", dtick=1, autorange="reversed"))
    return style.figure(
        result, [cells | scale | hover], height=470, left=style.room_for(names), right=70, below=80, **axes
    )


def _outline(result: Tree, boxes: list[Part]) -> style.Compact:
    """The tree as an indented list, where its leaves do not fit side by side."""
    nodes = result.rows
    children = nodes.groupby("parent").groups
    order, waiting = [], list(children[-1])
    while waiting:
        order.append(waiting.pop())
        waiting += reversed(list(children.get(order[-1], [])))
    labels, x, y = [], [], []
    for row, index in enumerate(order):
        depth, parent = int(nodes["depth"][index]), nodes["parent"][index]
        text = boxes[index]["text"].replace("<br>", ": ", 1)
        labels.append(boxes[index] | dict(text=text, x=0.07 * depth, xref="x domain", y=row, xanchor="left"))
        if parent >= 0:
            x += [0.07 * depth - 0.04, 0.07 * depth - 0.04, 0.07 * depth, None]
            y += [order.index(parent), row, row, None]
    changes = {
        "layout.annotations": labels,
        "layout.xaxis.range": [0, 1],
        "layout.yaxis.range": [len(order) - 0.4, -0.5],
        "data.0.x": x,
        "data.0.y": y,
    }
    longest = max(len(text) for text in (*nodes["rule"], *nodes["verdict"]))
    row_height = 32 + 16 * math.ceil(longest / 34)  # a phone holds about 34 bold letters a line
    leaves = int(nodes["place"].max())
    return style.Compact(
        under=round(leaves * (6.2 * longest + 16)) + 30, height=row_height * len(order), changes=changes
    )


def tree_figure(result: Tree) -> Drawing:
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
    axes: Part = dict(
        xaxis=dict(visible=False, range=[0.4, nodes["place"].max() + 0.6]),
        yaxis=dict(visible=False, range=[depth + 0.5, -0.4]),
    )
    room: Part = dict(height=int(80 * (depth + 1)), left=10, below=10, compact=_outline(result, boxes))
    return style.figure(result, [lines], annotations=boxes, **room, **axes)
