"""Imported first by app.py and by every page, so that one visitor's thread loads everything while the others wait.

Two threads that enter one package through different modules can deadlock, which Python ends with an error.
"""

import scipy.linalg  # noqa: F401  (Numba would import it later, from any thread)

import hrv_core  # noqa: F401
import hrv_ui._sidebar  # noqa: F401
