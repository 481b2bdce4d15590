"""The best design found so far among the blocks' rows, judged on the space's own quantities."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from keelwise import defaults
from keelwise.core.arrays import Flags, Ints
from keelwise.core.evaluation import evaluate
from keelwise.progress import Step, report_progress
from keelwise.solver.clock import Clock
from keelwise.solver.columns import Columns, Evaluator
from keelwise.solver.decomposition.partial_designs import Partials
from keelwise.solver.enumeration import first_in_rank
from keelwise.solver.solutions import Found
from keelwise.solver.space import Space

_MOST_TIE_MOVES = 200


def choices_of(lists: Sequence[Partials], rows: Sequence[int]) -> dict[str, Ints]:
    """The design that takes one row from each list."""
    choices: dict[str, Ints] = {}
    for own, row in zip(lists, rows, strict=True):
        taken = np.array([row])
        choices |= own.origins.choices(taken) | {name: options[taken] for name, options in own.shared.items()}
    return choices


def points_of(space: Space, choices: Mapping[str, Ints]) -> Ints:
    return np.column_stack([choices[name] for name in space.variables]).astype(np.intp)


def within_constraints(space: Space, points: Ints) -> Flags:
    values = evaluate(
        [constraint.quantity for constraint in space.constraints],
        dict(zip(space.variables, points.T, strict=True)),
    )
    met = np.ones(len(points), bool)
    for constraint, value in zip(space.constraints, values, strict=True):
        met &= value <= constraint.most
    return met


class Incumbent:
    def __init__(self, space: Space, gap: float, clock: Clock) -> None:
        self._space, self.gap, self._clock = space, gap, clock
        self.tolerance = space.tolerances[0]
        self.above = self.tolerance.above
        self.found = Found(bound=-math.inf)

    @property
    def ceiling(self) -> float:
        return self.above(self.found.value)

    @property
    def settled(self) -> bool:
        """Whether it is proven and, unless a wide gap was asked for, has been held against its equals."""
        found = self.found
        return self.closes(found.bound) and (found.untied or found.point is None or self.gap > defaults.GAP)

    def closes(self, bound: float) -> bool:
        return replace(self.found, bound=bound).within(self.gap, self.tolerance)

    def consider(self, choices: Mapping[str, Ints]) -> bool:
        """Whether any of these designs is within the bounds."""
        points = points_of(self._space, choices)
        if not len(points) or not len(points := points[within_constraints(self._space, points)]):
            return False
        if self.found.point is not None:
            points = np.vstack([self.found.point, points])
        goals = self._space.goals_at(points)
        (first,) = first_in_rank(self._space.tolerances, goals)
        self.found = replace(self.found, point=points[first], value=float(goals[0, first]))
        return True

    def raise_bound(self, bound: float, untied: bool = False) -> None:
        """`untied`: every design up to that bound has been considered, or one that beats it."""
        found = self.found
        untied = untied and bound >= self.ceiling
        self.found = replace(found, bound=min(max(found.bound, bound), found.value), untied=untied)
        if found.point is not None and self.found.gap < math.inf:
            report_progress(Step.CLOSING_GAP, percent=100 * self.found.gap)

    def polished(self) -> Found:
        """The lists leave out the later goals, so those break the ties that one change can reach."""
        space, point = self._space, self.found.point
        if point is None:
            return self.found
        columns = Columns(space.sizes)
        leading = Evaluator(
            [space.goals[0], *(constraint.quantity for constraint in space.constraints)], columns
        )
        most = np.array([self.ceiling, *(constraint.most for constraint in space.constraints)])
        for _ in range(0 if self._clock.expired else _MOST_TIE_MOVES):
            values, steps = leading.around(point)
            moves = columns.moves_from(point)
            moves = moves[(values[:, None] + steps[:, moves] <= most[:, None]).all(axis=0)]
            if not len(moves):
                break
            points = columns.moved(point, moves)
            points = np.vstack([point, points[within_constraints(space, points)]])
            (first,) = first_in_rank(space.tolerances, goals := space.goals_at(points))
            if not first or goals[0, first] > self.ceiling:
                break
            point = points[first]
        return replace(self.found, point=point, untied=True)
