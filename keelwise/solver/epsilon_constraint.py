"""The epsilon-constraint method: each point of a front is the cheapest under a cap on risk."""

import heapq
import math
from collections.abc import Sequence

import numpy as np

from keelwise.core.arrays import Ints
from keelwise.core.deadline import under
from keelwise.core.tolerance import TOLERANCE, Tolerance, terms_of
from keelwise.defaults import GAP, POINTS
from keelwise.progress import Step, report_progress, watched_by
from keelwise.solver.clock import Clock
from keelwise.solver.columns import Columns
from keelwise.solver.log import LOG
from keelwise.solver.search import best_point
from keelwise.solver.solutions import Found
from keelwise.solver.space import Constraint, Space


def front_by_caps(space: Space, wanted: int | None, gap: float, clock: Clock) -> tuple[Ints, bool, bool]:
    """Points of the front of the first two goals, and whether they are complete and proven."""
    front = _Front(space, wanted, clock)
    riskiest, safest = front.add_cheapest(), math.nan
    if front.points and not clock.expired:
        safest = front.add_safest()
    # Intervals of risk, above `low` and up to `high`, that may hold more points. The widest goes first.
    intervals: list[tuple[float, float, float, bool]] = []

    def add_interval(low: float, high: float, halve: bool) -> None:
        if high > low:
            heapq.heappush(intervals, (math.log(low / high) if safest > 0 else low - high, low, high, halve))

    add_interval(safest, just_safer(space.tolerances, riskiest, gap), True)
    while intervals and len(front.points) < (wanted or math.inf) and not clock.expired:
        _, low, high, halve = heapq.heappop(intervals)
        middle = math.sqrt(low) * math.sqrt(high) if safest > 0 else (low + high) / 2
        cap = middle if halve and len(front.points) < (wanted or POINTS) else high
        reached = front.add_cheapest(cap)
        add_interval(low, just_safer(space.tolerances, reached, gap), True)
        add_interval(cap, high, reached > low)
    count = len(front.points)
    proven = front.proven and not (count and math.isnan(safest))
    found = np.array(list(front.points), np.intp).reshape(count, len(space.variables))
    return found, proven and not intervals and gap <= GAP, proven and (not intervals or count == wanted)


def just_safer(tolerances: Sequence[Tolerance], risk: float, gap: float) -> float:
    """The risk that the next point must be under. Only a wide gap leaves points of the front out."""
    step = tolerances[1].share(risk, gap if gap > GAP else 2 * TOLERANCE)
    return math.nextafter(risk - float(step), -math.inf)


class _Front:
    """The points so far, with their risks. A method that adds one gives its risk, or NaN if it found none."""

    def __init__(self, space: Space, wanted: int | None, clock: Clock) -> None:
        self._space, self._wanted, self._clock = space, wanted, clock
        self.points: dict[tuple[int, ...], float] = {}
        self.proven = True

    def add_cheapest(self, cap: float = math.inf, start: Ints | None = None) -> float:
        """The search starts from the cheapest known point under the cap, which is the riskiest."""
        space = self._space
        if under_cap := [point for point, risk in self.points.items() if risk <= cap]:
            start = np.array(max(under_cap, key=self.points.__getitem__), np.intp)
        LOG.info("Minimising cost%s", f", with the risk at most {cap:.10g}" * (cap < math.inf))
        caps = [Constraint(space.goals[1], cap, space.tolerances[1])] if cap < math.inf else []
        return self._add(self._best(space.constrained(*caps).from_goal(0), start).point)

    def add_safest(self) -> float:
        """The cheapest tie for the least risk. To rank the ties is far quicker than to search under a cap."""
        LOG.info("Minimising the risk")
        found = self._best(self._space.with_goal_first(1), self._dearest())
        if found.point is None or found.untied or self._clock.expired:
            return self._add(found.point)
        return self.add_cheapest(self._space.tolerances[1].above(found.value), found.point)

    def _dearest(self) -> Ints | None:
        """If it is feasible, it is often the safest."""
        columns = Columns(self._space.sizes)
        point = columns.rounded(columns.coefficients(terms_of(self._space.goals[0]).tables))
        with under(None):
            return point if len(self._space.feasible(point[None])) else None

    def _best(self, space: Space, start: Ints | None) -> Found:
        with watched_by(None):  # the front's gap only thins it, so each search is exact
            found = best_point(space, TOLERANCE, self._clock, start)
        self.proven &= found.within(TOLERANCE, space.tolerances[0]) and not self._clock.expired
        return found

    def _add(self, point: Ints | None) -> float:
        if point is None:
            return math.nan
        risk = self.points[tuple(point.tolist())] = self._risk(point)
        count = len(self.points)
        report_progress(Step.TRACING_POINTS, self._wanted and count / self._wanted, points=count)
        return risk

    def _risk(self, point: Ints) -> float:
        with under(None):
            return float(self._space.values_at(self._space.goals[1:2], point[None])[0, 0])
