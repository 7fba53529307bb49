"""Gradient-boosted trees. scikit-learn grows them; they are kept and used as plain arrays."""

from typing import NamedTuple

import numpy as np

from rescheduling.punctuality.habits import Reals
from rescheduling.traffic.arrays import NONE, Ints
from rescheduling.traffic.compiled import kernel

_MOST_TREES, _ROWS_PER_TREE = 200, 500


class Trees(NamedTuple):
    roots: Ints
    nodes: Ints  # for each: its feature or NONE, and the next if lower, higher or missing
    values: Reals  # a threshold, or what a leaf adds


def grow(rows: Reals, answers: Reals) -> Trees:
    """For the least absolute error."""
    from sklearn.ensemble import HistGradientBoostingRegressor  # slow to import
    from threadpoolctl import threadpool_limits

    model = HistGradientBoostingRegressor(
        loss="absolute_error",
        learning_rate=0.1,
        max_iter=min(_MOST_TREES, 20 + len(rows) // _ROWS_PER_TREE),
        max_leaf_nodes=48,
        min_samples_leaf=min(150, 1 + len(rows) // 50),
        max_features=0.5,
        early_stopping=False,
        random_state=0,
    )
    # The library counts an exact answer as too low, so where most are exact it would find no split.
    answers = answers + np.random.default_rng(0).random(len(answers), np.float32) - np.float32(0.5)
    # Its threads spin while they wait, which is ruinous when another core is busy.
    with threadpool_limits(1, "openmp"):
        model.fit(np.where(np.isnan(rows).all(axis=0), 0, rows), answers)
    return as_arrays(model)


def as_arrays(model: object) -> Trees:
    """A pickle would not open under the next release of the library."""
    grown = [each.nodes for (each,) in vars(model)["_predictors"]]
    roots = np.cumsum([0, *map(len, grown[:-1])]).astype(np.int32)
    table, first = np.concatenate(grown), np.repeat(roots, list(map(len, grown)))
    leaf, lower, higher = table["is_leaf"] == 1, table["left"] + first, table["right"] + first
    missing = np.where(table["missing_go_to_left"] == 1, lower, higher)
    nodes = np.column_stack((np.where(leaf, NONE, table["feature_idx"]), lower, higher, missing))
    values = np.where(leaf, table["value"], table["num_threshold"])
    values[leaf & (first == 0)] += vars(model)["_baseline_prediction"].item()
    return Trees(roots, nodes.astype(np.int32), values.astype(np.float32))


@kernel
def answer(trees: Trees, rows: Reals) -> Reals:
    found = np.zeros(len(rows), np.float32)
    for root in trees.roots:
        for index in range(len(rows)):
            node = root
            while trees.nodes[node, 0] != NONE:
                value = rows[index, trees.nodes[node, 0]]
                node = trees.nodes[
                    node, 3 if np.isnan(value) else 1 if value <= trees.values[node] else 2
                ]
            found[index] += trees.values[node]
    return found
