"""The frame of a page: its heading, its cohort, and its errors as sentences."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import streamlit as st

from hrv_core._analysis.analysis import Analysis
from hrv_core._analysis.subgroups import subgroup_problem, subgroup_sentence
from hrv_core._dataset import Dataset
from hrv_core._errors import InputError, TooHeavyError
from hrv_core._export.saved import differences
from hrv_core._words import listed
from hrv_ui import _datasets, _entry, _hosting, _state
from hrv_ui._progress import Bar
from hrv_ui._text import plain, warn

_SETUP = (Path(__file__).parent / "static" / "page.html").read_text("utf-8")


@contextmanager
def explained(said: set[str] | None = None) -> Iterator[None]:
    """Show bad input as its message, unless that is among those `said`, and go on with the page."""
    try:
        yield
    except InputError as error:
        if said is None or str(error) not in said:
            st.warning(plain(str(error)))
            if isinstance(error, TooHeavyError):
                st.write("Lower N, or press **Save analysis** in the sidebar and run it on your own computer:")
                st.code("hrv-explorer run analysis.json --out results", language=None)
        if said is not None:
            said.add(str(error))


def _on_saved_analysis() -> None:
    if saved := _datasets.opened():
        warn(differences(saved, _datasets.current()))
        st.button("Go on without", on_click=lambda: _datasets.open_saved(None))
    elif page := st.session_state.pop("reopened", None):
        st.success("The saved analysis is open, on the same data.")
        if page in _entry.PAGES:
            st.page_link(_entry.PAGES[page], label=f"Go to {page}", icon=":material/arrow_forward:")


def heading(question: str) -> None:
    _entry.require_app()
    with st.container(key="page_setup"):
        st.html(_SETUP, unsafe_allow_javascript=True)
    st.subheader(question, anchor=False)
    warn(_state.link_problems())
    _on_saved_analysis()


def data_link(label: str) -> None:
    st.page_link(_entry.PAGES["Data"], label=label, icon=":material/arrow_forward:")


def require_two_groups(analysis: Analysis) -> None:
    if len(analysis.cohort.groups) < 2:
        st.info(
            "A comparison needs two groups. Give the recordings their groups on the Data page, or widen the subgroup."
        )
        data_link("Give the recordings groups")
        st.stop()


def download_button(label: str, **selection: object) -> None:
    if st.button(label, type="primary", icon=":material/download:"):
        with explained():
            _datasets.download(**selection)


def simulated_button() -> None:
    st.button("Use the simulated cohort", on_click=lambda: _datasets.choose(cohort="simulated"))


def _ask_for_data() -> None:
    settings = _state.settings()
    if settings.cohort == "upload":
        files = f": {listed(settings.files, 25)}" * bool(settings.files)
        st.info(plain(f"This view is of uploaded files, which no link carries. Load them on the Data page{files}."))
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


def _drop_unknown_names(dataset: Dataset) -> None:
    """A link may name a group or recording that the cohort lacks. Uploads may still be getting theirs."""
    settings, cohort = _state.settings(), dataset.cohort
    if settings.cohort == "upload" or dataset.incomplete or _datasets.opened():
        return
    known = dict(
        first=cohort.groups, second=cohort.groups, groups=cohort.groups, pair=cohort.names, recording=cohort.names
    )
    for name, choices in known.items():
        given = getattr(settings, name)
        if unknown := [text for text in ([given] if isinstance(given, str) else given) if text and text not in choices]:
            st.warning(plain(f"This cohort has no “{unknown[0][:40]}”, so the default is used in its place."))
            _state.drop(name)


@contextmanager
def analysis_of_cohort() -> Iterator[Analysis]:
    """The page's analysis. If its cohort is not at hand, the page says how to get it and ends."""
    dataset, settings = _datasets.current(), _state.settings()
    if dataset is None:
        _ask_for_data()
        st.stop()
    report_failures(dataset)
    _drop_unknown_names(dataset)
    analysis = Analysis(dataset.cohort, _state.settings(), _datasets.results_cache(), limit_s=_hosting.limit_s())
    st.session_state["analysis"] = analysis  # for the downloads, which run later and draw no progress bar
    if problem := subgroup_problem(dataset.cohort, settings.subgroup):
        st.warning(plain(problem))
        st.button("Use everyone", on_click=lambda: _state.change(subgroup=()))
        st.stop()
    if settings.subgroup:
        st.caption(plain(subgroup_sentence(dataset.cohort, settings.subgroup)))
    bar = Bar("Computing…")
    with explained():
        yield replace(analysis, progress=bar)
    bar.clear()
