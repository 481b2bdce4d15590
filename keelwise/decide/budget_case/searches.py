"""The many searches of a budget case, under one time limit."""

from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum

import numpy as np

from keelwise.core.arrays import Floats
from keelwise.core.problem import Design, Problem
from keelwise.progress import Step, report_progress, watched_by
from keelwise.solver import Clock, Solution, Status, neighbours, solve
from keelwise.solver.log import LOG

SKIPPED = Solution(Status.UNKNOWN)


class Topic(StrEnum):
    """What a search is for, as the JSON keys `unproven` and `skipped` name it."""

    OPTIMUM = "the optimum"
    SAFER = "a safer design for the same money"
    WHY_NOT = "why not"
    LEAST_TOTAL = "the least total loss"
    BACKGROUND = "the background risks"
    ALARP = "the ALARP point"
    NEXT_LIFE = "the cost of a further life"
    TIGHTER_TARGET = "a tighter target"
    SMALLER_BUDGET = "a smaller budget"
    NEXT_BEST = "the next-best designs"
    FLIPS = "the flip prices"
    SHARED = "the shared choices"


class Searches(Clock):
    """Many solves under one time limit. It remembers the topics that were cut short, and what was found."""

    def __init__(self, seconds: float, gap: float) -> None:
        super().__init__(seconds)
        self.gap = gap
        self.started, self.expected = 0, 20  # counts of solves, for showing progress
        self.optimum: Design | None = None
        self.unproven: list[Topic] = []
        self.skipped: list[Topic] = []
        self.found: list[Design] = []

    def best(self, topic: Topic, problem: Problem, objective: str, maximize: bool = False) -> Solution:
        if not (left := self.left):
            self.skipped.append(topic)
            return SKIPPED
        report_progress(Step.ASKING, min(self.started / self.expected, 0.95), topic=topic)
        self.started += 1
        LOG.info("For %s:", topic)
        allowed = max(left / 8, min(left, 1.0))  # one hard search must not starve the rest
        try:
            with watched_by(None):
                solution = solve(problem, objective, maximize=maximize, gap=self.gap, time_limit=allowed)
        except KeyboardInterrupt:
            solution = replace(SKIPPED, interrupted=True)
        self.interrupted |= solution.interrupted
        if not solution.proven:
            self.unproven.append(topic)
            solution = self._improved(solution, problem, objective, maximize)
        if solution.design is not None:
            self.found.append(solution.design)
        return solution

    def _improved(self, solution: Solution, problem: Problem, objective: str, maximize: bool) -> Solution:
        """A search cut short may have done worse than a small change to the optimum does."""
        if self.optimum is None or self.interrupted:
            return solution
        known = self.found if solution.design is None else [solution.design, *self.found]
        designs, metrics = around(problem, {**self.optimum, **problem.pins}, known)
        if not designs:
            return solution
        best = designs[int((metrics[objective] * (-1 if maximize else 1)).argmin())]
        return replace(solution, status=Status.FEASIBLE, design=best, gap=None)


def around(
    problem: Problem, centre: Design, known: Sequence[Design]
) -> tuple[list[Design], dict[str, Floats]]:
    """The feasible designs among `centre`, its one-change neighbours and `known`, with their metrics."""
    options = {name: problem.open_options(name) for name in problem.decisions}
    designs = [centre, *(d for d in known if all(d[name] in options[name] for name in d))]
    rows = np.vstack([problem.as_array(designs), neighbours(problem, centre)])
    metrics = problem.measure_all(rows)
    kept = problem.allows(rows, metrics)
    return list(map(problem.as_design, rows[kept].tolist())), {name: v[kept] for name, v in metrics.items()}
