"""Which records a database has: those of its RECORDS, through any folders, or else what its files show."""

import math
import posixpath
from collections import Counter
from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath

from hrv_core._base import InputError
from hrv_core._physionet.catalogue import Database, is_record_name
from hrv_core._physionet.errors import DownloadError, MissingError, OfflineError
from hrv_core._physionet.files import Files, Visit, lines_of_list
from hrv_core._physionet.plain import is_document, is_numbered, is_plain
from hrv_core._physionet.signals import EDF

_LIST = "RECORDS"
_MOST_FOLDERS = 5_000


@dataclass
class Listing:
    """Records by their path from the database's folder. `failures` has the cause for each line that gave none."""

    records: list[str] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)
    is_cut_short: bool = False  # there are more than were asked for


def _entries(visit: Visit, folder: str) -> list[str]:
    """A description may follow a name."""
    lines = lines_of_list(visit, posixpath.join(folder, _LIST))
    return [line if is_plain(line) and is_record_name(line) else line.split()[0] for line in lines]


def _is_below(name: str, folders: set[str]) -> bool:
    return any(str(folder) in folders for folder in PurePosixPath(name).parents)


def _shown_by(names: list[str]) -> list[str]:
    """The outermost lists of records; away from those, the headers; away from those, the files of text.

    EDF files count where nothing else could be a recording.
    """
    with_list = {posixpath.dirname(name) for name in names if name.endswith(f"/{_LIST}")}
    folders = [f"{folder}/" for folder in sorted(with_list) if not _is_below(folder, with_list)]
    names = [name for name in names if not _is_below(name, with_list)]

    headers = [name.removesuffix(".hea") for name in names if name.endswith(".hea")]
    files_of = Counter(name.rpartition(".")[0] for name in names if not name.endswith(".dat"))
    annotated = [record for record in headers if files_of[record] > 1]  # a segment has a header too
    with_header = {posixpath.dirname(record) or "." for record in headers}
    texts = [name for name in names if is_plain(name) and not is_document(name) and not _is_below(name, with_header)]
    if not (headers or any(map(is_numbered, texts))):
        texts += [name for name in names if name.lower().endswith(EDF)]
    return folders + (annotated or headers) + texts


class _Walk:
    def __init__(self, files: Files, database: Database, most: float) -> None:
        self._files, self._database, self._most = files, database, most
        self._folders: set[str] = set()
        self._records: set[str] = set()
        self.listing = Listing()

    def follow(self, folder: str, entries: Iterable[str]) -> None:
        for written in entries:
            entry = written.replace("\\", "/")
            if posixpath.basename(entry) == _LIST:
                entry = posixpath.dirname(entry) + "/."
            path = posixpath.normpath(posixpath.join(folder, entry))
            if path != "." and not is_record_name(path):
                self.listing.failures[posixpath.join(folder, written)[:200]] = (
                    "That is not a record name inside this database."
                )
            elif path == "." or posixpath.basename(entry) in ("", ".", ".."):
                self._enter("" if path == "." else path)
            elif (record := path.removesuffix(".hea")) not in self._records:
                self._records.add(record)
                self.listing.records.append(record)

    def _enter(self, folder: str) -> None:
        if folder in self._folders:  # listed twice, or by one of its own folders
            return
        if len(self._records) > self._most:
            self.listing.is_cut_short = True
            return
        if len(self._folders) >= _MOST_FOLDERS:
            top = f"{self._database.folder}/{folder.partition('/')[0]}"
            raise InputError(f"It has more than {_MOST_FOLDERS:,} folders. Name one of them, as in {top}.")
        self._folders.add(folder)
        if not folder:
            self.follow("", self._files.visit(self._database, self._top))
            return
        try:
            entries = self._files.visit(self._database, lambda visit: _entries(visit, folder))
            starts_at_top = self._start_at_top(folder, entries)
        except (DownloadError, InputError) as error:
            self.listing.failures[f"{folder}/"] = f"Its records could not be listed. {error}"
        else:
            self.follow("" if starts_at_top else folder, entries)

    def _start_at_top(self, folder: str, entries: list[str]) -> bool:
        """Some folders repeat their own path in each line."""
        if not entries or not all(entry.startswith(f"{folder}/") and entry != f"{folder}/" for entry in entries):
            return False
        try:
            return not any(name.startswith(f"{folder}/{folder}/") for name in self._files.names(self._database))
        except OfflineError:
            return True

    def _top(self, visit: Visit) -> list[str]:
        try:
            entries = _entries(visit, "")
        except MissingError as error:
            if entries := self._without_a_list():
                return entries
            advice = "Check the database's name and version"
            if not self._database.subfolder:
                advice += f", or add its records' folder, as in {self._database.folder}/data"
            raise InputError(f"{error} {advice}.") from None
        if not entries:
            raise InputError(f"The RECORDS file of {self._database.folder} is empty.")
        return entries

    def _without_a_list(self) -> list[str]:
        database = self._database
        try:
            if names := self._files.names(database):
                return _shown_by(names)
        except OfflineError:
            if not database.subfolder:
                raise
        if not database.subfolder:
            return []
        inside = f"{database.subfolder}/"
        try:
            whole = walk(self._files, replace(database, subfolder=""))
        except InputError:
            return []
        lacking = [name for name in whole.failures if name.startswith(inside) and name != inside]
        return [name.removeprefix(inside) for name in (*whole.records, *lacking) if name.startswith(inside)]


def walk(files: Files, database: Database, chosen: Iterable[str] = (), most: float = math.inf) -> Listing:
    """The chosen records and folders, or the whole database. No further folder is opened past `most` records."""
    walker = _Walk(files, database, most)
    walker.follow("", list(chosen) or ["./"])
    if not (walker.listing.records or walker.listing.failures):
        raise InputError(f"The RECORDS file of {database.folder} leads to no record.")
    return walker.listing


def list_records(database: Database, *, network: bool = True, most: float = math.inf) -> Listing:
    with closing(Files(network)) as files:
        try:
            return walk(files, database, most=most)
        except DownloadError as error:
            raise InputError(str(error)) from None
