"""A range of a large file over HTTP, handed on as it arrives. A broken connection goes on from where it broke."""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from hrv_core._physionet.errors import DownloadError, PassingError
from hrv_core._physionet.traffic import Traffic

if TYPE_CHECKING:
    from requests import Response

    from hrv_core._physionet.remote import Remote

Sink = Callable[[bytes], object]

_CHUNK_BYTES = 65_536
_RANGE = re.compile(r"bytes[ =](\d{1,18})-(\d{1,18})/(\d{1,18}|\*)", re.ASCII)
_WRONG_RANGES = 2  # after so many, the file is asked for whole
# A range of a compressed reply counts the compressed bytes.
_AS_STORED = {"Accept-Encoding": "identity"}


def _is_compressed(response: "Response") -> bool:
    return response.headers.get("Content-Encoding", "").strip().lower() not in ("", "identity")


def _number(text: str) -> int | None:
    return int(text) if re.fullmatch(r"[0-9]{1,18}", text) else None


def _file_size(response: "Response") -> int | None:
    if _is_compressed(response):
        return None
    if response.status_code == 200:
        return _number(response.headers.get("Content-Length", ""))
    return _number(response.headers.get("Content-Range", "").rpartition("/")[2])


def _refuse_a_page(path: str, response: "Response") -> None:
    if response.status_code == 200 and response.headers.get("Content-Type", "").lower().startswith("text/html"):
        raise DownloadError(f"A web page came in place of {path}. The network may want you to sign in.")


def size_on_server(remote: "Remote", path: str) -> int | None:
    """Without any of the file's content. None if the server does not tell."""

    def ask(method: str, headers: dict[str, str], also: tuple[int, ...]) -> int | None:
        with remote.opened(path, method, _AS_STORED | headers, also) as response:
            _refuse_a_page(path, response)
            return _file_size(response)

    size = remote.retried(lambda: ask("HEAD", {}, (400, 403, 405, 501)))
    return remote.retried(lambda: ask("GET", {"Range": "bytes=0-0"}, (206, 416))) if size is None else size


class Transfer:
    """The bytes from `start` to `stop`, or to the file's end. From a server that ignores ranges, `spare` more."""

    def __init__(
        self, remote: "Remote", path: str, start: int, stop: int | None, spare: int, sink: Sink, traffic: Traffic
    ) -> None:
        self._remote, self._path, self._sink, self._traffic = remote, path, sink, traffic
        self._next, self._stop, self._spare = start, stop, spare
        self._size: int | None = None
        self._wrong_ranges = 0
        self._ended_at: int | None = None

    def run(self) -> int | None:
        """Gives the file's size, if that came to light."""
        while not self._is_done():
            self._remote.retried(self._attempt)
        return self._size

    def _is_done(self) -> bool:
        return any(end is not None and self._next >= end for end in (self._stop, self._size))

    def _attempt(self) -> None:
        """One that brings anything does not count against the tries."""
        before = self._next
        try:
            self._request()
        except PassingError:
            if self._next == before:
                raise

    def _request(self) -> None:
        headers = dict(_AS_STORED)
        if (self._next or self._stop) and self._wrong_ranges < _WRONG_RANGES:
            headers["Range"] = f"bytes={self._next}-{'' if self._stop is None else self._stop - 1}"
        with self._remote.opened(self._path, "GET", headers, (206, 416)) as response:
            _refuse_a_page(self._path, response)
            first = self._first_byte(response)
            self._size = _file_size(response)
            if first is None or self._is_done():
                return
            before, reached = self._next, self._take(response, first)
        if self._is_done():
            return
        if response.status_code == 200 and self._size is None:
            self._on_end_without_length(reached)
        elif self._next == before:
            raise PassingError(f"The connection broke off or timed out during {self._path}.")

    def _first_byte(self, response: "Response") -> int | None:
        """Where in the file the reply begins. None if the file ends before the range."""
        if response.status_code == 200:
            if self._next and self._stop is not None:
                self._traffic.ignores_ranges = True
                self._stop, self._spare = self._stop + self._spare, 0
            return 0
        if response.status_code == 416:
            if (size := _file_size(response)) is not None and size <= self._next:
                return None
        elif (given := _RANGE.fullmatch(response.headers.get("Content-Range", ""))) and not _is_compressed(response):
            first, last = int(given[1]), int(given[2])
            length = _number(response.headers.get("Content-Length", ""))
            if first <= self._next <= last and length in (None, last + 1 - first):
                return first
        self._wrong_ranges += 1
        raise PassingError(f"The server sent another part of {self._path} than was asked for.")

    def _take(self, response: "Response", position: int) -> int:
        """Hands on what is wanted, discards the rest, and gives the position that it reached."""
        for chunk in response.iter_content(_CHUNK_BYTES):
            self._remote.check_open()
            self._traffic.count(len(chunk))
            wanted = chunk[self._next - position : None if self._stop is None else self._stop - position]
            position += len(chunk)
            self._sink(wanted)
            self._next += len(wanted)
            # A range is read to its end, so that its connection serves again.
            if self._stop is not None and position >= self._stop + (response.status_code == 206):
                break
        return position

    def _on_end_without_length(self, position: int) -> None:
        """The file's end looks like a broken connection. A slice must end so twice; a whole file's caller checks."""
        if self._stop is not None and position != self._ended_at:
            self._ended_at = position
            raise PassingError(f"The connection broke off or timed out during {self._path}.")
        self._size = position
