"""From a file that is a signal, or has one beside it, to its recording and to the ECG behind that."""

from dataclasses import replace
from pathlib import PurePosixPath

from hrv_core._base import InputError, Progress, Source
from hrv_core._data import Detection, Recording
from hrv_core._ecg import Lead, Signal, at_rate, detected_recording, named_lead, possible_leads
from hrv_core._files.file import File
from hrv_core._files.formats import read_content
from hrv_core._files.marked_beats import from_interval_channel, from_marks, interval_channel
from hrv_core._files.records import is_record, key
from hrv_core._files.sampled import signal_in
from hrv_core._files.signal_formats import is_signal, read_signal
from hrv_core._intervals import Reading
from hrv_core._signals import edf_marks, is_edf, read_wfdb_signal


def _wfdb_signal(name: str, file: File) -> Signal:
    if file.header:
        return read_wfdb_signal(name, file.header.open(), lambda _: file.source())
    beside = {key(PurePosixPath(each.path).name): each for each in file.beside}

    def find(wanted: str) -> Source | None:
        return beside[key(wanted)].source() if key(wanted) in beside else None

    return read_wfdb_signal(name, file.open(), find)


def _signal_of(name: str, file: File, reading: Reading) -> Signal:
    """Of a file for which `is_record` holds."""
    return read_signal(name, file.source(), reading) if is_signal(file.head()) else _wfdb_signal(name, file)


def is_detected(file: File, reading: Reading) -> bool:
    """Whether the user asks for the ECG beside these annotations: in so many words, or by the name of a channel."""
    if file.signal is None:
        return False
    if reading.holds == "ecg" or not reading.column:
        return reading.holds == "ecg"
    try:
        leads = _signal_of(file.path, file.signal, reading).leads
    except InputError:
        return False
    return reading.column.strip().casefold() in (lead.name.casefold() for lead in leads)


def read_record(file: File, reading: Reading, progress: Progress | None) -> Recording | None:
    """None for a file that is no signal."""
    name = file.path
    if file.signal and is_detected(file, reading):
        file, reading = file.signal, replace(reading, holds="ecg")
    elif not is_record(file):
        return None
    if is_signal(head := file.head()):
        source = file.source()
        signal = read_signal(name, source, reading)
        is_overruled = reading.holds == "ecg" or bool(reading.column)
        if is_edf(head) and not is_overruled and (marks := edf_marks(name, source, signal)):
            return from_marks(name, marks)
    else:
        signal = _wfdb_signal(name, file)
    if lead := interval_channel(name, signal, reading):
        return from_interval_channel(name, signal, lead, reading)
    return detected_recording(name, at_rate(signal, reading.rate_hz), reading.column, progress)


def _ecg_of(file: File, reading: Reading, detection: Detection | None) -> Signal | None:
    if is_record(ecg := file.signal or file):
        return _signal_of(file.path, ecg, reading)
    return signal_in(file.path, file.source(), reading, detection.lead) if detection else None


def _as_overruled(lead: Lead, file: File, recording: Recording) -> Lead:
    """Annotations may count at another rate than their ECG, so a rate that the user gave changes both in proportion."""
    stated_hz = read_content(file.path, file.open(), Reading(), file.header.open() if file.header else None)[0].rate_hz
    if not stated_hz or not recording.rate_hz:
        return lead
    return replace(lead, rate_hz=lead.rate_hz * recording.rate_hz / stated_hz)


def lead_of(file: File, reading: Reading, recording: Recording) -> Lead | None:
    """The ECG behind a recording, if it is at hand. Its beats lie at `first_beat_s`, and from there at `ends_s()`."""
    if recording.first_beat_s is None:
        return None
    detection = recording.read_as.detection
    try:
        signal = _ecg_of(file, reading if detection else Reading(holds="ecg"), detection)
        if signal is None:
            return None
        if detection:
            return replace(named_lead(file.path, signal, detection.lead), rate_hz=detection.rate_hz)
        lead = possible_leads(file.path, signal)[0]
        return _as_overruled(lead, file, recording) if file.signal and reading.rate_hz else lead
    except InputError:
        return None
