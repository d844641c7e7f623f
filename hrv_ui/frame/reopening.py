"""An opened analysis whose unchanged files are read differently today. It waits for its data in the session."""

from collections.abc import Iterable
from dataclasses import replace

import streamlit as st

from hrv_core._datasets import Dataset
from hrv_core._export import Differences, Reader, Saved, read_again, read_records_again, with_present_paths
from hrv_core._files import Outcome
from hrv_core._physionet import Leads
from hrv_ui.frame import state


def opened() -> Saved | None:
    """A saved analysis that is still waiting for some of its data."""
    saved: Saved | None = st.session_state.get("opened")
    return saved if saved and saved.settings.cohort == state.settings().cohort else None


def leads() -> Leads:
    saved = opened()
    return saved.leads if saved else ()


def wait_for(saved: Saved | None) -> None:
    st.session_state["opened"], st.session_state["differences"] = saved, Differences()


def _update(saved: Saved, differences: Differences) -> None:
    st.session_state["opened"] = saved
    st.session_state["differences"] += differences
    if (settings := differences.in_settings(state.settings())) != state.settings():
        state.change(recording=settings.recording, pair=settings.pair)


def follow_paths(paths: Iterable[tuple[str, str]]) -> None:
    """`paths` has the digest and path of each upload."""
    if saved := opened():
        _update(*with_present_paths(saved, dict(paths)))


def follow_files(found: dict[str, Outcome], read: Reader) -> dict[str, Outcome]:
    if saved := opened():
        saved, found, differences = read_again(saved, found, read)
        _update(saved, differences)
    return found


def follow_records(saved: Saved, dataset: Dataset) -> Saved:
    if saved.settings.cohort not in ("simulated", "upload"):
        saved, differences = read_records_again(saved, dataset, network=False)
        _update(saved, differences)
    return saved


def with_notice(dataset: Dataset) -> Dataset:
    """Every page shows it, and so does the report."""
    differences = st.session_state["differences"]
    st.session_state["read_differently"] = bool(differences.changed)
    return replace(dataset, remarks=(*differences.notice, *dataset.remarks))
