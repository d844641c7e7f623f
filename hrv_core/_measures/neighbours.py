"""How far templates lie from their nearest neighbours."""

import numpy as np

from hrv_core._base import Floats, Ints, vector_kernel


@vector_kernel
def _nearest(x: Floats, length: int, distances: Floats, as_integers: Ints, nearest: Ints) -> None:
    """`as_integers` and `nearest` are views of floats, which have the same order. Their minimum vectorises."""
    count = distances.size
    for probe in range(nearest.size):
        i = probe * count // nearest.size
        for k in range(length):
            value, others = x[i + k], x[k : k + count]
            for j in range(count):
                distance = abs(others[j] - value)
                distances[j] = distance if k == 0 or distance > distances[j] else distances[j]
        distances[i] = np.inf
        least = as_integers[i]
        for j in range(count):
            least = min(least, as_integers[j])
        nearest[probe] = least


def nearest_distances(x: Floats, length: int, probes: int) -> Floats:
    """For evenly spaced templates, the distance to the nearest other one, in rising order."""
    count = x.size - length + 1
    nearest, distances = np.empty(min(probes, count)), np.empty(count)
    _nearest(x, length, distances, distances.view(np.int64), nearest.view(np.int64))
    nearest.sort()  # here, since Numba takes over a second to compile a sort
    return nearest
