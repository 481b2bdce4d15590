"""The incumbent and the dual bound of a search, as the MILP and Lagrangian methods keep them."""

import math

import numpy as np

from keelwise import defaults
from keelwise.core.arrays import Ints
from keelwise.progress import Step, report_progress
from keelwise.solver.enumeration import best_of
from keelwise.solver.linear import too_coarse
from keelwise.solver.solutions import Found
from keelwise.solver.space import Options, Space


class Incumbent:
    """`point`, `value`, `bound`, `untied`, `solves` and `tied_options` are as in `Found`."""

    def __init__(self, space: Space, gap: float) -> None:
        self._space, self.tolerance, self._gap = space, space.tolerances[0], gap
        self.point: Ints | None = None
        self.value, self.bound = math.inf, -math.inf
        self.untied, self.solves = False, 0
        self.tied_options: Options | None = None
        # HiGHS measures its gap on a shifted objective, so it is given none unless a wide one was asked for.
        self.milp_gap = gap / 2 if gap > defaults.GAP else 0.0

    @property
    def found(self) -> Found:
        return Found(self.point, self.value, self.bound, self.untied, self.solves, self.tied_options)

    @property
    def cutoff(self) -> float:
        """The greatest value that ties with the incumbent's."""
        return self.tolerance.above(self.value)

    @property
    def finished(self) -> bool:
        """Whether the gap is closed and, unless a wide one was asked for, ties are broken."""
        return self.closes(self.bound) and (self.untied or self.point is None or self._gap > defaults.GAP)

    def closes(self, bound: float) -> bool:
        return Found(self.point, self.value, bound).within(self._gap, self.tolerance)

    def too_far_above(self, offset: float) -> bool:
        """Whether HiGHS, measuring from `offset`, could not tell the incumbent from points nearly as good."""
        return self.point is not None and too_coarse(self.value - offset, self.value, self.tolerance)

    def consider(self, choices: Options) -> None:
        """Keep the best of the incumbent and the feasible ones of these points."""
        space, points = self._space, self._space.points(choices)
        if self.point is not None and not len(points := points[(points != self.point).any(axis=1)]):
            return
        values = space.first_goal_if_feasible(points)
        if self.point is not None:
            points, values = np.vstack([self.point, points]), np.append(self.value, values)
        if (least := float(values.min(initial=math.inf))) < math.inf:
            ties = points[values <= self.tolerance.above(least)]
            best = best_of(space, ties) if len(ties) > 1 else Found(ties[0], least)
            self.point, self.value = best.point, best.value

    def raise_bound(self, bound: float, untied: bool = False) -> None:
        """`untied`: every point up to that bound has been considered, or one that dominates it."""
        self.bound = min(max(self.bound, float(bound)), self.value)
        self.untied = untied and bound >= self.cutoff
        self.report_gap(self.bound)

    def report_gap(self, bound: float) -> None:
        if self.point is not None and (gap := Found(self.point, self.value, bound).gap) < math.inf:
            report_progress(Step.CLOSING_GAP, percent=100 * gap)
