"""The frame of a page: its heading, its cohort, and its errors as sentences."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hrv_core._analysis import (
    Analysis,
    Caution,
    has_pairs,
    left_out_of_windows,
    notes,
    what_the_standard_did,
)
from hrv_core._base import InputError, LackError, TooHeavyError, listed
from hrv_core._datasets import Dataset
from hrv_core._export import mismatches
from hrv_core._figures import FIGURE_SCRIPT
from hrv_core._settings import MUSIC_COHORTS
from hrv_core._views import VIEWS
from hrv_ui import _internals
from hrv_ui.frame import datasets, navigation, proposal, standard, state, suiting
from hrv_ui.frame.downloading import download_button, ecg_button, music_buttons
from hrv_ui.frame.progress import Bar
from hrv_ui.frame.text import plain, warn

_SETUP = _internals.page_setup(FIGURE_SCRIPT)
_ON_THE_STANDARD = (
    "Variability is meant to be measured between normal beats, so loaded recordings start that way. *Beats and window* "
    "in the sidebar has other choices. Groups start on a test that is safe when their spreads differ."
)


@contextmanager
def explained(said: set[str] | None = None) -> Iterator[None]:
    """Show bad input as its message, unless that is among those `said`, and go on with the page."""
    try:
        yield
    except InputError as error:
        if said is None or str(error) not in said:
            st.warning(plain(str(error)))
            if isinstance(error, LackError):
                navigation.button_to_data("Go to the subject table", "Subject table", key=f"lacks_{error}")
            if isinstance(error, TooHeavyError):
                st.write("Lower N, or press **Save analysis** in the sidebar and run it on your own computer:")
                st.code("hrv-explorer run analysis.json --out results", language=None)
        if said is not None:
            said.add(str(error))


def _on_saved_analysis() -> None:
    if saved := datasets.opened():
        warn(mismatches(saved, datasets.current()))
        st.button("Go on without", on_click=lambda: datasets.open_saved(None))
    elif address := st.session_state.pop("reopened", None):
        if st.session_state.pop("read_differently", False):
            st.info("The saved analysis is open, but its numbers may differ. The notice below says where.")
        else:
            st.success("The saved analysis is open, on the same data.")
        if address in VIEWS:
            navigation.link_to(address, f"Go to {VIEWS[address].title}")


def heading(question: str) -> None:
    _internals.require_app()
    with st.container(key="page_setup"):
        st.html(_SETUP, unsafe_allow_javascript=True)
    st.session_state["notes_said"] = set()
    st.session_state["causes_given"] = set()
    st.subheader(question, anchor=False)
    warn(state.link_problems() + st.session_state.pop("unknown_names", []))
    warn(st.session_state.pop("download_cost", []))
    _on_saved_analysis()


def cautions(found: Sequence[Caution], key: str) -> None:
    """What would change the answer, each with the button that tries it."""
    # One that leads to a page is known by that, as a second result would give its cause with slightly other figures.
    given = st.session_state["causes_given"]
    found = [caution for caution in found if (caution.address or caution) not in given]
    given.update(caution.address or caution for caution in found)
    if not found:
        return
    with st.container(key=f"cautions_{key}", border=True, gap="xsmall"):
        for position, caution in enumerate(found):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f":orange[:material/warning:] {plain(caution)}", width="stretch")
                # A caution that moves up must not inherit the press of the one that was there.
                label, name = plain(caution.button), f"caution_{key}_{position}_{caution.address}"
                if caution.address:
                    if st.button(label, name):  # a callback's changes could take the button away before it is read
                        state.change(**caution.changes)
                        navigation.go_to(caution.address)
                elif caution.button:
                    st.button(label, name, on_click=partial(state.change, **caution.changes))


def link_to_stress_test(**changes: Any) -> None:
    """The `changes` make it ask the question of this page."""
    label = "Would this stand under other choices? Open the stress test"
    if st.button(label, "to_stress_test", type="tertiary", icon=":material/arrow_forward:"):
        state.change(**changes)
        navigation.go_to("stress_test")


def require_two_groups(analysis: Analysis) -> None:
    if len(analysis.cohort.groups) < 2:
        st.info(
            "A comparison needs two groups. Give the recordings their groups on the Data page, or widen the subgroup."
        )
        navigation.button_to_data("Give the recordings groups", "Subject table")
        st.stop()


def simulated_button() -> None:
    st.button("Use the simulated cohort", on_click=lambda: datasets.choose(cohort="simulated"))


def _ask_for_data() -> None:
    settings = state.settings()
    if settings.cohort == "upload":
        files = f": {listed(settings.files, 25)}" if settings.files else ""
        st.info(plain(f"This view is of uploaded files, which no link carries. Load them on the Data page{files}."))
        navigation.button_to_data("Upload the files", "Upload")
    elif settings.cohort in MUSIC_COHORTS:
        st.info("This view needs MUSIC's patients from PhysioNet. Nothing is downloaded until you ask.")
        music_buttons("needed", settings.cohort)
    else:
        names = listed([selection.split(":")[0] for selection in settings.records])
        if settings.cohort == "mayer":
            names = "Mayer's 188 recordings (25 MB)"
        st.info(plain(f"This view needs {names or 'a selection'} from PhysioNet. Nothing is downloaded until you ask."))
        download_button("Download from PhysioNet", cohort=settings.cohort)
    simulated_button()


def _report_failures(dataset: Dataset) -> None:
    warn([*dataset.remarks, *dataset.failures])
    if dataset.waiting:
        ecg_button(dataset.waiting, "missing", cohort=state.settings().cohort)
    elif dataset.incomplete:
        download_button("Download what is missing", cohort=state.settings().cohort)


def _on_the_standard(analysis: Analysis, also: str) -> None:
    """One line, which counts those who are left out too, since the same button brings them in."""
    sentences = [what_the_standard_did(analysis), *notes.on_too_few_normal(analysis), also]
    st.session_state["causes_given"].update(sentences)
    with st.container(key="cautions_standard"), st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f":blue[:material/info:] {plain(' '.join(sentences))}", width="stretch", help=_ON_THE_STANDARD)
        st.button("Undo: keep all beats", on_click=datasets.keep_all_beats, icon=":material/undo:")


def _on_what_was_set(analysis: Analysis) -> None:
    """On the Data page, and on the page where the visitor lands after loading."""
    address = navigation.open_view().address
    on_data, lengths = address == "data", suiting.sentence()
    if not (standard.is_landing(address) or on_data):
        return
    if standard.holds():
        _on_the_standard(analysis, "" if on_data else lengths)
    elif lengths and not on_data:
        st.caption(lengths)
    if lengths and on_data:
        st.info(lengths)


def _on_names(dataset: Dataset) -> None:
    """Away from the Data page, only names that would change the answer are brought up."""
    on_data = navigation.open_view().address == "data"
    suggested = dataset.open_proposal
    lacks_pairs = suggested and suggested.persons and not has_pairs(dataset.cohort)
    lacks_groups = len(dataset.cohort.groups) < 2 or "" in dataset.cohort.group_of
    if on_data or lacks_pairs or lacks_groups:
        proposal.draw(dataset, with_table=on_data)


@contextmanager
def analysis_of_cohort(of_windows: bool = True) -> Iterator[Analysis]:
    """The page's analysis. If its cohort is not at hand, the page says how to get it and ends.

    With `of_windows`, the page takes a window of N from every recording, and so begins with those that have none.
    """
    dataset, settings = datasets.current(), state.settings()
    if dataset is None:
        _ask_for_data()
        st.stop()
    _report_failures(dataset)
    analysis = datasets.analysis_of(dataset, settings)
    if analysis.subgroup.problem:
        st.warning(plain(analysis.subgroup.problem))
        st.button("Use everyone", on_click=lambda: state.change(subgroup=()))
        st.stop()
    if settings.subgroup:
        st.caption(plain(analysis.subgroup.sentence))
    bar = Bar("Computing…")
    with explained():
        analysis = replace(analysis, progress=bar)
        _on_what_was_set(analysis)
        _on_names(dataset)
        if of_windows and not navigation.open_results().own_parameters:
            cautions(left_out_of_windows(analysis), "windows")
        yield analysis
    bar.clear()
