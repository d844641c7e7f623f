import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_core._analysis.prognosis import Prognosis, cox_summary
from hrv_core._analysis.views import survival_parts
from hrv_core._settings.settings import QUANTITIES, SPLITS, SURVIVAL_VIEWS
from hrv_ui import _controls, _page, _search_view
from hrv_ui._show import compute, show, show_all
from hrv_ui._text import plain

_page.heading("Does the measure predict the outcome?")
with _page.analysis_of_cohort() as analysis:
    settings = analysis.settings
    if not analysis.whole.has_outcomes:
        st.info("These recordings have no outcomes. A subject table gives each a follow-up time and an event.")
        _page.data_link("Add a subject table")
        _page.simulated_button()
        st.stop()
    with st.container(horizontal=True, vertical_alignment="center"):
        _controls.segments("view", "View", SURVIVAL_VIEWS, label_visibility="collapsed")
        about = "Makes the values near normal before Cox regression, as in Mayer et al. 2016."
        st.toggle("Box-Cox transform", help=about, **_controls.setting("box_cox"))

    if settings.view == "curves":
        with st.container(horizontal=True):
            _controls.select("split", "Split at", SPLITS, width=200)
            if settings.split == "percentile":
                st.slider("Cut-off (percentile)", 1, 99, **_controls.setting("percentile"))
            if settings.split == "value":
                chosen = _controls.setting("cutoff")
                st.number_input("Cut-off", -1e9, 1e9, None, 0.01, "%.4f", placeholder="The median", width=200, **chosen)
            columns = analysis.whole.column_names
            _controls.several(
                "covariates", "Adjust Cox regression for", columns, settings.covariates, placeholder="Nothing"
            )
        show_all(survival_parts(analysis))
    elif settings.view == "search":
        _search_view.paper_views(settings)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            quantities = {name: label for name, label in QUANTITIES.items() if name != "g"}
            _search_view.axis_controls(settings, quantities | {"effect": "Hazard ratio"})
            with st.popover("Ranges and measures"):
                _search_view.range_controls(settings)
        _, cell = _search_view.clickable_search(Prognosis(analysis), "cox-search")
        show(compute(cox_summary, Prognosis(analysis.changed(**cell))), "cox")
    else:
        show_all(survival_parts(analysis))
        st.caption(
            "Each set fixes its own m, N, r, n and beat rule. Add subgroups, or the 18:00 window, in the sidebar."
        )
    if analysis.whole.simulated:
        st.caption(plain(analysis.whole.about))
