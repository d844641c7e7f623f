"""Navigation and the shared sidebar."""

import sys

import streamlit as st

from hrv_ui import _internals

# An emoji, since the browser would fetch a Material icon from Google.
st.set_page_config(page_title="HRV Entropy Explorer", page_icon="🫀", layout="wide")
waiting = st.empty()
if "hrv_ui._loaded" not in sys.modules:
    with waiting.container():
        st.info("Starting up. The very first start also compiles the entropy code, which takes a few seconds more.")
        _internals.prefetch_plotly()

import hrv_ui._loaded  # noqa: E402, F401  (slow the first time, so after the message)
from hrv_ui.frame import link, live, navigation, sidebar, version, visitors  # noqa: E402

with live.real_request(), visitors.turn():
    version.require_pages()
    page = navigation.draw()
    visitors.check_in(has_uploaders=navigation.open_view().address == "data")
    link.follow()
    sidebar.draw()
    version.mention_update()
    waiting.empty()
    navigation.run(page)
