"""Has the kernels compiled while the first page is read.

Numba's compiler holds the GIL and a lock of its own, so a thread would hold up every visitor. A process of the lowest
priority fills the disk cache instead. Nothing waits for it: a page compiles for itself whatever is not there yet.
"""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

from hrv_core._base import CORES, unstored_kernels
from hrv_ui import _internals

_COMMAND = (sys.executable, "-P", "-m", "hrv_core._precompile")
_LOOK_S, _QUIET_S = 0.1, 0.5
_MOST_BYTES = 650_000_000  # for both processes. The smallest host grants 690 MB.
_COMPILER_BYTES = 140_000_000  # before it is of any use


def _resident_bytes(pid: int) -> int:
    """0 where the system does not say. Hosts run Linux. The libraries that both have loaded count for the server."""
    try:
        _, resident, from_files, *_ = map(int, Path(f"/proc/{pid}/statm").read_text().split())
    except OSError:
        return 0
    pages = resident if pid == os.getpid() else resident - from_files
    return pages * os.sysconf("SC_PAGE_SIZE")


def _wait_until_idle() -> None:
    while True:
        used = time.process_time()
        time.sleep(_QUIET_S)
        if time.process_time() - used < 0.1 * _QUIET_S:
            return


def _lower_priority(pid: int) -> None:
    with suppress(OSError):
        if sys.platform != "win32":
            os.setpriority(os.PRIO_PROCESS, pid, 19)
        if sys.platform == "linux":
            os.sched_setscheduler(pid, os.SCHED_IDLE, os.sched_param(0))


def _start_compiler() -> "subprocess.Popen[bytes]":
    # The project need not be installed, and the working folder may be the user's own.
    paths = [str(Path(__file__).parents[1]), *filter(None, [os.environ.get("PYTHONPATH")])]
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.IDLE_PRIORITY_CLASS | subprocess.CREATE_NO_WINDOW
    compiler = subprocess.Popen(
        _COMMAND,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(paths), "OPENBLAS_NUM_THREADS": "1"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        creationflags=flags,
    )
    _lower_priority(compiler.pid)
    return compiler


def _supervise() -> None:
    if not unstored_kernels():
        return
    if CORES == 1:  # it may be a container's quota, which a low priority does not spare
        _wait_until_idle()
    if _resident_bytes(os.getpid()) + _COMPILER_BYTES > _MOST_BYTES:
        return
    with suppress(OSError), _start_compiler() as compiler:  # a host may forbid new processes
        while compiler.poll() is None:
            if _resident_bytes(os.getpid()) + _resident_bytes(compiler.pid) > _MOST_BYTES:
                compiler.kill()
            time.sleep(_LOOK_S)


def start() -> None:
    """Return at once. No process is started without a real server, with a full cache, or with none to write to."""
    if _internals.has_server():
        threading.Thread(target=_supervise, name="hrv-warm-up", daemon=True).start()
