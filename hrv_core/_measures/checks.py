"""Checks of a caller's series and parameters."""

import math
from collections.abc import Collection
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hrv_core._base import Floats, InputError
from hrv_core._measures.registry import MEASURES
from hrv_core._measures.tolerance import UNITS

_SEQUENCES = (list, tuple)
_MAX_M = 20
_LARGEST = 1e100  # squares and sums must not overflow


def as_series(x: Any, name: str = "x") -> tuple[Floats, float, float]:
    """A private float copy of `x`, and its extremes. So kernels meet one array type, and `x` cannot change."""
    try:
        given = np.asarray(x)
        if given.dtype.kind not in "iufO":
            raise TypeError
        series = np.array(given, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a series of numbers: intervals in ms.") from None
    if series.ndim != 1:
        raise InputError(f"{name} must be one series of intervals, but its shape is {series.shape}.")
    if isinstance(x, np.ma.MaskedArray):
        series[np.ma.getmaskarray(x)] = np.nan
    if not series.size:
        return series, math.inf, -math.inf
    low, high = series.item(series.argmin()), series.item(series.argmax())  # quicker than min and max
    if not -_LARGEST < low <= high < _LARGEST:
        at = int(np.argmin(np.abs(series) < _LARGEST))
        raise InputError(f"{name} must be finite, but holds {series[at]} at position {at}. Remove or correct it.")
    return series, low, high


def narrow_floats(x: Any) -> NDArray[Any] | None:
    """`x`, which has passed `as_series`, if it is stored as float32 or float16."""
    if isinstance(x, _SEQUENCES) and not (x and isinstance(x[0], np.floating)):
        return None
    given = np.asarray(x)
    if given.dtype.kind == "O":
        given = np.array(given.tolist())
    return given if given.dtype.kind == "f" and given.dtype.itemsize < 8 else None


def _choice(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
    return str(value)


def check_parameter(name: str, value: Any) -> Any:
    """Return one value of a parameter as a plain str, int, float or None."""
    if name == "measure":
        return _choice(name, value, MEASURES)
    if name == "r_unit":
        return _choice(name, value, UNITS)
    if value is None and name in ("N", "r_f", "longest_ms"):
        return None
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, float | int | Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{name} must be a positive, finite number, not {value!r}.")
    number = float(value)
    if name not in ("m", "N", "scale"):
        return number
    if not number.is_integer():
        raise InputError(f"{name} must be a whole number, not {value!r}.")
    if name == "m" and number > _MAX_M:
        raise InputError(f"m must be at most {_MAX_M}, not {value!r}.")
    return int(number)
