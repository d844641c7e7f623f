"""A rough estimate of the time that a grid takes, good to a factor of about three on a current processor."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from hrv_core._base import CORES, Floats
from hrv_core._measures import MEASURES, Grid

_WINDOW_S = 1e-4
_SORT_S, _LOOKUP_S, _WORD_S = 6e-8, 2e-8, 3e-12  # an interval; a template; a pair
_PAIR_S, _NODES_S = 1.5e-9, 4e-6  # a pair; a cell
_DIRECT_SHARE, _DIRECT_FROM = 0.4, 30_000  # of that, for each cell that is summed alone; from so many templates
_PLAIN_S = {"compression": 3e-7, "time": 3e-8, "spectral": 2e-7, "poincare": 3e-8, "dfa": 1e-7}  # an interval
_STEEP = 16  # above this n, fuzzy measures sum every cell alone


def _fuzzy_seconds(templates: Floats, exponents: Floats) -> float:
    """For windows with so many distinct templates, and a cell for each exponent."""
    binned = 1 + _DIRECT_SHARE * np.count_nonzero(exponents > _STEEP)
    direct = _DIRECT_SHARE * np.where(np.isin(exponents, (1, 2, 3, 4)) | (exponents > _STEEP), 1, 3).sum()
    passes = np.where(templates < _DIRECT_FROM, binned, min(binned, direct))
    return float(np.sum(passes * templates**2 / 2)) * _PAIR_S


def grid_seconds(grid: Grid, sizes: Sequence[int], resolutions_ms: Sequence[float]) -> float:
    total, cells, size = 0.0, grid.cells, np.array(sizes, dtype=np.float64)
    resolution = np.maximum(resolutions_ms, 1e-3)
    measures = [MEASURES[name] for name in grid.values["measure"]]
    terms = []
    if any(measure.family == "fuzzy" for measure in measures):
        terms.append(cells.local_term.rows)
    if any("n_f" in measure.parameters for measure in measures):
        terms.append(cells.global_term.rows)
    for length in grid.values["N"]:
        beats = size if length is None else np.where(size >= length, length, 0)
        total += _WINDOW_S * size.size + beats.sum() * sum(_PLAIN_S.get(measure.family, 0) for measure in measures)
        for m, scale in product(grid.values["m"], grid.values["scale"]):
            n, step = beats // scale, resolution / scale  # means fall between the samples
            if scale > 1:
                total += _WINDOW_S * size.size * len(measures)

            def distinct(dimensions: int, n: np.ndarray = n, step: np.ndarray = step) -> np.ndarray:
                """Of n templates, about so many differ: coarse sampling makes most of a day's equal."""
                return 1 / (1 / np.maximum(n, 1) + 1 / ((900 / step) * (130 / step) ** (dimensions - 1)))

            if any(measure.counts_matches for measure in measures):
                tolerances = np.minimum(len(cells.tolerances.rows), 1 + 40 / step)
                # Many distinct values outgrow the processor's cache.
                pair_s = _WORD_S * m * np.where(step < 0.5, 4, 0.7)
                total += (n * _SORT_S + tolerances * distinct(m + 1) * (_LOOKUP_S + n * pair_s)).sum()
            for level, rows in enumerate(terms):  # removing the mean takes one dimension away
                templates = np.concatenate([distinct(m - 1 + level), distinct(m + level)])
                total += _fuzzy_seconds(templates, rows[:, 0]) + _NODES_S * len(rows) * n.size
    return float(total) / CORES
