"""The best design of a problem."""

import math
from collections.abc import Sequence

from keelwise.core.problem import Problem
from keelwise.defaults import GAP, TIME_LIMIT
from keelwise.progress import Step, report_progress
from keelwise.solver import enumeration
from keelwise.solver.clock import Clock, running
from keelwise.solver.decomposition import reusing_work
from keelwise.solver.search import best_point, prepared
from keelwise.solver.solutions import Found, Solution, Status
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


def solve_within(problem: Problem, senses: Sequence[Sense], gap: float, clock: Clock) -> Solution:
    """As `solve`, for one sense; with none, any design within the limits will do."""
    report_progress(Step.SEARCHING)
    space = prepared(space_of(problem, senses), enumeration.WORK_TO_LIST, clock)
    found = best_point(space, gap, clock)
    metric, sign = senses[0] if senses else ("", 1)
    if found.point is None:
        if found.bound == math.inf:
            return Solution(Status.INFEASIBLE, solves=found.solves, interrupted=clock.interrupted)
        bound = sign * found.bound if math.isfinite(found.bound) else None
        return Solution(Status.UNKNOWN, bound=bound, interrupted=clock.interrupted)
    design = space.design(found.point)
    if problem.breaches(design):
        # The search sums in another order, so rounding can put its design just past a limit's tolerance.
        return solve_within(problem.without(design), senses, gap, clock)
    value = sign * problem.measure(design)[metric] if senses else found.value
    exact = Found(found.point, value, value if found.gap == 0 else min(found.bound, value))
    status = Status.OPTIMAL if found.within(gap, space.tolerances[0]) else Status.FEASIBLE
    return Solution(status, design, sign * exact.bound, exact.gap, found.solves, clock.interrupted)
