"""One budget of memory for the uploads of all visitors. A part is for what they keep, and the rest for reading."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from weakref import WeakValueDictionary

from hrv_core._base import InputError

_FOR_KEEPING = 0.4
_SHARES = 4
# A few large uploads must not shut out a class with its small ones.
_SMALL_OF_SHARE, _FOR_LARGE = 0.02, 0.85
_ASK_AGAIN_S = 0.2
_SIGNALS_OF_SHARE, _SIGNAL_BYTES = 0.5, 300_000_000
_AT_ONCE_BYTES = 2_000_000_000  # of a visitor without a share, since all files arrive before the first is read
_SMALLER = "Export only the intervals, or one lead or a shorter part of an ECG,"
_ELSEWHERE = "or run the dashboard on your own computer."


class NoRoomError(InputError):
    """The message says why and what to do. It names no file, as many may be refused for one cause."""


@dataclass(eq=False)
class Account:
    """What one session holds. It lives in that session's state."""

    is_limited: bool = False
    kept: int = 0  # files, recordings, subject tables and a saved analysis
    signals: int = 0  # of that, what is let go when the visitor needs the room
    measured: list[object] | None = None  # what `kept` is the size of, unless it is only an estimate
    arriving: int = 0
    unread: Callable[[], int] = int  # those that have arrived, and are still in Streamlit's store
    refused: dict[str, str] = field(default_factory=dict)  # why, by the upload's id

    @property
    def nbytes(self) -> int:
        return self.kept + self.arriving + self.unread()


def mb_text(nbytes: float) -> str:
    return f"{nbytes / 1e6:,.0f} MB" if nbytes >= 10e6 else f"{nbytes / 1e6:.1f} MB"


class Budget:
    def __init__(self, total_bytes: float) -> None:
        self.for_keeping, self.for_reading = total_bytes * _FOR_KEEPING, total_bytes * (1 - _FOR_KEEPING)
        self.share = self.for_keeping / _SHARES
        self._accounts: WeakValueDictionary[str, Account] = WeakValueDictionary()
        self._being_read = 0
        self._changed = threading.Condition()

    def enter(self, session: str, account: Account) -> None:
        with self._changed:
            self._accounts[session] = account

    def find(self, session: str) -> Account | None:
        with self._changed:
            return self._accounts.get(session)

    @property
    def has_accounts(self) -> bool:
        with self._changed:
            return bool(self._accounts)

    def close(self, session: str) -> int:
        """Returns the bytes that it kept."""
        with self._changed:
            return self._accounts.pop(session, Account()).kept

    def share_of(self, account: Account) -> float:
        return self.share if account.is_limited else math.inf

    def for_signals(self, account: Account) -> tuple[float, float]:
        """The bytes that its signals may take together, and those that the latest may take alone."""
        share = self.share_of(account)
        alone = min(share * _SIGNALS_OF_SHARE, share - (account.kept - account.signals))
        return min(alone, _SIGNAL_BYTES), alone

    def _check_batch(self, account: Account, more: int) -> None:
        waiting = account.arriving + account.unread()
        if waiting and waiting + more > _AT_ONCE_BYTES:
            raise NoRoomError(f"Up to {mb_text(_AT_ONCE_BYTES)} are taken at once. Upload these as another batch.")

    def _check(self, account: Account, more: int) -> None:
        if not account.is_limited or more <= 0:
            return
        own = account.nbytes + more
        if own - account.signals > self.share:
            advice = _SMALLER if more > self.share else "Remove some of yours, load fewer,"
            raise NoRoomError(f"This shared server keeps {mb_text(self.share)} for each visitor. {advice} {_ELSEWHERE}")
        others = sum(other.nbytes for other in self._accounts.values() if other.is_limited and other is not account)
        if own + others > self.for_keeping * (1 if own <= self.share * _SMALL_OF_SHARE else _FOR_LARGE):
            raise NoRoomError(f"This shared server is full of other visitors' uploads. Try again later, {_ELSEWHERE}")

    def keep(self, account: Account, more: int) -> None:
        with self._changed:
            self._check(account, more)
            account.kept, account.measured = account.kept + more, None

    @contextmanager
    def arrival(self, account: Account, upload: str, nbytes: int) -> Iterator[bool]:
        """Whether there is room for an upload, which is held for it while it arrives."""
        with self._changed:
            try:
                self._check(account, nbytes)
                self._check_batch(account, nbytes)
            except NoRoomError as refusal:
                account.refused[upload], nbytes = str(refusal), 0
            account.arriving += nbytes
        try:
            yield upload not in account.refused
        finally:
            with self._changed:
                account.arriving -= nbytes

    def _begin_reading(self, peak: int) -> bool:
        with self._changed:
            fits = self._changed.wait_for(lambda: self._being_read + peak <= self.for_reading, _ASK_AGAIN_S)
            self._being_read += peak if fits else 0
            return fits

    @contextmanager
    def turn(self, peak: int, waiting: Callable[[], None]) -> Iterator[None]:
        """Wait until a read that needs `peak` bytes fits beside the others. `waiting` may raise, to give up."""
        if peak > self.for_reading:
            raise NoRoomError(
                f"Reading would take about {mb_text(peak)} of memory, and this shared server allows "
                f"{mb_text(self.for_reading)}. Export only the intervals, split the file, {_ELSEWHERE}"
            )
        while not self._begin_reading(peak):
            waiting()
        try:
            yield
        finally:
            with self._changed:
                self._being_read -= peak
                self._changed.notify_all()
