"""Runs a study, and sets its findings beside the published ones."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from hrv_core._datasets import Dataset
from hrv_core._export import released_spelling, to_csv
from hrv_core._settings import Settings
from hrv_core._studies import Row, Study, run_study
from hrv_core._views import VIEWS, link_value, with_values
from hrv_ui.frame import datasets, navigation, state
from hrv_ui.frame.progress import Bar
from hrv_ui.frame.results import compute
from hrv_ui.frame.text import plain, warn

_WIDTHS = [4, 4, 6, 3, 2]
_BADGES = {"Holds": "green", "Also seen in other data": "blue", "Does not hold": "orange"}


def _run(name: str, study: Study, dataset: Dataset, settings: Settings) -> None:
    bar = Bar("Recomputing…")
    analysis = replace(datasets.analysis_of(dataset, settings), progress=bar)
    st.session_state[f"study_{name}"] = dataset.failures, compute(run_study, study, analysis)
    bar.clear()


def run_buttons(name: str, study: Study) -> None:
    own, settings = datasets.current(), Settings().changed(**study.settings)
    with st.container(horizontal=True):
        label = "Run it on the simulated cohort" if settings.cohort == "simulated" else "Fetch the data and run it"
        as_declared = st.button(label, type="primary", icon=":material/play_arrow:")
        on_own = study.private and state.settings().cohort != "simulated" and st.button("Run it on my cohort")
    held = datasets.held(settings.cohort)
    if held and (held.regrouped or held.table) and not study.private:
        st.info(
            "The study uses the paper's groups. Open shows the explorer, where your own edits and subject table apply."
        )
    if as_declared:
        _run(name, study, datasets.fetched(settings), settings)
    elif on_own and own:
        _run(name, study, own, state.settings())


def _line(position: int, row: Row) -> None:
    topic, published, recomputed, verdict, link = st.columns(_WIDTHS, vertical_alignment="center")
    topic.markdown(plain(row.finding.topic))
    published.markdown(plain(row.finding.published))
    recomputed.markdown(plain(row.recomputed))
    verdict.markdown(
        f":{_BADGES.get(row.verdict, 'gray')}[**{row.verdict}**]", help=f"It holds if: {row.finding.criterion}"
    )
    view = VIEWS[row.finding.page]
    if link.button("Open", key=f"open_{position}", help=f"On the {view.title} page, with the sliders set"):
        study = link_value(state.settings(), "study")
        datasets.choose(cohort=row.settings.cohort)
        state.adopt(with_values(view.at_tab(row.settings, row.finding.tab), study=study))
        navigation.go_to(view.address)


def findings(name: str, study: Study) -> None:
    if f"study_{name}" not in st.session_state:
        rows = [{"Finding": plain(each.topic), "Published": plain(each.published)} for each in study.findings]
        st.table(pd.DataFrame(rows), hide_index=True)
        return
    failures, result = st.session_state[f"study_{name}"]
    warn(failures)
    st.markdown(plain(result.sentence))
    for column, heading in zip(st.columns(_WIDTHS), ("Finding", "Published", "Recomputed", "Verdict"), strict=False):
        column.markdown(f"**{heading}**")
    for position, row in enumerate(result.verdicts):
        _line(position, row)
    data = partial(to_csv, released_spelling(result.table()))
    st.download_button("CSV", data, f"{name}.csv", "text/csv", on_click="ignore", icon=":material/download:")
