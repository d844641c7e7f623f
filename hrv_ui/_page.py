"""The frame of a page: its heading, its cohort, and its errors as sentences."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from hrv_core._analysis.analysis import Analysis
from hrv_core._analysis.subgroups import describe
from hrv_core._dataset import Dataset
from hrv_core._errors import InputError
from hrv_core._words import listed
from hrv_ui import _datasets, _entry, _state
from hrv_ui._progress import Bar
from hrv_ui._text import plain, warn

_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 4.2rem 2.5rem 3rem; max-width: 80rem; }
[data-testid="stSidebarHeader"] { height: 2.2rem; margin-bottom: 0; }
[data-testid="stSidebarUserContent"] [data-testid="stVerticalBlock"] { gap: 0.55rem; }
</style>"""


@contextmanager
def explained() -> Iterator[None]:
    """Show bad input as its message, and go on with the page."""
    try:
        yield
    except InputError as error:
        st.warning(plain(str(error)))


def heading(question: str) -> None:
    _entry.require_app()
    st.html(_STYLE)
    st.subheader(question, anchor=False)
    warn(_state.link_problems())


def data_link(label: str) -> None:
    st.page_link(_entry.PAGES["Data"], label=label, icon=":material/arrow_forward:")


def download_button(label: str, **selection: object) -> None:
    if st.button(label, type="primary", icon=":material/download:"):
        with explained():
            _datasets.download(**selection)


def simulated_button() -> None:
    st.button("Use the simulated cohort", on_click=lambda: _datasets.choose(cohort="simulated"))


def _ask_for_data() -> None:
    settings = _state.settings()
    if settings.cohort == "upload":
        st.info("This view is of uploaded files, which no link carries. Load them on the Data page.")
        data_link("Upload the files")
    else:
        names = (
            "Mayer's 188 recordings (25 MB)"
            if settings.cohort == "mayer"
            else listed([r.split(":")[0] for r in settings.records])
        )
        st.info(plain(f"This view needs {names or 'a selection'} from PhysioNet. Nothing is downloaded until you ask."))
        download_button("Download from PhysioNet", cohort=settings.cohort)
    simulated_button()


def report_failures(dataset: Dataset) -> None:
    warn(dataset.failures)
    if dataset.incomplete:
        download_button("Download what is missing", cohort=_state.settings().cohort)


@contextmanager
def analysis_of_cohort() -> Iterator[Analysis]:
    """The page's analysis. If its cohort is not at hand, the page says how to get it and ends."""
    dataset, settings = _datasets.current(), _state.settings()
    if dataset is None:
        _ask_for_data()
        st.stop()
    report_failures(dataset)
    if settings.subgroup:
        st.caption(plain(f"Subgroup: {'; '.join(map(describe, settings.subgroup))}."))
    bar = Bar("Computing…")
    with explained():
        yield Analysis(dataset.cohort, settings, _datasets.results_cache(), bar)
    bar.clear()
