"""Many files at once, from uploads, folders and archives. One bad file costs only itself."""

import itertools
import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from hrv_core._base import InputError, Progress, QuestionError, counted, in_memory, limits
from hrv_core._data import Recording
from hrv_core._files.archives import is_zip, open_zip
from hrv_core._files.bundles import may_be_samples
from hrv_core._files.file import File
from hrv_core._files.formats import is_one_file, read_content, read_source
from hrv_core._files.letters import ON_NAMES, present_column, read_names, with_doubt, with_letter_doubts
from hrv_core._files.named import or_its_header, record_at
from hrv_core._files.opening import in_folder, on_disk, unique, unpack_path
from hrv_core._files.records import as_records, may_hold_samples
from hrv_core._files.signals import is_detected, read_record
from hrv_core._intervals import Reading


@dataclass(frozen=True)
class Outcome:
    file: File
    reading: Reading
    recordings: tuple[Recording, ...] = ()
    error: str = ""
    asks: bool = False  # the error is a question that a `Reading` can answer


def in_code_page(files: list[File], code_page: str | None) -> list[File]:
    """With the names that state no code page read in this one, or guessed again."""
    names = read_names([file.name.stored or file.path for file in files], code_page)
    renamed = []
    for file, name, path in zip(files, names, unique(name.path for name in names), strict=True):
        folders = dict(zip(file.path.split("/")[:-1], path.split("/"), strict=False))
        renamed.append(replace(file, path=path, name=name, group=folders.get(file.group, file.group)))
    return renamed


def _first_differing(folders: list[tuple[str, ...]]) -> int:
    """The depth at which these paths part, or -1, for the innermost folder, if they are all the same."""
    for level, names in enumerate(itertools.zip_longest(*folders)):
        if len(set(names)) > 1:
            return level
    return -1


def arrange(files: Iterable[File]) -> list[File]:
    """One file for each recording, with its header and its signal as `parts`, and its sub-folder as its group.

    Files that were arranged before may be given again, with those that have arrived since.
    """
    files = as_records(files)
    folders = [PurePosixPath(file.path).parts[:-1] for file in files]
    level = _first_differing(folders)
    return [replace(file, group="".join(folder[level:][:1])) for file, folder in zip(files, folders, strict=True)]


def _files_at(path: Path) -> list[File]:
    if path.is_dir():
        return arrange(in_folder(path))
    files = unpack_path(path)
    if [file.path for file in files] == [path.name]:
        return record_at(path, files[0])
    header = path.with_suffix(".hea")
    if len(files) == 1 and header != path and header.is_file():
        return [replace(files[0], header=on_disk(header))]
    return arrange(files)


def files_at(path: Path, reading: Reading | None = None) -> list[File]:
    """The files that a path on disk stands for: a folder's, an archive's, or its record.

    Where `reading` asks for the ECG beside annotations, the signal takes their place.
    """
    path = or_its_header(path)
    files = {}
    for file in _files_at(path):
        if reading and file.signal:
            is_named = path.is_file() and any(part.path == path.name for part in file.parts())
            if is_detected(file, reading) or (is_named and reading.column):
                file = replace(file.signal, group=file.group)
        files[file.path] = file
    return list(files.values())


def _read_whole(file: File, reading: Reading, progress: Progress | None) -> list[Recording]:
    try:
        content = file.open()
    except InputError:
        if not may_be_samples(file.head()) or (source := file.source()).size <= limits.FILE_BYTES:
            raise
        return read_source(file.path, source, reading, progress=progress)
    if len(content) > limits.FILE_BYTES:
        return read_content(file.path, content, reading, progress=progress)
    if is_zip(content) and not is_one_file(file.path, content):
        open_zip(file.path, in_memory(content))  # a damaged workbook is no archive
        raise InputError(f"{file.path} is a ZIP archive inside an archive or folder. Unpack it, or load it by itself.")
    if reading.column:
        reading = replace(reading, column=present_column(reading.column, content))
    recordings = read_content(file.path, content, reading, file.header.open() if file.header else None, progress)
    return with_letter_doubts(file.path, content, recordings)


def _read(file: File, reading: Reading, progress: Progress | None) -> list[Recording]:
    if recording := read_record(file, reading, progress):
        return [recording]
    try:
        return _read_whole(file, reading, progress)
    except InputError as error:
        if isinstance(error, QuestionError) or file.header or not may_hold_samples(file):
            raise
    raise InputError(f"{file.path} may be a WFDB signal file, which says nothing alone. Load it with its .hea header.")


def read_file(file: File, reading: Reading, progress: Progress | None = None) -> Outcome:
    """`progress` follows the search for beats in an ECG."""
    try:
        first, *others = _read(file, reading, progress)
    except InputError as error:
        return Outcome(file, reading, error=str(error), asks=isinstance(error, QuestionError))
    recordings = (with_doubt(first, file.name.doubt), *others)
    return Outcome(file, reading, tuple(replace(recording, group=file.group) for recording in recordings))


def read_path(
    path: str | os.PathLike[str], reading: Reading, names_in: str | None = None
) -> tuple[list[Recording], list[str]]:
    """The recordings of a file, a folder or an archive, and why any of its files gave none."""
    files = files_at(Path(path), reading)
    if names_in:
        files = sorted(in_code_page(files, names_in), key=lambda file: file.path)
    outcomes = [read_file(file, reading) for file in files]
    errors = [outcome.error for outcome in outcomes if outcome.error]
    if len(errors) == len(outcomes):
        raise InputError(" ".join(errors[:3]))
    return [recording for outcome in outcomes for recording in outcome.recordings], errors


def remarks(recording: Recording) -> list[str]:
    """What the user should know of how a recording was read."""
    lines = list(recording.read_as.doubts)
    if rows := recording.read_as.unreadable:
        some = ", ".join(map(str, rows[:5]))
        if len(rows) > 5:
            some += "…"
        lines.append(f"{counted(len(rows), 'unreadable row')} inside the data left out: {some}.")
    return lines


def named_remarks(recordings: Iterable[Recording]) -> list[str]:
    """A guess about all the files' names is said once."""
    lines: dict[str, str] = {}
    for recording in recordings:
        for remark in remarks(recording):
            line = f"{recording.name}: {remark}"
            lines.setdefault(remark if remark.startswith(ON_NAMES) else line, line)
    return list(lines.values())
