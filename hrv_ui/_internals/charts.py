"""A chart from plain dicts. Building a figure of Plotly's, which Streamlit then takes apart, is a tenth of a run."""

from typing import Any

import plotly.graph_objects as go
import streamlit as st


class _Ready(go.Figure):  # type: ignore[misc]
    """Streamlit asks a figure for nothing but its dict."""

    def __init__(self, content: dict[str, Any]) -> None:
        self._content = content

    def to_dict(self) -> dict[str, Any]:
        return self._content


def plotly_chart(content: dict[str, Any], **more: Any) -> None:
    st.plotly_chart(_Ready(content), **more)
