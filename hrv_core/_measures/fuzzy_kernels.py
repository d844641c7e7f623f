"""Kernels for the sum of exp(-c·(d/r)^n) over all pairs of templates.

The sum depends on the pairs only through the distribution of their distance d. One pass collects it in bins 1/128
of an octave wide, each with four moments. Two Gauss nodes then stand for a bin, so any (r, n, c) costs a short dot
product, which also estimates its own error. `direct_sum` adds up one cell pair by pair instead.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from hrv_core._base import Floats, intrinsic, kernel, vector_helper, vector_kernel

# Sums are scaled by e^LOG_SCALE, so that memberships near the smallest float keep their precision.
LOG_SCALE = 600.0

_SHIFT = 52 - 7  # a bin is a float's exponent and top 7 mantissa bits
_OCTAVES = 48
_TILE = 512
_RUN = 32  # nodes are taken so many at a time, since a loop's last few turns would not be vectorised
_NEGLIGIBLE_U = 60.0  # a trillion pairs with e^-60 of the nearest pair's membership add nothing
_LN2 = math.log(2)
_EXP_SERIES = tuple(1 / math.factorial(k) for k in range(11, -1, -1))
_EXP2_SERIES = tuple(_LN2**k / math.factorial(k) for k in range(8, -1, -1))
_LOG_SERIES = tuple(2 / k for k in range(19, 0, -2))


@intrinsic
def _bits(typing_context: Any, value: Any) -> Any:
    return types.int64(types.float64), lambda context, builder, sig, args: builder.bitcast(args[0], ir.IntType(64))


@intrinsic
def _float(typing_context: Any, bits: Any) -> Any:
    return types.float64(types.int64), lambda context, builder, sig, args: builder.bitcast(args[0], ir.DoubleType())


@intrinsic
def _add_moments(typing_context: Any, moments: Any, offset: Any, weight: Any, value: Any) -> Any:
    """`moments.flat[offset:offset + 4] += weight * value ** arange(4)` as one vector, which Numba would not emit."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        vector, lane = ir.VectorType(ir.DoubleType(), 4), ir.IntType(32)
        ones = ir.Constant(vector, [1.0] * 4)

        def spread(scalar: Any, lanes: list[int]) -> Any:
            source = builder.insert_element(ones, scalar, ir.Constant(lane, 0))
            return builder.shuffle_vector(source, ones, ir.Constant(ir.VectorType(lane, 4), lanes))

        square = builder.fmul(args[3], args[3])
        powers = builder.fmul(spread(args[3], [4, 0, 6, 0]), spread(square, [4, 5, 0, 0]))
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        target = builder.bitcast(builder.gep(data, [args[1]]), vector.as_pointer())
        term = builder.fmul(powers, spread(args[2], [0, 0, 0, 0]), flags=("contract",))
        builder.store(builder.fadd(builder.load(target, align=8), term, flags=("contract",)), target, align=8)

    return types.void(moments, types.int64, types.float64, types.float64), generate


@vector_helper
def _exp(x: float) -> float:
    """e^x to 1e-13, saturating at e^±700. Unlike `math.exp`, it vectorises."""
    x = min(max(x, -700.0), 700.0)
    k = np.floor(x * (1 / _LN2) + 0.5)
    x -= k * _LN2
    c = _EXP_SERIES
    series = ((((c[0] * x + c[1]) * x + c[2]) * x + c[3]) * x + c[4]) * x + c[5]
    series = (((((series * x + c[6]) * x + c[7]) * x + c[8]) * x + c[9]) * x + c[10]) * x + c[11]
    return series * _float((np.int64(np.int32(k)) + 1023) << 52)


@vector_helper
def _scaled_membership(u: float) -> float:
    """e^(LOG_SCALE - u) for u ≥ 0, to 3e-10 and in fewer steps than `_exp`."""
    x = (LOG_SCALE - (u if u < 1300 else 1300.0)) * (1 / _LN2)
    k = np.rint(x)
    x -= k
    c = _EXP2_SERIES
    series = (((((((c[0] * x + c[1]) * x + c[2]) * x + c[3]) * x + c[4]) * x + c[5]) * x + c[6]) * x + c[7]) * x + c[8]
    return series * _float(_bits(k + (2.0**52 + 1023)) << 52)


@vector_helper
def _log(x: float) -> float:
    """ln(x) for a positive x. Unlike `math.log`, it vectorises."""
    exponent = (_bits(x) - _bits(math.sqrt(0.5))) >> 52
    mantissa = _float(_bits(x) - (exponent << 52))
    s = (mantissa - 1) / (mantissa + 1)
    z, c = s * s, _LOG_SERIES
    series = (((c[0] * z + c[1]) * z + c[2]) * z + c[3]) * z + c[4]
    series = ((((series * z + c[5]) * z + c[6]) * z + c[7]) * z + c[8]) * z + c[9]
    return float(np.int32(exponent)) * _LN2 + s * series


@vector_helper
def _distances(templates: Floats, i: int, begin: int, end: int, out: Floats) -> None:
    """Chebyshev distances from template i to templates `begin` to `end`."""
    u = np.uint64  # unsigned indices spare Numba's test for negative ones, which would stop vectorisation
    last = templates.shape[0] - 1
    for k in range(0, last + 1, 3):  # three positions a pass; one taken twice does no harm
        k1, k2 = min(k + 1, last), min(k + 2, last)
        own0, own1, own2 = templates[k, i], templates[k1, i], templates[k2, i]
        for j in range(u(end - begin)):
            at = u(begin) + u(j)
            d = max(abs(templates[k, at] - own0), abs(templates[k1, at] - own1), abs(templates[k2, at] - own2))
            out[u(j)] = max(d, out[u(j)]) if k else d


@vector_kernel
def bin_distances(templates: Floats, copies: Floats, floor: float, start: int, stop: int) -> Floats:
    """Moments 0 to 3 of the position within each bin, over the pairs i < j with i from `start` to `stop`.

    Bin 0 takes every distance below `floor`, which is a power of two.
    """
    n_bins = _OCTAVES << 7
    moments = np.zeros((n_bins, 4))
    base = (_bits(floor) >> _SHIFT) - 1
    buffer, weights, offsets = np.empty(_TILE), np.empty(_TILE), np.empty(_TILE, np.int64)
    for tile in range(start + 1, copies.size, _TILE):
        end = min(tile + _TILE, copies.size)
        for i in range(start, min(stop, end - 1)):
            begin = max(tile, i + 1)
            _distances(templates, i, begin, end, buffer)
            own = copies[i]
            for j in range(end - begin):
                bits = _bits(buffer[j])
                offsets[j] = 4 * min(max((bits >> _SHIFT) - base, 0), n_bins - 1)
                buffer[j] = _float(((bits & ((1 << _SHIFT) - 1)) << 7) | _bits(1.0)) - 1.0
                weights[j] = own * copies[np.uint64(begin + j)]
            for j in range(end - begin):
                _add_moments(moments, offsets[j], weights[j], buffer[j])
    return moments


@kernel
def gauss_nodes(moments: Floats, floor: float) -> Floats:
    """Rows of distance (ascending), weight and error factor that stand for bins 1 and up.

    Two nodes match a bin's four moments, which leaves an error of at most count·variance·width²·f''''/96.
    """
    nodes = np.empty((2 * moments.shape[0], 3))
    base = (_bits(floor) >> _SHIFT) - 1
    used = 0
    for index in range(1, moments.shape[0]):
        weight = moments[index, 0]
        if weight == 0:
            continue
        edge = _float((base + index) << _SHIFT)
        width = _float((base + index + 1) << _SHIFT) - edge
        mean = moments[index, 1] / weight
        variance = moments[index, 2] / weight - mean * mean
        if variance < 1e-9:  # one distance, give or take rounding
            nodes[used, 0], nodes[used, 1], nodes[used, 2] = edge + mean * width, weight, 0.0
            used += 1
            continue
        skew = (moments[index, 3] / weight - mean * (3 * variance + mean * mean)) / (2 * variance)
        reach = math.sqrt(skew * skew + variance)
        for side in (-1.0, 1.0):
            nodes[used, 0] = edge + (mean + skew + side * reach) * width
            nodes[used, 1] = weight * (reach - side * skew) / (2 * reach)
            nodes[used, 2] = variance * (width / edge) ** 4 / 96
            used += 1
    rows = np.empty((3, used))
    for row in range(3):
        for j in range(used):
            rows[row, j] = nodes[j, row]
    return rows


@vector_kernel
def node_sums(
    nodes: Floats, ties: float, tie_size: float, moved: float, cells: Floats, r_unit: float, unit: float
) -> Floats:
    """Per cell (n, c, r/r_unit), the scaled sum of memberships and an estimate of its relative error.

    `ties` pairs count as distance 0 although they may be `tie_size` apart, and merging shifted the other distances
    by up to 2·`moved`. Cells of equal n share their powers when they are adjacent. Distances are taken
    in a `unit` near their own size, which keeps those powers in range.
    """
    used = nodes.shape[1]
    size = (used + _RUN - 1) // _RUN * _RUN
    out = np.empty((2, cells.shape[0]))
    log_d, powers, shifts = np.empty(size), np.empty(size), np.empty(size)
    weights, factors = np.empty(size), np.empty(size)
    for j in range(used):
        log_d[j], shifts[j] = _log(nodes[0, j] / unit), 2 * moved / nodes[0, j]
        weights[j], factors[j] = nodes[1, j], nodes[2, j]
    for j in range(used, size):
        log_d[j], shifts[j], weights[j], factors[j] = log_d[used - 1], 0.0, 0.0, 0.0
    scale = math.exp(LOG_SCALE)
    for cell in range(cells.shape[0]):
        n, c, r = cells[cell, 0], cells[cell, 1], cells[cell, 2] * (r_unit / unit)
        if cell == 0 or n != cells[cell - 1, 0]:
            for j in range(size):
                powers[j] = _exp(n * log_d[j])
        factor = c * r**-n
        # d⁴·f''''/f is a polynomial in u = c·(d/r)^n with these coefficients.
        n2, n3 = n * (n - 1), n * (n - 1) * (n - 2)
        p1, p2, p3, p4 = -n3 * (n - 3), 4 * n * n3 + 3 * n2 * n2, -6 * n * n * n2, n * n * n * n
        total, error = ties * scale, 0.0
        end, negligible = 0, _NEGLIGIBLE_U + (0.0 if ties else powers[0] * factor)
        while end < size and not powers[end] * factor > negligible:
            end += _RUN
        for j in range(end):
            u = min(powers[j] * factor, 1300.0)
            term = weights[j] * _exp(LOG_SCALE - u)
            total += term
            error += term * u * (factors[j] * abs(((p4 * u + p3) * u + p2) * u + p1) + n * shifts[j])
        if tie_size:
            error += ties * scale * min(1.0, factor * (tie_size / unit) ** n)
        # The estimate needs a membership that changes slowly across the bins that carry the sum.
        steep = n > 16 or (ties == 0 and n * factor * powers[0] > 128)
        out[0, cell], out[1, cell] = total, math.inf if steep else error / total
    return out


@vector_helper
def _raise(buffer: Floats, size: int, n: float, r: float) -> None:
    """Replace distances d by (d/r)^n. Two short loops run faster than one long one."""
    for j in range(size):
        buffer[j] = n * _log(buffer[j] / r)
    for j in range(size):
        buffer[j] = _exp(buffer[j])


@vector_kernel
def direct_sum(
    templates: Floats, copies: Floats, n: float, c: float, r: float, reach: float, start: int, stop: int
) -> float:
    """The scaled sum of memberships over the pairs i < j with i from `start` to `stop`.

    The templates are sorted by their first value. Pairs that differ there by more than `reach` may be left out.
    """
    buffer, total = np.empty(_TILE), 0.0
    # The usual exponents need no logarithm. Far from 1, the factor would overflow.
    factor = c * r**-n
    whole = int(n) if (n == 1 or n == 2 or n == 3 or n == 4) and 1e-100 < factor < 1e100 else 0
    for tile in range(start + 1, copies.size, _TILE):
        end = min(tile + _TILE, copies.size)
        while start < stop and templates[0, tile] - templates[0, start] > reach:
            start += 1
        for i in range(start, min(stop, end - 1)):
            begin = max(tile, i + 1)
            _distances(templates, i, begin, end, buffer)
            if not whole:
                _raise(buffer, end - begin, n, r)
            elif whole > 2:
                for j in range(end - begin):
                    buffer[j] *= buffer[j] * buffer[j] * (buffer[j] if whole == 4 else 1.0)
            row, times = 0.0, factor if whole else c
            for j in range(end - begin):
                u = times * buffer[j] * (buffer[j] if whole == 2 else 1.0)
                row += copies[np.uint64(begin + j)] * _scaled_membership(u)
            total += copies[i] * row
    return total
