"""CART with cross-validated pruning, inside a leave-one-out loop, as in Lau et al. 2006.

scikit-learn grows the trees. It prunes by impurity and would have to grow again for each strength, so pruning by
misclassification, for all strengths at once, is done here.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hrv_core._base import Bools, Floats, Ints, one_at_a_time

_FOLDS = 10
# The misclassified subjects that a further leaf must save, from the strictest down.
_PENALTIES = np.array([np.inf, 48, 32, 24, 16, 12, 8, 6, 5, 4, 3, 2.5, 2, 1.5, 1, 0.67, 0.5, 0.33, 0]) + 1e-6


class Node(NamedTuple):
    """A leaf has no branches. `counts` are the subjects of each class that reach the node."""

    counts: tuple[int, int]
    feature: int = -1
    threshold: float = np.nan
    branches: tuple["Node", ...] = ()

    @property
    def shape(self) -> tuple[Any, ...]:
        """What two trees share if they are the same but for their thresholds."""
        return (self.feature, *(branch.shape for branch in self.branches))


class _Grown:
    def __init__(self, x: Floats, y: Bools, prior: float, rng: np.random.Generator) -> None:
        with one_at_a_time:
            from sklearn import config_context
            from sklearn.tree import DecisionTreeClassifier

        # Weights restore the cohort's class shares. Otherwise leaving one out tips each tie against that one.
        self.weights = y.size * np.array([1 - prior, prior]) / np.maximum(np.bincount(y, minlength=2), 1)
        model = DecisionTreeClassifier(random_state=int(rng.integers(2**31)))
        with config_context(skip_parameter_validation=True):
            self.tree = model.fit(x, y, self.weights[y.astype(int)], check_input=False).tree_
        shares = np.zeros((self.tree.node_count, 2))
        shares[:, model.classes_.astype(int)] = self.tree.value[:, 0]
        self.mass = shares * self.tree.weighted_n_node_samples[:, None]
        self.verdict = self.mass[:, 1] - self.mass[:, 0] + rng.choice([-1e-9, 1e-9]) > 0
        self.left, self.right = self.tree.children_left, self.tree.children_right

        cost = self.mass.min(axis=1, keepdims=True) + _PENALTIES
        self.is_leaf = np.ones(cost.shape, bool)  # as (node, penalty)
        for node in np.flatnonzero(self.left >= 0)[::-1]:  # children come after their parent
            split = cost[self.left[node]] + cost[self.right[node]]
            self.is_leaf[node] = cost[node] <= split
            cost[node] = np.minimum(cost[node], split)

    def predict(self, x: Floats) -> Bools:
        """As (subject, penalty)."""
        verdicts = np.repeat(self.verdict[:, None], _PENALTIES.size, axis=1)
        settled = self.is_leaf.copy()
        for node in np.flatnonzero(self.left >= 0):
            for child in (self.left[node], self.right[node]):
                verdicts[child] = np.where(settled[node], verdicts[node], verdicts[child])
                settled[child] |= settled[node]
        return verdicts[self.tree.apply(x)]

    def pruned(self, penalty: int, node: int = 0) -> Node:
        low, high = (round(count) for count in self.mass[node] / self.weights)
        if self.is_leaf[node, penalty]:
            return Node((low, high))
        branches = self.pruned(penalty, self.left[node]), self.pruned(penalty, self.right[node])
        return Node((low, high), int(self.tree.feature[node]), float(self.tree.threshold[node]), branches)


def _folds(y: Bools, rng: np.random.Generator) -> Ints:
    order = rng.permutation(y.size)
    folds = np.empty(y.size, int)
    folds[order[np.argsort(y[order], kind="stable")]] = np.arange(y.size) % _FOLDS
    return folds


def _fit(x: Floats, y: Bools, prior: float, rng: np.random.Generator) -> tuple[_Grown, int]:
    """A tree and the strictest penalty among those with the fewest errors in ten-fold cross-validation."""
    folds, errors = _folds(y, rng), np.zeros(_PENALTIES.size)
    for fold in np.unique(folds):
        held = folds == fold
        errors += (_Grown(x[~held], y[~held], prior, rng).predict(x[held]) != y[held, None]).sum(axis=0)
    return _Grown(x, y, prior, rng), int(errors.argmin())


@dataclass(frozen=True)
class Validation:
    rate: float
    balanced_accuracy: float
    tree: Node  # of the most frequent shape, the one with the median first threshold
    recurred: int
    nbytes: int = 2000


def leave_one_out(values: Floats, y: Bools, seed: int, progress: Callable[[float], None]) -> Validation:
    """For values as (subject, measure). The subject left out takes no part in growing or pruning."""
    x, rng = np.ascontiguousarray(values, dtype=np.float32), np.random.default_rng(seed)
    right, trees = np.empty(y.size, bool), []
    for subject in range(y.size):
        progress(subject / y.size)
        others = np.arange(y.size) != subject
        grown, penalty = _fit(x[others], y[others], float(y.mean()), rng)
        right[subject] = grown.predict(x[[subject]])[0, penalty] == y[subject]
        trees.append(grown.pruned(penalty))
    shape, recurred = Counter(tree.shape for tree in trees).most_common(1)[0]
    alike = sorted((tree for tree in trees if tree.shape == shape), key=lambda tree: tree.threshold)
    return Validation(
        float(right.mean()), float(right[y].mean() + right[~y].mean()) / 2, alike[recurred // 2], recurred
    )
