"""The Pareto front of cost and risk: by enumeration, dynamic programming or the epsilon-constraint method."""

import heapq
import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from keelwise.core.arrays import Floats, Ints
from keelwise.core.problem import Design, Problem
from keelwise.core.tolerance import TOLERANCE
from keelwise.defaults import GAP, POINTS, TIME_LIMIT
from keelwise.progress import Step, report_progress, watched_by
from keelwise.solver.clock import Clock, running
from keelwise.solver.decomposition import front_by_blocks, reusing_work
from keelwise.solver.dominance import nondominated
from keelwise.solver.dominated_options import Influence, undominated_with_ties
from keelwise.solver.enumeration import enumerate_points, first_in_rank, work_to_list
from keelwise.solver.reduction import reduced
from keelwise.solver.search import best_point, prepared
from keelwise.solver.solutions import Frontier
from keelwise.solver.space import Constraint, Sense, Space, space_of

# A front takes a search for each point, so evaluating everything pays for much longer than for one design.
WORK_TO_LIST = 2e9
_MOST_EFFICIENT = 20_000


def trace_front(
    problem: Problem,
    risk: str = "frequency",
    *,
    points: int | None = None,
    gap: float = GAP,
    time_limit: float = TIME_LIMIT,
) -> Frontier:
    """Cost against risk under all of the problem's limits: the whole front, or at most `points` of it.

    With a `gap` wider than the usual one, points that are safer than the last by no more are left out.
    """
    with running(time_limit) as clock, reusing_work():
        report_progress(Step.TRACING)
        space = prepared(space_of(problem, [("cost", 1), (risk, problem.sense(risk))]), WORK_TO_LIST, clock)
        if space.empty:
            return Frontier((), complete=True, proven=True)
        if work_to_list(space, space.options) <= WORK_TO_LIST or not space.variables:
            found, complete = enumerate_points(space, space.options, partial(_front_of, space), clock)
            proven = complete
        elif (merged := front_by_blocks(space, clock, quickly=points is not None)) is not None:
            found, complete, proven = merged, True, True
        else:
            found, complete, proven = _epsilon_constraint(space, points, gap, clock)
    if len(found):
        goals = space.values_at(space.goals, found)
        kept = _thinned(space, goals, gap)
        if points is not None and len(kept) > points:
            kept, complete = kept[_spread(goals[0, kept], goals[1, kept], points)], False
        found = found[kept]
    return Frontier(tuple(map(space.design, found)), complete, proven, clock.interrupted)


def efficient_designs(
    problem: Problem, senses: Sequence[Sense], time_limit: float = TIME_LIMIT
) -> list[Design] | None:
    """The feasible designs that are Pareto-optimal in the metrics of `senses`, one for each set of ties.

    A sense of 1 prefers a metric low and -1 high. None where there are too many to list.
    """

    def select(goals: Floats) -> Ints:
        if space.traded == 2:
            return _front_of(space, goals)
        influences = [Influence([goal], goal, TOLERANCE * abs(goal).max()) for goal in goals]
        return undominated_with_ties(list(goals[: space.traded]), influences, np.ones(goals.shape[1], bool))

    with running(time_limit) as clock:
        space = reduced(space_of(problem, senses), WORK_TO_LIST, clock)
        if space.empty:
            return []
        if work_to_list(space, space.options) > WORK_TO_LIST:
            return None
        found, finished = enumerate_points(space, space.options, select, clock)
    if clock.interrupted:
        raise KeyboardInterrupt
    if not finished or len(found) > _MOST_EFFICIENT:
        return None
    return list(map(space.design, found))


def _front_of(space: Space, goals: Floats) -> Ints:
    """The front of the first two goals, cheapest first. Among ties within tolerance, later goals pick one."""
    cost, risk = goals[:2]
    exact = nondominated([cost, risk])
    # The most that a point may cost and risk to tie with each of the exact front.
    dearest = cost[exact] + space.tolerances[0].at(cost[exact])
    safest = risk[exact[cost[exact].searchsorted(dearest, side="right") - 1]]
    riskiest = safest + space.tolerances[1].at(safest)
    distinct = np.append(True, riskiest[1:] < safest[:-1])
    places = dearest[distinct].searchsorted(cost)
    tied = np.flatnonzero(risk <= np.append(riskiest[distinct], -np.inf)[places])
    tied = tied[np.argsort(cost[tied], kind="stable")]
    ties = np.split(tied, np.flatnonzero(np.diff(places[tied])) + 1)
    picked = (t[first_in_rank(space.tolerances[1:], goals[1:, t])] if len(t) > 1 else t for t in ties)
    return np.concatenate(list(picked))


def _thinned(space: Space, goals: Floats, gap: float) -> Ints:
    kept: list[int] = []
    for column in _front_of(space, goals):
        if not kept or goals[1, column] < _just_safer(space, goals[1, kept[-1]], gap):
            kept.append(column)
    return np.array(kept)


def _just_safer(space: Space, risk: float, gap: float) -> float:
    """The risk that the next point must be under. Only a wide gap leaves points of the front out."""
    step = space.tolerances[1].share(risk, gap if gap > GAP else 2 * TOLERANCE)
    return math.nextafter(risk - float(step), -math.inf)


def _spread(cost: Floats, risk: Floats, count: int) -> Ints:
    """Both ends, then each time the point farthest along the curve from those already taken."""
    risk = np.log(risk) if risk.min() > 0 else risk
    along = np.append(0, np.hypot(np.diff(cost) / np.ptp(cost), np.diff(risk) / np.ptp(risk)).cumsum())
    taken = [0]
    distance = along
    while len(taken) < count:
        taken.append(int(distance.argmax()))
        distance = np.minimum(distance, abs(along - along[taken[-1]]))
    return np.sort(taken)


def _epsilon_constraint(
    space: Space, wanted: int | None, gap: float, clock: Clock
) -> tuple[Ints, bool, bool]:
    """Points that are each the cheapest under a cap on risk, and whether they are complete and proven."""
    points: list[Ints] = []
    proven = True

    def risk_of_cheapest(cap: float | None = None) -> float:
        nonlocal proven
        caps = [] if cap is None else [Constraint(space.goals[1], cap, space.tolerances[1])]
        with watched_by(None):  # `gap` applies to risk, so cost is minimised exactly
            found = best_point(space.constrained(*caps).from_goal(0), TOLERANCE, clock)
        proven &= found.within(TOLERANCE, space.tolerances[0]) and not clock.expired
        if found.point is None:
            return math.nan
        if not any(np.array_equal(found.point, point) for point in points):
            points.append(found.point)
        report_progress(Step.TRACING_POINTS, wanted and len(points) / wanted, points=len(points))
        return float(space.values_at(space.goals, found.point[None])[1, 0])

    riskiest, safest = risk_of_cheapest(), math.nan
    if points:
        # The safe end is the cheapest point within the gap of the least risk, as on an enumerated front.
        with watched_by(None):
            least = best_point(space.from_goal(1, 1), TOLERANCE, clock)
        proven &= least.within(TOLERANCE, space.tolerances[1])
        if least.point is not None:
            margin = space.tolerances[1].share(least.value, gap if gap > GAP else TOLERANCE)
            safest = risk_of_cheapest(least.value + float(margin))
    # Intervals of risk, above `low` and up to `high`, that may hold more points. The widest goes first.
    intervals: list[tuple[float, float, float, bool]] = []

    def add_interval(low: float, high: float, halve: bool) -> None:
        if high > low:
            heapq.heappush(intervals, (math.log(low / high) if safest > 0 else low - high, low, high, halve))

    add_interval(safest, _just_safer(space, riskiest, gap), True)
    while intervals and len(points) < (wanted or math.inf) and not clock.expired:
        _, low, high, halve = heapq.heappop(intervals)
        middle = math.sqrt(low) * math.sqrt(high) if safest > 0 else (low + high) / 2
        cap = middle if halve and len(points) < (wanted or POINTS) else high
        reached = risk_of_cheapest(cap)
        add_interval(low, _just_safer(space, reached, gap), True)
        add_interval(cap, high, reached > low)
    found = np.array(points, np.intp).reshape(len(points), len(space.variables))
    return found, proven and not intervals, proven and (not intervals or len(points) == wanted)
