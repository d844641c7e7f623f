"""The Data page's uploads: how each file was understood, and how to overrule that."""

from collections.abc import Iterator
from typing import Any

import streamlit as st

from hrv_core._analysis.recordings import reading_table
from hrv_core._base import counted
from hrv_core._files import Outcome, Reading, named_remarks
from hrv_ui.frame import datasets, intake, navigation, table, uploads, warn

_UNITS = {
    "ms": "Milliseconds",
    "s": "Seconds",
    "min": "Minutes",
    "us": "Microseconds",
    "ns": "Nanoseconds",
    "samples": "Samples",
}
_HOLDS = {"intervals": "Intervals", "times": "Beat times", "lists": "Several intervals in a cell"}


def _is_one_clear_recording() -> bool:
    """With anything to say on how it was read, the user stays here, where that can be changed.

    Of an ECG, Recording says that too.
    """
    outcomes = list(uploads.outcomes().values())
    if len(outcomes) != 1 or len(outcomes[0].recordings) != 1 or st.session_state["upload_refusals"]:
        return False
    return bool(outcomes[0].recordings[0].read_as.detection) or not named_remarks(outcomes[0].recordings)


def _uploader() -> None:
    round_ = st.session_state.setdefault("upload_round", 0)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        about = (
            "Optional. Otherwise sub-folders and file names give the groups, and you can edit them in the table below."
        )
        group = st.text_input("Group for the next files", help=about, placeholder="Such as Controls", width=280)
        folder = st.toggle("A whole folder")
    key = f"files_{round_}_{folder}"
    st.file_uploader(
        "RR intervals, beat times or an ECG: text, CSV, Excel, EDF, BDF, ISHNE, WFDB, MATLAB, NumPy, Polar, FIT, "
        "Suunto, Kubios, Apple Health or Watch, or a ZIP of these",
        accept_multiple_files="directory" if folder else True,
        key=key,
        max_upload_size=intake.most_mb(),
    )
    privacy = "Uploads stay in your session's memory. Do not send identifiable patient data to a hosted copy."
    st.caption(f"{intake.on_sizes()} {privacy}")
    if files := st.session_state[key]:  # what the uploader returns is a copy of these
        is_saved = datasets.opened() is not None
        admitted, refused = intake.admitted(files)
        with st.spinner("Reading the files…"):
            refusals = uploads.add([(file.name, file.getvalue()) for file in admitted], group.strip())
        st.session_state["upload_refusals"] = intake.refusal_lines(refused) + refusals
        st.session_state.pop("to_overrule", None)
        st.session_state["upload_round"] += 1  # an empty uploader for the next batch
        intake.release(files)
        if _is_one_clear_recording() and not (group.strip() or is_saved):
            navigation.go_to("recording")
        st.rerun()


def _columns(outcome: Outcome) -> Iterator[str]:
    for recording in outcome.recordings:
        if recording.read_as.detection:  # to be chosen for several files, some of which may have it already
            yield recording.read_as.detection.lead
        yield from recording.read_as.other_columns


def _overrule(found: dict[str, Outcome], chosen: list[str]) -> None:
    paths = st.multiselect("Files", list(found), chosen, placeholder="Choose the files to change or remove")
    readings = {found[path].reading for path in paths}
    present = readings.pop() if len(readings) == 1 else Reading()
    columns = [*(name for path in paths for name in _columns(found[path])), *filter(None, [present.column])]
    are_ecgs = bool(paths) and all(found[path].reading.holds == "ecg" for path in paths)

    def starting_on(field: str, value: object) -> dict[str, Any]:
        """So that a second change keeps the first."""
        key = f"overruled_{field}_{value}"
        st.session_state.setdefault(key, value)
        return dict(key=key, placeholder="As found")

    with st.container(horizontal=True):
        column = st.selectbox(
            "Column or ECG lead",
            list(dict.fromkeys(columns)),
            None,
            accept_new_options=True,
            **starting_on("column", present.column),
        )
        holds = st.selectbox(
            "Values",
            list(_HOLDS),
            None,
            _HOLDS.__getitem__,
            **starting_on("holds", None if are_ecgs else present.holds),
        )
        unit = st.selectbox("Unit", list(_UNITS), None, _UNITS.__getitem__, **starting_on("unit", present.unit))
        rate_hz = st.number_input("Sampling rate (Hz)", 1.0, 1e6, value=None, **starting_on("rate", present.rate_hz))
    about = "A file's own beats or RR column are used where it has them. This detects the beats instead."
    if st.checkbox("Find the beats in the ECG, even if the file has beats or an RR column", are_ecgs, help=about):
        holds = "ecg"
    with st.container(horizontal=True):
        if st.button("Read again", type="primary", disabled=not paths):
            st.session_state["upload_refusals"] = uploads.read_again(paths, Reading(column, unit, holds, rate_hz))
            st.rerun()
        if st.button("Remove", disabled=not paths):
            st.session_state["upload_refusals"] = []
            uploads.publish({path: outcome for path, outcome in found.items() if path not in paths})
            st.rerun()


def draw() -> None:
    _uploader()
    found = uploads.outcomes()
    recordings = [recording for outcome in found.values() for recording in outcome.recordings]
    warn(
        [*st.session_state.get("upload_refusals", []), *(outcome.error for outcome in found.values() if outcome.error)]
    )
    warn(named_remarks(recordings))
    if detected := sum(recording.read_as.detection is not None for recording in recordings):
        st.info(
            f"A program found the beats of {counted(detected, 'recording')} in the ECG, and nobody has reviewed them. "
            "Look them over on Recording."
        )
    if recordings:
        with st.expander(f"{counted(len(recordings), 'recording')} read. See how.", expanded=len(recordings) < 4):
            table(reading_table(recordings))
    if found:
        wanted = st.session_state.get("to_overrule")  # from Recording
        chosen = [path for path, outcome in found.items() if outcome.asks or path == wanted]
        with st.expander("Change how files are read, or remove them", expanded=bool(chosen)):
            _overrule(found, chosen)
