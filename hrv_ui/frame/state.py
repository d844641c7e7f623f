"""The visitor's settings."""

from typing import Any

import streamlit as st

from hrv_core._settings import Settings
from hrv_core._views import with_values


def has_settings() -> bool:
    return "settings" in st.session_state


def settings() -> Settings:
    current: Settings = st.session_state["settings"]
    return current


def take_from_link(new: Settings, problems: list[str]) -> None:
    st.session_state["settings"] = new
    st.session_state["link_problems"] = problems


def link_problems() -> list[str]:
    return list(st.session_state.get("link_problems", []))


def adopt(new: Settings, problem: str = "") -> None:
    """These win over the address bar. `problem` says why, where the visitor did not ask for them."""
    take_from_link(new, [problem] if problem else [])
    st.session_state["settings_touched"] = True


def change(**changes: Any) -> None:
    adopt(with_values(settings(), **changes))


def was_touched() -> bool:
    """Since this was last asked."""
    return bool(st.session_state.pop("settings_touched", False))
