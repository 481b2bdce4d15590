"""The Pareto front of cost and risk: by enumeration, dynamic programming or the epsilon-constraint method."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from keelwise.core.arrays import Floats, Ints
from keelwise.core.deadline import OutOfTime, under
from keelwise.core.problem import Design, Problem
from keelwise.core.tolerance import TOLERANCE, Tolerance
from keelwise.defaults import GAP, TIME_LIMIT
from keelwise.progress import Step, report_progress, watched_by
from keelwise.solver.at_hand import designs_at_hand, goals_of
from keelwise.solver.bands import has_many_bands
from keelwise.solver.clock import Clock, running
from keelwise.solver.convex.reformulation import convex_form
from keelwise.solver.decomposition import front_by_blocks
from keelwise.solver.dominance import nondominated
from keelwise.solver.dominated_options import Influence, undominated_with_ties
from keelwise.solver.enumeration import enumerate_points, first_in_rank, work_to_list
from keelwise.solver.epsilon_constraint import front_by_caps, just_safer
from keelwise.solver.log import LOG, log
from keelwise.solver.presolve import prepared
from keelwise.solver.reduction import reduced
from keelwise.solver.reuse import reusing_work
from keelwise.solver.search import best_point
from keelwise.solver.solutions import Frontier, Method
from keelwise.solver.space import Sense, Space, space_of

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
    senses = [("cost", 1), (risk, problem.sense(risk))]
    with running(time_limit) as clock, reusing_work():
        report_progress(Step.TRACING)
        LOG.info("Tracing cost against %s", risk)
        problem = problem.with_inputs({})
        at_hand, frontier = designs_at_hand(problem, senses)[0], Frontier((), complete=False, proven=False)
        with suppress(OutOfTime), clock.enforced():
            frontier = _traced(prepared(space_of(problem, senses), WORK_TO_LIST, clock), points, gap, clock)
        if not frontier.proven and len(rows := np.vstack([problem.as_array(frontier.designs), at_hand])):
            kept, _ = _selected(*goals_of(problem, senses, rows, problem.measure_all(rows)), points, gap)
            frontier = replace(frontier, designs=tuple(map(problem.as_design, rows[kept].tolist())))
    return replace(frontier, interrupted=clock.interrupted)


def _traced(space: Space, wanted: int | None, gap: float, clock: Clock) -> Frontier:
    if space.empty:
        return Frontier((), complete=True, proven=True)
    untied, started = True, time.perf_counter()
    if work_to_list(space, space.options) <= WORK_TO_LIST or not space.variables:
        select = partial(_front_of, space.tolerances)
        found, complete = enumerate_points(space, space.options, select, clock)
        proven, method = complete, Method.ENUMERATION.value
    elif not has_many_bands(space) and (merged := _by_blocks(space, wanted, clock)):
        (found, untied), complete, proven, method = merged, True, True, "dynamic programming"
    else:
        found, complete, proven = front_by_caps(space, wanted, gap, clock)
        method = "epsilon-constraint method"
    log(method, started, f"{len(found)} points")
    if len(found):
        with under(None):
            kept, every = _selected(space.tolerances, space.values_at(space.goals, found), wanted, gap)
        found, complete = found[kept], complete and every
        found = found if untied else _with_ties_broken(space, found, clock)
    return Frontier(tuple(map(space.design, found)), complete, proven)


def _by_blocks(space: Space, wanted: int | None, clock: Clock) -> tuple[Ints, bool] | None:
    is_some = wanted is not None
    return front_by_blocks(space, clock, is_some, has_rival=is_some and convex_form(space) is not None)


def _with_ties_broken(space: Space, points: Ints, clock: Clock) -> Ints:
    """For a merge that had too many ties to keep: merge on all the goals, or else search at each point."""
    points = points.copy()
    with suppress(OutOfTime), watched_by(None):
        own = space.values_at(space.goals[:2], points).T.tolist()
        if merged := front_by_blocks(replace(space, traded=len(space.goals)), clock, quickly=True):
            rivals = np.vstack([points, merged[0]])
            goals = space.values_at(space.goals, rivals)
            for place, (cost, risk) in enumerate(own):
                tied = goals[0] <= space.tolerances[0].above(cost)
                tied &= goals[1] <= space.tolerances[1].above(risk)
                points[place] = rivals[tied][first_in_rank(space.tolerances, goals[:, tied])[0]]
            return points
        for place, (_, risk) in enumerate(own):
            found = best_point(space.no_worse_than(1, risk).from_goal(0), TOLERANCE, clock)
            if clock.expired:
                break
            if found.point is not None and found.within(TOLERANCE, space.tolerances[0]):
                points[place] = found.point
    return points


def _selected(
    tolerances: Sequence[Tolerance], goals: Floats, wanted: int | None, gap: float
) -> tuple[Ints, bool]:
    """The columns of at most `wanted` points of the front, and whether those are all of it."""
    kept = _thinned(tolerances, goals, gap)
    if wanted is None or len(kept) <= wanted:
        return kept, gap <= GAP or len(kept) == len(_thinned(tolerances, goals, GAP))
    return kept[_spread(goals[0, kept], goals[1, kept], wanted)], False


def efficient_designs(
    problem: Problem, senses: Sequence[Sense], time_limit: float = TIME_LIMIT
) -> list[Design] | None:
    """The feasible designs that are Pareto-optimal in the metrics of `senses`, one for each set of ties.

    A sense of 1 prefers a metric low and -1 high. None where there are too many to list.
    """

    def select(goals: Floats) -> Ints:
        if space.traded == 2:
            return _front_of(space.tolerances, goals)
        influences = [Influence([goal], goal, TOLERANCE * abs(goal).max()) for goal in goals]
        return undominated_with_ties(list(goals[: space.traded]), influences, np.ones(goals.shape[1], bool))

    finished = False
    with running(time_limit) as clock, suppress(OutOfTime), clock.enforced():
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


def _front_of(tolerances: Sequence[Tolerance], goals: Floats) -> Ints:
    """The front of the first two goals, cheapest first. Among ties within tolerance, later goals pick one."""
    cost, risk = goals[:2]
    exact = nondominated([cost, risk])
    # The most that a point may cost and risk to tie with each of the exact front.
    dearest = cost[exact] + tolerances[0].at(cost[exact])
    safest = risk[exact[cost[exact].searchsorted(dearest, side="right") - 1]]
    riskiest = safest + tolerances[1].at(safest)
    distinct = np.append(True, riskiest[1:] < safest[:-1])
    places = dearest[distinct].searchsorted(cost)
    tied = np.flatnonzero(risk <= np.append(riskiest[distinct], -np.inf)[places])
    tied = tied[np.argsort(cost[tied], kind="stable")]
    ties = np.split(tied, np.flatnonzero(np.diff(places[tied])) + 1)
    picked = (t[first_in_rank(tolerances[1:], goals[1:, t])] if len(t) > 1 else t for t in ties)
    return np.concatenate(list(picked))


def _thinned(tolerances: Sequence[Tolerance], goals: Floats, gap: float) -> Ints:
    kept: list[int] = []
    for column in _front_of(tolerances, goals):
        if not kept or goals[1, column] < just_safer(tolerances, goals[1, kept[-1]], gap):
            kept.append(column)
    return np.array(kept)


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
