"""The keys of `[tanker]`, and what they add to the ship."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field, StrictBool

from keelwise.cases.reading import Reading
from keelwise.cases.registry import ModelSection
from keelwise.cases.sections.entries import OR_FILE
from keelwise.cases.sections.prices import add_prices, held_back
from keelwise.cases.values import Name, NonNegative, Probability
from keelwise.core.problem import Decision
from keelwise.core.quantities import Quantity, total
from keelwise.elicitation.comparisons import overall_weights
from keelwise.models.tanker.factors import (
    CONDITIONS,
    FACTOR_LABELS,
    FACTORS,
    LEVELS,
    TASKS,
    management_effect,
)
from keelwise.models.tanker.fault_tree import add_fault_tree
from keelwise.models.tanker.grounding import KINDS, TOTAL, Step, grounding_steps
from keelwise.models.tanker.settings import ErrorEntry, Prices, WaterwayEntry, read_prices, read_today
from keelwise.models.tanker.weights import read_influences
from keelwise.models.tanker.wording import TankerDetails
from keelwise.ship.case import Input
from keelwise.ship.parts import Accident, Ship
from keelwise.ship.quantities import add_model_events
from keelwise.words import unknown_name


class Section(ModelSection):
    weighted_items = tuple(FACTOR_LABELS.items())

    accident: Name = "grounding"
    transits_per_year: NonNegative = 1.0
    observed: NonNegative | None = None
    fatalities: NonNegative = 0.0
    loss: NonNegative = 0.0
    fault_tree: StrictBool = False
    allow_cuts: bool = False
    allow_unpriced: bool = False
    weights: Annotated[dict[str, Any] | str, OR_FILE] = Field(default_factory=dict)
    waterway: WaterwayEntry = Field(default_factory=WaterwayEntry)
    errors: dict[str, ErrorEntry] = Field(default_factory=dict)
    conditions: dict[str, Probability] = Field(default_factory=dict)
    today: Annotated[dict[str, str] | str, OR_FILE] = Field(default_factory=dict)
    prices: Annotated[Prices | str, OR_FILE] = Field(default_factory=dict)

    def add_to(self, ship: Ship, reading: Reading) -> None:
        _check_keys("errors", "human error", self.errors, TASKS, reading)
        _check_keys("conditions", "condition", self.conditions, CONDITIONS, reading)
        transits = reading.estimate(self.transits_per_year, "tanker", "transits_per_year")
        self._add_factors(transits, ship, reading)
        place = reading.place("tanker")
        basic = dict(self._errors(ship, reading)) | dict(self._conditions(ship, reading))
        events = add_model_events(basic, ship, place)
        steps = grounding_steps(events, self.waterway.read(ship, reading))
        if self.fault_tree:
            steps = add_fault_tree(steps, events, ship, place)
            self._add_accident(TOTAL, transits, ship, reading)
        else:
            steps = _add_kinds(steps, ship, place)
            self._add_accident(None, transits * steps[TOTAL].value, ship, reading)
        self._warn_of_one_transit(ship)
        ship.detailers.append(TankerDetails(self.accident, tuple(steps.values()), events))

    def _add_factors(self, transits: Quantity, ship: Ship, reading: Reading) -> None:
        levels_today, stated = read_today(self.today, reading), read_prices(self.prices, transits, reading)
        for name, (label, budget_line) in FACTORS.items():
            today = levels_today.get(name, LEVELS.index("adequate"))
            prices = [stated.get((name, level)) for level in range(len(LEVELS))]
            # A level without a price costs what today's does, so only the stated prices tell levels apart.
            guarded = held_back(
                "tanker",
                range(len(LEVELS)),
                [0.0] * len(LEVELS),
                today,
                allow_cuts=self.allow_cuts,
                allow_unpriced=self.allow_unpriced,
                priced=[level for level, price in enumerate(prices) if price],
                mend="price them in [tanker.prices]",
            )
            decision = Decision(name, LEVELS, today, label, budget_line=budget_line, held_back=guarded)
            ship.add_decision(decision, reading.place("tanker"))
            add_prices(ship, name, prices)

    def _errors(self, ship: Ship, reading: Reading) -> Iterator[tuple[str, Quantity]]:
        influences = read_influences(self.weights, ship, reading)
        for name, shipped in TASKS.items():
            task, adequate = self.errors.get(name, ErrorEntry()).read(name, shipped, ship, reading)
            ship.labels[name] = task.label
            yield name, adequate * management_effect(task, overall_weights(task.group, influences))

    def _conditions(self, ship: Ship, reading: Reading) -> Iterator[tuple[str, Quantity]]:
        for name, condition in CONDITIONS.items():
            if name not in self.conditions:
                key = f"tanker.conditions.{name}"
                ship.inputs.append(Input(key, condition.probability, condition.standing, condition.basis))
            ship.labels[name] = condition.label
            value = self.conditions.get(name, condition.probability)
            yield name, reading.estimate(value, "tanker", "conditions", name, high=1)

    def _add_accident(self, top: str | None, rate: Quantity, ship: Ship, reading: Reading) -> None:
        def stated(key: str) -> Quantity:
            return reading.estimate(getattr(self, key), "tanker", key)

        accident = Accident(
            self.accident,
            top,
            rate=rate,
            observed=None if self.observed is None else stated("observed"),
            harms={harm: stated(harm) for harm in ("fatalities", "loss")},
        )
        ship.add_accident(accident, reading.place("tanker", "accident"))

    def _warn_of_one_transit(self, ship: Ship) -> None:
        if self.transits_per_year != 1:
            return
        if self.observed is None:
            ship.notes.append(
                "The tanker makes one transit a year, so its risk and its per_transit prices are a single "
                "transit's. Any other price counts in full: set transits_per_year in [tanker] before you "
                "add one."
            )
        elif isinstance(self.prices, str) or any(
            price.per_transit for levels in self.prices.values() for price in levels.values()
        ):
            ship.notes.append(
                "The tanker's observed frequency is a whole year's, but it makes one transit a year, so any "
                "per_transit price is paid only once. Set transits_per_year in [tanker]."
            )


def _add_kinds(steps: Mapping[str, Step], ship: Ship, place: str) -> dict[str, Step]:
    """Add each kind of grounding as an event, and return the steps with the measures that act on those."""
    values = add_model_events({kind: steps[kind].value for kind in KINDS}, ship, place)
    values[TOTAL] = total(values.values())
    ship.labels |= {kind: steps[kind].label for kind in KINDS}
    return {name: replace(step, value=values.get(name, step.value)) for name, step in steps.items()}


def _check_keys(
    key: str, kind: str, given: Iterable[str], known: Mapping[str, object], reading: Reading
) -> None:
    for name in given:
        if name not in known:
            reading.faults.add(reading.place("tanker", key, name), unknown_name(kind, name, known))
