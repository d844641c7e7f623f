import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_core._analysis.groups import Comparison, distributions
from hrv_core._settings import QUANTITIES, TEST_CHOICES
from hrv_ui.frame import compute, controls, page, plain, searches, show

page.heading("Where do the groups differ, and does that survive the search?")
with page.analysis_of_cohort() as analysis:
    cohort, settings = analysis.cohort, analysis.settings
    page.require_two_groups(analysis)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.two_groups(cohort)
        searches.axis_controls(settings, QUANTITIES | {"effect": "AUC"})
        with st.popover("Ranges and test"):
            searches.range_controls(settings)
            rule = "Mayer's rule: Student's t-test if both groups pass Lilliefors' test in every cell, else rank-sum."
            controls.select("test", "Test", TEST_CHOICES, help=rule)

    comparison = Comparison(analysis)
    result, cell = searches.clickable_search(comparison, "heatmap")
    groups = compute(distributions, comparison, result.answers.test, cell)
    if cell:
        show("distributions", groups)
    else:  # a second chart would slow every slider move
        st.markdown(plain(f"{groups.detail}. {groups.sentence}"))
