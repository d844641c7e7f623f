"""The public `entropy` and `sweep`. Neither keeps results between calls."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from hrv_core._base import InputError
from hrv_core._data import PublicRecording
from hrv_core._measures.cells import Cells
from hrv_core._measures.checks import check_parameter
from hrv_core._measures.given import Given, centre_of, warn_of_doubts
from hrv_core._measures.grid import Grid, measure_window
from hrv_core._measures.undefined import Reason, Undefined
from hrv_core._measures.window import Window

if TYPE_CHECKING:
    import xarray as xr

_ONE_CELL = ("measure", "r_unit", "m", "scale", "N", "longest_ms", "r", "n", "r_f", "n_f", "c")


@lru_cache(maxsize=64, typed=True)
def _checked(*parameters: Any) -> tuple[tuple[str, str, int, int], int | None, float | None, Cells]:
    """Remembered, since in a loop over short windows the checks would take as long as the measure."""
    measure, r_unit, m, scale, length, longest_ms, *cell = map(check_parameter, _ONE_CELL, parameters)
    return (measure, r_unit, m, scale), length, longest_ms, Cells(*np.array(cell)[:, None])


def entropy(
    x: ArrayLike | PublicRecording,
    measure: str,
    *,
    m: int = 2,
    r: float = 0.2,
    r_unit: str = "sd",
    n: float = 2,
    c: float = 1,
    n_f: float = 2,
    r_f: float | None = None,
    N: int | None = None,
    scale: int = 1,
    longest_ms: float | None = None,
) -> float:
    """The entropy of one series of intervals, within 1e-7 of its definition.

    Templates are runs of m intervals, and d is the largest difference between two of them. The counting measures
    take d ≤ r + 1e-6 ms as a match. The fuzzy ones weigh each pair by exp(-c·(d/r)^n).

    Args:
        x: Intervals in ms, or a recording from `read_recording`, which knows where its file lacks beats. Nothing is
            cleaned. A gap gives a warning, and so do seconds where the unit matters.
        measure: "apen", "capen", "sampen", "fuzzyen" or "fuzzymen". Also the Bzip2 entropies and the standard HRV
            measures in docs/methods.md, such as "bzip2" and "rmssd", which take no parameter but N.
        m: Template length.
        r: Tolerance, in `r_unit`.
        r_unit: "sd" (the window's sample SD), "chon" (r_Chon·SD), "chon_s" (r_Chon taken as seconds) or "ms".
        n: Exponent of the fuzzy membership.
        c: Factor of the fuzzy membership.
        n_f: Exponent of FuzzyMEn's global term.
        r_f: Tolerance of FuzzyMEn's global term. It defaults to `r`.
        N: Number of intervals taken from the centre of `x`. It defaults to all.
        scale: For multiscale entropy (Costa 2002): each whole run of so many of those intervals is replaced by its
            mean. The tolerances stay those of the intervals themselves. Only the five template measures take it.
        longest_ms: Drop longer intervals, before the N are taken. No difference is taken across a dropped one.

    Returns:
        The value. Where that is undefined, a NaN whose attribute `reason` says why.

    Raises:
        InputError: `x` is not a finite series, or a parameter is out of range.

    Examples:
        >>> round(entropy([800, 810, 800, 810, 800, 820, 800, 810], "sampen", m=1, r=5, r_unit="ms"), 4)
        0.5596
        >>> entropy([800] * 100, "sampen").reason
        'the series is constant'
    """
    parameters = (measure, r_unit, m, scale, N, longest_ms, r, n, r if r_f is None else r_f, n_f, c)
    try:
        variant, length, longest_ms, cells = _checked(*parameters)
    except TypeError:  # such as an array, which has no hash
        variant, length, longest_ms, cells = _checked.__wrapped__(*parameters)
    whole = Given(x, "x", longest_ms)
    warn_of_doubts({"x": whole}, dict(measure=[measure], r_unit=[r_unit], N=[length]), longest_ms is not None)
    series = centre_of(whole.whole, length)
    values, reasons = measure_window(series if isinstance(series, Reason) else Window(series), *variant, cells)
    reason = reasons if isinstance(reasons, Reason) else Reason(reasons[0])
    return Undefined(reason.text) if reason else float(values[0])


def sweep(
    records: Iterable[ArrayLike | PublicRecording] | Mapping[Any, ArrayLike | PublicRecording],
    measure: str | Sequence[str],
    *,
    m: ArrayLike = 2,
    r: ArrayLike = 0.2,
    r_unit: str | Sequence[str] = "sd",
    n: ArrayLike = 2,
    c: ArrayLike = 1,
    n_f: ArrayLike = 2,
    r_f: ArrayLike | None = None,
    N: ArrayLike | None = None,
    scale: ArrayLike = 1,
    longest_ms: float | None = None,
    scheduler: str | None = None,
) -> "xr.DataArray":
    """`entropy` for several series over a grid of parameters, sharing the work between cells.

    Args:
        records: Series of intervals in ms or recordings, or a mapping from names to them.
        measure: As in `entropy`, like the other arguments. Each one given as a list becomes a dimension.
        longest_ms: As in `entropy`, but one value only.
        scheduler: The address of a Dask scheduler, to spread the records over its workers.

    Returns:
        An array with the dimension "record", then those given of measure, r_unit, m, r, n, r_f, n_f, c, N and scale.
        Its coordinate "reason" says why a value is NaN, and its attributes hold the fixed parameters.

    Examples:
        >>> x = np.random.default_rng(0).normal(800, 40, 300)
        >>> dict(sweep([x, x[::2]], "fuzzyen", r=[0.1, 0.2], n=[1, 2, 3]).sizes)
        {'record': 2, 'r': 2, 'n': 3}
    """
    grid = Grid(dict(measure=measure, r_unit=r_unit, m=m, r=r, n=n, r_f=r_f, n_f=n_f, c=c, N=N, scale=scale))
    if not np.iterable(records):
        raise InputError("records must be a list of series, such as [x].")
    named = dict(records) if isinstance(records, Mapping) else dict(enumerate(records))
    if any(np.isscalar(x) for x in named.values()):
        raise InputError("records must be a list of series. For a single series x, pass [x].")
    longest_ms = check_parameter("longest_ms", longest_ms)
    series = [(f"Record {name!r}", Given(x, f"Record {name!r}", longest_ms)) for name, x in named.items()]
    warn_of_doubts(dict(series), grid.values, longest_ms is not None)
    sources = [partial(centre_of, given.whole) for _, given in series]
    return grid.label(*grid.measure(sources, scheduler=scheduler), list(named))
