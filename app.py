"""Navigation and the shared sidebar."""

import sys

import streamlit as st

from hrv_ui import _startup

# An emoji, since the browser would fetch a Material icon from Google.
st.set_page_config(page_title="HRV Entropy Explorer", page_icon="🫀", layout="wide")
waiting = st.empty()
if "hrv_ui._sidebar" not in sys.modules:
    with waiting.container():
        _startup.draw()

import hrv_ui._loaded  # noqa: E402, F401  (slow the first time, so after the message)
from hrv_ui import _entry, _sidebar, _state  # noqa: E402

page = st.navigation([st.Page(path, title=title) for title, path in _entry.PAGES.items()], position="top")
_state.follow_link()
_sidebar.draw(page.title)
waiting.empty()
_entry.run(page)
