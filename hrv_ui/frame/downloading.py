"""The buttons that download from PhysioNet. No signal is fetched but by one that shows its size."""

from typing import Any, Literal

import streamlit as st

from hrv_core._base import InputError
from hrv_core._physionet import MUSIC_OFFERS, Download
from hrv_ui.frame import datasets, hosting, state
from hrv_ui.frame.text import plain

_ICON = ":material/download:"


def _download(selection: dict[str, Any], with_ecg: bool) -> None:
    try:
        datasets.download(selection, with_ecg)
    except InputError as error:
        st.warning(plain(str(error)))


def ecg_button(waiting: Download, place: str, **selection: Any) -> None:
    """A page may have one in each `place`."""
    try:
        waiting.check(hosting.most_signal_bytes())
    except InputError as error:
        st.warning(plain(str(error)))
        return
    st.info(plain(waiting.sentence))
    if st.button(f"Download {waiting.size} and find the beats", f"ecg_{place}", type="primary", icon=_ICON):
        _download(selection, with_ecg=True)


def download_button(label: str, **selection: Any) -> None:
    """Where that shows that the beats have to be found in an ECG, a button with its size takes this one's place."""
    settings, place = state.settings().changed(**selection), st.empty()
    if not datasets.waiting_for(settings) and place.button(label, type="primary", icon=_ICON):
        _download(selection, with_ecg=False)
    if waiting := datasets.waiting_for(settings):
        place.empty()
        ecg_button(waiting, label, **selection)


def _music_label(cohort: str) -> str:
    return f"Load MUSIC: {MUSIC_OFFERS[cohort]}"


def music_buttons(place: str, *cohorts: str, aside: str = "") -> None:
    """For these of MUSIC's cohorts, or for the sample and then the whole. With `aside`, a quiet line above a result."""
    pressed = None
    with st.container(horizontal=True, vertical_alignment="center"):
        if aside:
            st.markdown(aside, width="stretch")
        for position, cohort in enumerate(cohorts or MUSIC_OFFERS):
            kind: Literal["primary", "secondary"] = "secondary" if position or aside else "primary"
            if st.button(_music_label(cohort), f"{cohort}_{place}", type=kind, icon=_ICON):
                pressed = cohort
    if pressed:
        _download(dict(cohort=pressed), with_ecg=True)
