"""Two formulations of a schedule as the design of a `Problem`: by change, and time-indexed."""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from keelwise.core.arrays import Ints
from keelwise.core.problem import Decision, Design, Rule
from keelwise.core.quantities import Constant, Quantity, Table, table
from keelwise.core.trees.gates import inputs_first

# Up to so many schedules are posed as one problem, with a decision for each of the case's.
FEW_SCHEDULES = 300_000


class Change(NamedTuple):
    option: int
    year: int


Schedule = Mapping[str, Change]
"""Only the decisions that change."""
Offers = Mapping[str, Sequence[Change | None]]
"""The changes that each decision may make. None keeps today's option throughout."""


def option_in(year: int, change: Change | None, today: int) -> int:
    return change.option if change and change.year <= year else today


def design_in(year: int, schedule: Schedule, today: Design) -> dict[str, int]:
    return {name: option_in(year, schedule.get(name), option) for name, option in today.items()}


def options_in(year: int, offers: Offers, today: Design) -> dict[str, list[int]]:
    return {name: sorted({option_in(year, c, today[name]) for c in some}) for name, some in offers.items()}


def ending_in(shortlist: Mapping[str, Set[int]], offers: Offers, today: Design) -> Offers:
    """The offers that leave each decision that is named at one of its listed options."""
    return dict(offers) | {
        name: [change for change in offers[name] if (change.option if change else today[name]) in options]
        for name, options in shortlist.items()
    }


class Encoding(ABC):
    """A formulation: the designs of `decisions` that meet `ties` are the schedules made of the offers."""

    decisions: Mapping[str, Decision]
    ties: Sequence[Rule] = ()

    def __init__(self, offers: Offers, today: Design, years: range) -> None:
        self.offers, self._today, self._years = offers, today, years
        self._known: defaultdict[int, dict[Quantity, Quantity]] = defaultdict(dict)

    def in_year(self, quantity: Quantity, year: int) -> Quantity:
        """Before the first year the design is today's. Parts that quantities share stay shared."""
        known = self._known[year]
        for node in inputs_first([quantity], lambda node: () if node in known else node.parts):
            if node in known:
                continue
            if isinstance(node, Table):
                name, options = self._options(node.decision, year)
                known[node] = table(name, node.values[options])
            else:
                known[node] = node.rebuilt([known[part] for part in node.parts])
        return known[quantity]

    @abstractmethod
    def _options(self, name: str, year: int) -> tuple[str, Ints]:
        """The decision that determines `name` in that year, and the option of `name` for each of its own."""

    @abstractmethod
    def schedule(self, design: Design) -> Schedule: ...


class ByChange(Encoding):
    """A decision for each of the case's, whose options are the offers. It has the fewest designs."""

    def __init__(self, offers: Offers, today: Design, years: range) -> None:
        super().__init__(offers, today, years)
        self.decisions = {name: _decision(name, some, None) for name, some in offers.items()}

    def _options(self, name: str, year: int) -> tuple[str, Ints]:
        return name, np.array([option_in(year, change, self._today[name]) for change in self.offers[name]])

    def schedule(self, design: Design) -> Schedule:
        return {name: change for name, some in self.offers.items() if (change := some[design[name]])}


class ByYear(Encoding):
    """Time-indexed: a copy of each decision for each year, so each year's hazards are separate blocks."""

    def __init__(self, offers: Offers, today: Design, years: range) -> None:
        super().__init__(offers, today, years)
        self._open = {year: options_in(year, offers, today) for year in (years.start - 1, *years)}
        self.decisions = {
            _copy(name, year): _decision(_copy(name, year), self._open[year][name], today[name])
            for year in years
            for name in offers
        }
        self.ties = [tie for name in offers for tie in self._ties(name)]

    def _options(self, name: str, year: int) -> tuple[str, Ints]:
        return _copy(name, year), np.array(self._open[year][name])

    def _ties(self, name: str) -> Iterator[Rule]:
        """An option stays once it is taken, and is taken only in a year in which it is on offer."""
        offered = set(self.offers[name])
        for option in sorted({change.option for change in offered if change}):
            for years in pairwise(self._years):
                copies = (self._options(name, year) for year in years)
                before, after = (table(copy, options == option) for copy, options in copies)
                if option in self._open[years[0]][name]:
                    yield Rule("", before - after, 0)
                    if Change(option, years[1]) not in offered:
                        yield Rule("", after - before, 0)

    def schedule(self, design: Design) -> Schedule:
        return {
            name: Change(option, year)
            for name in self.offers
            for year in reversed(self._years)
            if (option := self._open[year][name][design[_copy(name, year)]]) != self._today[name]
        }


def are_few(offers: Offers) -> bool:
    return math.prod(map(len, offers.values())) <= FEW_SCHEDULES


def value_of(quantity: Quantity) -> float:
    assert isinstance(quantity, Constant), "one schedule leaves nothing to choose"
    return quantity.value


def _copy(name: str, year: int) -> str:
    return f"{year} {name}"


def _decision(name: str, options: Sequence[object], today: object) -> Decision:
    return Decision(name, tuple(map(str, options)), options.index(today) if today in options else 0)
