"""What a package pays out and gets back in each year, against today's design, and when it has paid back."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from keelwise.core.evaluation import evaluate, with_inputs
from keelwise.core.problem import Design
from keelwise.decide.budget_case.baseline import Baseline
from keelwise.decide.budget_case.cost_effectiveness import difference
from keelwise.ship.economics import Economics, renewal_count


@dataclass(frozen=True)
class Year:
    """Year 0 is the day of purchase. `net` is money in less money out; the last two sum it to date."""

    year: int
    outlay: float
    running_cost: float
    loss_averted: float
    net: float
    cumulative: float
    cumulative_npv: float


@dataclass(frozen=True)
class CashFlow:
    """Money alone: no price is put on lives or on the other harms."""

    years: Sequence[Year]

    @property
    def payback(self) -> int | None:
        """The year from which the sum to date is never below zero."""
        return _recovered([year.cumulative for year in self.years])

    @property
    def discounted_payback(self) -> int | None:
        return _recovered([year.cumulative_npv for year in self.years])


def cash_flow(baseline: Baseline, design: Design) -> CashFlow:
    """Its present values add up to the package's loss averted less its present cost."""
    economics, figures = baseline.case.economics, baseline.cost_benefit(design)
    outlays, discounted = defaultdict(float, {0: figures.capital}), defaultdict(float, {0: figures.capital})
    for year, amount, present in _renewals(baseline, design):
        outlays[year] += amount
        discounted[year] += present
    years, spent, gained, spent_npv = [], 0.0, 0.0, 0.0
    for year in range(math.ceil(economics.years) + 1):
        elapsed = min(year, economics.years)
        length = elapsed - max(year - 1, 0)
        running, averted = length * figures.annual + 0.0, 0.0 - length * figures.change["loss"]
        spent, gained = spent + outlays[year] + running, gained + averted
        spent_npv += discounted[year]
        yearly_npv = -(figures.change["loss"] + figures.annual) * _annuity_value(economics, elapsed)
        net, sums = (
            averted - running - outlays[year],
            (difference(spent, gained), difference(spent_npv, yearly_npv)),
        )
        years.append(Year(year, outlays[year], running, averted, net, *sums))
    return CashFlow(years)


def _renewals(baseline: Baseline, design: Design) -> Iterator[tuple[int, float, float]]:
    """The year, amount and present value of what the design renews, and of what it no longer has to."""
    economics = baseline.case.economics
    for terms in baseline.case.terms:
        now, then = (
            all(d[name] in options for name, options in terms.when.items())
            for d in (baseline.problem.today, design)
        )
        if terms.life is None or now == then:
            continue
        outlay, life = map(float, evaluate(with_inputs([terms.outlay, terms.life], {}), {}))
        amount = outlay if then else -outlay
        for count in range(1, int(renewal_count(economics.years, life)) + 1):
            time = count * life
            yield math.ceil(round(time, 9)), amount, amount / (1 + economics.discount_rate) ** time


def _annuity_value(economics: Economics, years: float) -> float:
    """The present value of 1 a year for so long."""
    rate = economics.discount_rate
    return -math.expm1(-years * math.log1p(rate)) / rate if rate else years


def _recovered(sums: Sequence[float]) -> int | None:
    short = [year for year, amount in enumerate(sums) if amount < 0]
    if not short:
        return 0
    return short[-1] + 1 if short[-1] + 1 < len(sums) else None
