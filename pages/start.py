import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_core._analysis.flip_flop import flip_flop
from hrv_ui import _page
from hrv_ui._show import compute, show
from hrv_ui._text import plain

_page.heading("HRV Entropy Explorer")
st.write(
    "Entropy measures how unpredictable the heartbeat is. Its value depends on the parameters in the sidebar, and a "
    "study's conclusion can reverse with them. Move a slider and watch."
)
with _page.analysis_of_cohort() as analysis:
    with _page.explained():
        show(
            compute(flip_flop, analysis.changed(all_measures=False)),
            "flip-flop",
            folded="The crossings, with their bootstrap intervals",
        )
    st.caption(plain(analysis.whole.about))

with st.container(horizontal=True, vertical_alignment="center"):
    if analysis.settings.cohort != "mayer":
        _page.download_button("Load 188 real recordings from PhysioNet (25 MB)", cohort="mayer")
    _page.data_link("Use your own recordings")
st.caption("For research and teaching, not for diagnosis.")
