"""A progress bar that appears only for slow work, and lets a newer slider move stop that work."""

import time

import streamlit as st

from hrv_ui import _internals

_SHOW_AFTER_S = 0.6
_EVERY_S = 0.05


class Bar:
    def __init__(self, text: str) -> None:
        self._place, self._text = st.empty(), text
        self._started = self._last = time.monotonic()
        self._shown = ""

    def __call__(self, share: float) -> None:
        now = time.monotonic()
        if now - self._last < _EVERY_S:
            return
        self._last = now
        text = f"{self._text} {share:.0%}"
        if now - self._started < _SHOW_AFTER_S or text == self._shown:  # a run that waits has nothing new to send
            _internals.stop_if_superseded()
        else:
            self._shown = text
            self._place.progress(share, text)

    def clear(self) -> None:
        if self._shown:
            self._place.empty()
