"""The public functions beside antropy and NeuroKit2, on real records. They keep no results between calls.

With the argument `scales`, only the rows of multiscale entropy.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import antropy
import neurokit2
import numpy as np

import hrv_core as hrv
from benchmarks.common import duration, print_table, real_cohort, seconds
from hrv_core._analysis import Analysis, search
from hrv_core._analysis.groups import Comparison
from hrv_core._base import Cache, Floats
from hrv_core._data import Cohort
from hrv_core._measures import MEASURES, WITH_TOLERANCE
from hrv_core._settings import Settings

R, N = np.linspace(0.1, 0.45, 36), np.linspace(1, 6, 21)
SCALES = range(1, 21)

_PEAK = """
import sys, numpy, hrv_core
hrv_core.entropy(numpy.load(sys.argv[1]), "fuzzymen")
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
"""


def _peak_mb(x: Floats) -> str:
    """Of a whole new process, Python and its imports included."""
    if sys.platform != "linux":
        return "not measured"
    with tempfile.TemporaryDirectory() as folder:
        np.save(path := Path(folder, "x.npy"), x)
        return f"{int(subprocess.check_output([sys.executable, '-c', _PEAK, path])) * 1024 / 1e6:.0f} MB"


def _row(work: str, ours: float, theirs: float, peer: str) -> list[str]:
    ratio = theirs / ours
    return [work, duration(ours), f"{peer} {duration(theirs)}", f"{ratio:,.{0 if ratio > 10 else 1}f}×"]


def _antropy(x: Floats, r: float = 0.2) -> float:
    return float(antropy.sample_entropy(x, 2, tolerance=r * x.std(ddof=1)))


def _neurokit(x: Floats, r: float = 0.2, n: float = 1) -> float:
    return float(neurokit2.entropy_fuzzy(x, dimension=2, tolerance=r * x.std(ddof=1), n=n)[0])


def _antropy_multiscale(x: Floats) -> list[float]:
    tolerance = 0.15 * x.std(ddof=1)
    means = (x[: x.size // scale * scale].reshape(-1, scale).mean(axis=1) for scale in SCALES)
    return [float(antropy.sample_entropy(points, 2, tolerance=tolerance)) for points in means]


def _days(cohort: Cohort) -> dict[str, Floats]:
    return {m.recording.name: x[x <= 2500] for m in cohort.members for x in [m.recording.load().rr_ms]}


def _scale_rows(cohort: Cohort) -> Iterator[list[str]]:
    windows = [x[(x.size - 20_000) // 2 :][:20_000].copy() for x in _days(cohort).values() if x.size >= 20_000][:100]
    found = hrv.sweep(windows[:1], "sampen", r=0.15, scale=SCALES).values[0]
    np.testing.assert_allclose(found, _antropy_multiscale(windows[0]), atol=1e-7)
    for measure in WITH_TOLERANCE:
        hrv.entropy(windows[0], measure, N=500)  # any compiling
        repeats = 3 if MEASURES[measure].counts_matches else 1
        ours = seconds(partial(hrv.sweep, windows, measure, r=0.15, scale=SCALES), repeats, warm_up=False)
        work = f"{MEASURES[measure].label}, 20 scales, {len(windows)} records, N = 20,000"
        if measure == "sampen":
            yield _row(work, ours, seconds(lambda: list(map(_antropy_multiscale, windows)), 1, False), "antropy")
        else:
            yield [work, duration(ours), "", ""]


def _short_row(work: str, windows: list[Floats]) -> list[str]:
    ours = seconds(lambda: [hrv.entropy(x, "sampen") for x in windows], 51) / len(windows)
    theirs = seconds(lambda: [_antropy(x) for x in windows], 21) / len(windows)
    return _row(work, ours, theirs, "antropy")


def _rows(cohort: Cohort) -> Iterator[list[str]]:
    days = _days(cohort)
    # Ten records spread over all five databases, so over 128, 250 and 360 Hz.
    windows = [x[(x.size - 1200) // 2 :][:1200].copy() for x in list(days.values())[::19]]
    for x in windows:  # a ratio means nothing unless both compute the same
        np.testing.assert_allclose(hrv.entropy(x, "sampen"), _antropy(x), atol=1e-7)
        np.testing.assert_allclose(hrv.entropy(x, "fuzzyen", n=1), _neurokit(x), atol=1e-7)

    yield _short_row("SampEn, N = 1,200", windows)
    noise = np.random.default_rng(0).uniform(-3.9, 3.9, (len(windows), 1200))
    yield _short_row("SampEn, the same with no two values equal", list(windows + noise))
    ours, theirs = (
        seconds(lambda: hrv.sweep(windows, "sampen", r=R), 51),
        seconds(lambda: [_antropy(x, r) for x in windows for r in R]),
    )
    yield _row("SampEn, 36 tolerances, 10 records", ours, theirs, "antropy")
    peer_day = {}
    for name in ("nsr2db/nsr017", "chf2db/chf210"):
        peer_day[name] = seconds(lambda x=days[name]: _antropy(x), 3, warm_up=False)  # type: ignore[misc]
        ours = seconds(lambda x=days[name]: hrv.entropy(x, "sampen"))  # type: ignore[misc]
        yield _row(f"SampEn, whole day, {name[7:]}", ours, peer_day[name], "antropy")
    ours = seconds(lambda: [hrv.entropy(x, "fuzzyen") for x in windows], 21) / 10
    theirs = seconds(lambda: [_neurokit(x) for x in windows]) / 10
    yield _row("FuzzyEn, N = 1,200", ours, theirs, "NeuroKit2")
    ours = seconds(lambda: hrv.sweep(windows, "fuzzyen", r=R, n=N), 21)
    theirs = seconds(lambda: [_neurokit(x, r, n) for x in windows for r in R for n in N], 1, warm_up=False)
    yield _row("FuzzyEn, 36 r × 21 n, 10 records", ours, theirs, "NeuroKit2")

    day, day_s = days["nsr2db/nsr017"], peer_day["nsr2db/nsr017"]
    ours = seconds(lambda: hrv.entropy(day, "fuzzymen"), 3)
    yield _row(f"FuzzyMEn, whole day, nsr017 (peak {_peak_mb(day)})", ours, day_s, "antropy's SampEn")
    # The hardest input for methods that merge equal templates.
    smooth = day + np.random.default_rng(0).uniform(-3.9, 3.9, day.size)
    ours, theirs = seconds(lambda: hrv.entropy(smooth, "sampen")), seconds(lambda: _antropy(smooth), 1, warm_up=False)
    yield _row("SampEn, that day with no two values equal", ours, theirs, "antropy")
    ours = seconds(lambda: hrv.entropy(smooth, "fuzzymen"), 1, warm_up=False)
    yield _row(f"FuzzyMEn, the same (peak {_peak_mb(smooth)})", ours, theirs, "antropy's SampEn")

    heatmap = Settings(measure="fuzzymen", x="n", y="n_f", first="Healthy", second="Heart failure")
    ours = seconds(lambda: search(Comparison(Analysis(cohort, heatmap, Cache(10**8)))))
    yield ["11 × 11 heatmap, 140 records, with tests and permutations", duration(ours), "", ""]


def _reading_time() -> float:
    """In a new process, so that no parsed record is held; imports included."""
    code = "from benchmarks.common import real_cohort; real_cohort()"
    return seconds(lambda: subprocess.run([sys.executable, "-c", code], check=True), 3)


if __name__ == "__main__":
    rows = list(_scale_rows(real_cohort()))
    if "scales" not in sys.argv[1:]:
        reading = ["Reading the 188 records from disk, in a new process", duration(_reading_time()), "", ""]
        rows = [*_rows(real_cohort()), *rows, reading]
    print_table(["work", "ours", "peer", "ratio"], rows)
