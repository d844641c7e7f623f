"""Runs a study, and sets its findings beside the published ones."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby

import streamlit as st

from hrv_core._datasets import Dataset
from hrv_core._export import released_spelling, to_csv
from hrv_core._physionet import MUSIC, MUSIC_OFFERS
from hrv_core._settings import Settings
from hrv_core._studies import FAILS, HOLDS, IN_PART, Finding, Row, Study, run_study
from hrv_core._views import VIEWS, link_value, with_values
from hrv_ui.frame import datasets, navigation, state
from hrv_ui.frame.progress import Bar
from hrv_ui.frame.results import compute
from hrv_ui.frame.text import plain, warn

_WIDTHS = [4, 5, 7, 3, 2]
_COLOURS = {HOLDS: "green", IN_PART: "blue", FAILS: "orange"}


def _run(name: str, study: Study, dataset: Dataset, settings: Settings) -> None:
    bar = Bar("Recomputing…")
    analysis = replace(datasets.analysis_of(dataset, settings), progress=bar)
    st.session_state[f"study_{name}"] = (*dataset.remarks, *dataset.failures), compute(run_study, study, analysis)
    bar.clear()


def _music_buttons() -> str | None:
    """Gives the cohort whose button was pressed."""
    st.caption(plain(f"Real outcomes are open in PhysioNet's MUSIC: {MUSIC.about} It is another cohort."))
    pressed = None
    with st.container(horizontal=True):
        for cohort, offer in MUSIC_OFFERS.items():
            if st.button(f"Load MUSIC and run it: {offer}", icon=":material/download:"):
                pressed = cohort
    return pressed


def run_buttons(name: str, study: Study) -> None:
    own, settings = datasets.current(), Settings().changed(**study.settings)
    with st.container(horizontal=True):
        label = "Run it on the simulated cohort" if settings.cohort == "simulated" else "Fetch the data and run it"
        as_declared = st.button(label, type="primary", icon=":material/play_arrow:")
        on_own = study.private and state.settings().cohort != "simulated" and st.button("Run it on my cohort")
    on_music = _music_buttons() if study.on_music else None
    held = datasets.held(settings.cohort)
    if held and (held.regrouped or held.table) and not study.private:
        st.info(
            "The study uses the paper's groups. Open shows the explorer, where your own edits and subject table apply."
        )
    if as_declared:
        _run(name, study, datasets.fetched(settings), settings)
    elif on_music:
        settings = settings.changed(cohort=on_music)
        dataset = datasets.fetched(settings, with_ecg=True)
        datasets.keep(dataset, settings)  # for Open
        _run(name, study, dataset, settings)
    elif on_own and own:
        _run(name, study, own, state.settings())


def _open(row: Row) -> None:
    """The row's settings replace all of the visitor's, so that the page keeps the paper's rules."""
    question, study = row.finding.question, link_value(state.settings(), "study")
    datasets.choose(cohort=row.settings.cohort)
    state.adopt(with_values(VIEWS[question.page].at_tab(row.settings, question.tab), study=study))
    navigation.go_to(question.page)


def _line(position: int, finding: Finding, row: Row | None, source: str) -> None:
    topic, published, recomputed, verdict, link = st.columns(_WIDTHS, vertical_alignment="center")
    topic.markdown(plain(finding.topic))
    published.markdown(f":gray[Published:] {plain(finding.published)}")
    if row is None:
        return
    recomputed.markdown(f":gray[{source}:] {plain(row.recomputed)}")
    word, _, reason = row.verdict.partition(": ")
    shown = f":{_COLOURS.get(word, 'gray')}[**{word}**]"
    verdict.markdown(f"{shown}  \n:gray[{plain(reason)}]" if reason else shown)
    if finding.recompute:
        where = f"On the {VIEWS[finding.question.page].title} page, with the paper's settings"
        if link.button("Open", key=f"open_{position}", help=where):
            _open(row)


def _questions(study: Study, rows: Sequence[Row] = (), source: str = "") -> None:
    """Each with its standard, above the findings that are judged by it. Before a run there are no rows."""
    for question, numbered in groupby(enumerate(study.findings), lambda item: item[1].question):
        with st.container(border=True, gap="xsmall"):
            st.markdown(f"**{plain(question.text)}**")
            st.caption(plain(question.standard))
            for position, finding in numbered:
                _line(position, finding, rows[position] if rows else None, source)


def findings(name: str, study: Study) -> None:
    if f"study_{name}" not in st.session_state:
        if study.private:
            st.markdown(plain(f"{study.private} So other data can show its methods, but give no verdict."))
        _questions(study)
        return
    failures, result = st.session_state[f"study_{name}"]
    warn(failures)
    st.markdown(plain(result.sentence))
    if not study.private:
        st.caption(
            "A finding holds if it comes out again under the paper's own rules, whatever the sidebar says. It may "
            "still rest on those rules: open it, and ask the Stress test page."
        )
    _questions(study, result.verdicts, "Simulated" if result.simulated else "Here")
    data = partial(to_csv, released_spelling(result.table()))
    st.download_button("CSV", data, f"{name}.csv", "text/csv", on_click="ignore", icon=":material/download:")
