"""Gets files from PhysioNet or a mirror, with time-outs, retries and checksums."""

import os
import re
import threading
import time
from concurrent.futures import Future
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import requests
from tenacity import Retrying, retry_if_exception_type, stop_after_attempt, wait_exponential

from hrv_core._base import sha256

_PHYSIONET = "https://physionet.org/files/"
_TIMEOUT_S = (4.0, 10.0)  # to connect, and between two reads
_FILE_DEADLINE_S = 120.0
_PROBE_DEADLINE_S = 5.0
_ATTEMPTS = 4
_FIRST_WAIT_S = 0.3
_MAX_BYTES = 50_000_000


class DownloadError(Exception):
    """One file could not be had. The message says why."""


class MissingError(DownloadError):
    """The server has no such file."""


class OfflineError(DownloadError):
    """The server cannot be reached at all."""


class _PassingError(DownloadError):
    """Worth another try."""


class Remote:
    """One batch of downloads. Nothing is contacted until a file is asked for."""

    def __init__(self) -> None:
        self._base = (os.environ.get("HRV_PHYSIONET_URL") or _PHYSIONET).rstrip("/")
        address = urlsplit(self._base)
        self._folder = None
        if address.scheme not in ("http", "https"):
            self._folder = Path(url2pathname(address.path) if address.scheme == "file" else self._base).expanduser()
        self._host = str(self._folder or address.hostname)
        self._reachable: bool | None = None
        self._checksums: dict[str, dict[str, str] | DownloadError] = {}
        self._probe_lock, self._checksum_lock = threading.Lock(), threading.Lock()
        self._local = threading.local()
        self._sessions: list[requests.Session] = []

    def close(self) -> None:
        for session in self._sessions:
            session.close()

    def get(self, folder: str, name: str) -> bytes:
        """A database's file, checked against the database's list of checksums if it has one."""
        return self._get(f"{folder}/{name}", self._checksums_of(folder).get(name))

    def _checksums_of(self, folder: str) -> dict[str, str]:
        with self._checksum_lock:
            if folder not in self._checksums:
                try:
                    text = self._get(f"{folder}/SHA256SUMS.txt").decode("utf-8", "replace")
                    lines = re.findall(r"^([0-9a-fA-F]{64}) [ *]?(?:\./)?(\S+)", text, re.MULTILINE)
                    self._checksums[folder] = {name: checksum.lower() for checksum, name in lines}
                except MissingError:
                    self._checksums[folder] = {}
                except DownloadError as error:
                    self._checksums[folder] = error
        found = self._checksums[folder]
        if isinstance(found, DownloadError):
            raise type(found)(str(found))
        return found

    def _get(self, path: str, checksum: str | None = None) -> bytes:
        def attempt() -> bytes:
            self._require_server(path)
            content = self._read_folder(self._folder / path) if self._folder else self._download(path)
            if checksum and sha256(content) != checksum:
                raise _PassingError(f"{path} does not match PhysioNet's checksum.")
            return content

        retrying = Retrying(
            retry=retry_if_exception_type(_PassingError),
            stop=stop_after_attempt(1 if self._folder else _ATTEMPTS),
            wait=wait_exponential(_FIRST_WAIT_S),
            reraise=True,
        )
        return retrying(attempt)

    def _require_server(self, path: str) -> None:
        """Fail at once when there is no network, rather than let each file run through its retries."""
        with self._probe_lock:
            if self._reachable is None:
                self._reachable = self._folder.is_dir() if self._folder else self._answers(path)
            if not self._reachable:
                raise OfflineError(f"Cannot reach {self._host}. Check the network connection and try again.")

    def _answers(self, path: str) -> bool:
        # Ask for another file than the one in trouble, so that one stalled record does not pass for no network.
        url = f"{self._base}/{'/'.join(path.split('/')[:2])}/RECORDS"
        answer: Future[bool] = Future()

        def probe() -> None:
            for attempt in range(_ATTEMPTS):
                time.sleep(attempt * _FIRST_WAIT_S)
                try:
                    requests.get(url, timeout=_PROBE_DEADLINE_S, stream=True).close()
                except requests.RequestException:
                    if time.monotonic() > deadline:
                        break
                else:
                    answer.set_result(True)
                    return
            answer.set_result(False)

        # No socket time-out covers a hanging name look-up, hence the thread.
        deadline = time.monotonic() + _PROBE_DEADLINE_S
        threading.Thread(target=probe, daemon=True).start()
        try:
            return answer.result(_PROBE_DEADLINE_S)
        except TimeoutError:
            return False

    @staticmethod
    def _read_folder(path: Path) -> bytes:
        try:
            return path.read_bytes()
        except (FileNotFoundError, NotADirectoryError):
            raise MissingError(f"The mirror has no file {path.name}.") from None
        except OSError as error:
            raise DownloadError(f"The mirror's {path.name} cannot be read ({error.strerror}).") from None

    def _download(self, path: str) -> bytes:
        if not hasattr(self._local, "session"):
            self._local.session = requests.Session()
            self._sessions.append(self._local.session)
        deadline = time.monotonic() + _FILE_DEADLINE_S
        content = bytearray()
        try:
            with self._local.session.get(f"{self._base}/{path}", timeout=_TIMEOUT_S, stream=True) as response:
                self._check_status(path, response.status_code)
                for chunk in response.iter_content(16_384):
                    content += chunk
                    if len(content) > _MAX_BYTES:
                        raise DownloadError(f"{path} is larger than {_MAX_BYTES // 1_000_000} MB.")
                    if time.monotonic() > deadline:
                        raise DownloadError(f"{path} did not arrive within {_FILE_DEADLINE_S:g} s.")
        except requests.RequestException:
            with self._probe_lock:
                self._reachable = self._reachable and None  # look again whether the server is there at all
            raise _PassingError(f"The connection broke off or timed out during {path}.") from None
        return bytes(content)

    def _check_status(self, path: str, status: int) -> None:
        if status in (404, 410):
            raise MissingError(f"{self._host} has no file {path}.")
        if status in (401, 403):  # also how some object stores say "no such file"
            raise MissingError(f"{self._host} refuses {path} (HTTP {status}). Only open databases can be fetched.")
        if status != 200:
            kind = _PassingError if status >= 500 or status in (408, 429) else DownloadError
            raise kind(f"{self._host} answered HTTP {status} for {path}.")
