"""The time that the server has left once its visitors' pages are drawn. Only that goes to computing ahead."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_LOOK_BACK_S = 5.0
_BUSY_SHARE = 0.8  # of that time, spent on other visitors' pages
_SOON_S, _LATER_S = 0.08, 1.0
_STARVED_SHARE = 0.4  # of one core: with less, other programs or the host's quota need the processor


class GiveWayError(Exception):
    """Ends work ahead, because something else comes first."""


class SpareTime:
    def __init__(
        self, clock: Callable[[], float] = time.monotonic, used: Callable[[], float] = time.process_time
    ) -> None:
        self._clock, self._used = clock, used
        self._lock = threading.Lock()
        self._running = 0
        self._ended: deque[tuple[float, float, object]] = deque()  # each recent run's start, end and visitor
        self._asked_at: dict[object, float] = {}
        self._resting_until = 0.0

    @contextmanager
    def real_request(self, visitor: object) -> Iterator[None]:
        started = self._clock()
        with self._lock:
            self._running += 1
        try:
            yield
        finally:
            with self._lock:
                self._running -= 1
                self._ended.append((started, self._clock(), visitor))
                while self._ended[0][1] < started - _LOOK_BACK_S:
                    self._ended.popleft()

    def _share_of_others(self, visitor: object) -> float:
        with self._lock:
            spans = sorted((start, end) for start, end, whose in self._ended if whose != visitor)
        busy_s, reached = 0.0, self._clock() - _LOOK_BACK_S
        for start, end in spans:  # they overlap
            busy_s += max(0, end - max(start, reached))
            reached = max(reached, end)
        return busy_s / _LOOK_BACK_S

    def pause_s(self, visitor: object) -> float:
        """Between two requests that get nothing. It grows with those who ask, or a class would fill the server."""
        now = self._clock()
        with self._lock:
            self._asked_at = {who: at for who, at in self._asked_at.items() if now - at < 2 * _LATER_S}
            self._asked_at[visitor] = now
            return min(_LATER_S, _SOON_S * len(self._asked_at))

    def wait_s(self, visitor: object) -> float:
        """How long this visitor should wait before asking again, or 0 if there is time now."""
        if self._share_of_others(visitor) > _BUSY_SHARE:
            return _LATER_S
        if self._running:
            return self.pause_s(visitor)
        return max(0.0, self._resting_until - self._clock())

    def check(self) -> None:
        if self._running:
            raise GiveWayError

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Work that was kept waiting for the processor is followed by a rest of that length."""
        started, used = self._clock(), self._used()
        try:
            yield
        finally:
            ended = self._clock()
            taken, got = ended - started, self._used() - used
            if got < _STARVED_SHARE * taken:
                self._resting_until = ended + min(_LATER_S, taken - got)
