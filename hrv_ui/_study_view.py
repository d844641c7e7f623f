"""Runs a study, and sets its findings beside the published ones."""

from collections import Counter
from functools import partial

import pandas as pd
import streamlit as st

from hrv_core._analysis.analysis import Analysis
from hrv_core._dataset import Dataset
from hrv_core._export.tables import to_csv
from hrv_core._settings.settings import Settings
from hrv_core._studies.study import Row, Study, run_study
from hrv_core._words import listed
from hrv_ui import _datasets, _entry, _hosting, _state
from hrv_ui._progress import Bar
from hrv_ui._show import compute
from hrv_ui._text import plain, warn

_WIDTHS = [4, 4, 6, 3, 2]
_BADGES = {"Holds": "green", "Also seen in other data": "blue", "Does not hold": "orange"}


def _run(name: str, study: Study, dataset: Dataset, settings: Settings) -> None:
    bar = Bar("Recomputing…")
    analysis = Analysis(dataset.cohort, settings, _datasets.results_cache(), bar, _hosting.limit_s())
    st.session_state[f"study_{name}"] = dataset.cohort.about, dataset.failures, compute(run_study, study, analysis)
    bar.clear()


def run_buttons(name: str, study: Study) -> None:
    own, settings = _datasets.current(), Settings().changed(**study.settings)
    with st.container(horizontal=True):
        label = "Run it on the simulated cohort" if settings.cohort == "simulated" else "Fetch the data and run it"
        as_declared = st.button(label, type="primary", icon=":material/play_arrow:")
        on_own = study.private and _state.settings().cohort != "simulated" and st.button("Run it on my cohort")
    held = _datasets.held(settings.cohort)
    if held and (held.regrouped or held.table) and not study.private:
        st.info(
            "The study uses the paper's groups. Open shows the explorer, where your own edits and subject table apply."
        )
    if as_declared:
        _run(name, study, _datasets.fetched(settings), settings)
    elif on_own and own:
        _run(name, study, own, _state.settings())


def _line(position: int, row: Row) -> None:
    topic, published, recomputed, verdict, link = st.columns(_WIDTHS, vertical_alignment="center")
    topic.markdown(plain(row.finding.topic))
    published.markdown(plain(row.finding.published))
    recomputed.markdown(plain(row.recomputed))
    verdict.markdown(
        f":{_BADGES.get(row.verdict, 'gray')}[**{row.verdict}**]", help=f"It holds if: {row.finding.criterion}"
    )
    if link.button("Open", key=f"open_{position}", help=f"On the {row.finding.page} page, with the sliders set"):
        _datasets.choose(cohort=row.settings.cohort)
        _state.adopt(row.settings.changed(study=_state.settings().study))
        st.switch_page(_entry.PAGES[row.finding.page])


def findings(name: str, study: Study) -> None:
    if f"study_{name}" not in st.session_state:
        st.table(
            pd.DataFrame({"Finding": plain(f.topic), "Published": plain(f.published)} for f in study.findings),
            hide_index=True,
        )
        return
    about, failures, rows = st.session_state[f"study_{name}"]
    warn(failures)
    counts = [
        f"“{verdict.lower()}” for {count}" for verdict, count in Counter(row.verdict for row in rows).most_common()
    ]
    caution = " Other data can neither confirm nor refute the paper." * study.private
    st.markdown(plain(f"Of {len(rows)} findings, the verdict is {listed(counts)}. Recomputed on {about}{caution}"))
    for column, heading in zip(st.columns(_WIDTHS), ("Finding", "Published", "Recomputed", "Verdict"), strict=False):
        column.markdown(f"**{heading}**")
    for position, row in enumerate(rows):
        _line(position, row)
    frame = pd.DataFrame(
        dict(
            finding=r.finding.topic,
            published=r.finding.published,
            recomputed=r.recomputed,
            verdict=r.verdict,
            criterion=r.finding.criterion,
            data=about,
        )
        for r in rows
    )
    st.download_button(
        "CSV", partial(to_csv, frame), f"{name}.csv", "text/csv", on_click="ignore", icon=":material/download:"
    )
