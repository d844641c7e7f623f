"""The record that one named file stands for, found among the files beside it on disk."""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from hrv_core._base import InputError
from hrv_core._files.file import File
from hrv_core._files.opening import on_disk
from hrv_core._files.records import (
    as_records,
    is_header,
    is_record,
    is_signal_of_header,
    key,
    marks_beats,
    may_hold_samples,
    stem_of,
    wfdb_record,
)
from hrv_core._files.signal_formats import is_signal
from hrv_core._files.wfdb import ANNOTATIONS, decode_annotations
from hrv_core._signals import is_ishne_annotations


def _is_file(path: Path) -> bool:
    with suppress(OSError):  # such as a name that has become too long
        return path.is_file()
    return False


def or_its_header(path: Path) -> Path:
    """WFDB's programs take a record's name without any extension."""
    header = next(filter(_is_file, (Path(f"{path}.hea"), Path(f"{path}.HEA"))), None)
    return header if header and not path.exists() else path


def _may_have_company(path: Path, file: File) -> bool:
    """Only then is the folder listed, which for each of many files would take long."""
    stem = stem_of(path.name.removesuffix(".gz"))
    names = [f"{stem}.hea", f"{stem}.HEA", *([stem] if "." in stem else [])]
    if is_signal(head := file.head()) or is_ishne_annotations(head) or may_hold_samples(file):
        return True
    return any(_is_file(path.parent / name) for name in names)


def _company(path: Path, file: File) -> list[File]:
    """The files of the same stem, and those that a header among them names."""
    try:
        names = os.listdir(path.parent)  # noqa: PTH208
    except OSError:
        names = [path.with_suffix(".hea").name]
    folder = {key(name): name for name in sorted(names, reverse=True)}

    def find(name: str) -> File | None:
        if name == key(file.path):
            return file
        return on_disk(path.parent / folder[name]) if name in folder and _is_file(path.parent / folder[name]) else None

    stem = stem_of(key(file.path))
    namesakes = sorted(name for name in folder if name == stem or stem_of(name) in (stem, key(file.path)))
    near = [file, *filter(None, map(find, namesakes))]
    return [*near, *filter(None, (wfdb_record(each, find) for each in near if is_header(each)))]


def _preference(file: File) -> int:
    ranks = (rank for rank, extension in enumerate(ANNOTATIONS) if file.path.lower().endswith(extension))
    return next(ranks, len(ANNOTATIONS))


def _is_damaged(file: File) -> bool:
    """Of a file that gives no beats: whether it was meant to, so that the user should hear of it."""
    if is_ishne_annotations(head := file.head()):
        return True
    if not file.header or is_signal(head) or _preference(file) == len(ANNOTATIONS):
        return False
    try:
        decode_annotations(file.path, file.open())
    except InputError:
        return True
    return False


def record_at(path: Path, file: File) -> list[File]:
    """Annotations stand for themselves. A header or a signal stands for its best annotations, or else the signal."""
    if not _may_have_company(path, file):
        return [file]
    records = as_records(_company(path, file))
    owners = [each for each in records if any(part.path == file.path for part in each.parts())]
    if annotations := [each for each in owners if each.signal or marks_beats(each)]:
        return [min(annotations, key=_preference)]
    own = [each for each in records if each.path == file.path]
    own += [each for each in owners if is_signal_of_header(each)]
    if not own:
        header = path.with_suffix(".hea")
        file = replace(file, header=on_disk(header) if header != path and _is_file(header) else None)
        # A header that does not name the samples beside it is the one at fault.
        return [file.header if file.header and may_hold_samples(file) and not marks_beats(file) else file]
    if not is_record(own[0]):
        return own[:1]
    return [own[0], *(each for each in records if each is not own[0] and _is_damaged(each))]
