"""A chart from plain dicts. Streamlit would have Plotly check them, and a figure of Plotly's is turned back into them."""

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
