"""Merges equal templates, so that the fuzzy measures weigh each distinct pair once."""

import numpy as np

from hrv_core._base import Floats, kernel


@kernel
def distinct_templates(x: Floats, count: int, length: int, centred: bool, grain: float) -> tuple[Floats, Floats, float]:
    """Merge those of the first `count` templates that are equal when rounded to `grain`, or exactly if that is 0.

    Returns them as (position, template), their numbers of copies, and the most that merging moved a value.
    """
    size = 4
    while size < 2 * count:
        size *= 2
    slots = np.empty(size, np.int32)
    slots[:] = -1
    found, keys = np.empty((count + 1, length)), np.empty((count + 1, length))
    copies = np.empty(count)
    n_found, moved = 0, 0.0
    for i in range(count):
        mean = 0.0
        if centred:
            for k in range(length):
                mean += x[i + k]
            mean /= length
        code = np.uint64(0)
        for k in range(length):
            value = found[n_found, k] = x[i + k] - mean + 0.0  # makes -0.0 equal 0.0, bit for bit
            key = keys[n_found, k] = np.floor(value / grain + 0.5) if grain else value
            code = (code ^ np.float64(key).view(np.uint64)) * np.uint64(0x9E3779B97F4A7C15)
            code ^= code >> np.uint64(32)
        slot = np.int64((code * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(33)) & (size - 1)
        while slots[slot] >= 0:
            equal = True
            for k in range(length):
                equal &= keys[slots[slot], k] == keys[n_found, k]
            if equal:
                break
            slot = (slot + 1) & (size - 1)
        if slots[slot] < 0:
            slots[slot], copies[n_found] = n_found, 0
            n_found += 1
        else:
            for k in range(length):
                moved = max(moved, abs(found[slots[slot], k] - found[n_found, k]))
        copies[slots[slot]] += 1
    templates = np.empty((length, n_found))
    for k in range(length):
        for j in range(n_found):
            templates[k, j] = found[j, k]
    return templates, copies[:n_found], moved
