import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_core._studies import STUDIES
from hrv_ui.frame import controls, page, studies

page.heading("What did the papers find, and does it hold?")
name = controls.tabs("Paper", label_visibility="collapsed")
study = STUDIES[name]
st.write(study.question)
st.caption(f"{study.data}  \n{study.citation}")
with page.explained():
    studies.run_buttons(name, study)
studies.findings(name, study)
