"""The Recording page's tachogram, and the ECG that a click on it shows while the signal is at hand."""

from functools import partial

import streamlit as st

from hrv_core._analysis import how_detected
from hrv_core._analysis.recordings import EcgStrip, OneRecording, Spot, Tachogram, ecg_strip, tachogram
from hrv_core._base import InputError, listed
from hrv_core._data import Recording
from hrv_core._ecg import Lead
from hrv_core._figures import clickable_tachogram, ecg_figure
from hrv_core._files import Outcome, remarks
from hrv_ui.frame import intake, navigation, page, results, sent, state, uploads
from hrv_ui.frame.text import plain, warn

_NAME = "tachogram"
_BESIDE_INTERVALS = (
    "These are the file's own intervals. To see its ECG, choose “Find the beats in the ECG” on the Data page, under "
    "“Change how files are read”."
)
# On a laptop the strip opens below the window's edge. The number makes each click's script a new one.
_INTO_VIEW = """<script>/* {} */ setTimeout(() => document.querySelector(".st-key-ecg_strip")
    ?.scrollIntoView({{block: "nearest", behavior: "smooth"}}), 300)</script>"""


def _upload_of(one: OneRecording) -> Outcome | None:
    if state.settings().cohort != "upload":
        return None
    return next((each for each in uploads.outcomes().values() if one.recording in each.recordings), None)


def say_if_detected(one: OneRecording) -> None:
    """A visitor who has uploaded one ECG lands here, and has not seen how it was read."""
    if one.entry.detection is None:
        return
    upload = _upload_of(one)
    with st.container(key="cautions_detected"), st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f":blue[:material/ecg:] {plain(how_detected(one.entry.detection))}", width="stretch")
        if upload and st.button("Change the lead or rate"):
            st.session_state["source"], st.session_state["to_overrule"] = "Upload", upload.file.path
            navigation.go_to("data")
    if upload:
        warn(remarks(one.recording))


def _lead(upload: Outcome, recording: Recording) -> Lead | None:
    """The last one is kept, since a text has to be parsed for it."""
    of, lead = st.session_state.get("lead", (None, None))
    if of is not recording:
        st.session_state.pop("lead", None)
        with st.spinner("Reading the ECG…"):
            lead = intake.lead(upload, recording)
        st.session_state["lead"] = recording, lead
    return lead


def _spot(one: OneRecording) -> Spot | None:
    of, spot = st.session_state.get("ecg_spot", (None, None))
    return spot if of == one.entry.digest else None


def _go_to(one: OneRecording, spot: Spot | None) -> None:
    st.session_state["ecg_spot"] = one.entry.digest, spot
    st.session_state["ecg_moves"] = st.session_state.get("ecg_moves", 0) + 1


def _on_click(one: OneRecording) -> None:
    picked = [point["customdata"] for point in st.session_state[_NAME].selection.points if "customdata" in point]
    if picked:
        interval = int(picked[0][0] if isinstance(picked[0], list) else picked[0])
        _go_to(one, Spot(min(interval, one.entry.size - 1)))
        st.session_state["ecg_clicked"] = True


def _draw_strip(one: OneRecording, strip: EcgStrip) -> None:
    with st.container(border=True, key="ecg_strip"):
        st.markdown(plain(strip.sentence))
        results.chart("ecg", strip, ecg_figure(strip))
        results.downloads(strip, "ecg", has_figure=True)
        with st.container(horizontal=True, gap="xsmall"):
            for label, icon, spot in (
                ("Earlier", "chevron_left", strip.earlier),
                ("Later", "chevron_right", strip.later),
                ("Previous odd interval", "first_page", strip.last_odd),
                ("Next odd interval", "last_page", strip.next_odd),
            ):
                st.button(label, icon=f":material/{icon}:", on_click=partial(_go_to, one, spot), disabled=not spot)
            st.button("Close", icon=":material/close:", on_click=partial(_go_to, one, None))
            if st.session_state.pop("ecg_clicked", False):
                st.html(_INTO_VIEW.format(st.session_state["ecg_moves"]), unsafe_allow_javascript=True)


def _show_clickable(one: OneRecording, result: Tachogram, upload: Outcome) -> None:
    strip = None
    if spot := _spot(one):
        with page.explained():
            if (lead := _lead(upload, one.recording)) is None:
                raise InputError("The ECG cannot be read again. Upload it once more.")
            strip = ecg_strip(one, lead, spot)
    figure = clickable_tachogram(result, strip.shown_s if strip else None)
    # A chart that comes back would get its selection back, and the next click on that point would only clear it.
    figure.layout["datarevision"] = st.session_state.get("ecg_moves", 0)
    results.show(
        _NAME,
        result,
        figure,
        hint="Click the tachogram to see the ECG there.",
        under=partial(_draw_strip, one, strip) if strip else None,
        on_select=partial(_on_click, one),
        selection_mode="points",
    )


def _is_at_hand(upload: Outcome, recording: Recording) -> bool:
    if recording.first_beat_s is None or not sent.has_signal(upload) or sent.gone(upload):
        return False
    return bool(recording.read_as.detection or _lead(upload, recording))  # a signal need not have an ECG channel


def _how_to_get_it(one: OneRecording, upload: Outcome | None) -> str:
    if upload is None:
        if one.entry.detection is None:
            return ""
        return "Only the beats were kept. To see the ECG, download this record's files from PhysioNet and upload them."
    if one.recording.first_beat_s is None:
        return _BESIDE_INTERVALS if sent.has_ecg_column(upload) else ""
    if gone := sent.gone(upload):
        return (
            f"To save memory, only the beats were kept. To see the ECG, upload {listed(gone)} again.{intake.on_held()}"
        )
    if sent.has_signal(upload):
        return "No ECG could be read beside these beats, so none can be shown."
    return "To see the ECG behind these beats, upload the record's signal too, such as its .dat and .hea, or its .ecg."


def show_tachogram(one: OneRecording) -> None:
    result, upload = results.compute(tachogram, one), _upload_of(one)
    if upload and _is_at_hand(upload, one.recording):
        _show_clickable(one, result, upload)
    else:
        results.show(_NAME, result, hint=plain(_how_to_get_it(one, upload)))
