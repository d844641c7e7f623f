"""Series that vary as a heart does, with or without a sampling grid."""

import numpy as np

COUNTING, FUZZY = ["apen", "capen", "sampen"], ["fuzzyen", "fuzzymen"]
ENTROPIES = COUNTING + FUZZY


def series(rng, size, step=None):
    x = 800 + rng.normal(0, 15, size) + np.cumsum(rng.normal(0, rng.choice([0, 3, 10]), size))
    x[rng.random(size) < rng.choice([0, 0.02])] *= 1.6
    return np.round(x / step) * step if step else x


CALM = (800 + 25 * np.sin(np.arange(6000) * 1.3) + np.random.default_rng(0).normal(0, 8, 6000)).round()
