"""A likelihood followed from its peaks over a lattice, whose points a prediction averages over."""

import heapq
import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from lmcore.base.arrays import Floats

DEPTH = 5.0  # how far below its top the likelihood is followed

Cell = tuple[int, ...]
Model = TypeVar("Model")


class Node(NamedTuple, Generic[Model]):
    loglike: float
    angles: Floats  # of the parameters that were refitted there
    model: Model


def explore(
    seeds: Iterable[tuple[Cell, Floats]],
    fit_at: Callable[[Cell, Floats], Node[Model] | None],
    top: float = -math.inf,
    most: float = math.inf,
) -> dict[Cell, Node[Model]]:
    """Fill cells outwards from each seed, always from the highest, while they matter.

    `fit_at` refits from the angles that it is given, and returns None outside the lattice. A later
    seed's ridge takes over the cells where it is higher.
    """
    nodes: dict[Cell, Node[Model]] = {}
    order = itertools.count()
    for seed, angles in seeds:
        queue = [(-math.inf, next(order), seed, angles, angles)]
        visited: set[Cell] = set()
        while queue and len(visited) < most:
            loss, _, cell, start, before = heapq.heappop(queue)
            if cell in visited or -loss < top - DEPTH:
                continue
            visited.add(cell)
            node = fit_at(cell, start)
            if node is None or (cell in nodes and nodes[cell].loglike > node.loglike - 0.01):
                continue
            nodes[cell], top = node, max(top, node.loglike)
            # A ridge tends to go on as it came.
            onward = node.angles + np.clip(node.angles - before, -0.2, 0.2) * (cell != seed)
            for axis, step in itertools.product(range(len(cell)), (1, -1)):
                neighbour = (*cell[:axis], cell[axis] + step, *cell[axis + 1 :])
                priority = -math.inf if cell == seed else -node.loglike
                heapq.heappush(queue, (priority, next(order), neighbour, onward, node.angles))
    return nodes


def weights_of(log_masses: Sequence[float], lightest: float) -> Floats:
    """They add up to 1. One below `lightest` times the largest is 0."""
    weights = np.exp(np.array(log_masses) - max(log_masses))
    weights[weights < lightest] = 0.0
    return np.asarray(weights / weights.sum())
