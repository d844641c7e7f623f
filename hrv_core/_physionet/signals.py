"""A record that has an ECG and no beats. Its files pass through a nameless file on disk, and only the beats stay."""

import hashlib
import posixpath
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import closing, suppress
from functools import partial
from threading import Lock
from typing import IO, TypeAlias

from hrv_core._base import InputError, Source, in_memory, limits, listed
from hrv_core._ecg import Signal, detected_recording, possible_names
from hrv_core._physionet import detected
from hrv_core._physionet.catalogue import Database, is_record_name
from hrv_core._physionet.errors import BeatlessError, DownloadError, MissingError, OfflineError
from hrv_core._physionet.files import NOT_YET, Files, Visit
from hrv_core._physionet.jobs import Job
from hrv_core._physionet.loaded import Loaded
from hrv_core._signals import read_edf, read_layout, read_wfdb_signal

EDF = (".edf", ".bdf")

_EDF_BLOCK, _EDF_LABEL = 256, 16

_Sizes: TypeAlias = Mapping[str, int | None]  # of a record's signal files, where the server or a header tells


def _path(database: Database, record: str) -> str:
    return f"{database.folder}/{record}.ecg-beats"


def cached_beats(files: Files, database: Database, record: str) -> Loaded | None:
    name = database.name_of(record)
    return detected.cached(files.store, _path(database, record), name, files.leads.get(name))


class _Spool:
    """One record's files, end to end. The system deletes it, even if the process is killed."""

    def __init__(self, files: Files, database: Database) -> None:
        self._origin, self._database, self._lock = files.origin, database, Lock()
        self._file: IO[bytes]
        try:  # beside the cache, since the system's own folder may be in memory
            self._file = tempfile.TemporaryFile(dir=files.store.folder)  # noqa: SIM115
        except OSError:
            self._file = tempfile.TemporaryFile()  # noqa: SIM115

    def close(self) -> None:
        self._file.close()

    def add(self, name: str, nbytes: int | None) -> Source:
        first, state = self._file.tell(), hashlib.sha256()
        checksum, size = self._origin.checksum(self._database, name), 0

        def write(content: bytes) -> None:
            state.update(content)
            self._file.write(content)
            limits.check_signal_size("Its signal", self._file.tell())

        while True:  # a reply without a length may have broken off unnoticed
            self._origin.stream(self._database, name, write, size)
            before, size = size, self._file.tell() - first
            if size == before or checksum == state.hexdigest() or (nbytes is not None and size >= nbytes):
                break
        self._file.flush()
        if checksum not in (None, state.hexdigest()):
            raise DownloadError(f"{self._database.folder}/{name} does not match PhysioNet's checksum.")
        return Source(size, partial(self._read, first, size))

    def _read(self, first: int, size: int, offset: int, length: int) -> bytes:
        with self._lock:
            self._file.seek(first + offset)
            return self._file.read(max(min(length, size - offset), 0))


def _require_ecg(channels: Iterable[str]) -> None:
    """By their names, before the samples are downloaded."""
    names = list(dict.fromkeys(channels))
    try:
        possible_names("", names)
    except InputError:
        raise BeatlessError(f"It has neither beats nor an ECG. Its channels are {listed(names, 6)}.") from None


def _edf_channels(files: Files, database: Database, file: str) -> list[str]:
    head = bytearray()
    files.origin.stream(database, file, head.extend, 0, _EDF_BLOCK + 1000 * _EDF_LABEL)
    count = head[_EDF_BLOCK - 4 : _EDF_BLOCK].strip()
    if not (count.isdigit() and 0 < int(count) <= 1000):
        return [""]  # the reader will say what is wrong
    starts = range(_EDF_BLOCK, _EDF_BLOCK + int(count) * _EDF_LABEL, _EDF_LABEL)
    return [head[start : start + _EDF_LABEL].decode("latin-1").strip(" \0") for start in starts]


def _signal(
    files: Files, database: Database, record: str, sizes: _Sizes, headers: dict[str, bytes], spool: _Spool
) -> Signal:
    """`headers` are those of a WFDB record. All files are named from the record's own folder."""
    folder, own = posixpath.split(record)
    name = database.name_of(record)
    if not headers:
        ((file, nbytes),) = sizes.items()
        file = posixpath.join(folder, file)
        _require_ecg(_edf_channels(files, database, file))
        return read_edf(name, spool.add(file, nbytes))
    sources = {each: in_memory(content) for each, content in headers.items()}
    sources |= {each: spool.add(posixpath.join(folder, each), nbytes) for each, nbytes in sizes.items()}
    return read_wfdb_signal(name, headers[f"{own}.hea"], sources.get)


def _find_beats(files: Files, database: Database, record: str, sizes: _Sizes, headers: dict[str, bytes]) -> Loaded:
    name, path = database.name_of(record), _path(database, record)
    try:
        with closing(_Spool(files, database)) as spool:
            signal = _signal(files, database, record, sizes, headers, spool)
            return _beats_of(files, path, name, signal)
    except OSError as error:
        raise OfflineError(f"The disk cannot hold a signal while its beats are found ({error.strerror}).") from None
    except InputError as error:
        raise detected.refusal(name, error) from None


def _beats_of(files: Files, path: str, name: str, signal: Signal) -> Loaded:
    lead = files.leads.get(name)
    try:
        return detected.find(files.store, path, lead, partial(detected_recording, name, signal))
    except InputError as error:
        if not signal.doubts:  # such as that it is cut short, which another download may mend
            detected.keep_refusal(files.store, path, detected.refusal(name, error), lead)
        raise


def _wfdb_files(record: str, visit: Visit) -> tuple[dict[str, int | None], dict[str, bytes]]:
    """Its signal files with the sizes that its headers give, and those headers."""
    folder, own = posixpath.split(record)
    headers = {f"{own}.hea": visit.get(f"{record}.hea")}
    layouts = [read_layout("the record", headers[f"{own}.hea"])]
    for segment in layouts[0].segments:
        if segment.frames and is_record_name(segment.record):
            header = headers[f"{segment.record}.hea"] = visit.get(posixpath.join(folder, f"{segment.record}.hea"))
            layouts.append(read_layout("a segment", header))
    sizes = {file: layout.size_of(file) for layout in layouts for file in layout.files if is_record_name(file)}
    if sizes:
        _require_ecg(channel.name for layout in layouts for channel in layout.channels)
    return sizes, headers


def _edf_file(files: Files, database: Database, record: str) -> str:
    """The record's own, or nothing."""
    if record.lower().endswith(EDF):
        return record
    extensions = files.extensions(database, record) or []
    return next((f"{record}.{each}" for each in extensions if f".{each.lower()}" in EDF), "")


def plan(files: Files, database: Database, record: str, failure: Exception) -> Job:
    """For a record whose search for beats ended in this `failure`, which stands if it has no signal either."""
    sizes, headers = dict[str, int | None](), dict[str, bytes]()
    if isinstance(failure, BeatlessError) and not record.lower().endswith(EDF):
        with suppress(MissingError):
            sizes, headers = files.visit(database, partial(_wfdb_files, record))
    if not sizes and (file := _edf_file(files, database, record)):
        sizes, headers = {posixpath.basename(file): None}, {}
    if not sizes:
        raise failure
    if not files.network:
        raise OfflineError(NOT_YET)
    try:
        told = [files.origin.size(database, posixpath.join(posixpath.dirname(record), file)) for file in sizes]
    except MissingError:
        raise MissingError("No beat annotations were found for it, and its signal is not to be had.") from None
    sizes |= {file: size for file, size in zip(sizes, told, strict=True) if size is not None}
    nbytes = None if None in sizes.values() else sum(filter(None, sizes.values()))
    limits.check_signal_size("Its signal", nbytes or 0)
    return Job(nbytes, partial(_find_beats, files, database, record, sizes, headers))
