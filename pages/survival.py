import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_core._analysis.survival import Prognosis, cox_summary
from hrv_core._settings import QUANTITIES, SPLITS
from hrv_ui.frame import compute, controls, navigation, page, plain, searches, show, show_all

page.heading("Does the measure predict the outcome?")
with page.analysis_of_cohort() as analysis:
    settings = analysis.settings
    if not analysis.whole.has_outcomes:
        st.info("These recordings have no outcomes. A subject table gives each a follow-up time and an event.")
        navigation.link_to("data", "Add a subject table")
        page.simulated_button()
        st.stop()
    with st.container(horizontal=True, vertical_alignment="center"):
        tab = controls.tabs(label_visibility="collapsed")
        about = "Makes the values near normal before Cox regression, as in Mayer et al. 2016."
        st.toggle("Box-Cox transform", help=about, **controls.setting("box_cox"))

    if tab == "curves":
        with st.container(horizontal=True):
            controls.select("split", "Split at", SPLITS, width=200)
            if settings.split == "percentile":
                st.slider("Cut-off (percentile)", 1, 99, **controls.setting("percentile"))
            if settings.split == "value":
                chosen = controls.setting("cutoff")
                st.number_input("Cut-off", -1e9, 1e9, None, 0.01, "%.4f", placeholder="The median", width=200, **chosen)
            columns = analysis.whole.column_names
            controls.several(
                "covariates", "Adjust Cox regression for", columns, settings.covariates, placeholder="Nothing"
            )
        show_all(analysis)
    elif tab == "search":
        searches.paper_views(settings)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            quantities = {name: label for name, label in QUANTITIES.items() if name != "g"}
            searches.axis_controls(settings, quantities | {"effect": "Hazard ratio"})
            with st.popover("Ranges and measures"):
                searches.range_controls(settings)
        _, cell = searches.clickable_search(Prognosis(analysis), "cox-search")
        at_cell = Prognosis(analysis.changed(**cell))
        show("cox", compute(cox_summary, at_cell))
    else:
        show_all(analysis)
        st.caption(
            "Each set fixes its own m, N, r, n and beat rule. Add subgroups, or the 18:00 window, in the sidebar."
        )
    if analysis.whole.simulated:
        st.caption(plain(analysis.whole.about))
