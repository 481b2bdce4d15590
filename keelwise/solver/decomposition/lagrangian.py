"""Picks a row from each block's list: the best design within the bounds, or the whole front."""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np

from keelwise.core.arrays import Floats, Ints
from keelwise.solver.clock import Clock
from keelwise.solver.decomposition.blocks import Blocks, blocks_of
from keelwise.solver.decomposition.elimination import Ceiling, JoinTree
from keelwise.solver.decomposition.incumbent import Incumbent, choices_of, points_of, within_constraints
from keelwise.solver.decomposition.partial_designs import Budget, Partials, TooLarge
from keelwise.solver.decomposition.propagation import propagated
from keelwise.solver.linear import OBJECTIVE_SIZE, LinearModel
from keelwise.solver.solutions import Found
from keelwise.solver.space import Space

# Rows that merging may make: for one design, for a front that is quick to search instead, and for any front.
ROWS_FOR_BEST, ROWS_FOR_SOME, ROWS_FOR_ALL = 8_000_000, 3_000_000, 400_000_000
_MOST_PRICINGS = 100
_MOST_TIES = 1_000
_GROWTH = 3.0
# Bounds at other prices than the best cut off the partial designs that stray far from the limits.
_OTHER_PRICES = (0.9, 1.1, 0.6, 1.7)
_ROWS_BEFORE_OTHER_PRICES = 30_000  # each takes a pass over all the lists


def best_by_blocks(space: Space, blocks: Blocks, gap: float, clock: Clock) -> Found:
    search = _Search(space, blocks, gap, clock)
    lists = blocks.lists
    if not all(rows.size for rows in lists):
        return Found()
    try:
        tree = JoinTree(lists, blocks.sizes)
        try:
            search.by_elimination(tree)
        finally:
            lists = tree.lists
    except TooLarge:
        if not clock.expired:
            from keelwise.solver.decomposition.column_generation import (
                ColumnGeneration,  # it imports HiGHS and SciPy
            )

            rest = propagated(replace(blocks, lists=lists))
            if all(rows.size for rows in rest.lists):
                ColumnGeneration(rest, search.best, clock).run()
            else:
                search.best.raise_bound(math.inf)
    return search.best.polished()


def front_by_blocks(space: Space, clock: Clock, quickly: bool) -> Ints | None:
    """Points that match or beat every other on the two traded goals. None if that is too much work."""
    try:
        blocks = blocks_of(space, clock, thorough=True)
        tree = JoinTree(blocks.lists, blocks.sizes)
        tree.keep_under(_limits(blocks, _binding(blocks, tree.lists)))
        binding = _binding(blocks, tree.lists)
        budget = Budget(ROWS_FOR_SOME if quickly else ROWS_FOR_ALL, clock)
        rows = tree.merged(_limits(blocks, binding), _floors(blocks, binding), budget)
    except TooLarge:
        return None
    points = points_of(space, rows.origins.choices(np.arange(rows.size)))
    return points[within_constraints(space, points)]


def _binding(blocks: Blocks, lists: Sequence[Partials]) -> list[int]:
    """The roots whose bounds some rows together would break."""
    highest = blocks.constants.copy()
    for rows in lists:
        for root, values in rows.criteria.items():
            highest[cast(int, root)] += values.max(initial=-math.inf)
    return np.flatnonzero(highest > blocks.most).tolist()


def _limits(blocks: Blocks, roots: Iterable[int]) -> list[Ceiling]:
    return [
        Ceiling(np.eye(len(blocks.most))[root], blocks.most[root] - blocks.constants[root]) for root in roots
    ]


def _floors(blocks: Blocks, binding: Iterable[int]) -> dict[Hashable, float]:
    return {root: blocks.floors[root] for root in sorted({*range(blocks.goals), *binding})}


class _Search:
    """With the bounds priced, every design's goal is at least its priced sum, and few come near the least."""

    def __init__(self, space: Space, blocks: Blocks, gap: float, clock: Clock) -> None:
        self._blocks, self._clock = blocks, clock
        self.best = Incumbent(space, gap, clock)
        self._goal = np.eye(len(blocks.most))[0]

    def by_elimination(self, tree: JoinTree) -> None:
        blocks, best = self._blocks, self.best
        tree.keep_under(_limits(blocks, _binding(blocks, tree.lists)))
        if not all(rows.size for rows in tree.lists) or tree.least(self._goal)[0] == math.inf:
            best.raise_bound(math.inf)
            return
        binding = _binding(blocks, tree.lists)
        highest = blocks.constants[0] + sum(
            rows.criteria[0].max() for rows in tree.lists if 0 in rows.criteria
        )
        prices, least = self._priced(tree, binding, highest)
        window = (min(best.ceiling, highest) - least) / _GROWTH**5
        budget = Budget(ROWS_FOR_BEST, self._clock)
        others: tuple[float, ...] = ()
        while not best.settled:
            tree.keep_under([self._ceiling(prices, min(best.ceiling, highest))])
            target = min(least + max(window, 0.0), best.ceiling)
            if window <= 0 or target >= highest:
                target = min(best.ceiling, highest)
            ceilings = [self._ceiling(prices * share, target) for share in (1, *others)]
            narrow = tree.narrowed(ceilings[:1])
            rows = narrow.merged([*ceilings, *_limits(blocks, binding)], _floors(blocks, binding), budget)
            if binding and ROWS_FOR_BEST - budget.rows > _ROWS_BEFORE_OTHER_PRICES:
                others = _OTHER_PRICES
            self._consider_the_best(rows)
            best.raise_bound(math.inf if target >= highest else target, untied=True)
            window *= _GROWTH

    def _ceiling(self, prices: Floats, target: float) -> Ceiling:
        """Holds for each design within the bounds whose goal is at most `target`."""
        blocks = self._blocks
        rooms = np.where(prices > 0, blocks.most - blocks.constants, 0.0)
        return Ceiling(self._goal + prices, target - blocks.constants[0] + prices @ rooms)

    def _consider_the_best(self, rows: Partials) -> None:
        """The rows that are equal on the first goal go together. Rounding may have let some break a bound."""
        goal = rows.criteria.get(0, np.zeros(rows.size)) + self._blocks.constants[0]
        order = np.argsort(goal, kind="stable")
        while len(order) and goal[order[0]] <= self.best.ceiling:
            count = min(int(goal[order].searchsorted(self.best.above(goal[order[0]]), "right")), _MOST_TIES)
            if self.best.consider(rows.origins.choices(order[:count])):
                return
            order = order[count:]

    def _priced(self, tree: JoinTree, binding: list[int], highest: float) -> tuple[Floats, float]:
        """The bounds' prices that give the highest bound on the goal, and that bound (Kelley's method)."""
        blocks, best = self._blocks, self.best
        seen: list[Floats] = []

        def least_at(weights: Floats) -> float:
            least, rows = tree.least(weights)
            roots = blocks.constants.copy()
            for own, row in zip(tree.lists, rows, strict=True):
                for root, values in own.criteria.items():
                    roots[cast(int, root)] += values[row]
            seen.append(roots)
            if (roots <= blocks.most).all() and roots[0] < candidate[0]:
                candidate[:] = roots[0], rows
            return least

        candidate: list[Any] = [math.inf, []]
        prices = np.zeros(len(blocks.most))
        bound = least_at(self._goal) + blocks.constants[0]
        for limit in _limits(blocks, binding):
            least_at(limit.weights)
        for _ in range(_MOST_PRICINGS if binding else 0):
            trial, promised = _best_prices(np.array(seen), blocks.most, binding, highest, self._clock)
            if self._clock.expired or promised - bound <= 1e-7 * (promised - seen[0][0]) or bound > highest:
                break
            ceiling = self._ceiling(trial, 0.0)
            if (found := least_at(ceiling.weights) - ceiling.most) > bound:
                prices, bound = trial, found
        if candidate[1]:
            best.consider(choices_of(tree.lists, candidate[1]))
        size = abs(bound) + abs(blocks.constants[0]) + prices @ np.abs(seen).max(axis=0)
        best.raise_bound(bound - 1e-12 * size)
        return prices, bound


def _best_prices(
    seen: Floats, most: Floats, binding: list[int], highest: float, clock: Clock
) -> tuple[Floats, float]:
    """The prices of the cheapest mixture of the designs seen that is within the bounds, and its goal."""
    from keelwise.solver.highs import solve_lp

    lowest, prices = seen[:, 0].min(), np.zeros(len(most))
    unit = (np.ptp(seen[:, 0]) or highest - lowest or 1.0) / OBJECTIVE_SIZE
    excess = (seen[:, binding] - most[binding]).T
    scales = np.maximum(np.abs(excess).mean(axis=1), 1e-300)
    # A last design that is within every bound, at a prohibitive price, keeps the model feasible.
    objective = np.append((seen[:, 0] - lowest) / unit, 1e3 * max((highest - lowest) / unit, 1.0))
    rows = np.column_stack([excess / scales[:, None], np.full(len(binding), -1e-3)])
    answer = solve_lp(LinearModel(np.array([0, len(objective)]), objective, rows, 0 * scales), clock)
    if answer.solution is None or answer.duals is None:
        return prices, -math.inf
    prices[binding] = answer.duals * unit / scales
    return prices, lowest + unit * float(objective @ answer.solution)
