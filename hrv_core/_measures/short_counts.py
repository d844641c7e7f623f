"""SampEn's two counts for a short series at one tolerance, where sorting the templates would cost more than it saves.

A word holds which of 64 successive intervals are within the tolerance of one other. Two templates match where the
words of successive intervals, each shifted one place further, all have a bit.
"""

from typing import Any

import numpy as np
from numba import types

from hrv_core._base import Floats, Ints, helper, intrinsic, kernel


@intrinsic
def _popcount(typing_context: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda context, builder, signature, args: builder.ctpop(args[0])


@helper
def _rank(x: Floats, order: Ints, limit: float, ranks: Ints, lows: Ints, highs: Ints) -> int:
    """Fill in each interval's rank, and each rank's half-open range of ranks within the limit. Return their number."""
    u = np.uint64  # unsigned indices spare Numba's test for negative ones
    levels = np.empty(x.size + 1)
    top, last = u(0), x[order[0]]
    for i in range(x.size):  # neither loop branches, since the processor could not guess which way
        value = x[u(order[i])]
        top += u(value != last)
        levels[top] = last = value
        ranks[u(order[i])] = top
    levels[top + u(1)] = np.nan
    low = high = u(0)
    while low <= top:
        highs[low], lows[high] = high, low
        within = levels[high] - levels[low] <= limit
        high += u(within)
        low += u(not within)
    return int(top) + 1


@kernel
def count_pairs(x: Floats, order: Ints, m: int, limit: float) -> tuple[int, int]:
    """The ordered pairs that match at lengths m and m + 1, given `order = argsort(x)`."""
    u = np.uint64
    size, count = x.size, x.size - m
    ranks, lows, highs = np.empty(size, np.uint32), np.empty(size + 1, np.uint32), np.empty(size, np.uint32)
    near, words, runs = np.empty(size + 1, np.uint64), np.empty(size, np.uint64), np.empty(size, np.uint64)
    n_levels = _rank(x, order, limit, ranks, lows, highs)
    b = a = -count  # no template counts as its own match
    for begin in range(0, count, 64 - m):
        end = min(begin + 64 - m, count)
        for rank in range(n_levels + 1):
            near[rank] = 0
        for j in range(begin, end + m):  # each interval's bit turns on at one rank, and off at another
            near[lows[ranks[j]]] ^= u(1) << u(j - begin)
            near[highs[ranks[j]]] ^= u(1) << u(j - begin)
        word = u(0)
        for rank in range(n_levels):
            near[rank] = word = word ^ near[rank]
        for i in range(end + m):
            words[i] = near[ranks[i]]
        starts = (u(1) << u(end - begin)) - u(1)
        for i in range(end):
            runs[i] = words[i] & starts
        for k in range(1, m):
            for i in range(end):
                runs[i] &= words[u(i) + u(k)] >> u(k)
        for i in range(end):
            both_ways = i < begin  # the pairs within this word come in both orders anyway
            b += _popcount(runs[i]) << both_ways
            a += _popcount(runs[i] & (words[u(i) + u(m)] >> u(m))) << both_ways
    return b, a
