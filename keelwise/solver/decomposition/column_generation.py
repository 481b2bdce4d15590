"""Picks a row from each list with HiGHS, where the lists share too much or have too many bounds to merge."""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array

from keelwise import defaults
from keelwise.core.arrays import Floats, Ints
from keelwise.solver import highs
from keelwise.solver.clock import Clock
from keelwise.solver.decomposition.blocks import Blocks
from keelwise.solver.decomposition.elimination import weighted
from keelwise.solver.decomposition.incumbent import Incumbent, choices_of
from keelwise.solver.linear import (
    CUTOFF_MARGIN,
    OBJECTIVE_SIZE,
    LinearModel,
    above_least,
    conditioned,
    too_coarse,
)

_MOST_PRICINGS = 300
_NEW_ROWS = 12
# Rows of all the lists in the first solve with whole choices, and in the last.
FIRST_COLUMNS, _MOST_ROWS = 1_000, 100_000
_PROHIBITIVE = 1e2

Rows = list[Ints]
"""Some rows of each list."""


class ColumnGeneration:
    """A column for each row of each list, one to be taken from each, and links that make them agree.

    Fractional solves on a few columns price the bounds and links. Those prices give a bound, and show which
    rows can be in a design that comes near it; only they go into the solves with whole choices.
    """

    def __init__(self, blocks: Blocks, best: Incumbent, clock: Clock) -> None:
        self._blocks, self._lists, self._best, self._clock = blocks, blocks.lists, best, clock
        self._bounds = np.flatnonzero(blocks.most < math.inf)
        # Each shared variable has a list of its own, which the others follow.
        leaders = {
            next(iter(rows.shared)): number
            for number, rows in enumerate(self._lists)
            if len(rows.shared) == 1
        }
        self._links: list[tuple[str, int, int, int]] = []
        self._link_count = 0
        for number, rows in enumerate(self._lists):
            for name in (name for name in rows.shared if leaders[name] != number):
                self._links.append((name, number, leaders[name], self._link_count))
                self._link_count += blocks.sizes[name]
        self._goals = [rows.criteria.get(0, np.zeros(rows.size)) for rows in self._lists]
        self._lowest = blocks.constants[0] + sum(goal.min() for goal in self._goals)
        self._highest = blocks.constants[0] + sum(goal.max() for goal in self._goals)
        self._excluded: list[list[int]] = []

    def run(self) -> None:
        best = self._best
        bound, excess = self._priced()
        best.raise_bound(math.inf if bound > self._highest else bound)
        every = np.concatenate(excess)
        count = FIRST_COLUMNS + len(self._lists)
        while not (best.closes(best.found.bound) or self._clock.expired) and count <= _MOST_ROWS:
            window = np.partition(every, count)[count] if count < len(every) else math.inf
            window = min(window, best.ceiling - bound)
            whole = window >= every.max() or bound + window >= best.ceiling
            rows = [np.flatnonzero(own <= window) for own in excess]
            if sum(map(len, rows)) > _MOST_ROWS or not self._solve_milp(
                rows, math.inf if whole else bound + window
            ):
                return
            if whole:
                return
            count *= 3

    def _priced(self) -> tuple[float, list[Floats]]:
        """The highest bound found, and what each row adds to it at those prices."""
        prices, links = np.zeros(len(self._blocks.most)), np.zeros(self._link_count)
        bound, excess = self._bound_at(prices, links)
        rows = [np.array([own.argmin()]) for own in excess]
        for _ in range(_MOST_PRICINGS):
            model, unit, scales = self._model(rows, elastic=True)
            answer = highs.solve_lp(model, self._clock)
            if answer.solution is None or answer.duals is None:
                break
            prices[self._bounds] = answer.duals[: len(scales)] * scales * unit
            found, adds = self._bound_at(prices, answer.duals[len(scales) :] * unit)
            if found > bound:
                bound, excess = found, adds
            least = self._blocks.constants[0] + sum(
                g[some].min() for g, some in zip(self._goals, rows, strict=True)
            )
            promised = least + unit * float(model.objective @ answer.solution)
            more = [
                np.union1d(some, _fewest(own, own[some].min())) for some, own in zip(rows, adds, strict=True)
            ]
            if promised - bound <= 1e-5 * (promised - self._lowest) or bound > min(
                self._highest, self._best.ceiling
            ):
                break
            if sum(map(len, more)) == sum(map(len, rows)):
                break
            rows = more
        return bound, excess

    def _bound_at(self, prices: Floats, links: Floats) -> tuple[float, list[Floats]]:
        """A bound that holds for any prices, however inexact, and what each row adds to it."""
        blocks = self._blocks
        weights = prices + np.eye(len(prices))[0]
        values = [weighted(rows, weights) for rows in self._lists]
        for name, follower, leader, start in self._links:
            own = links[start : start + blocks.sizes[name]]
            values[follower] += own[self._lists[follower].shared[name]]
            values[leader] -= own[self._lists[leader].shared[name]]
        least = np.array([own.min() for own in values])
        allowed = prices[self._bounds] * (blocks.most - blocks.constants)[self._bounds]
        rounding = 1e-12 * (abs(least).sum() + abs(allowed).sum() + links.sum())
        bound = blocks.constants[0] + least.sum() - allowed.sum() - rounding
        return float(bound), [own - lowest for own, lowest in zip(values, least, strict=True)]

    def _solve_milp(self, rows: Rows, beyond: float) -> bool:
        """Find the best design of these rows; any other has a goal above `beyond`. False if that failed."""
        best = self._best
        offset = self._blocks.constants[0] + sum(
            g[some].min() for g, some in zip(self._goals, rows, strict=True)
        )
        while not self._clock.expired:
            if best.found.point is not None and too_coarse(
                best.found.value - offset, best.found.value, best.tolerance
            ):
                return False
            model, unit, _ = self._model(rows, elastic=False)
            cutoff = (best.ceiling - offset) / unit + CUTOFF_MARGIN
            bound, excluded = math.inf, len(self._excluded)
            for solve in (highs.solve_milp, highs.confirm_milp):
                answer = solve(model, self._clock, cutoff, best.gap / 2 if best.gap > defaults.GAP else 0.0)
                best.found = replace(best.found, solves=best.found.solves + 1)
                bound = min(bound, offset + unit * answer.bound)
                if answer.solution is not None:
                    taken = np.split(answer.solution, model.starts[1:-1])
                    design = [int(some[own.argmax()]) for some, own in zip(rows, taken, strict=True)]
                    best.consider(choices_of(self._lists, design))
                    self._excluded += [design] * (design not in self._excluded)
                if not best.closes(min(bound, beyond)):
                    break
            best.raise_bound(min(bound, beyond))
            if best.closes(bound) or bound >= beyond:
                return True
            if len(self._excluded) == excluded:
                return False
        return False

    def _model(self, rows: Rows, elastic: bool) -> tuple[LinearModel, float, Floats]:
        """The model of these rows, the goal's unit in it, and what each bound was multiplied by.

        An `elastic` one may break its bounds and links, at a prohibitive price.
        """
        blocks, starts = self._blocks, np.cumsum([0, *map(len, rows)])
        taken = [own.taking(some) for own, some in zip(self._lists, rows, strict=True)]

        def root(number: int) -> Floats:
            return np.concatenate([own.criteria.get(number, np.zeros(own.size)) for own in taken])

        least, objective = above_least(root(0), starts)
        reach = min(self._best.ceiling, self._highest) - (
            self._lowest if elastic else blocks.constants[0] + least
        )
        unit = (reach if reach > 0 else 1.0) / OBJECTIVE_SIZE
        objective = np.minimum(objective / unit, 1e3 * OBJECTIVE_SIZE)
        entries: list[tuple[Ints, Ints, Floats]] = []
        most: list[float] = []
        scales: list[float] = []
        for number in self._bounds.tolist():
            weights, room = root(number), blocks.most[number] - blocks.constants[number]
            if elastic:
                floor, weights = above_least(weights, starts)
                scale = 1 / (max(weights.max(), abs(room - floor)) or 1.0)
                row = weights * scale, (room - floor) * scale, scale
            else:
                row = conditioned(weights, room, starts) or (0 * weights, 0.0, 0.0)
            columns = np.flatnonzero(row[0])
            entries.append((np.full(len(columns), len(most)), columns, row[0][columns]))
            most.append(row[1])
            scales.append(row[2])
        for name, follower, leader, start in self._links:
            for number, sign in ((follower, 1.0), (leader, -1.0)):
                columns = np.arange(starts[number], starts[number + 1])
                place = len(scales) + start + taken[number].shared[name].astype(np.intp)
                entries.append((place, columns, np.full(len(columns), sign)))
        most += [0.0] * self._link_count
        for design in self._excluded:
            if all(row in some for row, some in zip(design, rows, strict=True)):
                columns = starts[:-1] + [
                    some.searchsorted(row) for row, some in zip(design, rows, strict=True)
                ]
                entries.append((np.full(len(rows), len(most)), columns, np.ones(len(rows))))
                most.append(len(rows) - 1.0)
        if elastic:
            entries.append(
                (np.arange(len(most)), starts[-1] + np.arange(len(most)), np.full(len(most), -1.0))
            )
            objective = np.append(objective, np.full(len(most), _PROHIBITIVE * OBJECTIVE_SIZE))
        place, columns, weights = map(np.concatenate, zip(*entries or [(starts[:0],) * 3], strict=True))
        matrix = coo_array((weights, (place, columns)), shape=(len(most), len(objective))).tocsr()
        return LinearModel(starts, objective, matrix, np.array(most)), unit, np.array(scales)


def _fewest(excess: Floats, below: float) -> Ints:
    """A few of the rows that add least, if they add less than `below`."""
    better = np.flatnonzero(excess < below)
    return (
        better if len(better) <= _NEW_ROWS else better[np.argpartition(excess[better], _NEW_ROWS)[:_NEW_ROWS]]
    )
