"""An accident from its causes to its outcomes, today and in a design, and where each measure acts."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from keelwise.core.arrays import Floats
from keelwise.core.evaluation import evaluate
from keelwise.core.problem import Design
from keelwise.core.quantities import Quantity
from keelwise.core.trees.gates import Gate, names_under
from keelwise.decide.branches import Branch, Room, exact_probability, leading_branches, solved_branches
from keelwise.decide.causes import Causes
from keelwise.errors import InputError
from keelwise.ship.case import Case, Consequence
from keelwise.ship.metrics import HARMS

Values = tuple[float, ...]
"""Today's, and then the design's if that is another design."""
_ROUNDING = 1e-9


@dataclass(frozen=True)
class FoldedTree:
    root: Branch
    probabilities: Mapping[str, Values]
    """Exact, by name. A gate that would take too long to solve is missing."""
    hidden: Mapping[str, int]
    """For each folded gate, how many events lie under it."""
    measures: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The changed decisions that act on each event or folded gate, or on an open gate's inputs left out."""
    bounds: tuple[float, float] | None = None


@dataclass(frozen=True)
class End:
    """An outcome. `path` says which branches occur on the way; `harms` are for each time that it happens."""

    name: str
    path: Mapping[str, bool]
    frequency: Values
    harms: Mapping[str, Values]
    measures: tuple[str, ...]


@dataclass(frozen=True)
class BowTie:
    """`measures` act on the accident's frequency, other than through its causes."""

    accident: str
    frequency: Values
    causes: FoldedTree | None
    ends: Sequence[End]
    measures: tuple[str, ...]


def model_tree(
    causes: Causes, gates: Mapping[str, Gate], probabilities: Mapping[str, float], room: Room
) -> FoldedTree:
    """A tree that has no decisions, and whose top event is solved already."""
    root = leading_branches(causes.top, gates, probabilities, room)
    found: dict[str, Values] = {}
    if causes.probability is not None:
        events = {name: np.array([chance]) for name, chance in probabilities.items()}
        solved = solved_branches(root, gates, lambda name: exact_probability(name, gates, events))
        found = {name: (float(chances[0]),) for name, chances in solved.items()}
        found |= {} if causes.bounds else {causes.top: (causes.probability,)}
    return FoldedTree(root, found, _hidden(root, gates), bounds=causes.bounds)


def _hidden(root: Branch, gates: Mapping[str, Gate]) -> dict[str, int]:
    folded = (branch.name for branch in root.walk() if branch.gate and not branch.shown)
    return {name: sum(part not in gates for part in names_under([name], gates)) for name in folded}


@dataclass(frozen=True)
class BowTies:
    """The bow-ties of one case and design.

    A measure acts on a figure if that moves when the measure is added to today's design or dropped from this.
    """

    case: Case
    design: Design
    room: Room

    def of(self, accident: str, bounds: tuple[float, float] | None = None) -> BowTie:
        """`bounds` are those of a top event that is too large to solve."""
        top, (frequency,) = self.case.tops[accident], self._values([self.case.problem.metrics[accident]])
        chance = None if top is None or np.isnan(frequency[0]) else self._chance(top, quick=False)
        causes = None if top is None else replace(self._tree(top, chance), bounds=bounds)
        direct = self._acting([frequency if chance is None else _ratio(frequency, chance)])
        ends = [self._end(end, frequency) for end in self.case.consequences if end.accident == accident]
        return BowTie(accident, self._shown(frequency), causes, ends, direct)

    def tree(self, causes: Causes) -> FoldedTree:
        """The folded tree of a gate or event, whether or not it heads an accident."""
        chance = None if causes.bounds else self._chance(causes.top, quick=False)
        return replace(self._tree(causes.top, chance), bounds=causes.bounds)

    def _tree(self, top: str, chance: Floats | None) -> FoldedTree:
        gates = self.case.gates
        today = {name: float(chances[0]) for name, chances in self._events.items()}
        root = leading_branches(top, gates, today, self.room)
        solved = solved_branches(root, gates, self._chance) | ({} if chance is None else {top: chance})
        measures: dict[str, tuple[str, ...]] = {}
        for branch in root.walk():
            if not branch.repeated:
                under = names_under(branch.left_out if branch.shown else [branch.name], gates)
                measures[branch.name] = self._acting(self._events[e] for e in under if e in self._events)
        probabilities = {name: self._shown(chances) for name, chances in solved.items()}
        return FoldedTree(root, probabilities, _hidden(root, gates), measures)

    def _end(self, end: Consequence, of_accident: Floats) -> End:
        frequency, *harms = self._values([end.frequency, *(end.harms[harm] for harm in HARMS)])
        return End(
            end.outcome,
            self._path(f"{end.accident}#{end.outcome}"),
            self._shown(frequency),
            {harm: self._shown(values) for harm, values in zip(HARMS, harms, strict=True) if values.any()},
            self._acting([*harms, _ratio(frequency, of_accident)]),
        )

    def _path(self, name: str) -> dict[str, bool]:
        """Empty for the outcome that takes all other paths, which is stated as not being any of them."""
        gates = self.case.gates
        steps = gates[name].inputs if name in gates else ()
        negated = {step: gates[step].inputs[0] for step in steps if step.startswith(f"{name}#")}
        path = {negated.get(step, step): step not in negated for step in steps}
        return {branch: occurs for branch, occurs in path.items() if "#" not in branch}

    def _chance(self, name: str, quick: bool = True) -> Floats | None:
        case = self.case
        if name in case.gates and case.networks.under(name, case.gates):
            with suppress(InputError):  # too dense or too large
                return self._values([case.networks.probability(name, case.gates, case.events)])[0]
            return None
        chances = exact_probability(name, case.gates, self._events, quick)
        return None if chances is None else np.broadcast_to(chances, self._count)

    @cached_property
    def _events(self) -> dict[str, Floats]:
        case = self.case
        used = names_under(filter(None, [*case.tops.values(), *case.gates]), case.gates)
        states = {n: case.networks.probability(n, {}, case.events) for n in used if n in case.networks.states}
        events = {**case.events, **states}
        return {n: np.minimum(p, 1.0) for n, p in zip(events, self._values([*events.values()]), strict=True)}

    @cached_property
    def _changed(self) -> list[str]:
        return list(self.case.problem.changes_in(self.design))

    @property
    def _count(self) -> int:
        return 2 + 2 * len(self._changed)

    @cached_property
    def _designs(self) -> dict[str, list[int]]:
        """Today's, this one, today's with each change alone, and this one without each."""
        today, design = self.case.problem.today, self.design
        alone = [{**today, name: design[name]} for name in self._changed]
        without = [{**design, name: today[name]} for name in self._changed]
        return {name: [each[name] for each in (today, design, *alone, *without)] for name in today}

    def _values(self, quantities: Sequence[Quantity]) -> list[Floats]:
        return [np.broadcast_to(values, self._count) for values in evaluate(quantities, self._designs)]

    def _shown(self, values: Floats) -> Values:
        return tuple(values[: 2 if self._changed else 1].tolist())

    def _acting(self, figures: Iterable[Floats]) -> tuple[str, ...]:
        moved = np.zeros(len(self._changed), dtype=bool)
        for values in figures:
            for base, others in zip(values[:2], np.split(values[2:], 2), strict=True):
                moved |= np.abs(others - base) > _ROUNDING * np.abs(base)
        return tuple(name for name, acts in zip(self._changed, moved, strict=True) if acts)


def _ratio(part: Floats, whole: Floats) -> Floats:
    """NaN where the whole is 0, which then counts as no change."""
    return np.asarray(np.divide(part, whole, out=np.full(part.shape, np.nan), where=whole > 0))
