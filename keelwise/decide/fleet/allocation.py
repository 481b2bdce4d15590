"""A fleet's optimum and front, as a multiple-choice knapsack: one design from each ship's list."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from keelwise import defaults
from keelwise.core.arrays import Floats
from keelwise.core.evaluation import evaluate
from keelwise.core.problem import Design, Problem
from keelwise.decide.executors import Executor
from keelwise.decide.fleet.shortlists import Shortlists, shortlist
from keelwise.decide.fleet.ties import with_ties_broken
from keelwise.decide.front import TracedFront
from keelwise.decide.optimum import Goal, SolvedProblem
from keelwise.ship.fleet import Fleet
from keelwise.solver import Frontier, Solution, Status, nondominated, trace_front


@dataclass(frozen=True, eq=False)
class Allocation(SolvedProblem):
    stuck: Mapping[str, SolvedProblem] = field(default_factory=dict)
    """Each ship that cannot meet its own limits, solved alone."""


def fleet_optimum(fleet: Fleet, goal: Goal, executor: Executor) -> Allocation:
    found = _best(shortlist(fleet, [(goal.objective, goal.sense)], goal.time_limit, executor), goal)
    solution, listed_by = found.solution, {goal.objective, *(limit.metric for limit in fleet.summed_limits)}
    if (
        solution.design is None
        or solution.status is not Status.OPTIMAL
        or "cost" in listed_by
        or goal.gap > defaults.GAP
    ):
        return found
    return replace(found, solution=replace(solution, design=with_ties_broken(fleet, solution.design, goal)))


def fleet_front(fleet: Fleet, risk: str, points: int | None, goal: Goal, executor: Executor) -> TracedFront:
    """Cost against `risk`, under the fleet's limits and each ship's own."""
    lists = shortlist(fleet, [("cost", 1), (risk, 1)], goal.time_limit, executor)
    frontier = Frontier((), complete=True, proven=True)
    if [] not in lists.designs:
        frontier = _traced(lists, risk, points, goal)
        frontier = replace(frontier, designs=tuple(map(lists.in_full, frontier.designs)))
    failure = _best(lists, goal) if frontier.proven and not frontier.designs else None
    return TracedFront(fleet.problem, risk, None, frontier, failure, gap=goal.gap)


def _traced(lists: Shortlists, risk: str, points: int | None, goal: Goal) -> Frontier:
    problem = lists.problem()
    independent = None not in lists.designs and not problem.limits
    if independent and points and (corners := _corner_designs(problem, risk, points)):
        return Frontier(tuple(corners), complete=False, proven=True)
    return trace_front(problem, risk, points=points, gap=goal.gap, time_limit=goal.time_limit)


def _best(lists: Shortlists, goal: Goal) -> Allocation:
    fleet = lists.fleet
    stuck = {
        member.name: replace(goal, objective="cost", maximize=False).optimum(member.problem)
        for member, designs in zip(fleet.members, lists.designs, strict=True)
        if designs == []
    }
    solution, conflict = Solution(Status.INFEASIBLE), None
    interrupted = any(own.interrupted for own in stuck.values())
    if not stuck:
        found = goal.optimum(lists.problem())
        solution, conflict, interrupted = found.solution, found.conflict, found.interrupted
    if solution.design is not None:
        solution = replace(solution, design=lists.in_full(solution.design))
    if conflict:
        reaches = (replace(reach, design=lists.in_full(reach.design)) for reach in conflict.reaches)
        conflict = replace(conflict, reaches=tuple(reaches))
    return Allocation(fleet.problem, solution, goal.objective, goal.maximize, conflict, interrupted, stuck)


def _corner_designs(problem: Problem, risk: str, count: int) -> list[Design] | None:
    """`count` designs spread along the front, its ends among them; None unless it has more such corners.

    Start from each ship's cheapest design, and always take the step that averts the most risk for its cost.
    Every fleet on the way is a supported point: it minimises a weighted sum of cost and risk.
    Both metrics must be sums with a term for each decision, and nothing may limit the designs.
    """
    start: dict[str, int] = {}
    steps: list[tuple[float, float, float, str, int]] = []
    for name, decision in problem.decisions.items():
        choices: dict[str, ArrayLike] = {**problem.today, name: np.arange(len(decision.options))}
        costs, risks = (
            np.broadcast_to(values, len(decision.options))
            for values in evaluate([problem.metrics["cost"], problem.metrics[risk]], choices)
        )
        hull = _lower_hull(costs, risks)
        start[name] = hull[0]
        for before, after in pairwise(hull):
            added, averted = float(costs[after] - costs[before]), float(risks[before] - risks[after])
            steps.append((added / averted, added, averted, name, after))
    if len(steps) < count:
        return None
    steps.sort(key=lambda step: step[0])
    sizes = np.array([step[1:3] for step in steps])
    along = np.append(0, np.hypot(*(sizes / sizes.sum(axis=0)).T).cumsum())
    # Evenly spaced along the curve, then nudged so that no two are the same corner.
    order = np.arange(count)
    nearest = np.searchsorted(along, np.linspace(0, along[-1], count))
    taken = np.minimum(np.maximum.accumulate(nearest - order), len(along) - count) + order
    return [start | {name: option for *_, name, option in steps[:number]} for number in taken]


def _lower_hull(costs: Floats, risks: Floats) -> list[int]:
    """The options on the lower convex hull of cost and risk, from the cheapest to the safest."""

    def price(before: int, after: int) -> float:
        return float((costs[after] - costs[before]) / (risks[before] - risks[after]))

    hull: list[int] = []
    for option in nondominated([costs, risks]).tolist():
        while len(hull) > 1 and price(hull[-2], hull[-1]) >= price(hull[-1], option):
            hull.pop()
        hull.append(option)
    return hull
