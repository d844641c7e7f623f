"""Runs take turns, in the order in which they came.

Python runs one thread at a time. Twenty runs at once all finish late, and spend much of the processor on changing over.
"""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# Each look takes the GIL from the run in hand, so those who join a long queue look up less often.
_OFTEN_S, _SELDOM_S = 0.1, 0.5


class Turns:
    """A run that outlasts its turn goes on beside the others, so a heavy request never holds up the queue for long.

    Each such run slows the rest, whose turns are longer for it. Otherwise a slow host would soon have all running.
    """

    def __init__(self, at_once: int, turn_s: float, clock: Callable[[], float] = time.monotonic) -> None:
        self._at_once, self._turn_s, self._clock = at_once, turn_s, clock
        self._lock = threading.Lock()
        self._queue: deque[threading.Event] = deque()
        self._began_at: dict[threading.Event, float] = {}  # of those that run
        self._in_turn: set[threading.Event] = set()

    def _call_next(self) -> None:
        with self._lock:
            now = self._clock()
            turn_s = self._turn_s * max(1, len(self._began_at) / self._at_once)
            self._in_turn = {ticket for ticket in self._in_turn if now - self._began_at[ticket] < turn_s}
            while self._queue and len(self._in_turn) < self._at_once:
                ticket = self._queue.popleft()
                self._began_at[ticket] = now
                self._in_turn.add(ticket)
                ticket.set()

    @contextmanager
    def take(self, waiting: Callable[[], None]) -> Iterator[Callable[[], None]]:
        """`waiting` may raise, to leave the queue. Gives a function that ends the turn early."""
        ticket = threading.Event()

        def end() -> None:
            with self._lock:
                self._began_at.pop(ticket, None)
                self._in_turn.discard(ticket)
                if not ticket.is_set():
                    self._queue.remove(ticket)
            self._call_next()

        with self._lock:
            self._queue.append(ticket)
            look_up_s = min(_OFTEN_S * len(self._queue), _SELDOM_S)
        try:
            self._call_next()
            while not ticket.wait(look_up_s):
                waiting()
                self._call_next()
            yield end
        finally:
            end()
