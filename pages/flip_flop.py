import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_core._analysis.flip_flop import MOST_GROUPS, chosen_groups, chosen_pair, flip_flop
from hrv_ui import _controls, _page
from hrv_ui._show import compute, show

_page.heading("Does the order of the groups depend on r?")
with _page.analysis_of_cohort() as analysis:
    cohort, settings = analysis.cohort, analysis.settings
    with st.container(horizontal=True, vertical_alignment="bottom"):
        kinds = {"mean": "Group means", "median": "Group medians", "recordings": "Two recordings"}
        _controls.select("curves", "Curves", kinds, width=170)
        if settings.curves == "recordings":
            automatic = " and ".join(chosen_pair(cohort, settings))
            _controls.several(
                "pair", "Recordings", cohort.names, settings.pair[:2], max_selections=2, placeholder=automatic
            )
        elif len(cohort.groups) > 2:
            shown = [group for group in chosen_groups(cohort, settings) if group in settings.groups]
            everyone = "All" if len(cohort.groups) <= MOST_GROUPS else f"The first {MOST_GROUPS}"
            _controls.several(
                "groups", "Groups", cohort.groups, shown, max_selections=MOST_GROUPS, placeholder=everyone
            )
        _controls.range_slider("r")
        st.toggle("All five measures", **_controls.setting("all_measures"))

    show(compute(flip_flop, analysis), "flip-flop", folded="The crossings, with their bootstrap intervals")
