"""What all figures share. Traces are plain dicts, since Plotly's checks of each one cost more than the entropy.

A figure gives its sizes for a laptop. The scripts in browser/ fit it to a phone, and to paper.
"""

import html
import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from hrv_core._analysis import Result
from hrv_core._base import Floats
from hrv_core._figures.drawing import Drawing, Part

# Okabe and Ito's colours. A dash and a symbol go with each, so that colour is never the only cue.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8C8C8C")
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "star")
_USUAL_WIDTH = 700  # of a figure, in pixels, for the room that its legend gets until the browser has measured it
GREY = "#808495"  # legible on light and dark
DIVERGING = [(0, "#b35806"), (0.5, "#f2f2f2"), (1, "#542788")]
SEQUENTIAL = [(0, "#f2f2f2"), (0.5, "#9e8cc2"), (1, "#3f1a6e")]
ACCENT = "#E0457B"  # where the sliders are
SCREEN_ONLY = "screen only"


@dataclass(frozen=True)
class Compact:
    """Another arrangement of a figure, for when wrapping its text cannot make it fit."""

    under: int  # the figure's width in pixels
    height: int
    changes: Part  # by path, such as "layout.xaxis.range" or "data.0.x"


def plain(text: str) -> str:
    """Users' text for Plotly, which would act on tags and on %{...}."""
    return html.escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def colour(index: int, alpha: float = 1.0) -> str:
    red, green, blue = bytes.fromhex(_COLOURS[index % len(_COLOURS)][1:])
    return f"rgba({red},{green},{blue},{alpha})"


def line(index: int, **more: Any) -> Part:
    return dict(color=colour(index), dash=_DASHES[index % len(_DASHES)], width=2.5) | more


def marker(index: int, **more: Any) -> Part:
    return dict(color=colour(index), symbol=_SYMBOLS[index % len(_SYMBOLS)]) | more


def band(x: Floats, low: Floats, high: Floats, index: int, **more: Any) -> Part:
    known = np.isfinite(low) & np.isfinite(high)
    outline = dict(x=np.append(x[known], x[known][::-1]), y=np.append(high[known], low[known][::-1]))
    fill = dict(fill="toself", fillcolor=colour(index, 0.16), mode="lines", line=dict(width=0))
    return outline | fill | dict(hoverinfo="skip", showlegend=False) | more


def vertical(x: float, axis: str = "", **style: Any) -> Part:
    return dict(type="line", xref=f"x{axis}", yref=f"y{axis} domain", x0=x, x1=x, y0=0, y1=1, line=style)


def horizontal(y: float, axis: str = "", **style: Any) -> Part:
    return dict(type="line", xref=f"x{axis} domain", yref=f"y{axis}", x0=0, x1=1, y0=y, y1=y, line=style)


def screen_only(part: Part) -> Part:
    """Tags a trace, shape or label that shows the state of the page's controls. Exports leave it out."""
    is_trace = not {"xref", "x0", "showarrow"} & part.keys()
    return part | {"meta" if is_trace else "name": SCREEN_ONLY}


def slider_line(x: float, axis: str = "") -> Part:
    return screen_only(vertical(x, axis, color=ACCENT, width=1.5))


def slider_key() -> Part:
    """Names `slider_line` in the legend."""
    look = dict(symbol="line-ns", size=12, line=dict(color=ACCENT, width=1.5))
    return screen_only(dict(x=[None], y=[None], name="Slider", mode="markers", marker=look, showlegend=True))


def label(text: str, x: float, y: float, xref: str = "x", yref: str = "y domain", **more: Any) -> Part:
    return dict(text=text, x=x, y=y, xref=xref, yref=yref, showarrow=False, font=dict(size=12, color=GREY)) | more


def axis(title: str, **more: Any) -> Part:
    return dict(title=dict(text=plain(title), standoff=8), automargin=False, zeroline=False) | more


def suffix(panel: int) -> str:
    """Of a panel's axis names: x, x2, x3..."""
    return str(panel + 1) if panel else ""


def room_for(labels: Iterable[str]) -> int:
    """The left margin, in pixels, for these tick labels."""
    longest = max(map(len, labels), default=0)
    return min(260, max(64, 18 + 7 * longest))


def heading(text: str, panel: int) -> Part:
    return label(f"<b>{text}</b>", 0.5, 1, f"x{suffix(panel)} domain", f"y{suffix(panel)} domain", yanchor="bottom")


def legend_key(name: str, fill: str) -> Part:
    """Names a shaded area."""
    return dict(x=[None], y=[None], name=name, mode="markers", marker=dict(symbol="square", size=12, color=fill))


def line_key(name: str, shape: Part) -> Part:
    """Names a line made by `vertical` or `horizontal`."""
    return dict(x=[None], y=[None], name=name, mode="lines", line=shape["line"], showlegend=True)


def box(index: int, name: str, recordings: Iterable[str], **data: Any) -> Part:
    """A box with every recording's point on it."""
    points = dict(boxpoints="all", jitter=0.7, pointpos=0, marker=marker(index, size=5), hoveron="points")
    look = dict(line=dict(color=colour(index), width=1.5), fillcolor=colour(index, 0.1))
    template = "%{text}: %{y:.4g}<extra></extra>" if "y" in data else "%{text}: %{x:.4g}<extra></extra>"
    hover = dict(text=list(map(plain, recordings)), hovertemplate=template)
    return dict(type="box", name=plain(name), **data) | points | look | hover


def _legend_rows(names: list[str], room: int) -> int:
    rows, used = 0, math.inf
    for width in (52 + 5.6 * len(name) for name in names):
        rows, used = (rows + 1, width) if used + width > room else (rows, used + width)
    return rows


def figure(
    result: Result,
    traces: list[Part],
    height: int = 310,
    left: int = 64,
    right: int = 16,
    below: int = 54,
    above: int = 22,
    compact: Compact | None = None,
    unheld: tuple[str, ...] = (),
    **layout: Any,
) -> Drawing:
    """`height` is that of the plotting area, and `above` and `below` are the room from it to the title and the legend.

    Margins are fixed, since Plotly draws everything again to fit its own. The `unheld` axes follow a slider's
    frames, where the others stay still.
    """
    entries = [trace["name"] for trace in traces if "name" in trace and trace.get("showlegend", True)]
    if not layout.get("showlegend", True):
        entries = []
    rows = _legend_rows(entries, _USUAL_WIDTH - left - right)
    top = above + (45 if result.subtitle else 27)
    bottom = below + (12 + 19 * rows if rows else 0)
    total = top + height + bottom
    text = plain(result.title)
    if result.subtitle:
        text += f'<br><span style="font-size:12px;font-weight:400;color:{GREY}">{plain(result.subtitle)}</span>'
    title = dict(text=text, font=dict(size=14))
    for_browser = dict(
        title=plain(result.title),
        subtitle=plain(result.subtitle),
        height=total,
        room=dict(height=height, left=left, right=right, above=above, below=below),
        compact=asdict(compact) if compact else None,
        unheld=list(unheld),
        grey=GREY,
        screen_only=SCREEN_ONLY,
    )
    defaults = dict(
        height=total,
        margin=dict(l=left, r=right, t=top, b=bottom, autoexpand=False),
        title=title | dict(x=0, xref="container", y=1 - (20 if result.subtitle else 8) / total, yanchor="top"),
        legend=dict(orientation="h", x=0, y=-below / height, yanchor="top", tracegroupgap=0, maxheight=total),
        meta=for_browser,
        template={},  # the page or the report supplies the theme
    )
    # Entries in groups of their own are packed tightly, and not set in columns.
    data = [dict(type="scatter", legendgroup=trace.get("name", "")) | trace for trace in traces]
    return Drawing(data, defaults | layout)
