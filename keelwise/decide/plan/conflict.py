"""Why no schedule meets a plan: the first infeasible year, and an infeasible subset of its demands."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from keelwise.core.problem import Limit, Problem, Rule
from keelwise.decide.plan.demands import Demand, Request, posed
from keelwise.decide.plan.encodings import Offers
from keelwise.decide.plan.extra_money import ExtraMoney, least_extra, some_extra
from keelwise.decide.plan.solves import any_design
from keelwise.decide.plan.years_alone import possible_offers
from keelwise.progress import Step, report_progress
from keelwise.solver import Clock, Reach, Status, find_conflict, reusing_work


@dataclass(frozen=True)
class PlanConflict:
    """Demands up to `year` that no schedule meets together. If `minimal`, they are irreducible.

    `reaches` has how near a schedule can come to some of them. `money_helps` is None if that is not known.
    """

    year: int
    demands: Sequence[Demand]
    reaches: Mapping[Demand, Reach]
    minimal: bool
    money_helps: bool | None
    extra: ExtraMoney | None = None


@dataclass(frozen=True)
class _Span:
    """The plan up to `last`, without the limits of the years before `limits_from`."""

    limits_from: int
    last: int

    def holds(self, demand: Demand) -> bool:
        return demand.year <= self.last and (demand.kind != "limit" or demand.year >= self.limits_from)

    def offers(self, request: Request) -> Offers:
        return {
            name: [change for change in some if not change or change.year <= self.last]
            for name, some in request.offers.items()
        }

    def asked(self, request: Request, offers: Offers) -> tuple[Problem, list[Demand]]:
        encoding = request.by_change(offers)
        return Problem(encoding.decisions, {}), list(filter(self.holds, request.demands(encoding)))


@reusing_work()
def plan_conflict(request: Request, clock: Clock) -> PlanConflict:
    """For a plan that is proven infeasible."""
    report_progress(Step.FINDING_CONFLICT)
    plan, decisions = request.plan, request.problem.unpinned().decisions
    # The plainest cause is a year that no design meets. The first such year must bring a new demand.
    for year in sorted({plan.start, plan.last, *plan.due.values(), *(dated.year for dated in plan.limits)}):
        alone = posed(Problem(decisions, {}), [d for d in request.on_designs if d.year == year])
        if any_design(clock, alone[0], share=0.1).status is Status.INFEASIBLE:
            return _conflict(year, *alone, False, clock)
    money_helps, extra = some_extra(request, clock)
    conflict = _first_conflict(replace(request, budgeted=money_helps is not False), money_helps, clock)
    return replace(conflict, extra=extra and least_extra(request, extra, clock))


def _first_conflict(request: Request, money_helps: bool | None, clock: Clock) -> PlanConflict:
    plan = request.plan
    failing = (year for year in plan.years[:-1] if _fails(request, _Span(plan.start, year), clock))
    year = next(failing, plan.last)
    # The earlier years' limits are seldom in the conflict, and each slows every solve of the deletion filter.
    span = _Span(year, year) if _fails(request, _Span(year, year), clock) else _Span(plan.start, year)
    base, demands = span.asked(request, span.offers(request))
    # The filter drops rules in order. Budgets go first, since a missing docking is the more telling cause.
    demands.sort(key=lambda demand: demand.kind != "budget")
    return _conflict(year, *posed(base, demands, as_limits=["limit"]), money_helps, clock)


def _fails(request: Request, span: _Span, clock: Clock) -> bool:
    if (offers := possible_offers(request, span.offers(request), span.holds)) is None:
        return True
    return any_design(clock, posed(*span.asked(request, offers))[0], share=0.2).status is Status.INFEASIBLE


def _conflict(
    year: int, problem: Problem, stated: Mapping[Limit | Rule, Demand], money_helps: bool | None, clock: Clock
) -> PlanConflict:
    found = find_conflict(problem, clock.left / (2 if money_helps else 1))
    demands = [*(stated[limit] for limit in found.limits), *(stated[rule] for rule in found.rules)]
    reaches = {stated[reach.limit]: reach for reach in found.reaches}
    year = max((demand.year for demand in demands), default=year)
    return PlanConflict(year, demands, reaches, found.minimal, money_helps)
