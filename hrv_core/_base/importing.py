"""Slow libraries are imported on first use, under this lock.

Two threads that enter one package through different modules can deadlock, which Python ends with an error.
"""

import threading

one_at_a_time = threading.RLock()
