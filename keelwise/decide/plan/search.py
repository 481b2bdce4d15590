"""The best schedule, from a sequence of problems for the solver.

No schedule beats the sum of the best that each year can do alone. The last year's design stays for the rest
of the ship's life, so it carries most of that sum, and few options are in any last design that comes near the
best. Schedules are searched among those options only, once it is proven that any other costs too much.
"""

import math
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np

from keelwise import defaults
from keelwise.core.problem import Problem
from keelwise.core.quantities import total
from keelwise.core.tolerance import tolerance_of
from keelwise.decide.optimum import Goal
from keelwise.decide.plan.demands import GOAL, Request
from keelwise.decide.plan.encodings import Offers, are_few, ending_in, option_in
from keelwise.decide.plan.incumbent import Incumbent, Outcome
from keelwise.decide.plan.solves import bound_of, minimum
from keelwise.decide.plan.years_alone import SPENT, possible_offers, year_alone
from keelwise.progress import Step, report_progress
from keelwise.solver import Clock, Solution, Status, reusing_work

_SPLITS_TRIED, _MOST_PARTS = 3, 200
# A split must lift the bound by this share of the first window.
_WORTHWHILE_LIFT = 0.05
_GROWTH, _STEPS_IN_USUAL = 3, 12


@dataclass(eq=False)
class _Part:
    """The schedules of some offers. `alone` has each year's best, for these offers or for wider ones."""

    offers: Offers
    bound: float = -math.inf
    alone: dict[int, Solution] = field(default_factory=dict)
    shortlist: dict[str, set[int]] = field(default_factory=dict)
    window: float = 0.0
    """No last design with an option off the shortlist is within this of the best."""
    finished: bool = False


@reusing_work()
def best_schedule(request: Request, goal: Goal, clock: Clock) -> Outcome:
    """The time limit and Ctrl-C give the best so far."""
    report_progress(Step.SEARCHING)
    if (offers := possible_offers(request, request.offers)) is None:
        return Outcome(Status.INFEASIBLE)
    search = _Search(request, offers, goal, clock)
    try:
        search.run()
    except KeyboardInterrupt:
        clock.interrupted = True
    return search.best.outcome(min((part.bound for part in search.parts), default=math.inf))


class _Search:
    def __init__(self, request: Request, offers: Offers, goal: Goal, clock: Clock) -> None:
        self._request, self._goal, self._clock = request, goal, clock
        self._years, self._today = request.plan.years, request.problem.today
        self._shares = {year: request.accounts.share(goal.objective, year) for year in self._years}
        self.parts = [_Part(offers)]
        self.best = Incumbent(request, goal, clock)
        # The years' bounds add up, so each takes only a part of a wide gap.
        self._year_gap = max(goal.gap / 10, min(goal.gap, defaults.GAP))
        # The first window is a share of how far a middling decision moves the last year's value.
        usual = self.best.tolerance.usual_step
        self._step = (usual if usual < math.inf else max(*request.plan.budgets, 1.0)) / _STEPS_IN_USUAL

    def run(self) -> None:
        while waiting := [part for part in self.parts if not (part.finished or self.best.closes(part.bound))]:
            self._advance(min(waiting, key=lambda part: part.bound))
            if not self._clock.left:
                return

    def _advance(self, part: _Part) -> None:
        """The next step that may lift its bound."""
        if are_few(part.offers):
            self._finish(part)
        elif part.shortlist:
            self._widen(part)
        elif not part.alone:
            self._bound_by_years(part)
        elif (design := part.alone[self._years[-1]].design) is None or self._floor(part) == -math.inf:
            self._finish(part)
        else:
            part.shortlist = {name: {option} for name, option in design.items()}
            self.best.search_among(ending_in(part.shortlist, part.offers, self._today), 0.5)
            if self.best.schedule is None and len(self.parts) == 1 and not self.best.find_any(part.offers):
                part.bound = math.inf
            # A narrow window keeps the shortlist short, and then a split is not worth its solves.
            is_wide = self.best.value - part.bound > _GROWTH * self._step
            if is_wide and not self.best.closes(part.bound) and len(self.parts) < _MOST_PARTS:
                self._split(part)

    def _finish(self, part: _Part) -> None:
        part.bound, part.finished = max(part.bound, self.best.search_among(part.offers, 1.0)), True

    def _solve_alone(self, problem: Problem, share: float) -> Solution:
        """Without the budget first: it seldom binds, and it makes the parts' lists far longer."""
        free = replace(problem, limits=tuple(x for x in problem.limits if x.metric != SPENT))
        first = minimum(self._clock, free, share, self._year_gap)
        if first.design is None or not problem.breaches(first.design):
            return first
        second = minimum(self._clock, problem, share, self._year_gap)
        return second if bound_of(second) >= bound_of(first) else replace(second, bound=first.bound)

    def _year_alone(self, offers: Offers, year: int) -> Problem:
        return year_alone(self._request, offers, year, self._shares[year])

    def _floor(self, part: _Part) -> float:
        if len(part.alone) < len(self._years):
            return -math.inf
        return self._request.accounts.least_unshared + sum(map(bound_of, part.alone.values()))

    def _bound_by_years(self, part: _Part) -> None:
        for done, year in enumerate(reversed(self._years)):
            report_progress(Step.BOUNDING_YEARS, done / len(self._years))
            problem = self._year_alone(part.offers, year)
            if year not in part.alone or not _still_allowed(part.alone[year], problem):
                share = 1 / (len(self._years) - done + 2 if done else 3)
                part.alone[year] = self._solve_alone(problem, share)
            infeasible = part.alone[year].status is Status.INFEASIBLE
            part.bound = math.inf if infeasible else max(part.bound, self._floor(part))
            if self.best.closes(part.bound) or not self._clock.left:
                return

    def _split(self, part: _Part) -> None:
        """Into the schedules that end with some option and the rest, if that lifts the bound enough."""
        enough = part.bound + _WORTHWHILE_LIFT * self._step
        for name, option in self._overlooked(part)[:_SPLITS_TRIED]:
            others = set(range(len(self._request.problem.decisions[name].options))) - {option}
            halves = []
            for options in ({option}, others):
                narrower = ending_in({name: options}, part.offers, self._today)
                if offers := possible_offers(self._request, narrower):
                    halves.append(_Part(offers, part.bound, dict(part.alone)))
                    self._bound_by_years(halves[-1])
                    if halves[-1].bound <= enough:
                        break
            else:
                self.parts = [*(other for other in self.parts if other is not part), *halves]
                return

    def _overlooked(self, part: _Part) -> list[tuple[str, int]]:
        """Options that the years alone take in a way that no schedule can, the dearest first."""
        problem, found = self._request.problem, {}
        designs = {year: alone.design for year, alone in part.alone.items() if alone.design is not None}
        for name, offers in part.offers.items():
            taken = [design[name] for design in designs.values()]
            possible = [[option_in(year, change, self._today[name]) for year in designs] for change in offers]
            for option in set(taken) - {self._today[name]}:
                found[name, option] = taken not in possible
        prices = problem.measure_all([{**self._today, name: option} for name, option in found])
        choices = list(found)
        # The largest purchase may also need money that the years before it have spent.
        dearest = choices[int(prices["capital"].argmax())] if choices else None
        ranked = (choices[n] for n in np.argsort(-prices["cost"], kind="stable").tolist())
        return [choice for choice in ranked if found[choice] or choice == dearest]

    def _widen(self, part: _Part) -> None:
        """Add the options that may be in a better schedule, or some of them, and search among them."""
        last = self._year_alone(part.offers, self._years[-1])
        floor, scale = self._floor(part), tolerance_of(last.metrics[GOAL])
        earlier = floor - bound_of(part.alone[self._years[-1]])
        if self.best.schedule is None and part.window > min(scale.spread, 1e3 * abs(floor)):
            self._finish(part)
            return
        for solution in part.alone.values() if self.best.schedule is None else ():
            for name, option in (solution.design or {}).items():
                part.shortlist[name].add(option)
        needed = self._window_needed(floor)
        # Small steps first, as each may find a better schedule, which leaves less to prove.
        step = max(_GROWTH * part.window, self._step)
        part.window = needed if needed <= _GROWTH * step else step
        _add_neighbours(part.window, part.shortlist, last, part.alone[self._years[-1]])
        outside = earlier + self._add_within(part.window, part.shortlist, last)
        offers = ending_in(part.shortlist, part.offers, self._today)
        value, inside = self.best.value, self.best.search_among(offers, 1.0)
        part.bound = max(part.bound, min(inside, outside))
        part.finished = part.window == needed and self.best.value == value

    def _window_needed(self, floor: float) -> float:
        """With room for the last year's own gap. Half of a wide gap is spent here, and none of the usual."""
        if self.best.schedule is None:
            return math.inf
        room = self.best.tolerance.share(self.best.value, 2 * self._year_gap + 1e-12)
        spared = self.best.tolerance.share(
            self.best.value, self._goal.gap / 2 * (self._goal.gap > defaults.GAP)
        )
        return max(float(self.best.value - floor + room - spared), float(room))

    def _add_within(self, window: float, shortlist: dict[str, set[int]], last: Problem) -> float:
        """Add the options of designs within `window` of the best. Returns a bound on those with any other.

        Each option off the list earns the window as a bonus, so a design that has one is at least the window
        above the least value with bonuses.
        """
        while True:
            others = total(1 - last.decisions[name].is_one_of(options) for name, options in shortlist.items())
            favoured = replace(last, metrics={**last.metrics, GOAL: last.metrics[GOAL] - window * others})
            solution = self._solve_alone(favoured, 1.0)
            new = {name: o for name, o in (solution.design or {}).items() if o not in shortlist[name]}
            if not (new and self._clock.left):
                return bound_of(solution) + window
            for name, option in new.items():
                shortlist[name].add(option)


def _add_neighbours(window: float, shortlist: dict[str, set[int]], last: Problem, best: Solution) -> None:
    """The options that one change to the best design brings within the window. This only saves solves."""
    assert best.design is not None
    moves = [(name, option) for name in last.decisions for option in last.open_options(name)]
    designs = [{**best.design, name: option} for name, option in moves]
    metrics = last.measure_all(designs)
    near = last.allows(designs, metrics) & (metrics[GOAL] <= bound_of(best) + window)
    for name, option in compress(moves, near):
        shortlist[name].add(option)


def _still_allowed(solution: Solution, problem: Problem) -> bool:
    """Whether the best design of a wider problem is one of this one too."""
    design = solution.design
    return (
        design is not None
        and all(option in problem.open_options(name) for name, option in design.items())
        and not problem.breaches(design)
    )
