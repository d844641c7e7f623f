"""A run's elements on their way to the browser.

Streamlit wakes its event loop for each of a page's elements, and the two threads then pass the GIL to and fro. The
browser lays the page out again for each few that arrive. So a quick run's elements are all sent at its end.
"""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from streamlit.runtime.app_session import AppSession

_GATHER_S = 0.2
# The runs that are under way at the start hold it only weakly, and would lose the rest of their page.
_UNBATCHED = getattr(AppSession, "_on_scriptrunner_event", None)


class _Outbox:
    """One session's events, in their order."""

    def __init__(self, loop: Any) -> None:
        self._loop = loop
        self._events: deque[Callable[[], None]] = deque()
        self._is_due = False

    def _empty(self, session: Any) -> None:
        self._is_due = False
        wake_sender = getattr(session, "_message_enqueued_callback", None)
        session._message_enqueued_callback = None
        try:
            while self._events:
                self._events.popleft()()
        finally:
            session._message_enqueued_callback = wake_sender
            if wake_sender:
                wake_sender()

    def put(self, session: Any, handle: Callable[[], None], can_wait: bool) -> None:
        self._events.append(handle)
        with suppress(RuntimeError):  # the server is shutting down
            if not can_wait:
                self._loop.call_soon_threadsafe(self._empty, session)
            elif not self._is_due:
                self._is_due = True
                self._loop.call_soon_threadsafe(self._loop.call_later, _GATHER_S, self._empty, session)


def send_elements_in_batches() -> None:
    """The start and the end of a run leave at once, and take the messages before them along."""
    if not hasattr(AppSession, "_handle_scriptrunner_event_on_event_loop"):
        return

    def on_event(session: Any, sender: Any, event: Any, **details: Any) -> None:
        if "_hrv_outbox" not in vars(session):
            vars(session).setdefault("_hrv_outbox", _Outbox(session._event_loop))
        handle = partial(session._handle_scriptrunner_event_on_event_loop, sender, event, **details)
        session._hrv_outbox.put(session, handle, can_wait=details.get("forward_msg") is not None)

    AppSession._on_scriptrunner_event = on_event  # type: ignore[method-assign, assignment]
