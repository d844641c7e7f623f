"""A result's figure and table as HTML."""

import json
from html import escape

import plotly.graph_objects as go
import plotly.io

from hrv_core._analysis import Result
from hrv_core._figures import FIGURE_SCRIPT, without_screen_marks

FIGURE_CONFIG = dict(displaylogo=False, showSendToCloud=False, toImageButtonOptions=dict(format="svg"))


def figure_html(figure: go.Figure) -> str:
    """As the SVG button gives it. Without Plotly's code, which a document needs only once."""
    content = plotly.io.to_json(without_screen_marks(figure), validate=False)  # which escapes < and >
    drawn = f"{{...hrvFigures.forPrint({content}), config: {json.dumps(FIGURE_CONFIG)}}}"
    draw = f"Plotly.newPlot(document.currentScript.previousElementSibling, {drawn});"
    return f"<div></div><script>{FIGURE_SCRIPT}\n{draw}</script>"


def _figure_text(value: float) -> str:
    return f"{value:.4g}".replace("-", "−")


def summary_html(result: Result, has_figure: bool) -> str:
    """The table for people to read, if there is one. Without a figure to say what it is of, it gets a caption."""
    table = result.summary()
    if table is None or table.empty:
        return ""
    html = str(table.to_html(index=False, border=0, na_rep="–", float_format=_figure_text, escape=True))
    return html if has_figure else f"<small>{escape(result.caption)}</small>{html}"
