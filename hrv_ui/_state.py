"""The visitor's settings, kept in step with the address bar."""

from typing import Any

import streamlit as st

from hrv_core._settings.settings import KINDS, Settings, from_link


def settings() -> Settings:
    current: Settings = st.session_state["settings"]
    return current


def adopt(new: Settings) -> None:
    st.session_state["settings"] = new
    st.session_state["settings_touched"] = True
    st.session_state["link_problems"] = []


def change(**changes: Any) -> None:
    adopt(settings().changed(**changes))


def drop(name: str) -> None:
    """Back to the default, during a run."""
    st.session_state["settings"] = settings().changed(**{name: getattr(Settings, name)})


def link_problems() -> list[str]:
    return list(st.session_state.get("link_problems", []))


def follow_link() -> None:
    """Take the settings from the address on a first visit or after Back, and then write them there."""
    query = {name: st.query_params.get_all(name) for name in st.query_params if name in KINDS}
    # A page change empties the address, and a quick second slider move can carry an outdated one.
    touched = st.session_state.pop("settings_touched", False)
    if "settings" not in st.session_state or (query and query != st.session_state.get("link") and not touched):
        st.session_state["settings"], st.session_state["link_problems"] = from_link(query)
    link = st.session_state["link"] = {"measure": [settings().measure]} | settings().to_link()
    if query != link:
        st.query_params.from_dict(link)
