"""The solves of a plan. Each gets a share of the plan's time that is left, and Ctrl-C in one ends all."""

import math

from keelwise import defaults
from keelwise.core.problem import Problem
from keelwise.decide.plan.demands import GOAL, Request, posed
from keelwise.decide.plan.encodings import Offers, Schedule
from keelwise.progress import watched_by
from keelwise.solver import Clock, Solution, Status, solve


def minimum(
    clock: Clock, problem: Problem, share: float, gap: float = defaults.GAP, objective: str | None = GOAL
) -> Solution:
    with watched_by(None):
        solution = solve(problem, objective, gap=gap, time_limit=share * clock.left)
    clock.interrupted |= solution.interrupted
    return solution


def any_design(clock: Clock, problem: Problem, share: float) -> Solution:
    return minimum(clock, problem, share, objective=None)


def any_schedule(clock: Clock, request: Request, offers: Offers) -> tuple[Status, Schedule | None]:
    """With no goal, presolve drops most offers as dominated, so all can be posed at once."""
    encoding = request.by_change(offers)
    found = any_design(clock, posed(Problem(encoding.decisions, {}), list(request.demands(encoding)))[0], 0.3)
    return found.status, None if found.design is None else encoding.schedule(found.design)


def bound_of(solution: Solution) -> float:
    """The dual bound of a minimisation: infinite if it is infeasible, and minus that if none is known."""
    if solution.status is Status.INFEASIBLE:
        return math.inf
    return -math.inf if solution.bound is None else solution.bound
