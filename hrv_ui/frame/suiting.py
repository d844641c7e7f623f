"""A newly loaded cohort sets what suits it. Defaults never change, so the link carries these settings."""

import streamlit as st

from hrv_core._analysis import Analysis, suited_groups, suited_lengths
from hrv_core._data import Cohort
from hrv_core._settings import Settings
from hrv_ui.frame import state


def without_fitted_lengths() -> None:
    """Take back the N and its range that the last cohort was given, unless the user has moved them."""
    settings, fitted = state.settings(), st.session_state.pop("fitted_lengths", {})
    unmoved = {name: value for name, value in fitted.items() if getattr(settings, name) == value}
    state.change(**{name: getattr(Settings, name) for name in unmoved})


def fit_lengths(analysis: Analysis) -> None:
    changes, sentence = suited_lengths(analysis)
    state.change(**changes)
    st.session_state["fitted_lengths"] = {name: getattr(state.settings(), name) for name in changes}
    st.session_state["fitted_sentence"] = sentence


def fit_groups(cohort: Cohort) -> None:
    if state.settings().cohort != "mayer":  # the paper compares two groups at a time
        state.change(**suited_groups(cohort, state.settings()))


def sentence() -> str:
    """What was set, for as long as it holds."""
    settings, fitted = state.settings(), st.session_state.get("fitted_lengths", {})
    holds = fitted and all(getattr(settings, name) == value for name, value in fitted.items())
    return str(st.session_state["fitted_sentence"]) if holds else ""
