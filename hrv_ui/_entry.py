"""Makes sure that a page runs inside app.py.

With a `pages/` folder beside it, a fresh Streamlit server runs a deep link's page on its own, with no navigation and
no sidebar. Such a page runs app.py itself, which then runs the page properly.
"""

import runpy
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from starlette.formparsers import MultiPartParser
from threadpoolctl import threadpool_limits

from hrv_core.io._limits import FILE_BYTES

PAGES = {
    "Start": "pages/start.py",
    "Data": "pages/data.py",
    "Recording": "pages/recording.py",
    "Flip-flop": "pages/flip_flop.py",
    "Heatmap": "pages/heatmap.py",
    "Survival": "pages/survival.py",
    "Compare measures": "pages/compare_measures.py",
    "Robustness": "pages/robustness.py",
    "Calibration": "pages/calibration.py",
    "Studies": "pages/studies.py",
}

_FLAG = "inside_app"


def app_path() -> Path:
    installed = Path(__file__).parent / "_app" / "app.py"
    return installed if installed.is_file() else Path(__file__).parents[1] / "app.py"


@cache
def _set_up_process() -> None:
    # The matrices here are small, and BLAS's threads spin after each product, at the cost of the redraw.
    threadpool_limits(1, "blas")
    # Streamlit's server would pass an upload of over 1 MB through a temporary file.
    MultiPartParser.spool_max_size = 2 * FILE_BYTES


def run(page: Any) -> None:
    _set_up_process()
    st.session_state[_FLAG] = True
    page.run()


def require_app() -> None:
    if not st.session_state.pop(_FLAG, False):
        runpy.run_path(str(app_path()))
        st.stop()
