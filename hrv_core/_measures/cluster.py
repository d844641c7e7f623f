"""Spreads recordings over a Dask cluster. The workers need this package installed."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from hrv_core._base import InputError, Progress

T = TypeVar("T")
R = TypeVar("R")

_CONNECT_S = 10
_IN_FLIGHT = 256  # bounds what the scheduler holds


def run_on_cluster(
    scheduler: str, function: Callable[[T], R], items: Sequence[T], progress: Progress | None
) -> list[R]:
    """Like `run_all`. Each task carries its own data, so the scheduler can redo it when a worker dies."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError('A scheduler needs Dask. In the project\'s folder, run: pip install ".[dask]"') from None
    try:
        client = Client(scheduler, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"No Dask scheduler answers at {scheduler}: {error}") from None
    results: dict[int, R] = {}
    with client:
        waiting, running, positions = iter(enumerate(items)), as_completed(loop=client.loop), {}

        def submit() -> None:
            for position, item in waiting:
                future = client.submit(function, item, pure=False)
                positions[future.key] = position
                running.add(future)
                if len(positions) - len(results) >= _IN_FLIGHT:
                    return

        submit()
        for future in running:
            results[positions[future.key]] = future.result()
            submit()
            if progress:
                progress(len(results) / len(items))
    return [results[position] for position in range(len(items))]
