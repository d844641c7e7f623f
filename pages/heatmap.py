import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_core._analysis.comparison import Comparison, distributions
from hrv_core._settings.settings import QUANTITIES, TEST_CHOICES
from hrv_ui import _controls, _page, _search_view
from hrv_ui._show import compute, show
from hrv_ui._text import plain

_page.heading("Where do the groups differ, and does that survive the search?")
with _page.analysis_of_cohort() as analysis:
    cohort, settings = analysis.cohort, analysis.settings
    _page.require_two_groups(analysis)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _controls.two_groups(cohort)
        _search_view.axis_controls(settings, QUANTITIES | {"effect": "AUC"})
        with st.popover("Ranges and test"):
            _search_view.range_controls(settings)
            rule = "Mayer's rule: Student's t-test if both groups pass Lilliefors' test in every cell, else rank-sum."
            _controls.select("test", "Test", TEST_CHOICES, help=rule)

    comparison = Comparison(analysis)
    result, cell = _search_view.clickable_search(comparison, "heatmap")
    groups = compute(distributions, comparison, result.answers.test, cell)
    if cell:
        show(groups, "distributions")
    else:  # a second chart would slow every slider move
        st.markdown(plain(f"{groups.detail}. {groups.sentence}"))
