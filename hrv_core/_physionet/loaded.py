"""A downloaded file as entries of a cohort.

An entry keeps its file compressed, at under a tenth of the intervals' size, and so outlives a wiped disk.
"""

import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from hrv_core._base import Cache, InputError, sha256
from hrv_core._data import Entry, Recording
from hrv_core._files import File, Reading, read_file, read_wfdb, remarks

# Visitors who load the same record share its entries.
_shared = Cache(max_bytes=40_000_000)


@dataclass(frozen=True)
class Loaded:
    entries: tuple[Entry, ...] = ()  # none for a file that is no recording
    remarks: tuple[tuple[str, str], ...] = ()  # each after its recording's name
    annotator: str = ""  # with its description, where it was chosen for the user
    reviewed: str = ""  # an annotator of reviewed beats that was not taken
    has_one_label: bool = False  # every beat is marked normal
    is_stopgap: bool = False  # a download could bring a better annotator

    @property
    def is_detected(self) -> bool:
        return any(entry.detection for entry in self.entries)

    @property
    def nbytes(self) -> int:
        return sum(entry.nbytes for entry in self.entries)


def _unpacked(read: Callable[[bytes], Recording], packed: bytes) -> Recording:
    return read(zlib.decompress(packed))


def _packed_entry(recording: Recording, content: bytes, read: Callable[[bytes], Recording]) -> Entry:
    packed = zlib.compress(content, 1)
    return Entry.of(recording, partial(_unpacked, read, packed), len(packed))


def from_packed(name: str, packed: bytes, read: Callable[[bytes], Recording]) -> Loaded:
    """From beats that are stored compressed already."""

    def load() -> Loaded:
        recording = read(packed)
        doubts = tuple((name, doubt) for doubt in recording.read_as.doubts)
        return Loaded((Entry.of(recording, partial(read, packed), len(packed)),), doubts)

    return _shared.get((name, sha256(packed)), load)


def from_annotations(name: str, annotations: bytes, header: bytes | None) -> Loaded:
    def load() -> Loaded:
        read = partial(read_wfdb, name, header=header)
        recording = read(annotations)
        doubts = tuple((name, doubt) for doubt in recording.read_as.doubts)
        has_one_label = recording.normal is not None and bool(recording.normal.all())
        return Loaded((_packed_entry(recording, annotations, read),), doubts, has_one_label=has_one_label)

    return _shared.get((name, sha256(annotations), header), load)


def _recordings_of_text(name: str, content: bytes) -> tuple[Recording, ...]:
    outcome = read_file(File(name, lambda: content), Reading())
    if outcome.asks:
        raise InputError(f"{outcome.error} To answer that, download the file and load it as one of your own.")
    if outcome.error:
        raise InputError(outcome.error)
    return outcome.recordings


def _recording_of_text(name: str, content: bytes) -> Recording:
    return _recordings_of_text(name, content)[0]


def from_text(name: str, content: bytes) -> Loaded:
    """Through the reader of the user's own files."""

    def load() -> Loaded:
        recordings = _recordings_of_text(name, content)
        said = tuple((recording.name, remark) for recording in recordings for remark in remarks(recording))
        if len(recordings) == 1:
            return Loaded((_packed_entry(recordings[0], content, partial(_recording_of_text, name)),), said)
        # Packed, each would parse the whole table again.
        return Loaded(tuple(Entry.of(recording, nbytes=recording.rr_ms.nbytes) for recording in recordings), said)

    return _shared.get((name, sha256(content)), load)
