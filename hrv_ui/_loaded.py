"""Imported first by app.py and by every page, so that one visitor's thread loads everything while the others wait.

Two threads that enter one package through different modules can deadlock, which Python ends with an error.
"""

# ruff: noqa: E402
from hrv_ui import _internals, _threads

# First, since other visitors' browsers are still fetching their scripts.
_threads.prepare()
_internals.serve_assets_from_memory()
_internals.send_elements_in_batches()
_internals.send_without_delay()

import scipy.linalg
import scipy.special  # noqa: F401
from threadpoolctl import threadpool_limits

import hrv_ui.forms  # noqa: F401  (and through it the frame and the core)
from hrv_ui import _warm_up
from hrv_ui.frame import live, visitors

# The matrices here are small, and BLAS's threads spin after each product, at the cost of the redraw.
threadpool_limits(1, "blas")
visitors.watch()
_warm_up.start()
live.serve()
