import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_core._analysis.all_measures import strata_columns
from hrv_core._analysis.views import compare_parts
from hrv_core._settings.settings import COMPARE_VIEWS
from hrv_ui import _controls, _page
from hrv_ui._show import show_all

_page.heading("Does entropy add anything to standard HRV?")
with _page.analysis_of_cohort() as analysis:
    cohort, settings = analysis.cohort, analysis.settings
    _page.require_two_groups(analysis)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _controls.segments("compare_view", "View", COMPARE_VIEWS)
        _controls.two_groups(cohort)
        if settings.compare_view == "ranking" and (columns := strata_columns(cohort)):
            options = {"": "Nothing", **{name: name for name in columns}}
            _controls.select("by", "Also by", options, settings.by if settings.by in columns else "")
        if settings.compare_view == "trees":
            about = (
                "A check of the method: with the groups dealt out at random, the trees must do no better than chance."
            )
            st.toggle("Shuffle the labels", help=about, **_controls.setting("shuffled"))
    show_all(compare_parts(analysis))
