"""Takes files from the uploaders, and reads them within the server's budget."""

import io
import math
import threading
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from typing import Any

import streamlit as st

from hrv_core._base import InputError, Progress, limits, listed
from hrv_core._data import Recording
from hrv_core._ecg import Lead
from hrv_core._files import File, Outcome, Reading, is_record, lead_of, read_file
from hrv_ui import _internals
from hrv_ui.frame import memory, visitors
from hrv_ui.frame.budget import NoRoomError, mb_text
from hrv_ui.frame.text import warn

FILE_MB = limits.FILE_BYTES // 1_000_000

# The peak of a read, as `python run.py bench uploads` checks.
_PER_BYTE, _PER_CELL = 8, 90
# A signal is read in pieces, so beyond those only its beats grow with it: most for one slow lead.
_PER_SIGNAL_BYTE, _PIECES_BYTES, _BEATS_PER_BYTE = 150, 30_000_000, 3
_KEPT_OF_PEAK = 0.5  # a table's cells stay, as text
_LARGE_PEAK = 50_000_000
_unpacking = threading.Lock()


def peak_of(content: bytes) -> int:
    """About the most memory that reading this takes."""
    if content.startswith(b"PK"):  # a workbook
        try:
            return _PER_BYTE * sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(content)).infolist())
        except Exception:  # zipfile's errors share no base class, and the reader will name the damage
            return len(content)
    if content.startswith(b"MATLAB"):  # compressed, and silent on how much
        return min(50 * len(content), 2 * limits.ARRAY_BYTES)
    lines = max(content.count(b"\n"), content.count(b"\r"))
    cells = lines + max(content.count(mark) for mark in (b",", b";", b"\t", b" "))
    return _PER_BYTE * len(content) + _PER_CELL * cells


@contextmanager
def _turn(peak: int) -> Iterator[None]:
    notice = st.empty() if peak > _LARGE_PEAK else None

    def waiting() -> None:
        _internals.stop_if_superseded()
        if notice:
            notice.caption("Waiting while another visitor's file is read…")

    with visitors.BUDGET.turn(peak, waiting):
        if notice:
            notice.empty()
        try:
            yield
        finally:
            if peak > _LARGE_PEAK:
                memory.give_back()


def _peak_of_record(record: File) -> int:
    size = sum(each.source().size for each in (record, *record.beside))
    return min(_PER_SIGNAL_BYTE * size, _PIECES_BYTES) + _BEATS_PER_BYTE * size


def peak_of_file(file: File, reading: Reading) -> int:
    with _unpacking:
        if is_record(file):
            return _peak_of_record(file)
        peak = peak_of(file.open())
        return peak + _peak_of_record(file.signal) if file.signal and (reading.holds or reading.column) else peak


def most_mb() -> int:
    """Of one upload. The browser refuses a larger one unsent."""
    share_mb = visitors.BUDGET.share_of(visitors.account()) / 1e6
    return int(min(st.get_option("server.maxUploadSize"), max(share_mb, FILE_MB)))


def on_sizes() -> str:
    share = visitors.BUDGET.share_of(visitors.account())
    if share / 1e6 >= st.get_option("server.maxUploadSize"):
        return f"An ECG may have up to {most_mb():,} MB, and any other file {FILE_MB} MB."
    return (
        f"This shared server takes up to {mb_text(share)} at once. Of a larger ECG, export one lead or a shorter part, "
        "or run the dashboard on your own computer."
    )


def on_held() -> str:
    """A sentence to follow another, where a signal may be too large to be held at all."""
    _, alone = visitors.BUDGET.for_signals(visitors.account())
    if math.isinf(alone):
        return ""
    return f" This shared server holds one of up to {mb_text(max(alone, 0))}. For more, use your own computer."


def lead(upload: Outcome, recording: Recording) -> Lead | None:
    is_parsed = visitors.account().is_limited and not is_record(upload.file.signal or upload.file)
    with _turn(peak_of_file(upload.file, upload.reading)) if is_parsed else nullcontext():
        return lead_of(upload.file, upload.reading, recording)


def try_reading(file: File, reading: Reading) -> Outcome:
    """One of several readings of a file that is kept already. It waits its turn, but claims no room."""
    if not visitors.account().is_limited:
        return read_file(file, reading)
    try:
        with _turn(peak_of_file(file, reading)):
            return read_file(file, reading)
    except InputError as error:
        return Outcome(file, reading, error=str(error))


def read(file: File, reading: Reading, instead_of: Outcome | None = None, progress: Progress | None = None) -> Outcome:
    """As `read_file`, unless there is no room to read the file or to keep its recordings."""
    own = visitors.account()
    if not own.is_limited:
        return read_file(file, reading, progress)
    try:
        peak = peak_of_file(file, reading)
    except InputError as error:
        return Outcome(file, reading, error=str(error))
    with _turn(peak):
        outcome = read_file(file, reading, progress)
        freed = memory.held_by(instead_of.recordings) if instead_of else 0
        visitors.BUDGET.keep(own, memory.held_by(outcome.recordings) - freed)
    return outcome


def refusal_lines(refused: Iterable[tuple[str, str]]) -> list[str]:
    """From names and causes, a line for each cause."""
    names = defaultdict(list)
    for name, cause in refused:
        names[cause].append(name)
    return [f"Not loaded: {listed(some, 5)}. {cause} What you loaded before is kept." for cause, some in names.items()]


def admitted(files: list[Any]) -> tuple[list[Any], list[tuple[str, str]]]:
    """The uploads that were let in, and the name of each other one with the cause."""
    causes = visitors.account().refused
    refused = [(file.name, causes[file.file_id]) for file in files if file.file_id in causes]
    return [file for file in files if file.file_id not in causes], refused


def release(files: list[Any]) -> None:
    """Drop Streamlit's copies, once their uploader has been replaced."""
    _internals.StoredFiles().drop(file.file_id for file in files)
    for file in files:
        file.close()  # Streamlit remembers the old uploader's value for a while
        visitors.account().refused.pop(file.file_id, None)


@contextmanager
def one_file(uploader: str, counter: str) -> Iterator[None]:
    """Around a form that reads one file, from the uploader whose key ends in the `counter` that it then raises."""
    own, round_ = visitors.account(), st.session_state.setdefault(counter, 0)
    file = st.session_state.get(f"{uploader}_{round_}")
    try:
        with ExitStack() as turn:
            if file and own.is_limited:
                try:
                    if cause := own.refused.get(file.file_id):
                        raise NoRoomError(cause)
                    peak = peak_of(file.getvalue())
                    turn.enter_context(_turn(peak))
                    visitors.BUDGET.keep(own, int(peak * _KEPT_OF_PEAK))  # until it can be measured
                except NoRoomError as refusal:
                    st.session_state[counter] += 1
                    warn(refusal_lines([(file.name, str(refusal))]))
            yield
    finally:
        if file and st.session_state[counter] != round_:
            release([file])
