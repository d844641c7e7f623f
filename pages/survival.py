import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_core._analysis import covariate_choices
from hrv_core._analysis.survival import Prognosis, cox_summary, grid_question
from hrv_core._base import counted
from hrv_core._data import ENDPOINTS
from hrv_core._physionet import MUSIC
from hrv_core._settings import MUSIC_COHORTS, SPLITS
from hrv_ui.frame import compute, controls, downloading, live, navigation, page, plain, searches, show, show_all, state

page.heading("Does the measure predict the outcome?")
with page.analysis_of_cohort() as analysis:
    settings = analysis.settings
    if not analysis.whole.has_outcomes:
        st.info("These recordings have no outcomes. A subject table gives each a follow-up time and an event.")
        with st.container(horizontal=True):
            navigation.button_to_data("Add a subject table", "Subject table")
            page.simulated_button()
        st.write(f"Or take real patients from PhysioNet's MUSIC: {MUSIC.about}")
        downloading.music_buttons("survival")
        st.stop()
    if analysis.whole.simulated:
        downloading.music_buttons("survival", aside="These people are simulated. For real patients:")
    if settings.cohort == "music_sample":
        events = counted(int(analysis.cohort.event.sum()), "event")
        caution = f"This sample has only {events}: it shows the method, and is too small for a finding."
        downloading.music_buttons("rest", "music", aside=f":orange[:material/warning:] {caution}")
    with st.container(horizontal=True, vertical_alignment="center"):
        tab = controls.tabs(label_visibility="collapsed")
        about = "Makes the values near normal before Cox regression, as in Mayer et al. 2016."
        st.toggle("Box-Cox transform", help=about, **controls.setting("box_cox"))

    with st.container(horizontal=True, vertical_alignment="bottom"):
        if analysis.whole.endpoint:
            about = "Any other death, a transplant or a loss to follow-up ends the follow-up without an event."
            labels = {name: endpoint.label for name, endpoint in ENDPOINTS.items()}
            controls.select("endpoint", "Event", labels, help=about, width=220)
        if tab == "curves":
            has_groups = len(analysis.cohort.groups) > 1 or settings.split == "group"
            splits = {name: label for name, label in SPLITS.items() if has_groups or name != "group"}
            controls.select("split", "Split by", splits, width=200)
            if settings.split == "percentile":
                st.slider("Cut-off (percentile)", 1, 99, **controls.setting("percentile"))
            if settings.split == "value":
                chosen = controls.setting("cutoff")
                st.number_input("Cut-off", -1e9, 1e9, None, 0.01, "%.4f", placeholder="The median", width=200, **chosen)
        choices = covariate_choices(analysis.whole)
        applied = settings.covariates if tab == "curves" or settings.adjust_grid else ()
        adjust = controls.bound(
            "covariates",
            [name for name in applied if name in choices],
            lambda names: state.change(covariates=names, adjust_grid=bool(names)),
        )
        st.multiselect("Adjust Cox regression for", choices, placeholder="Nothing", **adjust)
        if tab == "search":
            searches.quantity({"effect": "Hazard ratio"})
            more = controls.popover("Axes and measures")
            if more.open:
                with more:
                    searches.paper_views(settings)
                    searches.axis_controls(settings)
                    searches.range_controls(settings)

    if tab == "search":
        live.offer(analysis)
        grid, cell = searches.clickable_search(grid_question(analysis), "cox-search")
        at_cell = Prognosis(analysis.changed(**cell))
        show("cox", compute(cox_summary, at_cell))
        page.link_to_stress_test(stress="survival", covariates=applied, **(cell or grid.best_cell))
    else:
        show_all(analysis)
        page.link_to_stress_test(stress="survival")
    if tab == "sets":
        st.caption(
            "Each set fixes its own m, N, r, n and beat rule. Add subgroups, or the 18:00 window, in the sidebar."
        )
    if settings.cohort in MUSIC_COHORTS:
        st.caption(plain(analysis.whole.about))
    if analysis.whole.simulated:
        st.caption(plain(f"{analysis.whole.about} PhysioNet's MUSIC has real outcomes: {MUSIC.about}"))
