"""The least money that must be added to a plan's budgets for some schedule to meet it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from keelwise import defaults
from keelwise.core.problem import Problem
from keelwise.core.quantities import Constant, curve, maximum, total
from keelwise.decide.plan.demands import GOAL, Request, posed
from keelwise.decide.plan.encodings import Offers, Schedule, are_few, ending_in, value_of
from keelwise.decide.plan.solves import any_design, any_schedule, bound_of, minimum
from keelwise.decide.plan.years_alone import most_capital, possible_offers, year_alone
from keelwise.solver import Clock, Status

# Of the time that is left, each search for the least sum may take this share, and at most so many seconds.
_SHARE, _MOST_SECONDS = 0.5, 10.0


@dataclass(frozen=True)
class ExtraMoney:
    """With `by_year` added to the budgets, `schedule` meets the plan. `proven`: no smaller sum would do."""

    by_year: Mapping[int, float]
    schedule: Schedule
    proven: bool = False

    @property
    def amount(self) -> float:
        return sum(self.by_year.values())


def some_extra(request: Request, clock: Clock) -> tuple[bool | None, ExtraMoney | None]:
    """Whether any money would do, which is None if the time ran out, and a sum that would."""
    free = replace(request, budgeted=False)
    if (offers := possible_offers(free, free.offers)) is None:
        return False, None
    status, schedule = any_schedule(clock, free, offers)
    if schedule is None:
        return False if status is Status.INFEASIBLE else None, None
    return True, _extra_for(request, schedule)


def least_extra(request: Request, known: ExtraMoney, clock: Clock) -> ExtraMoney:
    """The least sum that would do, starting from one that is `known` to."""
    free, floor = replace(request, budgeted=False), 0.0
    offers = possible_offers(free, free.offers)
    assert offers is not None
    if not are_few(offers):
        # The designs that meet each year's demands with the least capital give a bound, and often the answer.
        shortlist: dict[str, set[int]] = {name: set() for name in offers}
        for year in request.plan.years:
            least = minimum(clock, year_alone(free, offers, year, free.accounts.capital), share=0.1)
            floor = max(floor, bound_of(least) - most_capital(request, offers, year))
            for name, option in (least.design or {}).items() if year == request.plan.last else ():
                shortlist[name].add(option)
        if all((few := ending_in(shortlist, offers, free.problem.today)).values()):
            known = replace(_least_among(free, few, floor, known, clock), proven=False)
        less = known.amount * (1 - defaults.GAP)
        if less <= floor or _fails_year_by_year(request, less, clock):
            return replace(known, proven=True)
    return _least_among(free, offers, floor, known, clock)


def _fails_year_by_year(request: Request, extra: float, clock: Clock) -> bool:
    """Whether some year's demands are out of reach even if each year in turn could spend all of `extra`."""
    plan = request.plan
    budgets = [budget + extra * (not n or not plan.carry_over) for n, budget in enumerate(plan.budgets)]
    richer = replace(request, plan=replace(plan, budgets=tuple(budgets)))
    if (offers := possible_offers(richer, richer.offers)) is None:
        return True
    problems = (year_alone(richer, offers, year, Constant(0.0)) for year in reversed(plan.years))
    return any(any_design(clock, problem, 0.1).status is Status.INFEASIBLE for problem in problems)


def _least_among(free: Request, offers: Offers, floor: float, known: ExtraMoney, clock: Clock) -> ExtraMoney:
    """`floor` is a known lower bound. The answer is `proven` among these offers."""
    plan, encoding = free.plan, free.by_change(offers)
    budgets = [free.budget(encoding, year) for year in plan.years]
    overs = [budget.quantity - budget.limit.value for budget in budgets]
    extra = overs if plan.carry_over else [total(curve("at least 0", over) for over in overs)]
    base = Problem(encoding.decisions, {GOAL: maximum([floor, *extra])})
    # No year needs more than the whole of a sum that is known to do.
    ceilings = [replace(b, limit=replace(b.limit, value=b.limit.value + known.amount)) for b in budgets]
    problem, _ = posed(base, [*free.demands(encoding), *ceilings])
    solution = minimum(clock, problem, share=min(_SHARE, _MOST_SECONDS / max(clock.left, 1.0)))
    if solution.design is None:
        return known
    found = _extra_for(free, encoding.schedule(solution.design))
    best = min(found, known, key=lambda extra: extra.amount)
    return replace(best, proven=solution.status is Status.OPTIMAL)


def _extra_for(request: Request, schedule: Schedule) -> ExtraMoney:
    """What the schedule needs beyond the budgets, each part in the latest year that will do."""
    plan, exact, short = request.plan, request.only(schedule), []
    for budget in (request.budget(exact, year) for year in plan.years):
        outlay = value_of(budget.quantity)
        short.append(0.0 if budget.limit.met_by(outlay) else outlay - budget.limit.value)
    if plan.carry_over:
        short = [later - earlier for earlier, later in pairwise(accumulate(short, max, initial=0.0))]
    by_year = {year: amount for year, amount in zip(plan.years, short, strict=True) if amount}
    return ExtraMoney(by_year, schedule)
