"""The slice of one of MUSIC's Holters: where it lies, how long it is, and its beats."""

import math
from contextlib import suppress
from dataclasses import replace

from hrv_core._base import InputError, Source
from hrv_core._data import Recording
from hrv_core._ecg import detected_recording
from hrv_core._physionet.catalogue import Database
from hrv_core._physionet.errors import DownloadError
from hrv_core._physionet.music_table import Patient
from hrv_core._physionet.origin import Origin
from hrv_core._prepare import Preparation, clean
from hrv_core._settings import Settings
from hrv_core._signals import read_layout, read_wfdb_signal

FOLDER = "Holter_ECG"
NORMAL_INTERVALS = 1200
STARTS, EVENING = "Slice starts", "18:00"

_DAY_S, _EVENING_S = 86_400, 18 * 3600
_WITHOUT_ONSET_S = 8 * 3600  # the usual onset is about 10:00
_CLEAR_S = 900  # of either end, where the electrodes are put on and taken off
_LONGEST_S = 7200
_USUAL_MEAN_MS = 1000  # on the slow side, for a patient whose own the table lacks
_MARGIN = 1.2  # for an evening that is slower than the day, and for noise
_BYTES_A_SECOND = 200 * 3 * 2


def first_length_s(patient: Patient) -> int:
    """By the table's mean interval and its ventricular beats, each of which spoils two intervals."""
    mean_s = (_USUAL_MEAN_MS if math.isnan(patient.mean_ms) else patient.mean_ms) / 1000
    spoiled = 0 if math.isnan(patient.ventricular) else min(2 * patient.ventricular * mean_s / _DAY_S, 0.5)
    return min(max(math.ceil(_MARGIN * NORMAL_INTERVALS * mean_s / (1 - spoiled)), 600), _LONGEST_S)


def expected_bytes(patient: Patient) -> int:
    return first_length_s(patient) * _BYTES_A_SECOND


def _start_s(patient: Patient, length_s: int, end_s: int) -> int:
    """At 18:00. If the Holter does not hold that, as near to it on the clock as keeps clear of both ends."""
    has_onset = not math.isnan(patient.onset_s)
    wanted_s = round(_EVENING_S - patient.onset_s) % _DAY_S if has_onset else _WITHOUT_ONSET_S
    if wanted_s + length_s <= end_s:
        return wanted_s
    room_s = max(end_s - length_s, 0)
    clear_s = min(_CLEAR_S, room_s // 2)
    earliest_s, latest_s = clear_s, room_s - clear_s
    return earliest_s if has_onset and _DAY_S + earliest_s - wanted_s < wanted_s - latest_s else latest_s


def normal_intervals(recording: Recording) -> int:
    return int(clean(recording, Preparation.of(Settings(beats="nn"))).rr_ms.size)


class Holter:
    """Holds one run of the signal's bytes, which grows as more is needed."""

    def __init__(self, origin: Origin, database: Database, patient: Patient, name: str, header: bytes) -> None:
        self._origin, self._database, self._patient, self._name, self._header = origin, database, patient, name, header
        self._layout = read_layout(name, header)
        files = self._layout.files
        if len(files) != 1 or not self._layout.about.frames or self._layout.size_of(files[0]) is None:
            raise InputError("Its header does not describe one plain signal file of a known length.")
        self._file = files[0]
        self._size = self._stated = self._bytes(0, self._layout.about.duration_s)[1]
        self._first, self._held = 0, bytearray()

    def _bytes(self, start_s: float, stop_s: float) -> tuple[int, int]:
        span = self._layout.byte_range(self._file, start_s, stop_s)
        assert span
        return span

    @property
    def is_cut_short(self) -> bool:
        return self._size < self._stated

    @property
    def _end_s(self) -> int:
        """What a file holds beyond its header's length is left out."""
        offset = self._bytes(0, 0)[0]
        return int(self._layout.about.duration_s * (max(self._size - offset, 0) / (self._stated - offset)))

    def _download(self, start: int, stop: int, spare: int) -> bytearray:
        content = bytearray()
        size = self._origin.stream(self._database, f"{FOLDER}/{self._file}", content.extend, start, stop, spare)
        self._size = self._size if size is None else min(size, self._size)
        return content

    def _hold(self, start_s: int, stop_s: int) -> bool:
        """False if the file turns out to end sooner."""
        start, stop = self._bytes(start_s, stop_s)
        if stop < self._first or start > self._first + len(self._held):
            self._first, self._held = start, bytearray()
        if start < self._first:
            earlier = self._download(start, self._first, 0)[: self._first - start]
            self._held = earlier + self._held if start + len(earlier) == self._first else earlier
            self._first = start
        if (end := self._first + len(self._held)) < stop:
            # Where ranges are ignored, asking for more would cost all that comes before it again.
            self._held += self._download(end, stop, 2 * (stop - start))
        return stop <= self._first + len(self._held)

    def _read(self, offset: int, length: int) -> bytes:
        return bytes(self._held[offset - self._first : offset - self._first + length])

    def _beats(self, start_s: int, stop_s: int, lead: str | None) -> Recording:
        source = Source(self._stated, self._read)
        signal = read_wfdb_signal(self._name, self._header, lambda _: source, (start_s, stop_s))
        clock_s, starts = None, "unknown"
        if not math.isnan(self._patient.onset_s):
            clock_s = round(self._patient.onset_s + start_s) % _DAY_S
            starts = f"{clock_s // 3600:02}:{clock_s // 60 % 60:02}"
        return detected_recording(self._name, replace(signal, clock_s=clock_s, details={STARTS: starts}), lead)

    def _stretch(self, length_s: int, from_s: int | None = None) -> tuple[int, int]:
        for _ in range(2):  # a reply may show that the file is short
            wanted_s = _start_s(self._patient, length_s, self._end_s) if from_s is None else from_s
            stop_s = min(wanted_s + length_s, self._end_s)
            start_s = max(stop_s - length_s, 0)
            if start_s < stop_s and self._hold(start_s, stop_s):
                return start_s, stop_s
        raise DownloadError("Its signal file is empty, or changes its length.")

    def slice(self, lead: str | None = None) -> Recording:
        """It grows until it has enough normal intervals, up to two hours: forwards, and from the end backwards."""
        start_s, stop_s = self._stretch(first_length_s(self._patient))
        while (length_s := stop_s - start_s) < min(_LONGEST_S, self._end_s):
            found = 0
            with suppress(InputError):  # a longer one may get past the noise
                recording = self._beats(start_s, stop_s, lead)
                if (found := normal_intervals(recording)) >= NORMAL_INTERVALS:
                    return recording
            growth = min(_MARGIN * NORMAL_INTERVALS / max(found, 1), 3)
            start_s, stop_s = self._stretch(min(math.ceil(growth * length_s), _LONGEST_S), start_s)
        return self._beats(start_s, stop_s, lead)
