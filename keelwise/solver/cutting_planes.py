"""The search for one best point by cuts: HiGHS gives the bounds, and exact evaluation gives the answers."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from keelwise import defaults
from keelwise.core.arrays import Floats, Ints
from keelwise.progress import Step, report_progress
from keelwise.solver import highs
from keelwise.solver.clock import Clock
from keelwise.solver.columns import Columns
from keelwise.solver.enumeration import best_among, best_listed, listable, points_within, work_per_point
from keelwise.solver.linear import CUTOFF_MARGIN, Answer, too_coarse
from keelwise.solver.local_search import LocalSearch
from keelwise.solver.relaxation import Relaxation, Scaled
from keelwise.solver.solutions import Found
from keelwise.solver.space import Options, Space

_MOST_LP_ROUNDS = 60
_ROUNDS_TO_NARROW_UNIONS = (3, 6)
# As `enumeration.WORK_TO_LIST`, for the points near the bound. Ten times it before whole choices.
WORK_TO_LIST_NEAR = 1e8
_WORTH_IMPROVING = 0.01


class OuterApproximation:
    """Options are closed only when no design that equals or beats the best so far can take them."""

    def __init__(self, space: Space, gap: float, clock: Clock) -> None:
        self._space, self._gap, self._clock = space, gap, clock
        self._columns = Columns(space.sizes)
        self._local = LocalSearch(space, self._columns, clock)
        self._relaxation = Relaxation(space, self._columns, clock)
        self._best = Found(bound=self._relaxation.floor)
        self._claimed = -math.inf
        """The highest bound that HiGHS gave. Until it is confirmed, it closes no proof."""
        self._tried: set[tuple[int, ...]] = set()
        self._visited: dict[tuple[int, ...], float] = {}

    @property
    def options(self) -> Options:
        """Those that may still be in a best design."""
        return self._columns.options

    def relax(self, start: Ints | None) -> Found:
        """All that fractional choices can prove."""
        origin = self._relaxation.cheapest if start is None else start
        self._try(origin)
        self._price()
        if not self._clock.expired:
            point = origin if self._best.point is None else self._best.point
            self._relaxation.cut_at(point, self._columns.taken_by(point))
        self._tighten()
        return self._best

    def branch(self) -> Found:
        """The rest, with whole choices."""
        while not self.finished():
            value = self._best.value
            if not self._solve_milp():
                break
            if self._best.value < value:
                self._tighten()
        if self._best.bound < self._claimed and not self._closes(self._claimed):
            return replace(self._best, bound=self._claimed)
        return self._best

    def finished(self) -> bool:
        best = self._best
        if best.point is not None and best.gap < math.inf:
            report_progress(
                Step.CLOSING_GAP, percent=100 * replace(best, bound=max(best.bound, self._claimed)).gap
            )
        return self._closes(best.bound) or self._clock.expired or self._too_coarse()

    def _closes(self, bound: float) -> bool:
        return replace(self._best, bound=bound).within(self._gap, self._space.tolerances[0])

    def _too_coarse(self) -> bool:
        """Whether the best design is too far above the floor for HiGHS to tell it from its rivals."""
        best, floor = self._best, self._relaxation.floor
        return best.point is not None and too_coarse(
            best.value - floor, best.value, self._space.tolerances[0]
        )

    def _price(self) -> None:
        """Price the bounds near the best point, since cuts are tightest when they know what pays."""
        if self._best.point is None or self._relaxation.exact or self.finished():
            return
        self._relaxation.narrow(math.inf)
        scaled = self._relaxation.guessed_at(self._best.point)
        answer = self._solve_lp(scaled)
        if answer.solution is not None and answer.duals is not None:
            self._relaxation.learn(scaled, answer.duals)
            self._try(self._columns.heaviest(self._spread(answer.solution)))

    def _tighten(self) -> None:
        """Solve with fractional choices, to add cuts and close options, while that makes headway."""
        history: list[tuple[float, int]] = []
        while not self.finished():
            scaled = self._scaled()
            answer = self._solve_lp(scaled)
            if answer.solution is None or answer.duals is None:
                return
            taken = self._spread(answer.solution)
            self._try(self._columns.heaviest(taken))
            bound, extras = self._close_options(scaled, answer.duals)
            history.append((bound, int(self._columns.open.sum())))
            if listable(self._space, self._columns.options):
                self._best = replace(
                    best_listed(self._space, self._columns.options), solves=self._best.solves
                )
                return
            stalled = self._relaxation.exact or self._stalled(history)
            if self._list_near(bound, extras, 10 if stalled else 1) or self._clock.expired:
                return
            if self._relaxation.unions and len(history) in _ROUNDS_TO_NARROW_UNIONS:
                self._relaxation.narrow_unions(scaled, self._ceiling, self._clock)
            elif stalled:
                return
            self._relaxation.learn(scaled, answer.duals)
            best = self._best.point
            point = best if best is not None and len(history) % 2 == 0 else self._columns.heaviest(taken)
            self._relaxation.cut_at(point, taken)

    def _close_options(self, scaled: Scaled, duals: Floats) -> tuple[float, Floats]:
        """Close the options whose price takes the bound past the best so far. Returns it, and the prices."""
        columns = self._columns
        bound, excess = scaled.model.priced(duals)
        bound = scaled.offset + scaled.unit * bound
        self._raise_bound(bound)
        extras = np.full(len(columns.open), np.inf)
        extras[columns.open] = scaled.unit * excess
        columns.open &= bound + extras <= self._ceiling
        for point in self._equals():  # these may have left the relaxation, but not the running
            columns.open[columns.of(point)] = True
        return bound, extras

    def _list_near(self, bound: float, extras: Floats, effort: float) -> bool:
        """Evaluate every point whose options' prices leave it a chance, if those are few."""
        if self._best.point is None or self._closes(self._best.bound):
            return False
        most = effort * WORK_TO_LIST_NEAR / work_per_point(self._space)
        points = points_within(np.split(extras, self._columns.starts[1:-1]), self._ceiling - bound, most)
        if points is None:
            return False
        found = best_among(
            self._space.no_worse_than(0, self._best.value), np.vstack([points, *self._equals()])
        )
        self._best = replace(found, solves=self._best.solves)
        return True

    def _stalled(self, history: list[tuple[float, int]]) -> bool:
        if len(history) < 3:
            return False
        (earlier, open_earlier), _, (bound, open_now) = history[-3:]
        to_go = abs(bound) if self._best.point is None else self._best.value - bound
        slow = bound - earlier <= 0.05 * to_go and open_now >= 0.9 * open_earlier
        return slow or len(history) >= _MOST_LP_ROUNDS

    def _solve_milp(self) -> bool:
        """One solve with whole choices. False if HiGHS gave nothing to go on with."""
        if self._best.point is not None:
            self._visit(self._best.point)
        scaled = self._scaled()
        # A little over the best so far, so that finding nothing also shows that it has no equal.
        cutoff = (self._ceiling - scaled.offset) / scaled.unit + CUTOFF_MARGIN
        point, bound = self._milp_answer(highs.solve_milp, scaled, cutoff)
        if self._closes(bound):
            second, confirmed = self._milp_answer(highs.confirm_milp, scaled, cutoff)
            self._raise_bound(min(bound, confirmed))
            if not self._closes(confirmed):
                point, self._claimed = second, self._claimed if self._clock.expired else -math.inf
        else:
            self._claimed = max(self._claimed, bound)
        if point is None or not self._visit(point):
            return False
        if not self.finished():
            self._relaxation.cut_at(point, self._columns.taken_by(point))
        return True

    def _milp_answer(
        self, solve: Callable[..., Answer], scaled: Scaled, cutoff: float
    ) -> tuple[Ints | None, float]:
        self._best = replace(self._best, solves=self._best.solves + 1)
        # HiGHS measures its gap from the relaxation's floor, which may lie far below the values that matter.
        answer = solve(scaled.model, self._clock, cutoff, self._gap / 2 if self._gap > defaults.GAP else 0.0)
        point = None if answer.solution is None else self._columns.heaviest(self._spread(answer.solution))
        if point is not None:
            self._try(point)
        return point, scaled.offset + scaled.unit * answer.bound

    def _scaled(self) -> Scaled:
        self._relaxation.narrow(self._ceiling)
        return self._relaxation.scaled()

    def _solve_lp(self, scaled: Scaled) -> Answer:
        self._best = replace(self._best, solves=self._best.solves + 1)
        return highs.solve_lp(scaled.model, self._clock)

    @property
    def _ceiling(self) -> float:
        return self._space.tolerances[0].above(self._best.value)

    def _spread(self, solution: Floats) -> Floats:
        """A solution's choices over all the columns."""
        taken = np.zeros(len(self._columns.open))
        taken[self._columns.open] = solution[: self._columns.open.sum()]
        return taken

    def _try(self, point: Ints) -> None:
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
            self._best = replace(best, point=repaired, value=value)

    def _visit(self, point: Ints) -> bool:
        """Exclude an evaluated point from the relaxation. False if it was excluded already."""
        if tuple(point) in self._visited:
            return False
        value = self._visited[tuple(point)] = self._local.value(point)
        if value < self._best.value:
            self._best = replace(self._best, point=point, value=value)
        self._relaxation.exclude(point)
        return True

    def _equals(self) -> list[Ints]:
        """The points known to be as good as the best, which is one of them."""
        equals = {point for point, value in self._visited.items() if value <= self._ceiling}
        return [] if self._best.point is None else list(map(np.array, equals | {tuple(self._best.point)}))

    def _raise_bound(self, bound: float) -> None:
        """`bound` holds for the points still in the relaxation; the others are no better than the best."""
        best = self._best
        untied = bool(bound > self._ceiling) and len(self._equals()) == 1
        self._best = replace(best, bound=max(best.bound, min(float(bound), best.value)), untied=untied)
