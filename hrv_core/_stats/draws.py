"""Random draws. Each stop of a slider asks for the same ones, which take longer to draw than to use."""

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, Concatenate, NamedTuple, ParamSpec

import numpy as np

from hrv_core._base import Cache, Floats, Ints

P = ParamSpec("P")
_Draw = Callable[Concatenate[np.random.Generator, P], Ints]

_kept = Cache(max_bytes=6_000_000)  # they depend on seeds and sizes, and on nobody's data


class _Drawn(NamedTuple):
    numbers: Ints
    state: Mapping[str, Any]  # of the generator afterwards

    @property
    def nbytes(self) -> int:
        return self.numbers.nbytes


def _remembered(draw: _Draw[P]) -> _Draw[P]:
    """For a draw of whole numbers from 0 up. The generator moves on as if it had drawn them."""

    @wraps(draw)
    def remembered(rng: np.random.Generator, /, *sizes: P.args, **named: P.kwargs) -> Ints:
        def compute() -> _Drawn:
            numbers = draw(rng, *sizes, **named)
            return _Drawn(numbers.astype(np.min_scalar_type(numbers.max(initial=0))), rng.bit_generator.state)

        drawn = _kept.get((draw, repr(rng.bit_generator.state), sizes, *named.items()), compute)
        rng.bit_generator.state = drawn.state
        return drawn.numbers.astype(np.intp)

    return remembered


@_remembered
def shuffles(rng: np.random.Generator, count: int, records: int, block: int = 0) -> Ints:
    """Orders of the records, as (resample, record). With a `block`, each run of so many is shuffled within itself."""
    runs = np.arange(records).reshape(-1, block or records)
    return rng.permuted(np.tile(runs, (count, 1, 1)), axis=2).reshape(count, records)


@_remembered
def integers(rng: np.random.Generator, below: int, shape: tuple[int, int]) -> Ints:
    return rng.integers(below, size=shape)


@_remembered
def copies(rng: np.random.Generator, count: int, records: int) -> Ints:
    """How often each record is drawn with replacement, as (resample, record)."""
    draws = rng.integers(records, size=(count, records)) + records * np.arange(count)[:, None]
    return np.bincount(draws.ravel(), minlength=draws.size).reshape(draws.shape)


def signs(rng: np.random.Generator, count: int, records: int) -> Floats:
    return 2.0 * integers(rng, 2, (count, records)) - 1
