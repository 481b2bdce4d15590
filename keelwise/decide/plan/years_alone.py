"""Presolve for a plan, and its relaxation into one independent problem for each year."""

from collections.abc import Callable
from dataclasses import replace
from itertools import compress

import numpy as np

from keelwise.core.arrays import Floats
from keelwise.core.problem import Limit, Problem
from keelwise.core.quantities import Constant, Product, Quantity, Table, total
from keelwise.core.ranges import ranges
from keelwise.core.tolerance import terms_of
from keelwise.decide.plan.demands import GOAL, Demand, Request, posed
from keelwise.decide.plan.encodings import ByChange, Offers, options_in

SPENT = "spent"
"""The name of the metric that the budgets limit, in a year alone."""


def possible_offers(
    request: Request, offers: Offers, heeded: Callable[[Demand], bool] = bool
) -> Offers | None:
    """Propagation: drops changes that break a demand whatever else is done. None if that is infeasible."""
    while all(offers.values()):
        encoding = request.by_change(offers)
        allowed = {name: np.ones(len(some), bool) for name, some in offers.items()}
        for demand in filter(heeded, request.demands(encoding)):
            if demand.kind == "budget":
                least, excess = _least_outlay(request, encoding, request.plan.paid_from(demand.year))
                for name, values in excess.items():
                    allowed[name] &= demand.limit.met_by(least + values)
            elif isinstance(demand.quantity, Table):
                allowed[demand.quantity.decision] &= demand.limit.met_by(demand.quantity.values)
        if all(flags.all() for flags in allowed.values()):
            return offers
        offers = {name: list(compress(offers[name], flags)) for name, flags in allowed.items()}
    return None


def year_alone(request: Request, offers: Offers, year: int, goal: Quantity) -> Problem:
    """A relaxation in the case's own decisions: it allows that year's design of every feasible schedule."""
    problem, accounts = request.problem, request.accounts
    decisions = {
        name: replace(decision, held_back={o: "" for o in range(len(decision.options)) if o not in options})
        for name, options in options_in(year, offers, problem.today).items()
        for decision in [problem.decisions[name]]
    }
    limit = Limit(SPENT, "max", most_capital(request, offers, year), tolerance=request.money_tolerances[year])
    demands = [demand for demand in request.on_designs if demand.year == year]
    limits = (limit,) if request.budgeted else ()
    return posed(Problem(decisions, {GOAL: goal, SPENT: accounts.capital}, limits), demands)[0]


def most_capital(request: Request, offers: Offers, year: int) -> float:
    """An upper bound on a year's capital: today's plus the budgets, less renewals and forced savings."""
    plan, accounts = request.plan, request.accounts
    years, encoding = range(plan.start, year + 1), request.by_change(offers)
    renewed = total(accounts.renewed(each, encoding, y) for each in accounts.renewals for y in years)
    spans = (range(year + 1, end + 1) for end in range(year + 1, plan.last + 1))
    saved = [_least_outlay(request, encoding, span)[0] - request.most_outlay(span) for span in spans]
    return accounts.spent + request.most_outlay(years) - ranges([renewed])[renewed][0] - max([0.0, *saved])


def _least_outlay(request: Request, encoding: ByChange, years: range) -> tuple[float, dict[str, Floats]]:
    """A lower bound on the outlay of these years, and what each offer adds to it."""
    accounts, today = request.accounts, request.problem.today
    _, tables, pieces = terms_of(accounts.capital)
    parts = [accounts.renewed(each, encoding, year) for each in accounts.renewals for year in years]
    options = options_in(request.plan.last, encoding.offers, today)
    prices: list[Quantity] = [Table(name, values) for name, values in tables.items()]
    prices += [scale * piece for scale, piece in pieces if not _never_falls(scale * piece, options, request)]
    parts += [encoding.in_year(p, years[-1]) - encoding.in_year(p, years[0] - 1) for p in prices]
    least, tables, pieces = terms_of(total(parts))
    found = ranges(piece for _, piece in pieces)
    least += sum(min(scale * end for end in found[piece]) for scale, piece in pieces)
    least += sum(values.min() for values in tables.values())
    return least, {name: values - values.min() for name, values in tables.items()}


def _never_falls(price: Quantity, options: dict[str, list[int]], request: Request) -> bool:
    """Whether it is a product of factors that are not negative, and that no change lowers."""

    def rises(factor: Quantity) -> bool:
        if not isinstance(factor, Table):
            return isinstance(factor, Constant) and factor.value >= 0
        todays = factor.values[request.problem.decisions[factor.decision].today]
        return bool(0 <= todays <= factor.values[options[factor.decision]].min())

    return isinstance(price, Product) and all(map(rises, price.parts))
