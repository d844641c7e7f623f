"""Work on many records, a few at a time. A failure costs only its own record."""

from collections.abc import Callable, Hashable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from hrv_core._base import InputError, Progress
from hrv_core._physionet.errors import DownloadError

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")

_AT_A_TIME = 4


def _outcome(task: Callable[[], T]) -> T | Exception:
    try:
        return task()
    except (DownloadError, InputError) as error:
        error.__context__ = None  # its frames may hold a signal
        return error.with_traceback(None)


def settle(tasks: Mapping[K, Callable[[], T]], progress: Progress | None) -> dict[K, T | Exception]:
    """Progress is reported all along, since that is where a user can stop the work."""
    pool = ThreadPoolExecutor(_AT_A_TIME, thread_name_prefix="hrv-fetch")
    try:
        futures = {key: pool.submit(_outcome, task) for key, task in tasks.items()}
        while waiting := wait(futures.values(), timeout=0.1).not_done:
            if progress:
                progress(1 - len(waiting) / len(futures))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    return {key: future.result() for key, future in futures.items()}
