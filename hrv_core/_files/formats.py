"""Chooses the reader for a file's content. A new format is one reader and one line here."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from hrv_core._base import InputError, Progress, QuestionError, Source, in_memory, limits
from hrv_core._data import Recording
from hrv_core._files import apple_health, devices, documents, holter_lists, matlab, numpy_files
from hrv_core._files.marked_beats import from_marks
from hrv_core._files.parts import Part, weighed
from hrv_core._files.printed import without_program_syntax
from hrv_core._files.sampled import intervals_or_ecg
from hrv_core._files.segments import titles_name_segments, without_edge_pieces
from hrv_core._files.wfdb import ANNOTATIONS, read_wfdb
from hrv_core._intervals import Found, Reading, to_recording
from hrv_core._sheets import (
    Sheet,
    as_text,
    entries_of,
    is_workbook,
    office_document,
    other_kind,
    regular_table,
    workbook_sheets,
)
from hrv_core._signals import is_ishne_annotations, ishne_marks
from hrv_core._tables import read_sheet, read_text


def _read_sheet(name: str, title: str, sheets: dict[str, Sheet], reading: Reading) -> Part:
    sheet, titled = sheets[title], titles_name_segments(title, sheets)
    try:
        if sheet.error:
            raise InputError(sheet.error)
        if sheet.pasted:
            return Part(title, _read_any_text(name, sheet.text, reading, "Excel", titled))
        limits.check_rows(name, sheet.text.count("\n"))
        return Part(title, without_edge_pieces(read_sheet(name, sheet.text, reading, "Excel"), reading, titled))
    except InputError as error:  # a sheet of notes beside the data
        return Part(title, error=error, unread=bool(sheet.error))


def _read_workbook(name: str, content: bytes, reading: Reading) -> list[Found] | None:
    if not is_workbook(content):
        return None
    sheets = {title: sheet for title, sheet in workbook_sheets(name, content) if sheet.error or sheet.text.strip()}
    if not sheets:
        raise InputError(f"{name} is a workbook with nothing in its sheets. Export it again.")
    parts = [_read_sheet(name, title, sheets, reading) for title in sheets]
    if reading.column is not None and not any(part.founds for part in parts):  # then it may name a sheet
        asked = [title for title in sheets if title.strip().casefold() == reading.column.strip().casefold()]
        parts = [_read_sheet(name, title, sheets, replace(reading, column=None)) for title in asked] or parts
    return weighed(name, parts, "Sheet")


_BINARY_READERS: tuple[Callable[[str, bytes, Reading], list[Found] | None], ...] = (
    devices.read_fit,
    apple_health.read_apple_health,
    _read_workbook,
    numpy_files.read_numpy,
    matlab.read_matlab,
)
_TEXT_READERS: tuple[Callable[[str, str, Reading], list[Found] | None], ...] = (
    devices.read_polar,
    devices.read_physiozoo,
    devices.read_rdann,
    holter_lists.read_beat_list,
    documents.read_xml,
    documents.read_json,
)


def _read_any_text(name: str, text: str, reading: Reading, table_format: str, titled: bool = False) -> list[Found]:
    limits.check_rows(name, text.count("\n") // 4)  # JSON and XML spend several lines on a beat
    text = regular_table(without_program_syntax(text))
    for read in _TEXT_READERS:
        if founds := read(name, text, reading):
            return founds
    return without_edge_pieces(read_text(name, text, reading, table_format), reading, titled)


def _recordings(name: str, founds: list[Found], reading: Reading) -> list[Recording]:
    if len(founds) == 1:
        return [to_recording(name, founds[0], reading)]
    limits.check_recording_count(name, len(founds))
    recordings: dict[str, Recording] = {}
    errors = []
    for position, found in enumerate(founds, 1):
        part = f"{name} [{found.part}]"
        part = f"{name} [{found.part} #{position}]" if part in recordings else part
        try:
            recordings[part] = to_recording(part, found, reading)
        except InputError as error:
            errors.append(error)
    if not recordings:
        raise errors[0]
    first, *others = recordings.values()
    doubts = (*first.read_as.doubts, *(f"Passed over: {error}" for error in errors))
    return [replace(first, read_as=replace(first.read_as, doubts=doubts)), *others]


def is_one_file(name: str, content: bytes) -> bool:
    """Whether a ZIP archive is the wrapping of one file, such as a workbook, and holds no files of the user's."""
    entries = entries_of(content)
    of_arrays = all(entry.filename.endswith(".npy") for entry in entries) and not name.lower().endswith(".zip")
    return bool(entries) and (of_arrays or is_workbook(content) or office_document(content) is not None)


def _read_intervals(name: str, content: bytes, reading: Reading, header: bytes | None) -> list[Recording]:
    if is_ishne_annotations(content):
        return [from_marks(name, ishne_marks(name, in_memory(content), reading.rate_hz))]
    for read_binary in _BINARY_READERS:
        if founds := read_binary(name, content, reading):
            return _recordings(name, founds, reading)
    text = as_text(content)
    if text is not None and not text.strip():
        raise InputError(f"{name} is empty. Export it again.")
    # A few annotations can pass for text.
    binary = text is None or (content.endswith(b"\0\0") and (header is not None or "\n" not in text))
    other = other_kind(name, content, is_text=not binary)
    if binary and (header is not None or name.lower().endswith(ANNOTATIONS)):
        try:
            recording = read_wfdb(name, content, header, reading.rate_hz)
        except InputError as error:  # annotations have no mark, and may begin like any other file
            if other and not isinstance(error, QuestionError):
                raise InputError(f"{name} is {other}") from None
            raise
        limits.check_intervals(name, recording.rr_ms.size)
        return [recording]
    if other:
        raise InputError(f"{name} is {other}")
    if text is None:
        raise InputError(
            f"{name} is a binary file of a kind that is not known here. Export the RR intervals as text, CSV or Excel."
        )
    return _recordings(name, _read_any_text(name, text, reading, "text table"), reading)


@np.errstate(over="ignore", invalid="ignore")  # any sum of 1e308 overflows, before such values are refused
def read_source(
    name: str, source: Source, reading: Reading, header: bytes | None = None, progress: Progress | None = None
) -> list[Recording]:
    """`header` is the .hea file of the same name, if there is one."""
    read_intervals = partial(_read_intervals, name, reading=reading, header=header)
    return intervals_or_ecg(name, source, reading, read_intervals, progress)


def read_content(
    name: str, content: bytes, reading: Reading, header: bytes | None = None, progress: Progress | None = None
) -> list[Recording]:
    return read_source(name, in_memory(content), reading, header, progress)
