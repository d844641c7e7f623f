"""A real server with an empty cache starts the compiling process. tests/ui/test_warm_up.py has the rest."""

import time
from contextlib import suppress

import psutil

from benchmarks.browser import dashboard


def is_compiler(process):
    with suppress(psutil.Error):
        return "hrv_core._precompile" in process.cmdline()
    return False


def test_the_first_visitor_sets_the_compiler_going(page, tmp_path):
    with dashboard({"NUMBA_CACHE_DIR": str(tmp_path)}) as server:
        page.goto(server.url)
        deadline = time.monotonic() + 120
        while not (compilers := list(filter(is_compiler, psutil.Process(server.process.pid).children()))):
            assert time.monotonic() < deadline
            page.wait_for_timeout(50)
        compilers[0].kill()
