import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_core._analysis.groups import strata_columns
from hrv_ui.frame import controls, design, page, show_all

page.heading("Does entropy add anything to standard HRV?")
with page.analysis_of_cohort() as analysis:
    cohort, settings = analysis.cohort, analysis.settings
    page.require_two_groups(analysis)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        tab = controls.tabs()
        design.two_groups(cohort)
        if tab == "ranking":
            design.adjustment(analysis)
        if tab == "ranking" and (columns := strata_columns(cohort)):
            options = {"": "Nothing", **{name: name for name in columns}}
            controls.select("by", "Also by", options, settings.by if settings.by in columns else "")
        if tab == "trees":
            about = (
                "A check of the method: with the groups dealt out at random, the trees must do no better than chance."
            )
            st.toggle("Shuffle the labels", help=about, **controls.setting("shuffled"))
    show_all(analysis)
