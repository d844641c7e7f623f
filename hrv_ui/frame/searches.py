"""The controls and the clickable figure of a parameter search, for groups and for survival alike."""

from functools import partial
from typing import Any

import streamlit as st

from hrv_core._analysis import Question, Search, axis_choices, chosen_axes, search
from hrv_core._figures import search_figure
from hrv_core._settings import LABELS, QUANTITIES, Settings, range_setting
from hrv_ui.frame import controls, state
from hrv_ui.frame.results import compute, show

_PAPER_VIEWS: dict[str, dict[str, Any]] = {
    "p against r": dict(all_measures=True, x="r", y="none"),
    "p against n": dict(all_measures=True, x="n", y="none"),
    "r × r_F": dict(all_measures=False, measure="fuzzymen", x="r", y="r_f"),
    "n × n_F": dict(all_measures=False, measure="fuzzymen", x="n", y="n_f"),
}


def paper_views(settings: Settings) -> None:
    shown = next((name for name, view in _PAPER_VIEWS.items() if settings.changed(**view) == settings), None)
    free = dict(all_measures=False, x="auto", y="auto")
    choice = controls.bound("paper_view", shown, lambda name: state.change(**_PAPER_VIEWS.get(name, free)))
    st.pills("The 2016 paper's views", list(_PAPER_VIEWS), **choice)


def axis_controls(settings: Settings) -> None:
    x, y = chosen_axes(settings)
    axes = {name: LABELS[name] for name in axis_choices(settings)}
    controls.select("x", "Across", axes, x)
    others = {name: label for name, label in axes.items() if name != x} | {"none": "None: a line plot"}
    if not settings.all_measures:
        controls.select("y", "Up", others, y)


def quantity(effects: dict[str, str]) -> None:
    """What the colours show."""
    labels = {name: QUANTITIES[name] for name in ("p", "fwer", "fdr")} | effects
    show = state.settings().show
    controls.select("show", "Show", labels, show if show in labels else "effect", width=210)


def range_controls(settings: Settings) -> None:
    one_for_each_range = {range_setting(name): name for name in chosen_axes(settings) if name != "none"}
    for parameter in one_for_each_range.values():
        controls.range_slider(parameter)
    st.toggle("All five measures, as lines", **controls.setting("all_measures"))


def _remember_click(result: Search, key: str) -> None:
    cells = [point["customdata"] for point in st.session_state[key].selection.points if "customdata" in point]
    if cells:
        index = cells[0][0] if isinstance(cells[0], list) else cells[0]
        st.session_state["clicked"] = result.settings, result.cell(int(index))


def _move_sliders(cell: dict[str, Any]) -> None:
    state.change(**cell)


def clickable_search(question: Question, key: str) -> tuple[Search, dict[str, Any]]:
    """Show the search, and return it with the settings of the clicked cell. Any change of settings clears a click."""
    result = compute(search, question)
    settings, cell = st.session_state.get("clicked", (None, {}))
    cell = cell if settings == result.settings else {}
    cells = [result.cell(index) for index in range(result.used.size)] if cell else []
    figure = search_figure(result, cells.index(cell) if cell in cells else None)
    show(key, result, figure, on_select=partial(_remember_click, result, key), selection_mode="points")
    if cell:
        with st.container(horizontal=True, vertical_alignment="center", key="clicked_cell"):
            st.markdown("##### At the clicked cell", width="content", anchors=False)
            st.button("Move the sliders here", on_click=partial(_move_sliders, cell), type="primary")
    else:
        st.caption("Click a cell for a closer look.")
    return result, cell
