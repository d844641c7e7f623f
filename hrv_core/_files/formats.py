"""Chooses the reader for a file's content. A new format is one reader and one line here."""

from collections.abc import Callable
from dataclasses import replace

from hrv_core._base import InputError, limits
from hrv_core._data import Recording
from hrv_core._files import devices, documents
from hrv_core._files.intervals import Found, Reading, to_recording
from hrv_core._files.table import read_rows, read_text
from hrv_core._files.table_lines import without_program_syntax
from hrv_core._files.wfdb import read_wfdb
from hrv_core._sheets import as_text, is_workbook, regular_table, sheet_as_text, workbook_sheets

_ANNOTATIONS = (".atr", ".ecg", ".qrs", ".ari", ".wqrs", ".gqrs", ".sqrs", ".ann", ".man", ".qrsc")
_OTHER_FILES = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"0       ": "an EDF signal file",
    b"MATLAB": "a MATLAB file",
    b"PK": "an archive or a document that cannot be read here",
    b"\x1f\x8b": "a compressed file inside an archive",
}


def _read_workbook(name: str, content: bytes, reading: Reading) -> list[Found] | None:
    if not is_workbook(content):
        return None
    sheets: dict[str, list[Found]] = {}
    refusals: dict[str, InputError] = {}
    for title, rows in workbook_sheets(name, content):
        try:
            sheet = sheet_as_text(name, rows)
            if isinstance(sheet, str):
                sheets[title] = _read_any_text(name, sheet, reading, "Excel")
            else:
                sheets[title] = read_rows(name, sheet, reading, "Excel")
        except InputError as error:  # a sheet of notes beside the data
            refusals[title] = error
    if not sheets:
        raise next(iter(refusals.values()), InputError(f"{name} has no sheets. Export it again."))
    skipped = tuple(
        f"Sheet {title} was passed over: {error}"
        for title, error in refusals.items()
        if "no list of numbers" not in str(error)
    )
    named = []
    for title, founds in sheets.items():
        for found in founds:
            names = [title, found.part] if len(sheets) > 1 else [found.part]
            read_as = replace(found.read_as, doubts=found.read_as.doubts + skipped)
            named.append(replace(found, part=", ".join(filter(None, names)), read_as=read_as))
    return named


_BINARY_READERS: tuple[Callable[[str, bytes, Reading], list[Found] | None], ...] = (
    devices.read_fit,
    _read_workbook,
)
_TEXT_READERS: tuple[Callable[[str, str, Reading], list[Found] | None], ...] = (
    devices.read_polar,
    devices.read_physiozoo,
    devices.read_rdann,
    documents.read_xml,
    documents.read_json,
)


def _read_any_text(name: str, text: str, reading: Reading, table_format: str) -> list[Found]:
    limits.check_rows(name, text.count("\n") // 4)  # JSON and XML spend several lines on a beat
    text = regular_table(without_program_syntax(text))
    for read in _TEXT_READERS:
        if founds := read(name, text, reading):
            return founds
    return read_text(name, text, reading, table_format)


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


def read_content(name: str, content: bytes, reading: Reading, header: bytes | None = None) -> list[Recording]:
    """Read a file that is held in memory. `header` is the .hea file of the same name, if there is one."""
    limits.check_file_size(name, len(content))
    for read_binary in _BINARY_READERS:
        if founds := read_binary(name, content, reading):
            return _recordings(name, founds, reading)
    text = as_text(content)
    if text is not None and not text.strip():
        raise InputError(f"{name} is empty. Export it again.")
    other = next((kind for mark, kind in _OTHER_FILES.items() if content.startswith(mark)), "")
    binary = text is None or (content.endswith(b"\0\0") and "\n" not in text)  # a few beats can pass for text
    if binary and not other and (header is not None or name.lower().endswith(_ANNOTATIONS)):
        recording = read_wfdb(name, content, header, reading.rate_hz)
        limits.check_intervals(name, recording.rr_ms.size)
        return [recording]
    if text is None or content.startswith(b"%PDF"):
        kind = other or "a binary file of a kind that is not known here"
        raise InputError(f"{name} is {kind}. Export the RR intervals as text, CSV or Excel.")
    if name.lower().endswith(".hea"):
        raise InputError(f"{name} is only a WFDB header. Load it together with its annotation file, such as .atr.")
    return _recordings(name, _read_any_text(name, text, reading, "text table"), reading)
