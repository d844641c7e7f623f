"""Runs GIL-free kernels on all cores.

Numba's own `parallel=True` aborts the process when two threads enter it on the workqueue layer, and every visitor
of the dashboard is a thread. So plain threads share the work instead. The caller works too and never waits for a
helper that has not started, which makes nested calls safe and keeps one visitor from starving another.
"""

import math
import os
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import ContextVar
from pathlib import Path
from typing import Any, TypeVar

from hrv_core._base.types import Progress

T = TypeVar("T")
R = TypeVar("R")

_HEARTBEAT_S = 0.1
# Below this time an item, threads lose more by passing the GIL to and fro than they gain.
_LIGHT_S, _BATCH = 4e-4, 16


def _count_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    try:  # a container's quota is invisible to both calls above
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        return max(1, min(cores, math.ceil(int(quota) / int(period))))
    except (OSError, ValueError):
        return cores


CORES = _count_cores()
_pool = ThreadPoolExecutor(CORES, thread_name_prefix="hrv")


def _replace_pool() -> None:
    global _pool
    _pool = ThreadPoolExecutor(CORES, thread_name_prefix="hrv")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_replace_pool)


class _CancelledError(Exception):
    """Unwinds a task whose job has already failed or been superseded."""


_enclosing: ContextVar["_Job | None"] = ContextVar("enclosing", default=None)


class _Job:
    def __init__(
        self, function: Callable[[Any], Any], items: Sequence[Any], progress: Progress | None, threads: int
    ) -> None:
        self.function, self.items, self.progress, self.threads = function, items, progress, threads
        self.results: list[Any] = [None] * len(items)
        self.errors: list[BaseException] = []
        self.helpers: list[Future[None]] = []
        self.parent = _enclosing.get()
        self.owner = threading.get_ident()
        self.lock = threading.Lock()
        self.taken = self.done = 0

    def checkpoint(self, part_of_item: float = 0.0) -> None:
        """Report progress, from the caller's thread only, and stop if this job or an enclosing one has failed."""
        if self.errors:
            raise _CancelledError
        share = min(1.0, (self.done + part_of_item) / len(self.items))
        if self.progress and threading.get_ident() == self.owner:
            self.progress(share)
        if self.parent:
            self.parent.checkpoint(share)

    def _do_next(self) -> bool:
        with self.lock:
            index, self.taken = self.taken, self.taken + 1
        if index >= len(self.items):
            return False
        self.checkpoint()
        self.results[index] = self.function(self.items[index])
        with self.lock:
            self.done += 1
        return True

    def work(self) -> None:
        """In batches, after each of which helpers leave work that is too light to share, or are called back."""
        token = _enclosing.set(self)
        try:
            while True:
                started = time.thread_time()
                if not all(self._do_next() for _ in range(_BATCH)):
                    return
                light = time.thread_time() - started < _BATCH * _LIGHT_S
                if threading.get_ident() != self.owner:
                    if light:
                        return
                elif not light:
                    self.recruit()
        except BaseException as error:  # Streamlit cancels with a BaseException; `run_all` raises it again
            self.errors.append(error)
        finally:
            _enclosing.reset(token)

    def recruit(self) -> None:
        self.helpers = [helper for helper in self.helpers if not helper.done()]
        wanted = min(self.threads, len(self.items) - self.taken) - 1 - len(self.helpers)
        self.helpers += [_pool.submit(self.work) for _ in range(wanted)]


def checkpoint() -> None:
    """Inside a task of `run_all` that has to wait: stop if its job has failed or been superseded."""
    if job := _enclosing.get():
        job.checkpoint()


def run_all(
    function: Callable[[T], R], items: Sequence[T], progress: Progress | None = None, most_threads: int | None = None
) -> list[R]:
    """Return `function(item)` for each item, in order. The first exception, from `progress` too, stops the rest."""
    job = _Job(function, items, progress, min(most_threads or CORES, CORES))
    job.recruit()
    job.work()
    running = [helper for helper in job.helpers if not helper.cancel()]
    try:
        while running and wait(running, _HEARTBEAT_S).not_done:
            job.checkpoint()
    except BaseException as error:
        job.errors.append(error)
    if job.errors:
        raise next((e for e in job.errors if not isinstance(e, _CancelledError)), job.errors[0])
    return job.results
