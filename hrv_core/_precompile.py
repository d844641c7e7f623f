"""Run as a program, this fills Numba's disk cache with every kernel, in the order in which the pages need them.

It prints a line after each step. So it ends by itself, on a broken pipe, if the process that started it is gone.
"""

import sys
from collections.abc import Iterator

import numpy as np

from hrv_core._base import drop_outdated_code
from hrv_core._files import decode_annotations
from hrv_core._measures import entropy, nearest_distances


def steps() -> Iterator[str]:
    """Call each kernel as the pages do. Start's come last, since the server is compiling those itself."""
    x = 800 + 40 * np.sin(np.arange(200.0) ** 2)
    decode_annotations("An empty file", bytes(2))
    yield "annotations"
    for measure in ("fuzzymen", "dfa_alpha1", "hf", "apen"):
        entropy(x.round(), measure)
        yield measure
    nearest_distances(x, 3, 1)
    yield "neighbours"
    entropy(x, "fuzzyen")
    yield "unsampled intervals"
    entropy(x, "sampen")
    entropy(x, "fuzzyen", n=20)
    yield "single cells"


if __name__ == "__main__":
    sys.modules["scipy"] = None  # type: ignore[assignment]  # Numba would load its BLAS, which no kernel uses
    drop_outdated_code()
    for step in steps():
        print(step, flush=True)
