"""Which sliders a page has, and where each can stand. The sidebar and the frames both read it here."""

from collections.abc import Sequence
from functools import lru_cache

from hrv_core._measures import parameters_of
from hrv_core._settings import LENGTHS, SYMBOLS, Settings, scale_of
from hrv_core._views.view import Results

Stop = float | None


def sliders_of(results: Results, settings: Settings) -> list[str]:
    if results.own_parameters:
        return []
    used = parameters_of(results.measures(settings))
    if settings.r_f is None:  # it follows r
        used.discard("r_f")
    return [name for name in SYMBOLS if name in used]


def span_with(parameter: str, r_unit: str, values: Sequence[float]) -> tuple[float, float]:
    """A slider widens to take in the values from a link."""
    scale = scale_of(parameter, r_unit)
    return min(scale.low, *values), max(scale.high, *values)


@lru_cache(maxsize=256, typed=True)
def _stops(parameter: str, r_unit: str, value: Stop) -> tuple[Stop, ...]:
    if parameter == "N":
        return (*sorted({length for length in (*LENGTHS, value) if length}), None)
    assert value is not None
    (low, high), step = span_with(parameter, r_unit, [value]), scale_of(parameter, r_unit).step
    steps = range(int((high - low) / step + 1e-9) + 1)
    return tuple(sorted({value, *(round(low + k * step, 9) for k in steps)}))


def stops_of(parameter: str, settings: Settings) -> tuple[Stop, ...]:
    """The values that its slider can take, from left to right. None is the whole recording."""
    return _stops(parameter, settings.r_unit, settings.value_of(parameter))
