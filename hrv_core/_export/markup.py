"""A result's figure and table as HTML."""

from html import escape

import plotly.graph_objects as go
import plotly.io

from hrv_core._analysis import Result

FIGURE_CONFIG = dict(displaylogo=False, showSendToCloud=False, toImageButtonOptions=dict(format="svg"))


def figure_html(figure: go.Figure) -> str:
    """Without Plotly's code, which a document needs only once."""
    content = figure.to_dict()
    content["layout"] |= dict(template=plotly.io.templates["plotly_white"].to_plotly_json(), width=700)
    height = f"{content['layout']['height']}px"
    options = dict(include_plotlyjs=False, full_html=False, validate=False, default_height=height)
    return str(plotly.io.to_html(content, FIGURE_CONFIG, **options))


def _figure_text(value: float) -> str:
    return f"{value:.4g}".replace("-", "−")


def summary_html(result: Result, has_figure: bool) -> str:
    """The table for people to read, if there is one. Without a figure to say what it is of, it gets a caption."""
    table = result.summary()
    if table is None or table.empty:
        return ""
    html = str(table.to_html(index=False, border=0, na_rep="–", float_format=_figure_text, escape=True))
    return html if has_figure else f"<small>{escape(result.caption)}</small>{html}"
