"""A figure where it is shown: fitted to a width by the browser, which can measure text, and without screen marks."""

from pathlib import Path

import plotly.graph_objects as go

from hrv_core._figures.drawing import Part
from hrv_core._figures.style import SCREEN_ONLY


def _script() -> str:
    folder = Path(__file__).parent / "browser"
    names = "text", "edits", "parts", "fit", "print", "reuse"
    code = "\n".join((folder / f"{name}.js").read_text("utf-8") for name in names)
    # HTML sanitisers drop a script that seems to hold tags. These scripts have them only in strings and patterns.
    for tag in ("<b", "</", "<span"):
        code = code.replace(tag, r"\x3c" + tag[1:])
    return f"window.hrvFigures ??= (() => {{\n{code}\nreturn {{ fit, forPrint, reuse }};\n}})();"


FIGURE_SCRIPT = _script()


def _is_content(part: Part) -> bool:
    return SCREEN_ONLY not in (part.get("meta"), part.get("name"))


def without_screen_marks(figure: go.Figure) -> go.Figure:
    """A copy for a reader who has no sliders."""
    layout = figure.layout.to_plotly_json()
    for kind in ("shapes", "annotations"):
        if kind in layout:
            layout[kind] = list(filter(_is_content, layout[kind]))
    layout["margin"] = layout.get("margin", {}) | dict(autoexpand=True)  # a notebook does not run the fit
    data = [trace.to_plotly_json() for trace in figure.data]
    return go.Figure(dict(data=list(filter(_is_content, data)), layout=layout), _validate=False)
