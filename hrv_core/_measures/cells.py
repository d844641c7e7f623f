"""The combinations of r, n, r_f, n_f and c that one window is measured at."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hrv_core._base import Floats, Ints, digest
from hrv_core._measures.undefined import Reason

# A value for each cell, and a `Reason` for each or for all.
Values = tuple[Floats, Ints | Reason]


class Distinct(NamedTuple):
    """Sorted distinct rows of parameters, the row of each cell, and a cache key."""

    rows: Floats
    of_cell: Ints
    key: bytes


def _distinct(*columns: Floats) -> Distinct:
    rows = np.array(columns).T
    if len(rows) == 1:
        return Distinct(np.ascontiguousarray(rows), np.zeros(1, np.intp), rows.tobytes())
    rows, index = np.unique(rows, axis=0, return_inverse=True)
    return Distinct(np.ascontiguousarray(rows), index.ravel(), digest(rows))


@dataclass(frozen=True, eq=False)
class Cells:
    """Arrays of one length. Each term of a measure is computed once per distinct row of what it depends on."""

    r: Floats
    n: Floats
    r_f: Floats
    n_f: Floats
    c: Floats

    @cached_property
    def tolerances(self) -> Distinct:
        return _distinct(self.r)

    @cached_property
    def local_term(self) -> Distinct:
        return _distinct(self.n, self.c, self.r)

    @cached_property
    def global_term(self) -> Distinct:
        return _distinct(self.n_f, self.c, self.r_f)
