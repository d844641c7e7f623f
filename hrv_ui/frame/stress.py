"""The Stress test page's controls, and its results, whose rows can be adopted."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hrv_core._analysis import Analysis, covariate_choices
from hrv_core._analysis.groups import with_every_group
from hrv_core._analysis.stress import Stressed, Trial, stressed_kind, taken_over
from hrv_core._settings import STRESSED
from hrv_ui.frame import controls, design, navigation, page, state
from hrv_ui.frame.progress import Bar
from hrv_ui.frame.results import compute, show
from hrv_ui.frame.text import plain


def take_over_the_question(analysis: Analysis) -> None:
    """On arriving from a page that asks one. A link that is opened afresh keeps its own."""
    if changes := taken_over(navigation.take_origin(), analysis.cohort, analysis.settings):
        state.change(**changes)
        st.rerun()


def question(analysis: Analysis) -> None:
    cohort, settings = analysis.cohort, analysis.settings
    kind = stressed_kind(cohort, settings)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if cohort.has_outcomes or kind == "survival":
            controls.select("stress", "Finding", STRESSED, kind, width=190)
        if kind == "survival":
            choices = covariate_choices(analysis.whole)
            controls.several("covariates", "Adjust for", choices, settings.covariates, placeholder="Nothing")
        else:
            design.question(with_every_group(analysis))
            design.adjustment(analysis, by_groups=not settings.against)
    if kind == "groups" and not settings.against:
        page.require_two_groups(analysis)


def _adopt(result: Stressed, row: int) -> None:
    if result.changes[row]:
        before = state.settings()
        state.change(**result.changes[row])
        st.session_state["adopted"] = result.names[row], before, state.settings()
    st.session_state["adoptions"] = st.session_state.get("adoptions", 0) + 1


def _adopt_clicked(result: Stressed, name: str) -> None:
    rows = [point["customdata"] for point in st.session_state[name].selection.points if "customdata" in point]
    if rows:
        _adopt(result, int(rows[0][0] if isinstance(rows[0], list) else rows[0]))


def _way_back() -> None:
    name, before, after = st.session_state.get("adopted", ("", None, None))
    if after == state.settings():
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            text = f"Adopted for every page: {name}. If you chose it for its result, say so when you report it."
            st.markdown(plain(text), width="stretch")
            st.button("Undo", on_click=partial(state.adopt, before))


def _show_rows(name: str, trial: Trial, hint: str) -> None:
    part = navigation.open_results().parts[name]
    result = compute(part.compute, trial)
    assert part.draw
    figure = part.draw(result)
    # A chart that comes back after Undo would get its selection back, and the next click would only clear that.
    figure.layout["datarevision"] = st.session_state.get("adoptions", 0)
    adopting: dict[str, Any] = dict(on_select=partial(_adopt_clicked, result, name), selection_mode="points")
    show(name, result, figure, hint=hint, on_row=partial(_adopt, result), **adopting)


def results(analysis: Analysis) -> None:
    """The slow curve is computed last, in its place between the other two."""
    _way_back()
    trial = compute(Trial, analysis)
    with page.explained():
        _show_rows("forest", trial, "Click a row to adopt it.")
    if isinstance(analysis.progress, Bar):
        analysis.progress.clear()
    crossed, repeats = st.container(), st.container()
    crossed.markdown("##### All the choices crossed", anchors=False)
    with repeats, page.explained():
        st.markdown("##### How well one window repeats", anchors=False)
        show("repeatability", compute(navigation.open_results().parts["repeatability"].compute, trial))
    with crossed, page.explained():
        bar = Bar("Crossing the choices…")
        trial = Trial(replace(analysis, progress=bar))
        try:
            _show_rows("specifications", trial, "Point at a combination to see its choices, and click to adopt them.")
        finally:
            bar.clear()
