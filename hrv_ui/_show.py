"""Computes a result and shows it: the sentence, the figure, and the notes."""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from hrv_core._analysis.result import Result
from hrv_core._figures.registry import figure_of
from hrv_ui._text import plain

P = ParamSpec("P")
R = TypeVar("R", bound=Result)

_CONFIG = dict(displaylogo=False, showSendToCloud=False, modeBarButtonsToRemove=["select2d", "lasso2d", "autoScale2d"])


def compute(make: Callable[P, R], *arguments: P.args, **keywords: P.kwargs) -> R:
    with st.spinner("Computing… The first use of a measure also compiles it, which takes a few seconds."):
        return make(*arguments, **keywords)


def table(frame: pd.DataFrame, **more: Any) -> None:
    """With numbers at a readable precision. The grid shows text as text."""
    formats = {name: st.column_config.NumberColumn(format="%.3g") for name in frame.select_dtypes("float")}
    st.dataframe(frame, hide_index=True, column_config=formats, placeholder="–", **more)


def chart(figure: go.Figure, result: Result, key: str, **more: Any) -> None:
    st.plotly_chart(figure, key=key, config=_CONFIG, alt=result.title, **more)


def show(result: Result, key: str, figure: go.Figure | None = None, **more: Any) -> None:
    st.markdown(plain(result.sentence))
    if figure := figure or figure_of(result):
        chart(figure, result, key, **more)
    elif not (frame := result.table()).empty:
        st.caption(plain(" · ".join(filter(None, [result.title, result.detail, "Simulated data" * result.simulated]))))
        table(frame)
    if result.notes:
        st.caption("  \n".join(map(plain, result.notes)))
