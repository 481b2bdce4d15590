"""The designs that trade one metric against another as well as any can."""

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
from keelwise.solver.dominated_options import Rank, undominated
from keelwise.solver.enumeration import enumerate_points, first_in_rank, work_to_list
from keelwise.solver.optimum import in_problem_order
from keelwise.solver.reduction import reduced
from keelwise.solver.search import FINEST_GAP, best_point, prepared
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
            found, complete = enumerate_points(space, space.options, partial(_staircase, space), clock)
            proven = complete
        elif (merged := front_by_blocks(space, clock, quickly=points is not None)) is not None:
            found, complete, proven = merged, True, True
        else:
            found, complete, proven = _searched(space, points, gap, clock)
    if len(found):
        goals = space.goals_at(found)
        kept = _thinned(space, goals, gap)
        if points is not None and len(kept) > points:
            kept, complete = kept[_spread(goals[0, kept], goals[1, kept], points)], False
        found = found[kept]
    designs = tuple(in_problem_order(problem, space.design(point)) for point in found)
    return Frontier(designs, complete, proven, clock.interrupted)


def efficient_designs(
    problem: Problem, senses: Sequence[Sense], time_limit: float = TIME_LIMIT
) -> list[Design] | None:
    """Designs within the limits that between them match or beat every other on all the metrics at once.

    A sense of 1 prefers a metric low and -1 high. None where there are too many to list.
    """

    def select(goals: Floats) -> Ints:
        if space.traded == 2:
            return _staircase(space, goals)
        ranks = [Rank([goal], goal, TOLERANCE * abs(goal).max()) for goal in goals]
        return undominated(list(goals[: space.traded]), ranks, np.ones(goals.shape[1], bool))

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
    return [in_problem_order(problem, space.design(point)) for point in found]


def _staircase(space: Space, goals: Floats) -> Ints:
    """The front of the first two goals, cheapest first, with one column for each set of equals."""
    order = np.argsort(goals[0], kind="stable")
    cost, risk = goals[:2, order]
    equal_up_to = np.searchsorted(cost, cost + space.tolerances[0].at(cost), side="right") - 1
    safest = np.minimum.accumulate(risk)[equal_up_to]
    steps = np.flatnonzero(np.append(True, safest[1:] + space.tolerances[1].at(safest[1:]) < safest[:-1]))
    tiers = (order[step : equal_up_to[step] + 1] for step in steps)
    return np.array(
        [
            tier[first_in_rank(space.tolerances[1:], goals[1:, tier])[0]] if len(tier) > 1 else tier[0]
            for tier in tiers
        ]
    )


def _thinned(space: Space, goals: Floats, gap: float) -> Ints:
    kept: list[int] = []
    for column in _staircase(space, goals):
        if not kept or goals[1, column] < _just_safer(space, goals[1, kept[-1]], gap):
            kept.append(column)
    return np.array(kept)


def _step(gap: float) -> float:
    """The share by which a point must be safer than the last. Only a wide gap leaves any out."""
    return gap if gap > FINEST_GAP else 2 * TOLERANCE


def _just_safer(space: Space, risk: float, gap: float) -> float:
    return math.nextafter(risk - float(space.tolerances[1].share(risk, _step(gap))), -math.inf)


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


def _searched(space: Space, wanted: int | None, gap: float, clock: Clock) -> tuple[Ints, bool, bool]:
    """Points that are each the cheapest under a cap on risk, and whether they are complete and proven."""
    risk = space.goals[1]
    points: list[Ints] = []
    proven = True

    def least_risk_found(within: Space) -> float:
        nonlocal proven
        with watched_by(None):
            found = best_point(
                within.from_goal(0), TOLERANCE, clock
            )  # the gap is a share of risk, not of cost
        proven &= found.within(TOLERANCE, space.tolerances[0]) and not clock.expired
        if found.point is None:
            return math.nan
        if not any(np.array_equal(found.point, point) for point in points):
            points.append(found.point)
        report_progress(Step.TRACING_POINTS, wanted and len(points) / wanted, points=len(points))
        return float(space.goals_at(found.point[None])[1, 0])

    riskiest = least_risk_found(space)
    safest = math.nan
    if points:
        # The safe end is the cheapest point within the gap of the least risk, as on a listed front.
        with watched_by(None):
            least = best_point(space.from_goal(1, 1), TOLERANCE, clock)
        proven &= least.within(TOLERANCE, space.tolerances[1])
        if least.point is not None:
            cap = least.value + float(
                space.tolerances[1].share(least.value, gap if gap > FINEST_GAP else TOLERANCE)
            )  # rounding must not shut it out
            safest = least_risk_found(space.constrained(Constraint(risk, cap, space.tolerances[1])))
    # Stretches of risk, above `low` and up to `high`, that may hold more points; the widest goes first.
    stretches: list[tuple[float, float, float, bool]] = []

    def add_stretch(low: float, high: float, halve: bool) -> None:
        if high > low:
            heapq.heappush(stretches, (math.log(low / high) if safest > 0 else low - high, low, high, halve))

    add_stretch(safest, _just_safer(space, riskiest, gap), True)
    while stretches and len(points) < (wanted or math.inf) and not clock.expired:
        _, low, high, halve = heapq.heappop(stretches)
        middle = math.sqrt(low) * math.sqrt(high) if safest > 0 else (low + high) / 2
        cap = middle if halve and len(points) < (wanted or POINTS) else high
        reached = least_risk_found(space.constrained(Constraint(risk, cap, space.tolerances[1])))
        add_stretch(low, _just_safer(space, reached, gap), True)
        add_stretch(cap, high, reached > low)
    found = np.array(points, np.intp).reshape(len(points), len(space.variables))
    return found, proven and not stretches, proven and (not stretches or len(points) == wanted)
