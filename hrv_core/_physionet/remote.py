"""Gets files over HTTP, with time-outs and retries.

No network shows within seconds, since no connection is made. A server that accepts one is given much longer to reply.
"""

import contextlib
import math
import socket
import threading
import time
from collections.abc import Callable, Iterator
from typing import NoReturn, TypeVar
from urllib.parse import quote, urlsplit

import requests
from requests.utils import get_environ_proxies, select_proxy
from tenacity import RetryCallState, Retrying, retry_if_exception_type, wait_exponential

from hrv_core._base import counted, sha256
from hrv_core._physionet import pauses
from hrv_core._physionet.errors import DownloadError, MissingError, OfflineError, PassingError, RefusedError

T = TypeVar("T")

_LOOK_UP_S = 7.0  # past the 5 s after which a resolver asks its second server
_TIMEOUT_S = (5.0, 30.0)  # to connect, and between two reads
_FILE_DEADLINE_S = 180.0
_ATTEMPTS = 4
_FIRST_WAIT_S = 0.3
_MOST_SILENCES = 8  # in a row, over all threads
_BUSY_ATTEMPTS = 6
_MOST_BUSY = 24  # replies in a row, over all threads
_LONGEST_BUSY_S = 120.0  # with no file in between
_MAX_BYTES = 50_000_000


class _BusyError(PassingError):
    """The server asks for a pause."""


class _UnconnectedError(PassingError):
    """No connection was made."""


def _is_spent(state: RetryCallState) -> bool:
    is_busy = state.outcome and isinstance(state.outcome.exception(), _BusyError)
    return state.attempt_number >= (_BUSY_ATTEMPTS if is_busy else _ATTEMPTS)


def _look_up_hangs(url: str) -> bool:
    """No socket time-out covers a name look-up, hence the thread. One that fails does so again in the request."""
    first_hop = select_proxy(url, get_environ_proxies(url)) or url

    def look_up() -> None:
        with contextlib.suppress(OSError, ValueError):
            socket.getaddrinfo(urlsplit(first_hop if "//" in first_hop else f"//{first_hop}").hostname, None)

    thread = threading.Thread(target=look_up, daemon=True)
    thread.start()
    thread.join(_LOOK_UP_S)
    return thread.is_alive()


class Remote:
    """One batch of downloads. Nothing is contacted until a file is asked for."""

    def __init__(self, base: str) -> None:
        self._base, self._host = base, urlsplit(base).hostname
        self._unreachable = f"Cannot reach {self._host}. Check the network connection and try again."
        self._given_up = ""  # the cause, once the other files would only run through the same retries
        self._ended = threading.Event()
        self._lock = threading.Lock()
        self._looked_up = self._has_answered = False
        self._silences = self._busy_replies = 0
        self._busy_since = 0.0
        self._local = threading.local()
        self._sessions: list[requests.Session] = []

    def close(self) -> None:
        self._given_up = self._given_up or "The download was stopped."
        self._ended.set()
        for session in self._sessions:
            session.close()

    def get(self, path: str, checksum: str | None = None) -> bytes:
        def attempt() -> bytes:
            content = self._download(path)
            if checksum and sha256(content) != checksum:
                raise PassingError(f"{path} does not match PhysioNet's checksum.")
            return content

        return self.retried(attempt)

    def retried(self, attempt: Callable[[], T]) -> T:
        retrying = Retrying(
            retry=retry_if_exception_type(PassingError),
            stop=_is_spent,
            wait=wait_exponential(_FIRST_WAIT_S, max=4 * _FIRST_WAIT_S),
            reraise=True,
        )
        try:
            return retrying(attempt)
        except _UnconnectedError as error:
            self._give_up(str(error))

    def _give_up(self, cause: str) -> NoReturn:
        self._given_up = self._given_up or cause
        self._ended.set()
        raise OfflineError(self._given_up) from None

    def _wait_for_turn(self) -> None:
        with self._lock:
            if not self._looked_up:
                self._looked_up = True
                if _look_up_hangs(self._base):
                    self._give_up(self._unreachable)
        pauses.sit_out(self._base, self._ended)
        self.check_open()

    def check_open(self) -> None:
        if self._given_up:
            raise OfflineError(self._given_up)

    @contextlib.contextmanager
    def opened(
        self, path: str, method: str = "GET", headers: dict[str, str] | None = None, also: tuple[int, ...] = ()
    ) -> Iterator[requests.Response]:
        """One request, for `retried`. Its status is 200 or one of `also`."""
        self._wait_for_turn()
        if not hasattr(self._local, "session"):
            self._local.session = requests.Session()
            self._sessions.append(self._local.session)
        url = f"{self._base}/{quote(path)}"
        try:
            with self._local.session.request(method, url, headers=headers, timeout=_TIMEOUT_S, stream=True) as response:
                self._has_answered, self._silences = True, 0
                self._check_status(path, response, also)
                yield response
        except requests.RequestException as error:
            self._on_fault(path, error)

    def _download(self, path: str) -> bytes:
        content = bytearray()
        with self.opened(path) as response:
            deadline = time.monotonic() + _FILE_DEADLINE_S
            for chunk in response.iter_content(16_384):
                content += chunk
                if len(content) > _MAX_BYTES:
                    raise DownloadError(f"{path} is larger than {_MAX_BYTES // 1_000_000} MB.")
                if time.monotonic() > deadline:
                    raise DownloadError(f"{path} did not arrive within {_FILE_DEADLINE_S:g} s.")
        return bytes(content)

    def _on_fault(self, path: str, error: requests.RequestException) -> NoReturn:
        if isinstance(error, requests.Timeout):
            self._on_silence(path, connected=not isinstance(error, requests.ConnectTimeout))
        if isinstance(error, requests.exceptions.SSLError):
            raise _UnconnectedError(
                f"No secure connection to {self._host} could be made. Check this computer's date, and whether the "
                "network wants a sign-in or a certificate of its own."
            ) from None
        if isinstance(error, requests.exceptions.ProxyError):
            raise _UnconnectedError(f"Cannot reach {self._host} through the proxy. Check its settings.") from None
        if isinstance(error, requests.TooManyRedirects):
            raise DownloadError(f"{self._host} redirects without end for {path}.") from None
        if isinstance(error, ValueError):
            self._give_up(f"{self._base} is no usable address. Check HRV_PHYSIONET_URL.")
        if error.args and hasattr(error.args[0], "reason"):  # only a failure to connect comes wrapped with one
            raise _UnconnectedError(self._unreachable) from None
        raise PassingError(f"The connection broke off or timed out during {path}.") from None

    def _on_silence(self, path: str, connected: bool) -> NoReturn:
        """One stalled file must not pass for a dead server, unless it is the first."""
        self._silences += 1
        silent = f"{self._host} was reached, but did not answer within {_TIMEOUT_S[1]:g} s"
        if not self._has_answered or self._silences >= _MOST_SILENCES:
            self._give_up(f"{silent}. It may be overloaded: try again later." if connected else self._unreachable)
        if not connected:
            raise _UnconnectedError(self._unreachable) from None
        raise PassingError(f"{silent} for {path}.") from None

    def _check_status(self, path: str, response: requests.Response, also: tuple[int, ...]) -> None:
        status = response.status_code
        asked_s = pauses.retry_after_s(response.headers) if status in (429, 503) else None
        if status == 429 or asked_s is not None:
            self._on_busy(status, asked_s)
        self._busy_replies = 0
        if status in also:
            return
        if status in (404, 410):
            raise MissingError(f"{self._host} has no file {path}.")
        if status in (401, 403):
            raise RefusedError(f"{self._host} refuses {path} (HTTP {status}). Only open databases can be fetched.")
        if status != 200:
            kind = PassingError if status >= 500 or status == 408 else DownloadError
            raise kind(f"{self._host} answered HTTP {status} for {path}.")

    def _on_busy(self, status: int, asked_s: float | None) -> NoReturn:
        with self._lock:
            if not self._busy_replies:
                self._busy_since = time.monotonic()
            self._busy_replies += 1
            replies, waited_s = self._busy_replies, time.monotonic() - self._busy_since
        seconds = _FIRST_WAIT_S * min(replies, 10) if asked_s is None else asked_s
        busy = f"{self._host} is busy (HTTP {status})"
        if waited_s + seconds > _LONGEST_BUSY_S:
            minutes = counted(math.ceil(seconds / 60), "minute")
            self._give_up(f"{busy} and asks for a pause. Try again in {minutes}.")
        pauses.pause(self._base, seconds)
        if replies >= _MOST_BUSY:
            self._give_up(f"{busy}. Try again later.")
        raise _BusyError(f"{busy}. Try again later.")
