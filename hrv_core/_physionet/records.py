"""PhysioNet records, from the cache where possible and from the network where asked."""

import math
import zlib
from collections.abc import Callable, Collection, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeVar

from hrv_core._base import Cache, InputError, Progress, sha256
from hrv_core._data import Entry, Recording
from hrv_core._files import read_wfdb
from hrv_core._physionet.catalogue import Database, is_record_name
from hrv_core._physionet.remote import DownloadError, MissingError, OfflineError, Remote
from hrv_core._physionet.store import Store

T = TypeVar("T")

_AT_A_TIME = 4


# Visitors who load the same record share one entry.
_entries = Cache(max_bytes=40_000_000)


def _unpacked(name: str, packed: bytes, header: bytes) -> Recording:
    return read_wfdb(name, zlib.decompress(packed), header)


def _entry(name: str, annotations: bytes, header: bytes) -> Entry:
    """It keeps the file compressed, at under a tenth of the intervals' size, and so outlives a wiped disk."""
    packed = zlib.compress(annotations, 1)
    return Entry.of(read_wfdb(name, annotations, header), partial(_unpacked, name, packed, header), len(packed))


@dataclass
class Fetched:
    """What a batch gave. `failures` maps a record or a database to the cause."""

    recordings: list[tuple[Database, Entry]] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)
    write_error: str = ""

    @property
    def count(self) -> int:
        return len(self.recordings)

    def fail(self, name: str, error: Exception) -> None:
        self.failures[name] = str(error)

    def problems(self) -> list[str]:
        """One line per cause."""
        by_cause: dict[str, list[str]] = {}
        for name, cause in self.failures.items():
            by_cause.setdefault(cause, []).append(name)
        lines = []
        for cause, names in by_cause.items():
            who = ", ".join(names[:5])
            if len(names) > 5:
                who += f" and {len(names) - 5} more"
            lines.append(f"{who}: {cause}")
        if self.write_error:
            lines.append(self.write_error)
        return lines


class _Client:
    def __init__(self, network: bool) -> None:
        self.store, self.remote, self.network = Store(), Remote(), network

    def close(self) -> None:
        self.remote.close()

    def read(self, database: Database, names: list[str], parse: Callable[..., T]) -> T:
        """Parse the named files, and keep downloaded ones only once they have proved readable."""
        contents = {name: self.store.read(f"{database.folder}/{name}") for name in names}
        missing = [name for name, content in contents.items() if content is None]
        if missing and not self.network:
            raise OfflineError("It has not been downloaded yet.")
        downloaded = {name: self.remote.get(database.folder, name) for name in missing}
        result = parse(*{**contents, **downloaded}.values())
        for name, content in downloaded.items():
            self.store.write(f"{database.folder}/{name}", content)
        return result

    def first_words(self, database: Database, name: str) -> list[str]:
        def parse(content: bytes) -> list[str]:
            words = [line.split()[0] for line in content.decode("utf-8-sig", "replace").splitlines() if line.strip()]
            usable = [word for word in dict.fromkeys(words) if is_record_name(word)]
            if not usable or words[0].startswith("<"):
                raise InputError(f"The {name} file of {database.folder} lists nothing that can be fetched.")
            return usable

        return self.read(database, [name], parse)

    def records(self, database: Database) -> list[str]:
        try:
            return self.first_words(database, "RECORDS")
        except MissingError as error:
            raise InputError(f"{error} Check the database's name and version.") from None

    def with_annotator(self, database: Database) -> Database:
        if database.annotator:
            return database
        try:
            listed = self.first_words(database, "ANNOTATORS")
        except MissingError:
            raise InputError(f"{database.folder} lists no annotators. Name one, such as atr or qrs.") from None
        return replace(database, annotator=listed[0])

    def recording(self, database: Database, record: str) -> Entry:
        name = f"{database.name}/{record}"
        if not is_record_name(record):
            raise InputError("That is not a record name.")

        def parse(annotations: bytes, header: bytes) -> Entry:
            return _entries.get((name, sha256(annotations), header), lambda: _entry(name, annotations, header))

        return self.read(database, [f"{record}.{database.annotator}", f"{record}.hea"], parse)


def list_records(database: Database, *, network: bool = True) -> list[str]:
    """The names in a database's RECORDS file."""
    with closing(_Client(network)) as client:
        try:
            return client.records(database)
        except DownloadError as error:
            raise InputError(str(error)) from None


def fetch(
    selection: Mapping[Database, Collection[str]],
    *,
    skip: Collection[str] = (),
    network: bool = True,
    most: float = math.inf,
    progress: Progress | None = None,
) -> Fetched:
    """Load the named records of each database, or all of them where none is named, but for `skip`.

    A failure costs only its own record.
    """
    result = Fetched()
    with closing(_Client(network)) as client:
        wanted: list[tuple[Database, str]] = []
        for database, chosen in selection.items():
            try:
                names = chosen or client.records(database)
                resolved = client.with_annotator(database)
                wanted += [(resolved, name) for name in names if f"{database.name}/{name}" not in skip]
            except (DownloadError, InputError) as error:
                result.fail(database.name, error)

        if len(wanted) > most:
            raise InputError(
                f"That is {len(wanted):,} records, and this shared server loads at most {most:,}. Choose fewer, or on "
                f"your own computer run: hrv-explorer fetch {' '.join(database.folder for database in selection)}"
            )
        pool = ThreadPoolExecutor(_AT_A_TIME, thread_name_prefix="hrv-fetch")
        try:
            futures = [pool.submit(client.recording, *item) for item in wanted]
            while waiting := wait(futures, timeout=0.1).not_done:
                if progress:
                    progress(1 - len(waiting) / len(futures))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    for (database, name), future in zip(wanted, futures, strict=True):
        try:
            result.recordings.append((database, future.result()))
        except (DownloadError, InputError) as error:
            result.fail(f"{database.name}/{name}", error)
    result.write_error = client.store.write_error
    return result
