"""Kernels that count matching templates exactly, 64 pairs to a machine word.

Values are replaced by their ranks and the templates are sorted. Those that match a template in the first position
are then one run of columns. For each later position, a table of cumulative bitsets gives the columns within any
range of ranks by one XOR. Equal templates are looked up once, and tables cover one block of columns at a time.
"""

from typing import Any

import numpy as np
from numba import types

from hrv_core._base import Floats, Ints, helper, intrinsic, kernel

BLOCK = 2048

# Columns of the result of `match_sums`.
LOG_B, LOG_A, LOG_Q, PAIRS_B, PAIRS_A = range(5)


@intrinsic
def _popcount(typing_context: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda context, builder, signature, args: builder.ctpop(args[0])


@kernel
def sort_templates(x: Floats, order: Ints, m: int) -> tuple[Floats, Ints, Ints, Ints]:
    """Rank the values, given `order = argsort(x)`, and sort the templates.

    Returns the distinct values; the ranks as (position, column); the first column of each rank at position 0; and
    the first column of each distinct template, closed by the number of columns. The last template has no position
    m, and gets a rank there that matches nothing.
    """
    size = x.size
    ranks = np.empty(size + 1, np.int32)
    levels = np.empty(size)
    n_levels = 0
    for i in range(size):
        if i == 0 or x[order[i]] != levels[n_levels - 1]:
            levels[n_levels] = x[order[i]]
            n_levels += 1
        ranks[order[i]] = n_levels - 1
    ranks[size] = n_levels

    count = size - m + 1
    starts = np.empty(count, np.int32)
    spare = np.empty(count, np.int32)
    first = np.empty(n_levels + 3, np.int32)
    for i in range(count):
        starts[i] = i
    for k in range(m, -1, -1):  # radix sort
        first[:] = 0
        for i in range(count):
            first[ranks[i + k] + 2] += 1
        for level in range(n_levels + 1):
            first[level + 2] += first[level + 1]
        for i in range(count):
            slot = ranks[starts[i] + k] + 1
            spare[first[slot]] = starts[i]
            first[slot] += 1
        starts, spare = spare, starts

    columns = np.empty((m + 1, count), np.int32)
    heads = np.empty(count + 1, np.int32)
    n_heads = 0
    for i in range(count):
        new = i == 0
        for k in range(m + 1):
            columns[k, i] = ranks[starts[i] + k]
            new |= i > 0 and columns[k, i] != columns[k, i - 1]
        heads[n_heads] = i
        n_heads += new
    heads[n_heads] = count
    return levels[:n_levels], columns, first, heads[: n_heads + 1]


@helper
def _rank_ranges(levels: Floats, limits: Floats) -> tuple[Ints, Ints]:
    """Per limit and rank, the half-open range of ranks within the limit; and per limit, the first equivalent one."""
    n_levels = levels.size
    ranges = np.zeros((limits.size, n_levels + 1, 2), np.uint32)
    same_as = np.empty(limits.size, np.int32)
    for t in range(limits.size):
        low = high = 0
        same = t > 0
        for level in range(n_levels):
            while levels[level] - levels[low] > limits[t]:
                low += 1
            while high < n_levels and levels[high] - levels[level] <= limits[t]:
                high += 1
            ranges[t, level, 0] = low
            ranges[t, level, 1] = high
            same = same and ranges[t - 1, level, 1] == high
        same_as[t] = same_as[t - 1] if same else t
    return ranges, same_as


@helper
def _fill_tables(columns: Ints, begin: int, end: int, words: int, rows: Ints, tables: Ints) -> None:
    """Make `tables[rows[k, rank]:][:words]` the bitset of this block's columns below `rank` at position k + 1."""
    cursor = 0
    for k in range(rows.shape[0]):
        row = rows[k]
        row[:] = 0
        for j in range(begin, end):
            row[columns[k + 1, j] + 1] = 1
        origin = cursor
        for rank in range(row.size):  # ranks absent from the block share a row
            cursor += row[rank] * words
            row[rank] = cursor
        cursor += words
        table = tables[origin:cursor]
        table[:] = 0
        for j in range(end - begin):
            tables[row[columns[k + 1, begin + j] + 1] + (j >> 6)] |= np.uint64(1) << np.uint64(j & 63)
        for at in range(0, table.size - words, words):
            below, above = table[at : at + words], table[at + words : at + 2 * words]
            for w in range(words):
                above[w] |= below[w]


@helper
def _count_block(
    columns: Ints, first: Ints, heads: Ints, begin: int, end: int, ranges: Ints, rows: Ints, tables: Ints, counts: Ints
) -> None:
    """Add each distinct template's matches in one block of columns, at lengths m and m + 1."""
    m = rows.shape[0]
    u = np.uint64  # unsigned indices spare Numba's test for negative ones
    ones = ~u(0)
    middle = np.empty((m, 2), np.uint64)
    for q in range(heads.size - 1):
        column = u(heads[q])
        rank = u(columns[0, column])
        start = max(first[ranges[rank, 0]], begin) - begin
        stop = min(first[ranges[rank, 1]], end) - begin
        if start >= stop:
            continue
        rank = u(columns[m, column])
        low_a, high_a = u(rows[m - 1, ranges[rank, 0]]), u(rows[m - 1, ranges[rank, 1]])
        last = u((stop - 1) >> 6)
        word = ones << u(start & 63)
        tail = ones >> u(-stop & 63)
        b = a = 0
        w = u(start >> 6)
        if m == 2:  # the usual length, worth a loop without an inner one
            rank = u(columns[1, column])
            low_b, high_b = u(rows[0, ranges[rank, 0]]), u(rows[0, ranges[rank, 1]])
            while w <= last:
                word &= (tables[low_b + w] ^ tables[high_b + w]) & (tail if w == last else ones)
                b += _popcount(word)
                a += _popcount(word & (tables[low_a + w] ^ tables[high_a + w]))
                word = ones
                w += u(1)
        else:
            for k in range(m - 1):
                rank = u(columns[k + 1, column])
                middle[k, 0], middle[k, 1] = rows[k, ranges[rank, 0]], rows[k, ranges[rank, 1]]
            while w <= last:
                word &= tail if w == last else ones
                for k in range(m - 1):
                    word &= tables[middle[k, 0] + w] ^ tables[middle[k, 1] + w]
                b += _popcount(word)
                a += _popcount(word & (tables[low_a + w] ^ tables[high_a + w]))
                word = ones
                w += u(1)
        counts[q, 0] += b
        counts[q, 1] += a


@kernel
def match_sums(levels: Floats, columns: Ints, first: Ints, heads: Ints, limits: Floats, logs: Floats) -> Floats:
    """Per limit, the sums that make ApEn, CApEn and SampEn, over the distinct templates in `heads`.

    `logs[i]` is ln(i + 1). Sums over consecutive slices of `heads` add up to those of the whole.
    """
    m, count = columns.shape[0] - 1, columns.shape[1]
    ranges, same_as = _rank_ranges(levels, limits)
    counts = np.zeros((limits.size, heads.size - 1, 2), np.int32)
    words = (min(count, BLOCK) + 63) >> 6
    rows = np.empty((m, levels.size + 2), np.int32)
    tables = np.empty(m * (min(levels.size, BLOCK) + 2) * words, np.uint64)

    lowest, highest = count, 0
    for t in range(limits.size):
        lowest = min(lowest, first[ranges[t, columns[0, heads[0]], 0]])
        highest = max(highest, first[ranges[t, columns[0, heads[-2]], 1]])
    for begin in range(lowest, highest, BLOCK):
        end = min(begin + BLOCK, highest)
        _fill_tables(columns, begin, end, words, rows, tables)
        for t in range(limits.size):
            if same_as[t] == t:
                _count_block(columns, first, heads, begin, end, ranges[t], rows, tables, counts[t])

    sums = np.empty((limits.size, 5))
    for t in range(limits.size):
        if same_as[t] != t:
            for part in range(5):
                sums[t, part] = sums[same_as[t], part]
            continue
        log_b = log_a = log_q = 0.0
        pairs_b = pairs_a = 0
        for q in range(heads.size - 1):
            copies = heads[q + 1] - heads[q]
            b, a = counts[t, q, 0], counts[t, q, 1]
            log_b += copies * logs[b - 1]
            if a == 0:  # the last template: SampEn leaves it out, so take back the others' matches with it
                pairs_b -= b - 1
                continue
            log_a += copies * logs[a - 1]
            log_q += copies * (logs[count - 1] if a == 1 else logs[b - 1] - logs[a - 1])
            pairs_b += copies * (b - 1)
            pairs_a += copies * (a - 1)
        sums[t, LOG_B], sums[t, LOG_A], sums[t, LOG_Q] = log_b, log_a, log_q
        sums[t, PAIRS_B], sums[t, PAIRS_A] = pairs_b, pairs_a
    return sums
