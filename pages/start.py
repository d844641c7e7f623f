import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_ui.frame import download_button, navigation, page, plain, show_all

page.heading("HRV Entropy Explorer")
st.write(
    "Entropy measures how unpredictable the heartbeat is. Its value depends on the parameters in the sidebar, and a "
    "study's conclusion can reverse with them. Move a slider and watch."
)
with page.analysis_of_cohort() as analysis:
    show_all(analysis)
    st.caption(plain(analysis.whole.about))

with st.container(horizontal=True, vertical_alignment="center"):
    if analysis.settings.cohort != "mayer":
        download_button("Load 188 real recordings from PhysioNet (25 MB)", cohort="mayer")
    navigation.button_to_data("Use your own recordings", "Upload", icon=":material/upload:")
st.caption("For research and teaching, not for diagnosis.")
