"""Three ways to decide how much to spend: least total loss, background risk, and ALARP.

ALARP, as low as reasonably practicable, buys every life that costs less than a threshold.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from keelwise.core.problem import Design, Limit, Problem
from keelwise.decide.budget_case.baseline import Baseline
from keelwise.decide.budget_case.cost_effectiveness import CostBenefit
from keelwise.decide.budget_case.searches import Searches, Topic, around
from keelwise.decide.verdicts import AlarpStanding
from keelwise.ship.people import BACKGROUND_RISKS
from keelwise.solver import Solution, Status

_PRICED = "cost with lives priced"
_MOST_ROUNDS = 8


@dataclass(frozen=True)
class StoppingPoint:
    """The design on the front past which a further life costs more than the threshold.

    `compelled`: it spends more than that, because the risk would otherwise be intolerable.
    """

    solution: Solution
    problem: Problem
    compelled: bool = False


@dataclass(frozen=True)
class Criteria:
    """The design that each criterion picks. One is absent where the case has no harm, people or deaths."""

    least_total: Solution | None
    background: dict[str, Solution]
    point: StoppingPoint | None
    next_life: float | None = None


def apply_criteria(baseline: Baseline, searches: Searches) -> Criteria:
    problem, deadly = baseline.untargeted, baseline.today["fatalities"] > 0
    harmful = deadly or any(baseline.today[harm] > 0 for harm in baseline.case.economics.harm_prices)
    least_total = searches.best(Topic.LEAST_TOTAL, problem, "total") if harmful else None
    background: dict[str, Solution] = {}
    last = None
    for name, risk in BACKGROUND_RISKS.items() if deadly and baseline.case.groups else ():
        limit = Limit("individual_risk", "max", risk, name)
        # The risks fall, so an answer that meets the next one too, or a proof of none, carries over.
        carries = last and (
            last.status is Status.INFEASIBLE
            or (last.design is not None and limit.met_by(baseline.measure(last.design)["individual_risk"]))
        )
        if not last or not carries:
            last = searches.best(Topic.BACKGROUND, problem.with_limits([limit]), "cost")
        background[name] = last
    return Criteria(least_total, background, stopping_point(baseline, searches) if deadly else None)


def stopping_point(baseline: Baseline, searches: Searches) -> StoppingPoint:
    """The least cost with lives priced at the threshold: no step from it saves a life for less than that."""
    topic, price = Topic.ALARP, baseline.case.economics.cost_per_life
    solution = searches.best(topic, _priced(baseline, baseline.untargeted, price), _PRICED)
    if solution.design is not None:
        tolerable = [Limit(people.risk_metric, "max", people.bounds[1]) for people in baseline.case.groups]
        if not all(limit.met_by(baseline.measure(solution.design)[limit.metric]) for limit in tolerable):
            problem = baseline.untargeted.with_limits(tolerable)
            return StoppingPoint(
                searches.best(topic, _priced(baseline, problem, price), _PRICED), problem, True
            )
    return StoppingPoint(solution, baseline.untargeted)


def alarp_standing(baseline: Baseline, point: Design, design: Design) -> AlarpStanding | None:
    """None where the two designs differ but neither is clearly the better."""
    if point == design:
        return AlarpStanding.AT_POINT
    onward, beyond = baseline.cost_benefit(point, design), baseline.cost_benefit(design, point)
    if onward.lives_saved > 0 and onward.cost_npv > 0:
        return AlarpStanding.SHORT
    if beyond.lives_saved > 0 and not beyond.passes_gross:
        return AlarpStanding.PAST
    return AlarpStanding.DOMINATED if onward.cost_npv < 0 <= onward.lives_saved else None


def next_life(baseline: Baseline, searches: Searches, point: StoppingPoint) -> float | None:
    """The least that a further life costs past the point: infinite if none can be saved, None if not proven.

    This is Dinkelbach's method for a least ratio. With lives priced at any safer design's cost per life, the
    best design either saves them for less, which gives the next price, or proves that none does.
    """
    topic, start = Topic.NEXT_LIFE, point.solution.design
    if start is None or point.solution.status is not Status.OPTIMAL:
        return None
    price = _least_offer(baseline, point.problem, start, searches.found) if searches.left else math.inf
    for _ in range(_MOST_ROUNDS):
        if price == math.inf:
            solution = searches.best(topic, point.problem, "fatalities")
        else:
            solution = searches.best(topic, _priced(baseline, point.problem, price), _PRICED)
        if solution.design is None or not solution.proven:
            return None
        offered = baseline.cost_benefit(solution.design, start).gcaf
        if offered is None or offered >= price * (1 - 1e-6):
            return price
        price = offered
    searches.unproven.append(topic)
    return None


def _least_offer(baseline: Baseline, problem: Problem, start: Design, known: Sequence[Design]) -> float:
    rows = problem.measure_each(around(problem, start, known)[0])
    offers = (CostBenefit.between(baseline.case.economics, baseline.measure(start), row).gcaf for row in rows)
    return min((offer for offer in offers if offer is not None), default=math.inf)


def _priced(baseline: Baseline, problem: Problem, price: float) -> Problem:
    # Lives are not discounted, so a death a year weighs `years` lives against cost / annuity.
    economics, metrics = baseline.case.economics, problem.metrics
    priced = metrics["cost"] + price * economics.years * economics.annuity * metrics["fatalities"]
    return replace(problem, metrics={**metrics, _PRICED: priced})
