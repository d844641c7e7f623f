import streamlit as st

import hrv_ui._loaded  # noqa: F401
from hrv_core._analysis import same_question
from hrv_core._analysis.groups import distributions_in_cell, question_of
from hrv_ui.frame import compute, controls, design, live, navigation, page, searches, show

page.heading("Where do the groups differ, and does that survive the search?")
with page.analysis_of_cohort() as analysis:
    settings = analysis.settings
    with st.container(horizontal=True, vertical_alignment="bottom"):
        design.question(analysis)
        design.adjustment(analysis, by_groups=not settings.against)
        plain_two = not (settings.against or settings.adjust) and (
            len(analysis.cohort.groups) < 3 or settings.compare in ("auto", "two")
        )
        searches.quantity({"effect": "AUC", "g": "Hedges' g"} if plain_two else {"effect": "Effect size"})
        more = controls.popover("Axes and test")
        if more.open:
            with more:
                searches.axis_controls(settings)
                searches.range_controls(settings)
                design.choice_of_test(analysis)
                design.order(analysis.cohort)
    if not settings.against:
        page.require_two_groups(analysis)

    live.offer(analysis)
    question = question_of(analysis)
    grid, cell = searches.clickable_search(question, "heatmap")
    if cell:
        show("distributions", compute(distributions_in_cell, analysis, grid, cell))
    else:
        navigation.link_to("groups", "See every recording, at the sliders' settings")
    page.link_to_stress_test(**same_question(question.analysis) | (cell or grid.best_cell))
