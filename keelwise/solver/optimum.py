"""The best design of a problem."""

import math
import time
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from keelwise.core.deadline import OutOfTime
from keelwise.core.problem import Problem
from keelwise.core.quantities import Constant
from keelwise.core.tolerance import tolerance_of
from keelwise.defaults import GAP, TIME_LIMIT
from keelwise.progress import Step, report_progress
from keelwise.solver import enumeration
from keelwise.solver.at_hand import (
    Measured,
    best_at_hand,
    floor_and_excess,
    ranks_before,
    room_for_ties,
    without_dear_options,
)
from keelwise.solver.clock import Clock, running
from keelwise.solver.convex.reformulation import reformulated
from keelwise.solver.log import LOG, log, standing
from keelwise.solver.presolve import prepared
from keelwise.solver.reuse import reusing_work
from keelwise.solver.search import best_point
from keelwise.solver.solutions import Found, Method, Solution, Status
from keelwise.solver.space import Sense, space_of


def solve(
    problem: Problem,
    objective: str | None = "cost",
    *,
    maximize: bool = False,
    gap: float = GAP,
    time_limit: float = TIME_LIMIT,
) -> Solution:
    """The best design within the limits, rules and pins, or any such design if `objective` is None.

    It is proven to a relative `gap`. After `time_limit` seconds, or at Ctrl-C, it is the best found so far.
    """
    with running(time_limit) as clock, reusing_work():
        senses = [] if objective is None else [(objective, -1 if maximize else 1)]
        return solve_within(problem, senses, gap, clock)


def has_convex_relaxation(problem: Problem, objective: str) -> bool:
    """Whether nonlinear branch and bound can minimise the objective."""
    return reformulated(space_of(problem, [(objective, 1)])) is not None


def solve_within(problem: Problem, senses: Sequence[Sense], gap: float, clock: Clock) -> Solution:
    """As `solve`, for one sense; with none, any design within the limits will do."""
    report_progress(Step.SEARCHING)
    LOG.info("%s", _task(senses))
    started, problem = time.perf_counter(), problem.with_inputs({})
    at_hand = best_at_hand(problem, senses)
    if at_hand is not None and not senses:
        return Solution(Status.OPTIMAL, at_hand.design, 0.0, 0.0, 0, clock.interrupted, Method.INTERVALS)
    metric, sign = senses[0] if senses else ("", 1)
    goal = problem.metrics[metric] if senses else Constant(0.0)
    tolerance = tolerance_of(goal)
    floor, excess = floor_and_excess(goal if sign > 0 else -goal, problem.open_options)
    known = math.inf if at_hand is None else sign * at_hand.metrics[metric]
    log("designs at hand", started, standing(known, floor))
    if at_hand is not None:
        problem = without_dear_options(problem, excess, room_for_ties(floor, known, tolerance))
    best, found = _searched(problem, senses, gap, clock)
    # A design at hand that beats the search's bound refutes it, which rounding at a limit can bring about.
    bound = floor if tolerance.above(known) < found.bound else max(found.bound, floor)
    method = found.method if bound == found.bound else Method.INTERVALS
    if at_hand is not None and (best is None or ranks_before(problem, senses, at_hand, best)):
        best = at_hand
    if best is None:
        if bound == math.inf:
            return Solution(
                Status.INFEASIBLE, solves=found.solves, interrupted=clock.interrupted, method=method
            )
        return Solution(Status.UNKNOWN, bound=sign * bound, interrupted=clock.interrupted)
    value = sign * best.metrics[metric] if senses else 0.0
    exact = Found(None, value, value if bound >= found.value else min(bound, value))
    status = Status.OPTIMAL if exact.within(gap, tolerance) else Status.FEASIBLE
    proof = method if status is Status.OPTIMAL else None
    return Solution(
        status, best.design, sign * exact.bound, exact.gap, found.solves, clock.interrupted, proof
    )


def _task(senses: Sequence[Sense]) -> str:
    """The log's figures are those of a minimisation."""
    if not senses:
        return "Looking for any design"
    metric, sign = senses[0]
    return f"Minimising {'minus ' * (sign < 0)}{metric}"


def _searched(
    problem: Problem, senses: Sequence[Sense], gap: float, clock: Clock
) -> tuple[Measured | None, Found]:
    """The search's design, which meets the limits, and its bound."""
    found, design = Found(bound=-math.inf), None
    with suppress(OutOfTime), clock.enforced():
        space = prepared(space_of(problem, senses), enumeration.WORK_TO_LIST, clock)
        found = best_point(space, gap, clock)
        design = None if found.point is None else space.design(found.point)
    if design is None:
        return None, found
    metrics = problem.measure(design)
    if not problem.allows([design], {name: np.array([value]) for name, value in metrics.items()})[0]:
        # The search sums in another order, so rounding can put its design just past a limit's tolerance.
        return _searched(problem.without(design), senses, gap, clock)
    return Measured(design, metrics), found
