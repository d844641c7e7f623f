"""Runs take turns, in the order in which they came.

Python runs one thread at a time. Twenty runs at once all finish late, and spend much of the processor on changing over.
"""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_LOOK_UP_S = 0.1


class Turns:
    """A run that outlasts its turn goes on beside the others, so a heavy request never holds up the queue for long."""

    def __init__(self, at_once: int, turn_s: float, clock: Callable[[], float] = time.monotonic) -> None:
        self._at_once, self._turn_s, self._clock = at_once, turn_s, clock
        self._lock = threading.Lock()
        self._queue: deque[threading.Event] = deque()
        self._ends_at: dict[threading.Event, float] = {}

    def _call_next(self) -> None:
        with self._lock:
            now = self._clock()
            self._ends_at = {ticket: end for ticket, end in self._ends_at.items() if end > now}
            while self._queue and len(self._ends_at) < self._at_once:
                ticket = self._queue.popleft()
                self._ends_at[ticket] = now + self._turn_s
                ticket.set()

    @contextmanager
    def take(self, waiting: Callable[[], None]) -> Iterator[Callable[[], None]]:
        """`waiting` may raise, to leave the queue. Gives a function that ends the turn early."""
        ticket = threading.Event()

        def end() -> None:
            with self._lock:
                self._ends_at.pop(ticket, None)
                if not ticket.is_set():
                    self._queue.remove(ticket)
            self._call_next()

        with self._lock:
            self._queue.append(ticket)
        try:
            self._call_next()
            while not ticket.wait(_LOOK_UP_S):
                waiting()
                self._call_next()
            yield end
        finally:
            end()
