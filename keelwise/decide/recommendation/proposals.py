"""Proposals, what keeps one from being allowed, and what one is worth against another."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto

import numpy as np

from keelwise.core.evaluation import evaluate
from keelwise.core.problem import Design, Limit, Problem
from keelwise.decide.budget_case.baseline import Baseline
from keelwise.decide.budget_case.cost_effectiveness import CostBenefit, difference
from keelwise.decide.optimum import Goal
from keelwise.ship.case import Case
from keelwise.ship.metrics import SPENDING_METRICS
from keelwise.solver import Status

CHANGES = ""
"""The objective that counts a design's changes. No metric of a case can have an empty name."""
_MOST_ADDED = 12


@dataclass(frozen=True)
class Proposal:
    """`years` has the year of each change, unless all are made at once."""

    design: Design
    years: Mapping[str, int] = field(default_factory=dict)

    def without(self, names: Collection[str], today: Design) -> "Proposal":
        years = {name: year for name, year in self.years.items() if name not in names}
        return Proposal({**self.design, **{name: today[name] for name in names}}, years)


class Obstacle(Enum):
    """In the order in which they are given as the reason."""

    RULE = auto()
    """Or a limit that is neither on money nor a target."""
    DOCKING = auto()
    BUDGET = auto()
    YEARLY_BUDGET = auto()
    TARGET = auto()


@dataclass(frozen=True)
class Evaluated:
    """`at_end` has the design's metrics.

    `over_life` has cost and harm as the level yearly amounts that are worth the same as the proposal's own,
    in which each change counts from its year. `outlay` includes the renewals that fall in a plan's years.
    """

    proposal: Proposal
    at_end: Mapping[str, float]
    over_life: Mapping[str, float]
    outlay: float
    obstacles: frozenset[Obstacle]


@dataclass(frozen=True)
class Worth:
    """The step between two proposals: prices and risks `at_end`, present values and lives `over_life`."""

    at_end: CostBenefit
    over_life: CostBenefit

    @classmethod
    def between(cls, case: Case, before: Evaluated, after: Evaluated) -> "Worth":
        at_end = CostBenefit.between(case.economics, before.at_end, after.at_end)
        if before.over_life is before.at_end and after.over_life is after.at_end:  # as without a plan
            return cls(at_end, at_end)
        return cls(at_end, CostBenefit.between(case.economics, before.over_life, after.over_life))

    @property
    def net_benefit(self) -> float:
        """The fall in the present value of cost and harm together, with lives at their price."""
        return 0.0 - self.over_life.change["total"] / self.over_life.economics.annuity


@dataclass(frozen=True, eq=False)
class Timing(ABC):
    """When a proposal's changes are made, and what it must meet."""

    case: Case
    problem: Problem

    @abstractmethod
    def best(self, goal: Goal) -> tuple[Status, Proposal | None]:
        """Ctrl-C ends the job that this is a step of."""

    @abstractmethod
    def evaluated(self, proposals: Sequence[Proposal]) -> list[Evaluated]: ...

    @abstractmethod
    def adding(self, proposal: Proposal, name: str, option: int) -> list[Proposal]:
        """With this option too, in each year in which it could be fitted, the earliest first."""

    def other_options(self, proposal: Proposal) -> list[tuple[str, int]]:
        """The open options that are neither today's nor the proposal's."""
        return [
            (name, option)
            for name, decision in self.problem.decisions.items()
            for option in self.problem.open_options(name)
            if option not in (decision.today, proposal.design[name])
        ]

    def improved(self, proposal: Proposal, goal: Goal) -> Proposal:
        """Greedy: with the option that fits and does most for the goal in the end, while there is one."""
        for _ in range(_MOST_ADDED):
            more = [
                each for choice in self.other_options(proposal) for each in self.adding(proposal, *choice)
            ]
            own, *others = self.evaluated([proposal, *more])
            fitting = [own, *(other for other in others if not other.obstacles)]
            if (best := min(fitting, key=lambda each: goal.sense * each.at_end[goal.objective])) is own:
                break
            proposal = best.proposal
        return proposal

    @property
    def mandatory(self) -> Collection[str]:
        return self.case.mandatory

    @property
    def limits(self) -> Sequence[Limit]:
        """Those that hold in the end."""
        return self.problem.limits

    @property
    def targets(self) -> list[Limit]:
        return targets_among(self.case, self.limits)

    def untargeted(self) -> "Timing":
        return replace(self, problem=Baseline(self.case, self.problem).untargeted)

    def _obstacle(self, limit: Limit) -> Obstacle:
        if limit.metric in SPENDING_METRICS:
            return Obstacle.BUDGET
        return Obstacle.TARGET if targets_among(self.case, [limit]) else Obstacle.RULE


class AtOnce(Timing):
    def best(self, goal: Goal) -> tuple[Status, Proposal | None]:
        problem = self.problem
        if goal.objective == CHANGES:
            problem = replace(problem, metrics={**problem.metrics, CHANGES: problem.changes})
        solution = goal.solve(problem)
        return solution.status, None if solution.design is None else Proposal(solution.design)

    def evaluated(self, proposals: Sequence[Proposal]) -> list[Evaluated]:
        problem, designs = self.problem, [proposal.design for proposal in proposals]
        each, spent = problem.measure_each(designs), problem.measure(problem.today)["capital"]
        obstacles: list[set[Obstacle]] = [
            {self._obstacle(limit) for limit in problem.limits if not limit.met_by(metrics[limit.metric])}
            for metrics in each
        ]
        choices = dict(zip(problem.decisions, problem.as_array(designs).T, strict=True))
        values = evaluate([rule.quantity for rule in problem.rules], choices)
        for rule, value in zip(problem.rules, values, strict=True):
            for row in np.flatnonzero(~np.broadcast_to(rule.met_by(value), len(designs))).tolist():
                obstacles[row].add(Obstacle.RULE)
        return [
            Evaluated(proposal, metrics, metrics, difference(spent, metrics["capital"]), frozenset(own))
            for proposal, metrics, own in zip(proposals, each, obstacles, strict=True)
        ]

    def adding(self, proposal: Proposal, name: str, option: int) -> list[Proposal]:
        return [Proposal({**proposal.design, name: option})]


def targets_among(case: Case, limits: Sequence[Limit]) -> list[Limit]:
    return Baseline(case, replace(case.problem, limits=tuple(limits))).targets
