"""The Recording page's controls, its table of values, and the healthy recordings that a visitor asks for."""

import math
from contextlib import suppress
from typing import Any

import pandas as pd
import streamlit as st

from hrv_core._analysis.recordings import (
    HEALTHY_MB,
    OneRecording,
    all_measures,
    healthy_group,
    place_among,
    template_choice,
    unit_for,
)
from hrv_core._base import InputError, counted
from hrv_core._datasets import Dataset
from hrv_ui.frame import controls, ecg, navigation, page, results, state
from hrv_ui.frame.progress import Bar
from hrv_ui.frame.text import plain, warn

_COMPARE = "Compare with healthy people"


def zoom_slider(one: OneRecording) -> None:
    """In the unit that suits the recording. The setting stays in hours."""
    whole = one.entry.duration_s / 3600
    unit = unit_for(whole)
    step = 10.0**-unit.digits
    end = round(max(1, math.ceil(whole * unit.per_hour / step)) * step, unit.digits)
    shown = (0.0, end)
    if one.settings.hours and unit.of(one.settings.hours[0]) < end:
        shown = (float(unit.of(one.settings.hours[0])), min(float(unit.of(one.settings.hours[1])), end))

    def zoom(span: tuple[float, float]) -> None:
        state.change(hours=None if span == (0, end) else [round(time / unit.per_hour, 6) for time in span])

    widget = controls.bound(f"shown_{unit.name}", shown, zoom)
    st.slider(f"{unit.name.capitalize()} shown", 0.0, end, step=step, format=f"%.{unit.digits}f", **widget)


def template_slider(one: OneRecording) -> int | None:
    """Returns the one shown. The first has many matches. That depends on r, so it is fixed once r would change it."""
    with suppress(InputError):  # the figures below say why
        shown, last = template_choice(one)
        window = one.analysis.key, one.settings.N, one.settings.m, one.settings.scale
        last_window, last_shown = st.session_state.get("template_shown", (None, None))
        if one.settings.template is None and last_window == window and last_shown != shown:
            state.change(template=last_shown)
            st.rerun()
        st.session_state["template_shown"] = window, shown
        # With a new range the browser makes a new slider, which has to be sent its value.
        widget = controls.setting("template", shown, key=f"template_{last}")
        st.slider(f"Template, by its first {'beat' if one.settings.scale == 1 else 'point'}", 1, last, **widget)
        return shown
    return one.settings.template


def _show_parts(one: OneRecording, *names: str) -> None:
    """Side by side."""
    parts = navigation.open_results().parts
    for name, column in zip(names, st.columns(len(names), gap="medium"), strict=True):
        with column, page.explained():
            results.show(name, results.compute(parts[name].compute, one))


def _wrapped(rows: pd.DataFrame) -> None:
    """The grid would cut the sentences short. Values and names stay on one line."""
    cells = rows.map(plain)
    cells["Measure"] = "**" + cells["Measure"].str.replace(" ", "\u00a0") + "**"
    for column in cells.columns[1:-1]:
        cells[column] = cells[column].str.replace(" ", "\u00a0")
    st.table(cells, hide_index=True, border="horizontal")


def _show_values(one: OneRecording) -> Any:
    """Returns the place for the button that compares them."""
    result = results.compute(all_measures, one)
    st.markdown(plain(result.sentence))
    _wrapped(result.familiar)
    results.downloads(result, "measures", has_figure=False)
    st.caption(plain(f"{result.record} ({result.subtitle})"))
    for_button = st.container()
    if not result.others.empty:
        with st.expander(counted(len(result.others), "more measure"), key="more_measures"):
            _wrapped(result.others)
    results.fold_notes(results.unsaid(result.notes), "measures")
    return for_button


def show_overview(one: OneRecording) -> None:
    with page.explained():
        ecg.show_tachogram(one)
    if one.why_no_window:
        _show_parts(one, "through-the-day")
        return
    for_button = None
    with page.explained():
        for_button = _show_values(one)
    _show_parts(one, "poincare", "through-the-day")
    if for_button:
        with for_button:  # last, since it takes a second to read the healthy recordings that are cached
            _compare_button()


def _healthy() -> Dataset:
    """As far as they can be had without the network. They are held apart from the visitor's cohort."""
    held: Dataset | None = st.session_state.get("healthy")
    if held is None or not held.cohort.members:
        held = st.session_state["healthy"] = results.compute(healthy_group, network=False)
    return held


def _download_button(label: str) -> None:
    if not st.button(label, type="primary", icon=":material/download:", key="download_healthy"):
        return
    bar = Bar("Downloading from PhysioNet…")
    with st.spinner("Fetching the healthy recordings…"):
        healthy = healthy_group(network=True, progress=bar)
    bar.clear()
    if not healthy.cohort.members:
        warn(["The healthy recordings could not be downloaded.", *healthy.failures])
        return
    st.session_state["healthy"] = healthy
    st.session_state["healthy_failures"] = healthy.failures
    state.change(recording_view="healthy")
    st.rerun()


def _compare_button() -> None:
    if not _healthy().incomplete:
        st.button(_COMPARE, type="primary", on_click=lambda: state.change(recording_view="healthy"))
    else:
        _download_button(f"{_COMPARE} (downloads {HEALTHY_MB} MB)")


def show_among_healthy(one: OneRecording) -> None:
    one.window()  # without one, nothing is worth downloading
    healthy = _healthy()
    if not healthy.cohort.members:
        st.info(
            "This places each value among 111 healthy adults from PhysioNet, measured in the same way. Their "
            "recordings are downloaded once, when you ask. Yours is not sent to PhysioNet, and stays loaded."
        )
        _compare_button()
        return
    if healthy.incomplete:
        warn(st.session_state.get("healthy_failures", ()))
        _download_button(f"Download the missing healthy recordings (up to {HEALTHY_MB} MB)")
    results.show("among-healthy", results.compute(place_among, one, healthy))
