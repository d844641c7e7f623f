"""Timing, real records and Markdown tables."""

import statistics
import time
from collections.abc import Callable, Iterable, Sequence

from hrv_core._data import Cohort
from hrv_core._datasets import physionet_dataset
from hrv_core._settings import Settings


def seconds(work: Callable[[], object], repeats: int = 5, warm_up: bool = True) -> float:
    """The median time. The warm-up call takes any compiling."""
    if warm_up:
        work()
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def duration(time_s: float) -> str:
    return f"{time_s:.3g} s" if time_s >= 0.9995 else f"{time_s * 1000:.3g} ms"


def real_cohort(*databases: str) -> Cohort:
    """Mayer's groups, or the named databases. They are downloaded unless cached."""
    settings = Settings(cohort="physionet", records=databases) if databases else Settings(cohort="mayer")
    dataset = physionet_dataset(settings, network=True)
    if dataset.incomplete:
        raise SystemExit("\n".join(dataset.failures))
    return dataset.cohort


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()
