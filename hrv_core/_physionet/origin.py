"""PhysioNet or its mirror, on a server or in a folder: a database's files, checked, and their names."""

import math
import os
import re
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from html import unescape
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING, Any, BinaryIO, TypeVar, cast
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

from hrv_core._base import InputError, one_at_a_time, sha256
from hrv_core._physionet.catalogue import Database
from hrv_core._physionet.errors import DownloadError, MissingError, OfflineError
from hrv_core._physionet.traffic import Traffic
from hrv_core._physionet.transfer import Sink, Transfer, size_on_server

if TYPE_CHECKING:
    from hrv_core._physionet.remote import Remote

T = TypeVar("T")

_PHYSIONET = "https://physionet.org/files/"
_CHECKSUM = re.compile(r"^([0-9a-fA-F]{64}) [ *]?(?:\./)?([^\r\n]*\S)", re.MULTILINE)
_LINK_INSIDE = re.compile(r"""href=["'](?:\./)?([^"'/?#:.][^"'/?#:]*/?)["']""", re.IGNORECASE)
_MOST_INDEX_PAGES = 300
_PIECE_BYTES = 1_000_000


class Once:
    """What several threads need is worked out by the first, and so is its failure."""

    def __init__(self) -> None:
        self._locks: dict[Hashable, Lock] = {}
        self._results: dict[Hashable, Any] = {}

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        with self._locks.setdefault(key, Lock()):
            if key not in self._results:
                try:
                    self._results[key] = compute()
                except (DownloadError, InputError) as error:
                    self._results[key] = error
        result = self._results[key]
        if isinstance(result, Exception):
            raise type(result)(str(result))
        return cast(T, result)


class _Folder:
    def __init__(self, path: Path) -> None:
        self._path = path

    def close(self) -> None:
        """Nothing is held open."""

    @contextmanager
    def _opened(self, path: str) -> Iterator[BinaryIO]:
        if not self._path.is_dir():
            raise OfflineError(f"Cannot reach {self._path}. Check the network connection and try again.")
        try:
            with (self._path / path).open("rb") as file:
                yield file
        except (FileNotFoundError, NotADirectoryError):
            raise MissingError(f"The mirror has no file {path}.") from None
        except OSError as error:
            raise DownloadError(f"The mirror's {path} cannot be read ({error.strerror}).") from None

    def get(self, path: str, checksum: str | None = None) -> bytes:
        with self._opened(path) as file:
            content = file.read()
        if checksum and sha256(content) != checksum:
            raise DownloadError(f"{path} does not match PhysioNet's checksum.")
        return content

    def size(self, path: str) -> int:
        with self._opened(path) as file:
            return file.seek(0, os.SEEK_END)

    def stream(self, path: str, start: int, stop: int | None, sink: Sink) -> int:
        size = self.size(path)
        stop = size if stop is None else min(stop, size)
        with self._opened(path) as file:
            file.seek(start)
            for position in range(start, stop, _PIECE_BYTES):
                sink(file.read(min(_PIECE_BYTES, stop - position)))
        return size

    def names(self, folder: str) -> list[str]:
        top = self._path / folder
        return [path.relative_to(top).as_posix() for path in top.rglob("[!.]*") if path.is_file()]


def _names_in_index(remote: "Remote", folder: str) -> list[str]:
    """From the server's pages that list each folder, if it has any."""
    names, folders = [], [""]
    for inner in folders:
        if len(folders) > _MOST_INDEX_PAGES:
            raise InputError(f"{folder} has too many folders to search. Name one, as in {folder}/{folders[1]}")
        try:
            page = remote.get(f"{folder}/{inner}").decode("utf-8", "replace")
        except MissingError as error:
            if inner:
                raise DownloadError(str(error)) from None
            return []
        for link in dict.fromkeys(unquote(unescape(link)) for link in _LINK_INSIDE.findall(page)):
            if not link.endswith("/"):
                names.append(inner + link)
            elif ".." not in link:
                folders.append(inner + link)
    return names


class Origin:
    def __init__(self, most_bytes: float = math.inf) -> None:
        self.traffic = Traffic(most_bytes)
        base = (os.environ.get("HRV_PHYSIONET_URL") or _PHYSIONET).rstrip("/")
        address = urlsplit(base)
        self._source: Remote | _Folder
        if address.scheme in ("http", "https"):
            with one_at_a_time:
                from hrv_core._physionet import remote  # and with it requests

            self._source = remote.Remote(base)
        else:
            self._source = _Folder(Path(url2pathname(address.path) if address.scheme == "file" else base).expanduser())
        self._once = Once()

    def close(self) -> None:
        self._source.close()

    def _checksums(self, database: Database) -> dict[str, str]:
        """By each file's whole path."""

        def download() -> dict[str, str]:
            try:
                text = self._source.get(f"{database.root}/SHA256SUMS.txt").decode("utf-8", "replace")
            except MissingError:
                return {}
            return {f"{database.root}/{name}": checksum.lower() for checksum, name in _CHECKSUM.findall(text)}

        return self._once.get(database.root, download)

    def get(self, database: Database, name: str) -> bytes:
        """Checked against the database's list of checksums, if it has one."""
        return self._source.get(f"{database.folder}/{name}", self.checksum(database, name))

    def checksum(self, database: Database, name: str) -> str | None:
        return self._checksums(database).get(f"{database.folder}/{name}")

    def size(self, database: Database, name: str) -> int | None:
        path = f"{database.folder}/{name}"
        return self._source.size(path) if isinstance(self._source, _Folder) else size_on_server(self._source, path)

    def stream(
        self, database: Database, name: str, sink: Sink, start: int = 0, stop: int | None = None, spare: int = 0
    ) -> int | None:
        """A signal's bytes, unchecked, as a `Transfer` hands them on. Gives the file's size, if that came to light."""
        path = f"{database.folder}/{name}"
        if isinstance(self._source, _Folder):
            return self._source.stream(path, start, stop, sink)
        return Transfer(self._source, path, start, stop, spare, sink, self.traffic).run()

    def names(self, database: Database) -> list[str]:
        """Every file in the database's folder and below it. Empty if the server does not tell."""
        inside = f"{database.folder}/"
        if checksums := self._checksums(database):
            return sorted(path.removeprefix(inside) for path in checksums if path.startswith(inside))
        if isinstance(self._source, _Folder):
            return sorted(self._source.names(database.folder))
        return sorted(_names_in_index(self._source, database.folder))
