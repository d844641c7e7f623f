"""Whether other visitors share this server, and what one of them may then ask of it."""

import math
import os
from urllib.parse import urlsplit

import streamlit as st

_SHARED_LIMIT_S = 30.0
_SHARED_RECORDS = 400


def limit_s() -> float:
    """HRV_MAX_SECONDS if it is set, with 0 for no limit. Otherwise only a visitor on this computer has none."""
    try:
        return float(os.environ["HRV_MAX_SECONDS"]) or math.inf
    except (KeyError, ValueError):
        local = urlsplit(st.context.url or "").hostname in (None, "localhost", "127.0.0.1", "::1")
        return math.inf if local else _SHARED_LIMIT_S


def most_records() -> float:
    return _SHARED_RECORDS if math.isfinite(limit_s()) else math.inf
