"""Values of two groups over a grid of cells."""

import numpy as np

FIRST = np.arange(45) < 27


def grid(seed, missing=0.1, cells=12):
    rng = np.random.default_rng(seed)
    values = (rng.normal(size=(45, cells)) * (1 + FIRST[:, None]) + FIRST[:, None]).round(1)
    return np.where(rng.random(values.shape) < missing, np.nan, values)
