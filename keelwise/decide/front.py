"""The Pareto front of cost against risk, with the cheapest design that meets the target."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from keelwise.core.problem import Limit, Problem
from keelwise.core.tolerance import tolerance_of
from keelwise.decide.optimum import Goal, SolvedProblem
from keelwise.defaults import GAP
from keelwise.progress import watched_by
from keelwise.solver import Clock, Frontier, Status, reusing_work, trace_front


@dataclass(frozen=True, eq=False)
class TracedFront:
    """`target` is a limit on `risk` that is marked, not imposed. `failure` says why there is no point."""

    problem: Problem
    risk: str
    target: Limit | None
    frontier: Frontier
    failure: SolvedProblem | None = None
    target_proven: bool = False
    """Whether the cheapest design that meets the target is among the points."""
    gap: float = GAP
    """If it is wider than usual, points that are safer than the one before by no more are left out."""

    @property
    def interrupted(self) -> bool:
        return self.frontier.interrupted or bool(self.failure and self.failure.interrupted)

    @cached_property
    def metrics(self) -> list[dict[str, float]]:
        """Each point's exact metrics."""
        return self.problem.measure_each(self.frontier.designs)

    @cached_property
    def first_on_target(self) -> int | None:
        """The place of the cheapest point that meets the target."""
        met = (i for i, m in enumerate(self.metrics) if self.target and self.target.met_by(m[self.risk]))
        return next(met, None)


def risk_limit(problem: Problem, risk: str) -> Limit | None:
    """The limit that asks for a better value of `risk`."""
    side = "min" if problem.sense(risk) < 0 else "max"
    return next((limit for limit in problem.limits if (limit.metric, limit.side) == (risk, side)), None)


@reusing_work()
def traced_front(
    problem: Problem, goal: Goal, risk: str, target: Limit | None, points: int | None
) -> TracedFront:
    """The front under all the limits of `problem` but `target`, which is only marked.

    Of the goal, only the gap and the time limit count.
    """
    clock = Clock(goal.time_limit)
    free = replace(problem, limits=tuple(limit for limit in problem.limits if limit is not target))
    frontier = trace_front(free, risk, points=points, gap=goal.gap, time_limit=goal.time_limit)
    is_whole = frontier.complete and frontier.proven
    found = TracedFront(free, risk, target, frontier, target_proven=is_whole, gap=goal.gap)
    cheapest = Goal(gap=min(goal.gap, GAP), time_limit=max(clock.left, 1.0))
    if frontier.proven and not frontier.designs:
        return replace(found, failure=cheapest.optimum(free))
    if frontier.proven and not frontier.complete:
        return _with_optimum(found, points, cheapest)
    return found


def _with_optimum(found: TracedFront, most: int | None, cheapest: Goal) -> TracedFront:
    """A selection of the front should hold the point that matters most: the cheapest one on target."""
    place, designs = found.first_on_target, list(found.frontier.designs)
    # Only a wide gap leaves out the safe end, which may be the one point on target.
    if found.target is None or (place is None and found.gap <= GAP) or len(designs) == most == 2:
        return found
    if place == 0:
        return replace(found, target_proven=True)
    # Of designs that cost the same, only the best on the front's own risk is on the front.
    ties = tuple(dict.fromkeys([found.risk, *found.problem.tie_breakers]))
    with watched_by(None):
        best = cheapest.search(replace(found.problem.with_limits([found.target]), tie_order=ties))
    if best.status is not Status.OPTIMAL or best.design is None:
        return replace(found, frontier=replace(found.frontier, interrupted=best.interrupted))
    place, cost = len(designs) if place is None else place, found.problem.measure(best.design)["cost"]
    first = found.metrics[place]["cost"] if place < len(designs) else math.inf
    if tolerance_of(found.problem.metrics["cost"]).above(cost) < first:
        designs.insert(place, best.design)
        if most is not None and len(designs) > most:  # drop a point beside it, but never an end
            del designs[place + 1 if place + 2 < len(designs) else place - 1]
    return replace(found, frontier=replace(found.frontier, designs=tuple(designs)), target_proven=True)
