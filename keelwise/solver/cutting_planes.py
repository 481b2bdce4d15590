"""Outer approximation: LP and MILP relaxations, tightened by cutting planes, give the dual bound.

Incumbents come from rounding and local search, and are evaluated exactly. Reduced-cost fixing closes the
options that no point as good as the incumbent can take.
"""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from keelwise.core.arrays import Floats, Ints
from keelwise.core.deadline import OutOfTime
from keelwise.solver import highs
from keelwise.solver.clock import Clock
from keelwise.solver.columns import Columns
from keelwise.solver.enumeration import best_feasible, best_listed, listable, points_within, work_per_point
from keelwise.solver.incumbent import Incumbent
from keelwise.solver.linear import CUTOFF_MARGIN, Answer
from keelwise.solver.local_search import LocalSearch
from keelwise.solver.relaxation import Relaxation, Scaled
from keelwise.solver.solutions import Found
from keelwise.solver.space import Space

_MOST_LP_ROUNDS = 60
_ROUNDS_TO_NARROW_UNIONS = (3, 6)
# As `enumeration.WORK_TO_LIST`, for the points of low reduced cost. Ten times as much if it spares a MILP.
WORK_TO_LIST_NEAR = 1e8
# The MILPs of a search take about so many times as long as `enumeration.WORK_TO_LIST`, and an LP round once.
_EFFORT_OF_A_MILP = 30
_WORTH_IMPROVING = 0.01


class OuterApproximation:
    def __init__(self, space: Space, gap: float, clock: Clock) -> None:
        self._space, self._clock = space, clock
        self.columns = Columns(space.sizes)
        self._local = LocalSearch(space, self.columns, clock)
        self._relaxation = Relaxation(space, self.columns, clock)
        self._best = Incumbent(space, gap)
        self._best.bound = self._relaxation.floor
        self._unconfirmed = -math.inf
        """The highest MILP bound that HiGHS has given only once. It may narrow the gap, but not close it."""
        self._tried: set[tuple[int, ...]] = set()
        self._excluded: dict[tuple[int, ...], float] = {}

    def run_lp_phase(self, start: Ints | None) -> Found:
        """Add cuts and fix options as far as the LP relaxation allows."""
        origin = self._relaxation.cheapest if start is None else start
        with suppress(OutOfTime):
            self._try(origin)
            if not self._relaxation.has_cuts_on_every_piece:
                self._add_first_cuts(origin)
            self._lp_rounds()
        return self._best.found

    def run_milp_phase(self) -> Found:
        """Solve MILPs, cutting off each solution, until the gap is closed."""
        best = self._best
        with suppress(OutOfTime):
            while not self.finished():
                value = best.value
                if not self._milp_round():
                    break
                if best.value < value:
                    self._lp_rounds()
        if not best.closes(self._unconfirmed):
            best.bound = max(best.bound, self._unconfirmed)
        return best.found

    def finished(self) -> bool:
        best = self._best
        best.report_gap(max(best.bound, self._unconfirmed))
        return best.closes(best.bound) or self._clock.expired or best.too_far_above(self._relaxation.floor)

    def _add_first_cuts(self, origin: Ints) -> None:
        self._estimate_duals()
        if not self._clock.expired:
            point = origin if self._best.point is None else self._best.point
            self._relaxation.cut_at(point, self.columns.one_hot(point))

    def _estimate_duals(self) -> None:
        """The duals of a linearisation at the incumbent give the first cuts a good order of moves."""
        if self._best.point is None or self._relaxation.exact or self.finished():
            return
        scaled = self._relaxation.linearised_at(self._best.point)
        if (solved := self._solve_lp(scaled)) is not None:
            self._relaxation.take_duals(scaled, solved[1])

    def _lp_rounds(self) -> None:
        """Solve the LP relaxation, fix options and add cuts, until that stalls."""
        best, columns, history = self._best, self.columns, list[tuple[float, int]]()
        while not self.finished():
            scaled = self._relaxation.scaled(best.cutoff)
            if (solved := self._solve_lp(scaled)) is None:
                return
            taken, duals = solved
            bound, reduced_costs = self._fix_by_reduced_costs(scaled, duals)
            history.append((bound, int(columns.open.sum())))
            stalled = self._relaxation.exact or self._stalled(history)
            if self._enumerate_near(bound, reduced_costs, 10 if stalled else 1) or self._clock.expired:
                return
            if listable(self._space, columns.options, _EFFORT_OF_A_MILP if stalled else len(history)):
                self._end_with(best_listed(self._space, columns.options))
                return
            if self._relaxation.unions and len(history) in _ROUNDS_TO_NARROW_UNIONS:
                self._relaxation.narrow_unions(scaled, best.cutoff, self._clock)
            elif stalled:
                return
            self._relaxation.take_duals(scaled, duals)
            point = best.point if best.point is not None and len(history) % 2 == 0 else columns.rounded(taken)
            self._relaxation.cut_at(point, taken)

    def _solve_lp(self, scaled: Scaled) -> tuple[Floats, Floats] | None:
        """The LP's solution over all the columns, and its duals. Its rounding is tried as an incumbent."""
        self._best.solves += 1
        answer = highs.solve_lp(scaled.model, self._clock)
        if answer.solution is None or answer.duals is None:
            return None
        taken = self._over_all_columns(answer.solution)
        self._try(self.columns.rounded(taken))
        return taken, answer.duals

    def _fix_by_reduced_costs(self, scaled: Scaled, duals: Floats) -> tuple[float, Floats]:
        """Close the options that take the LP's bound past the cutoff. Returns it and the reduced costs."""
        columns = self.columns
        bound, of_open = scaled.model.safe_bound(duals)
        bound = scaled.offset + scaled.unit * bound
        self._raise_bound(bound)
        reduced_costs = np.full(len(columns.open), np.inf)
        reduced_costs[columns.open] = scaled.unit * of_open
        columns.open &= bound + reduced_costs <= self._best.cutoff
        for point in self._ties():  # no-good cuts may have taken these out of the LP, but they can still win
            columns.open[columns.of(point)] = True
        return bound, reduced_costs

    def _enumerate_near(self, bound: float, reduced_costs: Floats, effort: float) -> bool:
        """Evaluate every point whose reduced costs keep it under the cutoff, if those are few."""
        best, space = self._best, self._space
        if best.point is None or best.closes(best.bound):
            return False
        most = effort * WORK_TO_LIST_NEAR / work_per_point(space)
        points = points_within(np.split(reduced_costs, self.columns.starts[1:-1]), best.cutoff - bound, most)
        if points is not None:
            self._end_with(
                best_feasible(space.no_worse_than(0, best.value), np.vstack([points, *self._ties()]))
            )
        return points is not None

    def _end_with(self, optimum: Found) -> None:
        best = self._best
        best.point, best.value, best.bound, best.untied = optimum.point, optimum.value, optimum.bound, True

    def _stalled(self, history: list[tuple[float, int]]) -> bool:
        if len(history) < 3:
            return False
        (earlier, open_earlier), _, (bound, open_now) = history[-3:]
        to_go = abs(bound) if self._best.point is None else self._best.value - bound
        slow = bound - earlier <= 0.05 * to_go and open_now >= 0.9 * open_earlier
        return slow or len(history) >= _MOST_LP_ROUNDS

    def _milp_round(self) -> bool:
        """Solve the MILP and cut off its solution. False if HiGHS gave no new point."""
        best = self._best
        if best.point is not None:
            self._exclude(best.point)
        scaled = self._relaxation.scaled(best.cutoff)
        # A little over the incumbent, so that finding nothing also shows that it has no tie.
        cutoff = (best.cutoff - scaled.offset) / scaled.unit + CUTOFF_MARGIN
        point, bound = self._solve_milp(highs.solve_milp, scaled, cutoff)
        if best.closes(bound):
            second, confirmed = self._solve_milp(highs.confirm_milp, scaled, cutoff)
            self._raise_bound(min(bound, confirmed))
            if not best.closes(confirmed):
                point, self._unconfirmed = second, self._unconfirmed if self._clock.expired else -math.inf
        else:
            self._unconfirmed = max(self._unconfirmed, bound)
        if point is None or not self._exclude(point):
            return False
        if not self.finished():
            self._relaxation.cut_at(point, self.columns.one_hot(point))
        return True

    def _solve_milp(
        self, solve: Callable[..., Answer], scaled: Scaled, cutoff: float
    ) -> tuple[Ints | None, float]:
        self._best.solves += 1
        answer, point = solve(scaled.model, self._clock, cutoff, self._best.milp_gap), None
        if answer.solution is not None:
            self._try(point := self.columns.rounded(self._over_all_columns(answer.solution)))
        return point, scaled.offset + scaled.unit * answer.bound

    def _over_all_columns(self, solution: Floats) -> Floats:
        """HiGHS is given only the open ones."""
        taken = np.zeros(len(self.columns.open))
        taken[self.columns.open] = solution[: self.columns.open.sum()]
        return taken

    def _try(self, point: Ints) -> None:
        """Repair and improve a point by local search, and keep the result if it beats the incumbent."""
        if tuple(point) in self._tried:
            return
        self._tried.add(tuple(point))
        if (repaired := self._local.repaired(point)) is None:
            return
        best, value = self._best, self._local.value(repaired)
        if best.point is None or value <= best.value + _WORTH_IMPROVING * abs(best.value):
            repaired = self._local.improved(repaired)
            value = self._local.value(repaired)
        if value < best.value:
            best.point, best.value = repaired, value

    def _exclude(self, point: Ints) -> bool:
        """Evaluate a point and add a no-good cut for it. False if it has one already."""
        if tuple(point) in self._excluded:
            return False
        value = self._excluded[tuple(point)] = self._local.value(point)
        if value < self._best.value:
            self._best.point, self._best.value = point, value
        self._relaxation.no_goods.append(self.columns.of(point))
        return True

    def _ties(self) -> list[Ints]:
        """The incumbent, and the points known to tie with it."""
        ties = {point for point, value in self._excluded.items() if value <= self._best.cutoff}
        return [] if self._best.point is None else list(map(np.array, ties | {tuple(self._best.point)}))

    def _raise_bound(self, bound: float) -> None:
        """`bound` holds for the points still in the relaxation. The others do not beat the incumbent."""
        self._best.raise_bound(bound, untied=bound > self._best.cutoff and len(self._ties()) == 1)
