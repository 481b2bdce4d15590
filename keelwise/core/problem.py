"""All that the optimiser knows: decisions, metrics, limits and rules. It holds no file and pickles."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal

import numpy as np

from keelwise.core.arrays import Flags, Floats, Ints
from keelwise.core.evaluation import evaluate, with_inputs
from keelwise.core.quantities import Quantity, product, table, total
from keelwise.core.tolerance import Tolerance, tolerance_of

_PLAIN = Tolerance()
_USUAL_RISKS = ("frequency", "fatalities", "loss")

Design = Mapping[str, int]
"""Each decision's option, by its number."""


@dataclass(frozen=True)
class Decision:
    """`held_back` maps options that the optimiser takes only when pinned to why, and how to open them."""

    name: str
    options: tuple[str, ...]
    today: int = 0
    label: str = ""
    option_labels: tuple[str, ...] = ()
    budget_line: str = "other"
    held_back: Mapping[int, str] = field(default_factory=dict)
    first_on_offer: int = 0
    """The options before this one can be neither chosen nor pinned."""

    @property
    def on_offer(self) -> range:
        return range(self.first_on_offer, len(self.options))

    def is_one_of(self, options: Iterable[int]) -> Quantity:
        """1 in designs that take any of `options`, else 0."""
        return table(self.name, np.isin(np.arange(len(self.options)), list(options)))

    @property
    def changed(self) -> Quantity:
        return 1 - self.is_one_of([self.today])


@dataclass(frozen=True)
class Limit:
    """`stated` is the limit as the user gave it, where that was not a plain number; `share` is of today's."""

    metric: str
    side: Literal["max", "min"]
    value: float
    stated: str = ""
    share: float | None = None
    tolerance: Tolerance = field(default=_PLAIN, compare=False)
    """That of its metric, once it is a limit of a problem."""

    @property
    def sense(self) -> int:
        """1 if the limit asks for a low value, else -1."""
        return 1 if self.side == "max" else -1

    def met_by(self, values: Floats | float) -> Flags:
        return np.asarray(self.sense * np.subtract(values, self.value) <= self.tolerance.at(self.value))


@dataclass(frozen=True)
class Rule:
    """Designs must keep `quantity` at or below `most`. `text` says so in the user's words."""

    text: str
    quantity: Quantity
    most: float

    def met_by(self, values: Floats | float) -> Flags:
        return Limit("", "max", self.most, tolerance=tolerance_of(self.quantity)).met_by(values)


@dataclass(frozen=True)
class Problem:
    decisions: Mapping[str, Decision]
    metrics: Mapping[str, Quantity]
    limits: tuple[Limit, ...] = ()
    rules: tuple[Rule, ...] = ()
    pins: Design = field(default_factory=dict)
    higher_is_better: frozenset[str] = frozenset()
    """The metrics that measure safety, not risk."""
    risks: frozenset[str] = frozenset()
    """The metrics of risk, beside the usual ones. A limit on one makes it break ties."""
    tie_order: tuple[str, ...] | None = None
    """The metrics that break ties, if not the usual `tie_breakers`."""

    @property
    def tie_breakers(self) -> tuple[str, ...]:
        """The metrics that choose among equal designs, in turn: cost, limited risks, then the usual risks."""
        if self.tie_order is not None:
            return self.tie_order
        usual = (*_USUAL_RISKS, *sorted(self.higher_is_better))
        risks = {*usual, "individual_risk", *self.risks}
        limited = (limit.metric for limit in self.limits if limit.metric in risks)
        return tuple(name for name in dict.fromkeys(["cost", *limited, *usual]) if name in self.metrics)

    def sense(self, metric: str) -> int:
        """1 if a lower value of the metric is better, else -1."""
        return -1 if metric in self.higher_is_better else 1

    @property
    def today(self) -> dict[str, int]:
        return {name: decision.today for name, decision in self.decisions.items()}

    @property
    def changes(self) -> Quantity:
        """How many decisions differ from today's."""
        return _changes(tuple((d.name, len(d.options), d.today) for d in self.decisions.values()))

    def open_options(self, name: str) -> list[int]:
        """The options that the optimiser may take."""
        decision = self.decisions[name]
        if name in self.pins:
            return [self.pins[name]]
        return [option for option in decision.on_offer if option not in decision.held_back]

    def with_limits(self, limits: Iterable[Limit]) -> "Problem":
        """These limits too; each replaces any on the same side of the same metric."""
        merged = {(limit.metric, limit.side): limit for limit in self.limits}
        for limit in limits:
            tolerance = tolerance_of(self.metrics[limit.metric])
            merged[limit.metric, limit.side] = replace(limit, tolerance=tolerance)
        return replace(self, limits=tuple(merged.values()))

    def tightened(self, limit: Limit) -> "Problem":
        """With this limit too, unless it has a stricter one on that side of the metric."""
        same = (old for old in self.limits if (old.metric, old.side) == (limit.metric, limit.side))
        return self if any(limit.met_by(old.value) for old in same) else self.with_limits([limit])

    def with_pins(self, pins: Design) -> "Problem":
        return replace(self, pins={**self.pins, **pins})

    def unpinned(self) -> "Problem":
        """Without the pins. A held-back option that one of them opened stays open."""
        decisions = dict(self.decisions)
        for name, pin in self.pins.items():
            held_back = {option: why for option, why in decisions[name].held_back.items() if option != pin}
            decisions[name] = replace(decisions[name], held_back=held_back)
        return replace(self, decisions=decisions, pins={})

    def without(self, choices: Design) -> "Problem":
        """Rule out the designs that make all of these choices."""
        match = product(self.decisions[name].is_one_of([option]) for name, option in choices.items())
        return replace(self, rules=(*self.rules, Rule("", match, 0)))

    def with_inputs(self, inputs: Mapping[str, float]) -> "Problem":
        """Every uncertain input at its given value, or else at its mean."""
        metrics = tuple(self.metrics.values())
        fixed = with_inputs(metrics, inputs) if inputs else _at_means(metrics)
        return replace(self, metrics=dict(zip(self.metrics, fixed, strict=True)))

    def measure(self, design: Design) -> dict[str, float]:
        """One design's exact metrics."""
        values = evaluate(_at_means(tuple(self.metrics.values())), design)
        return {name: float(value) for name, value in zip(self.metrics, values, strict=True)}

    def measure_all(self, designs: Sequence[Design] | Ints) -> dict[str, Floats]:
        """Many designs' exact metrics. An array of designs is as from `as_array`."""
        values = evaluate(_at_means(tuple(self.metrics.values())), self._choices(designs))
        return {name: np.broadcast_to(v, len(designs)) for name, v in zip(self.metrics, values, strict=True)}

    def measure_each(self, designs: Sequence[Design]) -> list[dict[str, float]]:
        """As `measure_all`, design by design."""
        columns = (values.tolist() for values in self.measure_all(designs).values())
        return [dict(zip(self.metrics, row, strict=True)) for row in zip(*columns, strict=True)]

    def breaches(self, design: Design) -> list[Limit | Rule]:
        """The limits and rules that a design does not meet."""
        metrics = self.measure(design)
        values = evaluate([rule.quantity for rule in self.rules], design)
        return [
            *(limit for limit in self.limits if not limit.met_by(metrics[limit.metric])),
            *(rule for rule, value in zip(self.rules, values, strict=True) if not rule.met_by(value)),
        ]

    def allows(self, designs: Sequence[Design] | Ints, metrics: Mapping[str, Floats] | None = None) -> Flags:
        """Which designs meet every limit and rule. `metrics` are theirs, if known."""
        metrics, met = metrics or self.measure_all(designs), np.ones(len(designs), bool)
        for limit in self.limits:
            met &= limit.met_by(metrics[limit.metric])
        values = evaluate([rule.quantity for rule in self.rules], self._choices(designs))
        for rule, value in zip(self.rules, values, strict=True):
            met &= rule.met_by(value)
        return met

    def changes_in(self, design: Design, base: Design | None = None) -> dict[str, int]:
        """The choices in which a design differs from `base`, or from today's."""
        base = self.today if base is None else base
        return {name: design[name] for name in self.decisions if design[name] != base[name]}

    @property
    def design_count(self) -> int:
        """How many designs the optimiser may choose from."""
        return math.prod(len(self.open_options(name)) for name in self.decisions)

    def as_array(self, designs: Sequence[Design]) -> Ints:
        """A row for each design, with a column for each decision."""
        rows = [[design[name] for name in self.decisions] for design in designs]
        return np.array(rows, np.intp).reshape(len(designs), len(self.decisions))

    def as_design(self, row: Iterable[int]) -> Design:
        return dict(zip(self.decisions, row, strict=True))

    def _choices(self, designs: Sequence[Design] | Ints) -> dict[str, Ints]:
        rows = designs if isinstance(designs, np.ndarray) else self.as_array(designs)
        return dict(zip(self.decisions, rows.T, strict=True))

    def named(self, design: Design) -> dict[str, str]:
        """The options' names, for a whole design or for some choices."""
        return {name: d.options[design[name]] for name, d in self.decisions.items() if name in design}


@lru_cache(maxsize=8)  # problems that differ only in their limits and pins share their metrics
def _at_means(metrics: tuple[Quantity, ...]) -> list[Quantity]:
    return with_inputs(metrics, {})


@lru_cache(maxsize=8)  # and their decisions
def _changes(decisions: tuple[tuple[str, int, int], ...]) -> Quantity:
    return total(table(name, np.arange(size) != today) for name, size, today in decisions)
