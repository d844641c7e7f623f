import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_core._studies.papers import STUDIES
from hrv_ui import _controls, _page, _state, _study_view

_page.heading("What did the papers find, and does it hold?")
_controls.segments(
    "study", "Paper", {name: study.title for name, study in STUDIES.items()}, label_visibility="collapsed"
)
name = _state.settings().study
study = STUDIES[name]
st.write(study.question)
st.caption(f"{study.data}  \n{study.citation}")
with _page.explained():
    _study_view.run_buttons(name, study)
_study_view.findings(name, study)
