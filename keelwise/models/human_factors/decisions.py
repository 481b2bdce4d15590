"""The parameters as decisions: what their levels cost, and which the optimiser must leave alone."""

from collections.abc import Mapping
from dataclasses import dataclass

from keelwise.cases.sections.prices import add_prices, held_back
from keelwise.core.problem import Decision, Rule
from keelwise.core.quantities import Constant, Quantity, product, table
from keelwise.models.human_factors.parameters import Account, Level, Parameter
from keelwise.ship.parts import Ship


@dataclass(frozen=True)
class Terms:
    """What the case says of money and of the advice that it will take."""

    bridge_cost: Quantity
    maintenance_cost: Quantity
    allow_cuts: bool = False
    allow_unpriced: bool = False


def add_decisions(ship: Ship, parameters: Mapping[str, Parameter], terms: Terms, place: str) -> None:
    for code, parameter in parameters.items():
        decision = Decision(
            code,
            parameter.names,
            today=parameter.names.index(parameter.today),
            label=parameter.label,
            budget_line=parameter.budget_line,
            held_back=_held_back(parameter, parameters, terms),
        )
        ship.add_decision(decision, place)
        add_prices(ship, code, [level.price for level in parameter.levels])


def add_published_costs(ship: Ship, parameters: Mapping[str, Parameter], terms: Terms) -> None:
    ship.annual += [account_cost(parameters, account) for account in ("training", "crew", "drills")]
    ship.annual.append(terms.maintenance_cost * account_cost(parameters, "maintenance"))
    ship.capital.append(terms.bridge_cost * account_cost(parameters, "bridge"))
    if not terms.allow_unpriced:
        _forbid_quality_without_training(ship, parameters["A1"], parameters["A2"])


def account_cost(parameters: Mapping[str, Parameter], account: Account) -> Quantity:
    """A yearly sum, or for maintenance and the bridge a factor."""
    return product(
        table(code, [_workbook_cost(parameter, level) for level in parameter.levels])
        for code, parameter in parameters.items()
        if parameter.account == account
    )


def _workbook_cost(parameter: Parameter, level: Level) -> float:
    # The case's price stands for the whole change, so the workbook neither adds to it nor refunds it.
    return (parameter.todays_level if level.price else level).cost


def _held_back(parameter: Parameter, parameters: Mapping[str, Parameter], terms: Terms) -> dict[int, str]:
    base = {"bridge": terms.bridge_cost, "maintenance": terms.maintenance_cost}.get(parameter.account)
    no_base = isinstance(base, Constant) and base.value == 0
    # Training bought at the case's own price, from none at all, leaves its quality nothing to multiply.
    amount = parameters["A1"]
    priced_from_none = amount.todays_level.cost == 0 and any(level.price for level in amount.levels)
    is_free = no_base or (parameter.code == "A2" and priced_from_none)
    return held_back(
        "human_factors",
        [level.ordinal for level in parameter.levels],
        [0 if is_free else level.cost for level in parameter.levels],
        parameter.names.index(parameter.today),
        allow_cuts=terms.allow_cuts,
        allow_unpriced=terms.allow_unpriced,
        priced=[option for option, level in enumerate(parameter.levels) if level.price],
        mend=f"give {parameter.account}_cost" if no_base else "give prices",
    )


def _forbid_quality_without_training(ship: Ship, amount: Parameter, quality: Parameter) -> None:
    """Quality is a factor on the training budget, so it would come free with no training at all."""
    training = ship.decisions[amount.code]
    untrained = [
        option
        for option, level in enumerate(amount.levels)
        if level.cost == 0 and not level.price and option not in training.held_back
    ]
    better = [
        option
        for option, level in enumerate(quality.levels)
        if level.ordinal > quality.todays_level.ordinal and not level.price
    ]
    if untrained and better:
        both = training.is_one_of(untrained) * ship.decisions[quality.code].is_one_of(better)
        ship.rules.append(Rule("better training (A2) needs some training (A1)", both, 0))
