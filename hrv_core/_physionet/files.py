"""A database's files, from the cache where possible and from the network where asked.

The cache also notes which files a database lacks, so that the same annotator is chosen offline.
"""

import math
from collections.abc import Callable
from typing import TypeVar

from hrv_core._base import InputError
from hrv_core._physionet.catalogue import Database
from hrv_core._physionet.errors import BeatlessError, MissingError, OfflineError, RefusedError
from hrv_core._physionet.origin import Once, Origin
from hrv_core._physionet.store import Store

T = TypeVar("T")
Leads = tuple[tuple[str, str], ...]  # recordings' names, each with the lead in which its beats are to be found

NOT_YET = "It has not been downloaded yet."
_NAMES = ".names"  # in the cache only


class Visit:
    """The files of one record or list. Downloads are kept only once they have proved readable."""

    def __init__(self, files: "Files", database: Database, trusts_notes: bool) -> None:
        self.database = database
        self.used_notes = False
        self._files, self._trusts_notes = files, trusts_notes
        self._downloaded: dict[str, bytes] = {}
        self._missing: list[str] = []

    def get(self, name: str) -> bytes:
        path, store = f"{self.database.folder}/{name}", self._files.store
        if (content := store.read(path)) is not None:
            return content
        if self._trusts_notes and store.is_noted_missing(path):
            self.used_notes = True
            raise MissingError(f"There is no file {path}.")
        if not self._files.network:
            raise OfflineError(NOT_YET)
        try:
            content = self._downloaded[path] = self._files.origin.get(self.database, name)
        except MissingError as error:
            if not isinstance(error, RefusedError):
                self._missing.append(path)
            raise
        return content

    def find(self, name: str) -> bytes | None:
        try:
            return self.get(name)
        except MissingError:
            return None

    def discard(self, name: str) -> None:
        self._downloaded.pop(f"{self.database.folder}/{name}", None)

    def keep(self) -> None:
        store = self._files.store
        for path, content in self._downloaded.items():
            store.write(path, content)
        for path in self._missing:
            store.note_missing(path, self.database.root)


class Files:
    """One batch, shared by its threads."""

    def __init__(self, network: bool, most_bytes: float = math.inf, leads: Leads = ()) -> None:
        self.leads = dict(leads)
        self.store, self.origin, self.network, self.once = Store(), Origin(most_bytes), network, Once()

    def close(self) -> None:
        self.origin.close()

    def visit(self, database: Database, read: Callable[[Visit], T]) -> T:
        """If `read` fails for want of files that were missing last time, the server is asked for them again."""
        first = Visit(self, database, trusts_notes=True)
        try:
            return _kept(first, read)
        except (InputError, MissingError) as error:
            if not (self.network and first.used_notes):
                raise
            try:
                return _kept(Visit(self, database, trusts_notes=False), read)
            except OfflineError:
                raise error from None

    def names(self, database: Database) -> list[str]:
        """Every file in the database's folder and below it. Empty if the server does not tell."""
        path = f"{database.folder}/{_NAMES}"

        def find_out() -> list[str]:
            if cached := self.store.read(path):
                return cached.decode().split("\n")
            if not self.network:
                raise OfflineError(NOT_YET)
            if names := self.origin.names(database):
                self.store.write(path, "\n".join(names).encode(errors="replace"))
            return names

        return self.once.get(path, find_out)

    def extensions(self, database: Database, record: str) -> list[str] | None:
        """Those of the record's files, or None if the database's files are not known."""

        def by_record() -> dict[str, list[str]]:
            found: dict[str, list[str]] = {}
            for name in self.names(database):
                stem, _, extension = name.rpartition(".")
                found.setdefault(stem, []).append(extension)
            return found

        try:
            known = self.once.get((database.folder, "extensions"), by_record)
        except OfflineError:
            return None
        return known.get(record, []) if known else None


def _kept(visit: Visit, read: Callable[[Visit], T]) -> T:
    try:
        result = read(visit)
    except BeatlessError:
        visit.keep()
        raise
    visit.keep()
    return result


def lines_of_list(visit: Visit, name: str) -> list[str]:
    """A RECORDS or ANNOTATORS file, without blank lines and comments."""
    text = visit.get(name).decode("utf-8-sig", "replace")
    if text.lstrip().startswith("<"):
        raise InputError(
            f"A web page came in place of {visit.database.folder}/{name}. The network may want you to sign in."
        )
    lines = [line.strip() for line in text.splitlines()]
    return [line for line in lines if line and not line.startswith("#")]
