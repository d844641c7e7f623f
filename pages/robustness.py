import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_core._analysis.experiments import SOME_WINDOWS, chosen_blocks, correction_offered
from hrv_core._measures import MEASURES
from hrv_core._settings import FAULTS
from hrv_ui.frame import compute, controls, page, show_all

page.heading("How far do missing and ectopic beats move the value?")
with page.analysis_of_cohort(of_windows=False) as analysis:
    settings, blocks = analysis.settings, compute(chosen_blocks, analysis)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.select("fault", "Fault to add", FAULTS, width=220)
        controls.several(
            "beside",
            f"Measures beside {MEASURES[settings.measure].label}",
            list(MEASURES),
            settings.beside,
            format_func=lambda name: MEASURES[name].label,
        )
        if blocks.available > SOME_WINDOWS:
            about = f"Otherwise {SOME_WINDOWS} of the {blocks.available:,}, spread evenly, which is quicker."
            st.toggle("Every window", help=about, **controls.setting("all_windows"))
        if settings.corrected_first or correction_offered(blocks):
            about = "Otherwise only stretches with no suspect beat are used."
            st.toggle("Correct suspect beats first", help=about, **controls.setting("corrected_first"))
    show_all(analysis)
