"""The best schedule so far, and the solves over whole schedules that improve it."""

import math
from dataclasses import dataclass

import numpy as np

from keelwise import defaults
from keelwise.core.problem import Limit, Problem
from keelwise.core.tolerance import tolerance_of
from keelwise.decide.optimum import Goal
from keelwise.decide.plan.demands import GOAL, Request, posed
from keelwise.decide.plan.encodings import ByChange, ByYear, Encoding, Offers, Schedule, are_few
from keelwise.decide.plan.solves import any_schedule, bound_of, minimum
from keelwise.progress import Step, report_progress
from keelwise.solver import Clock, Status
from keelwise.solver.solutions import Found

_SWEEPS, _SCHEDULES_AT_A_TIME = 4, 2_000


@dataclass(frozen=True)
class Outcome:
    """`bound` is the dual bound: no schedule that meets the demands has a lower `value`."""

    status: Status
    schedule: Schedule | None = None
    value: float | None = None
    bound: float | None = None
    gap: float | None = None
    interrupted: bool = False


class Incumbent:
    """Each search among some offers keeps its schedule if that is the best so far."""

    def __init__(self, request: Request, goal: Goal, clock: Clock) -> None:
        self._request, self._goal, self._clock = request, goal, clock
        self._years, self._today = request.plan.years, request.problem.today
        self.schedule: Schedule | None = None
        self.value = math.inf
        self.tolerance = tolerance_of(request.accounts.share(goal.objective, request.plan.last))
        self._searched: list[tuple[Offers, float]] = []

    def outcome(self, bound: float) -> Outcome:
        interrupted = self._clock.interrupted
        bound = min(bound, self.value)
        if bound == math.inf:
            return Outcome(Status.INFEASIBLE, interrupted=interrupted)
        known = bound if math.isfinite(bound) else None
        if self.schedule is None:
            return Outcome(Status.UNKNOWN, bound=known, interrupted=interrupted)
        status = Status.OPTIMAL if self.closes(bound) else Status.FEASIBLE
        gap = None if known is None else Found(None, self.value, bound).gap
        return Outcome(status, self.schedule, self.value, known, gap, interrupted)

    def closes(self, bound: float) -> bool:
        """Whether `bound` closes the gap. The years' shares sum in another order, so rounding is allowed."""
        found = Found(None, self.value, bound)
        return found.within(self._goal.gap, self.tolerance) or found.gap <= 1e-13

    def search_among(self, offers: Offers, share: float) -> float:
        """Solve for the best schedule of these offers in a `share` of the time left. Returns their bound."""
        for wider, bound in self._searched:
            if self.closes(bound) and all(set(some) <= set(wider[name]) for name, some in offers.items()):
                return bound
        count = sum(len({change.option for change in some if change}) for some in offers.values())
        report_progress(Step.SCHEDULING, options=count)
        formulation = ByChange if are_few(offers) else ByYear
        bound = self._solve(formulation(offers, self._today, self._years), self._goal.gap, share)
        self._searched.append((offers, bound))
        return bound

    def find_any(self, offers: Offers) -> bool:
        """Look for some schedule, and then improve it. False if it is proven that there is none."""
        status, schedule = any_schedule(self._clock, self._request, offers)
        if schedule is not None:
            self._consider(schedule)
            self._improve(offers)
        return status is not Status.INFEASIBLE

    def _improve(self, offers: Offers) -> None:
        """Large neighbourhood search: re-solve a few decisions with the rest fixed, in random groups."""
        names, rng = [name for name, some in offers.items() if len(some) > 1], np.random.default_rng(0)
        for _ in range(_SWEEPS):
            value, waiting = self.value, rng.permutation(len(names)).tolist()
            while waiting and self.schedule is not None and self._clock.left:
                few = {name: [self.schedule.get(name)] for name in offers}
                while waiting and math.prod(map(len, few.values())) < _SCHEDULES_AT_A_TIME:
                    name = names[waiting.pop()]
                    few[name] = list(offers[name])
                self._solve(self._request.by_change(few), defaults.GAP, 1.0)
            if self.value == value:
                return

    def _solve(self, encoding: Encoding, gap: float, share: float) -> float:
        request = self._request
        goal = request.accounts.present_value(self._goal.objective, encoding)
        # The solver breaks ties by the metrics of these names.
        risks = {name: request.accounts.over_life(name, encoding) for name in ("frequency", "fatalities")}
        base = Problem(encoding.decisions, {GOAL: goal, **risks}, rules=tuple(encoding.ties))
        if self.schedule is not None:
            base = base.with_limits([Limit(GOAL, "max", self.value)])
        solution = minimum(self._clock, posed(base, list(request.demands(encoding)))[0], share, gap)
        bound = min(bound_of(solution), self.value)
        if solution.design is None:
            return bound
        # The gap is relative to how far choices can move the goal, so take the widest range seen so far.
        self.tolerance = max(self.tolerance, tolerance_of(goal), key=lambda tolerance: tolerance.spread)
        value = self._consider(encoding.schedule(solution.design))
        return value if solution.gap == 0 else bound

    def _consider(self, schedule: Schedule) -> float:
        """Returns its present value."""
        value = self._request.present_value(self._goal.objective, schedule)
        if value <= self.value:
            self.schedule, self.value = schedule, value
        return value
