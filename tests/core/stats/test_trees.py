"""Decision trees."""

import numpy as np
import pytest

from hrv_core._stats import trees


def test_pruning_finds_the_cheapest_subtree():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(60, 3)).astype("f4")
    y = x[:, 0] + rng.normal(0, 0.8, 60) > 0
    grown = trees._Grown(x, y, y.mean(), rng)

    def subtrees(node):
        """The errors and the leaves of every way to prune."""
        found = {(round(grown.mass[node].min()), 1)}
        if grown.left[node] >= 0:
            found |= {(a + c, b + d) for a, b in subtrees(grown.left[node]) for c, d in subtrees(grown.right[node])}
        return found

    def leaves(node):
        return sum(map(leaves, node.branches)) or 1

    errors = (grown.predict(x) != y[:, None]).sum(axis=0)
    for k, penalty in list(enumerate(trees._PENALTIES))[1:]:
        assert errors[k] + penalty * leaves(grown.pruned(k)) == pytest.approx(
            min(e + penalty * n for e, n in subtrees(0))
        )


def test_trees_find_a_rule_and_score_shuffled_labels_at_chance():
    rng = np.random.default_rng(1)
    x = rng.normal(size=(40, 4))
    y = np.arange(40) < 20
    x[:, 2] += 8 * y
    found = trees.leave_one_out(x, y, 1, lambda share: None)
    assert (found.rate, found.recurred, found.tree.feature, len(found.tree.branches[0].branches)) == (1, 40, 2, 0)
    shuffled = [
        trees.leave_one_out(x, rng.permutation(y), seed, lambda share: None).balanced_accuracy for seed in range(16)
    ]
    assert 0.41 < np.mean(shuffled) < 0.59
