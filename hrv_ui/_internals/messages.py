"""A run's elements on their way to the browser.

Streamlit wakes its event loop for each of a page's eighty elements, and the two threads then pass the GIL to and fro.
"""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from streamlit.runtime.app_session import AppSession

_GATHER_S = 0.03
# The runs that are under way at the start hold it only weakly, and would lose the rest of their page.
_UNBATCHED = getattr(AppSession, "_on_scriptrunner_event", None)


class _Outbox:
    """One session's events, in their order."""

    def __init__(self, loop: Any) -> None:
        self._loop = loop
        self._events: deque[Callable[[], None]] = deque()
        self._is_due = False

    def _empty(self) -> None:
        self._is_due = False
        while self._events:
            self._events.popleft()()

    def put(self, handle: Callable[[], None], can_wait: bool) -> None:
        self._events.append(handle)
        with suppress(RuntimeError):  # the server is shutting down
            if not can_wait:
                self._loop.call_soon_threadsafe(self._empty)
            elif not self._is_due:
                self._is_due = True
                self._loop.call_soon_threadsafe(self._loop.call_later, _GATHER_S, self._empty)


def send_elements_in_batches() -> None:
    """Anything else, such as the end of the run, leaves at once and takes the elements before it along."""
    if not hasattr(AppSession, "_handle_scriptrunner_event_on_event_loop"):
        return

    def on_event(session: Any, sender: Any, event: Any, **details: Any) -> None:
        if "_hrv_outbox" not in vars(session):
            vars(session).setdefault("_hrv_outbox", _Outbox(session._event_loop))
        message = details.get("forward_msg")
        is_element = message is not None and message.WhichOneof("type") in ("delta", "ref_hash")
        handle = partial(session._handle_scriptrunner_event_on_event_loop, sender, event, **details)
        session._hrv_outbox.put(handle, can_wait=is_element)

    AppSession._on_scriptrunner_event = on_event  # type: ignore[method-assign, assignment]
