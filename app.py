"""Navigation and the shared sidebar."""

import streamlit as st

from hrv_ui import _entry, _sidebar, _state

# An emoji, since the browser would fetch a Material icon from Google.
st.set_page_config(page_title="HRV Entropy Explorer", page_icon="🫀", layout="wide")
page = st.navigation([st.Page(path, title=title) for title, path in _entry.PAGES.items()], position="top")
_state.follow_link()
_sidebar.draw(page.title)
_entry.run(page)
