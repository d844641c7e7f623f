"""The files that an upload, a path or a folder holds, with archives opened."""

import gzip
import os
import re
import zlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath

from hrv_core._base import InputError, Source, Stream, in_memory, limits, listed
from hrv_core._files.apple_export import is_health_ecg, is_health_side_file, large_export, large_exports_in
from hrv_core._files.archives import check_readable, from_zip, is_zip, open_zip, stored_name, zip_source
from hrv_core._files.bundles import may_be_samples, mentions_ecg
from hrv_core._files.file import File
from hrv_core._files.formats import is_one_file
from hrv_core._files.inflating import gunzipped
from hrv_core._files.letters import read_names
from hrv_core._files.signal_formats import is_mostly_text, is_signal

_CLUTTER = {"__macosx", "thumbs.db", "desktop.ini", "records", "annotators", "sha256sums.txt"}
_UNDECODED = re.compile("[\udc80-\udcff]")  # how Python lists a name that is not in the system's code page
_GZIP = b"\x1f\x8b\x08"


def _unopened(path: Path, error: OSError) -> InputError:
    return InputError(f"{path.name or path} cannot be opened: {error.strerror}.")


def _size(path: Path) -> int:
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path.name} is not an ordinary file.")
        return path.stat().st_size
    except OSError as error:
        raise _unopened(path, error) from None


def _range_on_disk(path: Path, offset: int, length: int) -> bytes:
    """It is opened each time, so that threads share no position and nothing is left open."""
    try:
        with path.open("rb") as stream:
            stream.seek(offset)
            return stream.read(length)
    except OSError as error:
        raise _unopened(path, error) from None


def _source_on_disk(path: Path, _reach: int) -> Source:
    size = _size(path)
    return Source(size, lambda offset, length: _range_on_disk(path, offset, min(length, max(size - offset, 0))))


def _large_export(path: Path) -> bytes | None:
    if _size(path) <= limits.FILE_BYTES:
        return None
    try:
        with path.open("rb") as stream:
            return large_export(path.name, stream)
    except OSError as error:
        raise _unopened(path, error) from None


def from_disk(path: Path) -> bytes:
    if beat_lists := _large_export(path):
        return beat_lists
    limits.check_file_size(path.name, size := _size(path))
    return _range_on_disk(path, 0, size)


def on_disk(path: Path) -> File:
    return File(path.name, partial(from_disk, path), ranges=partial(_source_on_disk, path))


def _from_gzip(file: File) -> bytes:
    name = file.path
    try:
        with gzip.open(Stream(file.source())) as stream:
            content = stream.read(limits.FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{name} is damaged or cut short. Export it again.") from None
    limits.check_file_size(name, len(content))
    return content


def _is_clutter(path: str) -> bool:
    return any(
        part.startswith((".", "~$")) or part.lower() in _CLUTTER for part in PurePosixPath(path).parts if part != ".."
    )


def _wanted(name: str, kind: str, paths: list[str]) -> set[str]:
    """Apple's ECGs are left aside in a whole export, but not where they are all that was brought."""
    if not paths:
        raise InputError(f"{name} is {kind} with no files in it.")
    visible = [path for path in paths if not _is_clutter(path)]
    wanted = {path for path in visible if not is_health_side_file(path)} or set(filter(is_health_ecg, visible))
    if not wanted:
        some = listed([PurePosixPath(path).name for path in paths])
        raise InputError(f"{name} is {kind} with only hidden files and others that hold no beats: {some}.")
    return wanted


def unique(paths: Iterable[str]) -> list[str]:
    """Two names can become one when they are read, and neither file may be lost."""
    seen = Counter[str]()
    distinct = []
    for path in paths:
        seen[path] += 1
        stem, dot, extension = path.rpartition(".")
        numbered = f"{stem} ({seen[path]}).{extension}" if dot else f"{path} ({seen[path]})"
        distinct.append(numbered if seen[path] > 1 else path)
    return distinct


def _check_sizes(name: str, packed: int, sizes: list[tuple[File, int]]) -> None:
    """Signals have limits of their own."""
    total = sum(size for _, size in sizes)
    if packed <= limits.FILE_BYTES and total <= limits.UNPACKED_BYTES:
        return
    has_header = any(file.path.lower().endswith(".hea") for file, _ in sizes)
    signals = 0
    for file, size in sizes:
        head = file.head()
        is_table = (size > limits.FILE_BYTES or mentions_ecg(head)) and may_be_samples(head)
        if is_signal(head) or is_table or (has_header and not is_mostly_text(head)):
            signals += size
    if not signals:
        limits.check_file_size(name, packed)
    limits.check_unpacked(name, total - signals)
    limits.check_expansion(name, packed, signals)


def _unzip(name: str, source: Source) -> list[File]:
    archive = open_zip(name, source)
    names = dict(zip(archive.infolist(), read_names(list(map(stored_name, archive.infolist()))), strict=True))
    names = {entry: each for entry, each in names.items() if each.path and not each.path.endswith("/")}
    wanted = _wanted(name, "an archive", [each.path for each in names.values()])
    entries = [entry for entry, each in names.items() if each.path in wanted]
    limits.check_file_count(name, len(entries))
    check_readable(name, entries)
    exports = large_exports_in(name, archive, entries) if source.size <= limits.FILE_BYTES else {}
    files, sizes = [], []
    for entry, path in zip(entries, unique(names[entry].path for entry in entries), strict=True):
        if entry in exports:
            files.append(File(path, partial(bytes, exports[entry]), name=names[entry]))
            continue
        ranges = partial(zip_source, path, source, entry)
        files.append(File(path, partial(from_zip, path, archive, entry), name=names[entry], ranges=ranges))
        sizes.append((files[-1], entry.file_size))
    _check_sizes(name, source.size, sizes)
    return sorted(files, key=lambda file: file.path)


def gunzip(file: File) -> File:
    """What a gzip file holds, under the same name. Any other file stays as it is."""
    if not file.head().startswith(_GZIP):
        return file
    return replace(
        file, open=partial(_from_gzip, file), ranges=lambda reach: gunzipped(file.path, file.source(), reach)
    )


def _unpacked(file: File) -> list[File]:
    source, head = file.source(), file.head()
    if is_zip(head) and source.size > limits.FILE_BYTES:
        return _unzip(file.path, source)
    if is_zip(head):
        content = file.open()
        return [file] if is_one_file(file.path, content) else _unzip(file.path, in_memory(content))
    if is_mostly_text(head) and not is_signal(head) and not may_be_samples(head):
        limits.check_file_size(file.path, source.size)
    limits.check_signal_size(file.path, source.size)
    return [gunzip(file)]


def unpack(name: str, content: bytes) -> list[File]:
    """The files in a ZIP archive, or else the file itself."""
    return _unpacked(File(name, lambda: content))


def unpack_path(path: Path) -> list[File]:
    if beat_lists := _large_export(path):
        return unpack(path.name, beat_lists)
    return _unpacked(on_disk(path))


def in_folder(folder: Path) -> list[File]:
    found, visible = {}, 0
    for inner in folder.rglob("*"):
        if inner.is_file():
            found[inner] = path = inner.relative_to(folder).as_posix()
            visible += not _is_clutter(path) and not is_health_side_file(path)
            limits.check_file_count(folder.name, visible)
    wanted = _wanted(folder.name, "a folder", list(found.values()))
    limits.check_file_count(folder.name, len(wanted))
    kept = {inner: path for inner, path in sorted(found.items()) if path in wanted}
    names = read_names([os.fsencode(path) if _UNDECODED.search(path) else path for path in kept.values()])
    named = zip(kept, names, unique(name.path for name in names), strict=True)
    files = [replace(on_disk(inner), path=path, name=name) for inner, name, path in named]
    return sorted(files, key=lambda file: file.path)
