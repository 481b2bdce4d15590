"""A schedule's money: each year's outlay, and the present value over the ship's life."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from keelwise.core.arrays import Floats
from keelwise.core.evaluation import evaluate, with_inputs
from keelwise.core.quantities import Constant, Quantity, product, total
from keelwise.decide.plan.encodings import Encoding
from keelwise.ship.case import Case
from keelwise.ship.economics import renewal_count
from keelwise.ship.options import Terms
from keelwise.ship.plan import Plan

GOALS = ("total", "cost")


@dataclass(frozen=True, eq=False)
class Renewal:
    """An option or combination with a life. It is held while both `gained` and `kept` are 1.

    `gained` has its conditions that a change must bring about, and `kept` those that hold today.
    `payments[i, j]` is what falls in year j of the ship's life, if it is gained in year i of the plan.
    """

    decisions: tuple[str, ...]
    gained: Quantity
    kept: Quantity
    payments: Floats


class Accounts:
    """Uncertain inputs stand at their means. Outlays count at the start of a year, yearly sums at its end."""

    def __init__(self, case: Case, plan: Plan) -> None:
        economics, self._years = case.economics, plan.years
        *metrics, self.annual = with_inputs([*case.problem.metrics.values(), case.annual], {})
        self.metrics = dict(zip(case.problem.metrics, metrics, strict=True))
        self.capital = self.metrics["capital"]
        self.spent = float(evaluate([self.capital], case.problem.today)[0])
        prices = {**economics.harm_prices, "fatalities": economics.value_of_life}
        harm = [price * self.metrics[name] for name, price in prices.items()]
        self._yearly = {"cost": self.annual, "total": total([self.annual, *harm])}
        self.renewals = [_renewal(case, terms, len(plan.years)) for terms in case.terms if terms.life]
        self._discounts = (1 + economics.discount_rate) ** -np.arange(math.ceil(economics.years) + 1.0)
        count = len(plan.years)
        # Each plan year's discount factor. The last one's includes the rest of the ship's life.
        ends = self._discounts[1:count]
        self._yearly_weights = np.append(ends, 1 / economics.annuity - ends.sum())
        # Summation by parts: an outlay is a rise in capital, so capital is weighted by the fall in discount.
        self._capital_weights = -np.diff(self._discounts[:count], append=0.0)

    def outlay(self, encoding: Encoding, year: int) -> Quantity:
        rise = encoding.in_year(self.capital, year) - encoding.in_year(self.capital, year - 1)
        return total([rise, *(self.renewed(renewal, encoding, year) for renewal in self.renewals)])

    def renewed(self, renewal: Renewal, encoding: Encoding, year: int) -> Quantity:
        return self._paid(renewal, renewal.payments[:, year - self._years.start], encoding, year)

    def present_value(self, goal: str, encoding: Encoding) -> Quantity:
        parts = [encoding.in_year(self.share(goal, year), year) for year in self._years]
        for renewal in filter(_spans_years, self.renewals):
            for year, values in zip(self._years, self._present_values(renewal).T, strict=True):
                parts.append(self._paid(renewal, values, encoding, year))
        return total(parts)

    def share(self, goal: str, year: int) -> Quantity:
        """The term of the present value that depends on this year's design alone."""
        number = year - self._years.start
        parts = [
            float(self._yearly_weights[number]) * self._yearly[goal],
            float(self._capital_weights[number]) * self.capital,
            Constant(0.0 if number else -self.spent),
        ]
        for renewal in (renewal for renewal in self.renewals if not _spans_years(renewal)):
            values = self._present_values(renewal)
            if isinstance(renewal.gained, Constant):
                parts.append(float(values[0, number]) * renewal.gained * renewal.kept)
            else:
                parts.append(float(_by_holding(values.sum(axis=1))[number]) * renewal.gained * renewal.kept)
        return total(parts)

    @property
    def least_unshared(self) -> float:
        """A lower bound on the rest of the present value: the renewals that depend on several years."""
        values = (self._present_values(renewal) for renewal in filter(_spans_years, self.renewals))
        return sum(min(0.0, float(each.sum(axis=1).min())) for each in values)

    def over_life(self, metric: str, encoding: Encoding) -> Quantity:
        """A yearly metric, discounted as money is."""
        weighted = zip(self._yearly_weights.tolist(), self._years, strict=True)
        return total(weight * encoding.in_year(self.metrics[metric], year) for weight, year in weighted)

    def _present_values(self, renewal: Renewal) -> Floats:
        """The renewal's `payments`, discounted, with those after the plan added to its last year."""
        discounted = renewal.payments * self._discounts[:-1]
        return np.add.reduceat(discounted, np.arange(len(self._years)), axis=1)

    def _paid(self, renewal: Renewal, by_start: Floats, encoding: Encoding, year: int) -> Quantity:
        """The entry of `by_start` for the year in which it was gained, if it is still held in `year`."""

        def terms() -> Iterator[Quantity]:
            for weight, start in zip(_by_holding(by_start).tolist(), self._years, strict=True):
                if weight:
                    yield weight * encoding.in_year(renewal.gained, start)

        return encoding.in_year(renewal.kept, year) * total(terms())


def _by_holding(by_start: Floats) -> Floats:
    """Differences, so that their sum over the years in which an option is held is its first year's entry."""
    return -np.diff(by_start, append=0.0)


def _spans_years(renewal: Renewal) -> bool:
    """Whether it can be both gained and lost, so that no one year's design says what is paid."""
    return not (isinstance(renewal.gained, Constant) or isinstance(renewal.kept, Constant))


def _renewal(case: Case, terms: Terms, count: int) -> Renewal:
    assert terms.life
    outlay, life = map(float, evaluate([terms.outlay, terms.life], {}))
    conditions: dict[bool, list[Quantity]] = {False: [], True: []}
    for name, options in terms.when.items():
        decision = case.problem.decisions[name]
        conditions[decision.today in options].append(decision.is_one_of(options))
    years = case.economics.years
    ends = np.minimum(np.arange(math.ceil(years) + 1.0), years)
    so_far = np.array([[renewal_count(end - start, life) for end in ends] for start in range(count)])
    return Renewal(
        tuple(terms.when), product(conditions[False]), product(conditions[True]), outlay * np.diff(so_far)
    )
