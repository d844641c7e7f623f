"""Computes a result and shows it: the sentence, the figure, its downloads and the notes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext
from functools import partial
from typing import Any, ParamSpec, TypeVar

import pandas as pd
import streamlit as st

from hrv_core._analysis import Analysis, Caution, Result
from hrv_core._base import counted
from hrv_core._export import result_csv
from hrv_core._figures import Drawing
from hrv_ui import _internals
from hrv_ui.frame import controls, live, navigation, page
from hrv_ui.frame.page import explained
from hrv_ui.frame.text import bullets, plain

P = ParamSpec("P")
R = TypeVar("R")

_CONFIG = dict(displaylogo=False, showSendToCloud=False, modeBarButtonsToRemove=["autoScale2d", "toImage"])


def compute(make: Callable[P, R], *arguments: P.args, **keywords: P.kwargs) -> R:
    with st.spinner("Computing… The first use of a measure also compiles it, which takes a few seconds."):
        return make(*arguments, **keywords)


def table(frame: pd.DataFrame, columns: Mapping[str, Any] | None = None, **more: Any) -> None:
    """With numbers at a readable precision. The grid shows text as text."""
    formats = dict(columns or {})
    for name in frame.select_dtypes("float"):
        is_p = str(name).split()[-1] == "p"
        formats[name] = st.column_config.NumberColumn(format="%.2g" if is_p else "%.4g")
    st.dataframe(frame, hide_index=True, column_config=formats, placeholder="–", **more)


def downloads(result: Result, key: str, has_figure: bool) -> None:
    with st.container(horizontal=True, horizontal_alignment="right", vertical_alignment="center", key=f"take_{key}"):
        if has_figure:  # the browser draws these: see static/page.html
            buttons = (
                f'<button class="hrv-save" data-figure="{key}" value="{kind}">{kind.upper()}</button>'
                for kind in ("svg", "png")
            )
            st.html("".join(buttons), width="content")
        data = live.as_real_request(partial(result_csv, result, st.session_state["analysis"]))
        st.download_button(
            "CSV",
            data,
            f"{key}.csv",
            "text/csv",
            f"csv_{key}",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )


def chart(name: str, result: Result, figure: Drawing, **more: Any) -> None:
    _internals.plotly_chart(figure.to_dict(), key=name, config=_CONFIG, alt=result.title, **more)


def unsaid(notes: Iterable[str]) -> list[str]:
    """A cause that several results of a page share is given once."""
    said = st.session_state["notes_said"]
    new = [note for note in dict.fromkeys(notes) if note not in said]
    said.update(new)
    return new


def _text(write: Callable[[str], Any], text: str, field: str, name: str) -> None:
    """A slider's frames find it by its key."""
    if text:
        is_live = name in navigation.open_results().live
        with st.container(key=f"{field}_{name}") if is_live else nullcontext():
            write(text)


def show(
    name: str,
    result: Result,
    figure: Drawing | None = None,
    hint: str = "",
    on_row: Callable[[int], None] | None = None,
    under: Callable[[], None] | None = None,
    **more: Any,
) -> None:
    """As the open page declares the result of that name.

    `figure` stands in for its own, and `hint` says how to use it. With `on_row`, its folded table has a button a row.
    `under` draws what belongs right under the figure.
    """
    part, notes = navigation.open_results().parts[name], unsaid(result.notes)
    _text(st.markdown, plain(result.sentence), "sentence", name)
    page.cautions([note for note in notes if isinstance(note, Caution)], name)
    if figure is None and part.draw:
        figure = part.draw(result)
    summary = result.summary()
    if summary is not None and summary.empty:
        summary = None
    _text(st.markdown, plain(part.hint(result)), "hint", name)
    if hint:
        st.caption(hint)
    if figure:
        chart(name, result, figure, **more)
    elif summary is not None:
        st.caption(plain(result.caption))
        table(summary, height="content" if len(summary) < 30 else "auto")
    if figure or summary is not None:
        downloads(result, name, has_figure=bool(figure))
    if under:
        under()
    _text(st.caption, plain(result.record), "record", name)
    if figure and summary is not None:
        if part.folded:
            key = f"table_{name}"
            controls.fold(part.folded, partial(_table_with_buttons, summary, key, on_row), key)
        else:
            table(summary)
    fold_notes([note for note in notes if not isinstance(note, Caution)], name)


def fold_notes(notes: Sequence[str], name: str) -> None:
    if notes:
        with st.expander(counted(len(notes), "note"), key=f"notes_{name}"):
            st.caption(bullets(notes))


def _table_with_buttons(frame: pd.DataFrame, key: str, on_row: Callable[[int], None] | None) -> None:
    if on_row is None:
        table(frame)
        return
    pressed = f"{key}_row"
    button = st.column_config.ButtonColumn("", on_click=lambda: on_row(st.session_state[pressed].row), key=pressed)
    frame = frame.copy()
    frame.insert(1, pressed, [None, *("Adopt" for _ in frame.index[1:])])
    table(frame, {pressed: button}, height="content")


def show_all(analysis: Analysis, **held: Any) -> None:
    """The open page's results. One that cannot be computed says why, once, and the others still appear.

    The page keeps the `held` settings when r or n moves, so the sliders' frames must too.
    """
    live.offer(analysis, held)
    declared = navigation.open_results()
    said: set[str] = set()
    with explained():
        question = compute(declared.question, analysis)
        for name, part in declared.parts.items():
            with explained(said):
                show(name, compute(part.compute, question))
