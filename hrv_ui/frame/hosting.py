"""Whether other visitors share this server, and what one of them may then ask of it."""

import math
import os
from urllib.parse import urlsplit

import streamlit as st

from hrv_ui.frame import memory

_SHARED_LIMIT_S = 30.0
_SHARED_RECORDS = 400
_SHARED_SIGNAL_BYTES = 200_000_000  # of one download from PhysioNet. MUSIC's sample fits.
_MOST_UPLOAD_BYTES = 1_000_000_000


def _is_local() -> bool:
    """By the browser's address, since a server behind a proxy also listens on loopback."""
    return urlsplit(st.context.url or "").hostname in (None, "localhost", "127.0.0.1", "::1")


def _chosen(variable: str) -> float | None:
    """The server's owner sets a limit for everyone, with 0 for none."""
    try:
        value = float(os.environ[variable])
    except (KeyError, ValueError):
        return None
    return value if value > 0 else math.inf


def limit_s() -> float:
    return _chosen("HRV_MAX_SECONDS") or (math.inf if _is_local() else _SHARED_LIMIT_S)


def most_records() -> float:
    return _SHARED_RECORDS if math.isfinite(limit_s()) else math.inf


def most_signal_bytes() -> float:
    return _SHARED_SIGNAL_BYTES if math.isfinite(limit_s()) else math.inf


def upload_bytes() -> float:
    """For all visitors together. The dashboard itself needs much of a small host."""
    chosen = _chosen("HRV_UPLOAD_MB")
    return chosen * 1e6 if chosen else min(memory.of_machine() / 3, _MOST_UPLOAD_BYTES)


def is_shared() -> bool:
    """Whether this visitor's uploads count against the budget, and are freed soon after the browser has gone."""
    return not _is_local() or math.isfinite(_chosen("HRV_UPLOAD_MB") or math.inf)
