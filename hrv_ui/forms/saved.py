"""The Data page's opening of a saved analysis."""

import streamlit as st

from hrv_core._export import read_saved
from hrv_ui.frame import datasets, intake, uploads


def draw() -> None:
    key = f"saved_{st.session_state.setdefault('saved_round', 0)}"
    if file := st.file_uploader(
        "An analysis.json from the sidebar's Save analysis", key=key, max_upload_size=intake.FILE_MB
    ):
        saved = read_saved(file.name, file.getvalue())
        st.session_state["saved_round"] += 1
        datasets.open_saved(saved)
        if saved.settings.cohort == "upload" and uploads.outcomes():
            uploads.publish(uploads.outcomes())
        st.rerun()
    st.caption("To share a view of simulated or PhysioNet data, the address in the browser is enough.")
