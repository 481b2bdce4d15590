"""A problem in the solver's terms: discrete variables, goals to minimise and constraints."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from weakref import WeakKeyDictionary

import numpy as np

from keelwise.core.arrays import Floats, Ints
from keelwise.core.evaluation import evaluate, in_order, rewrite, with_inputs
from keelwise.core.problem import Design, Problem
from keelwise.core.quantities import (
    Constant,
    Maximum,
    Product,
    Quantity,
    Table,
    table,
    total,
)
from keelwise.core.ranges import with_events_clipped
from keelwise.core.tolerance import Tolerance, tolerance_of
from keelwise.solver.reuse import reused

Sense = tuple[str, int]
"""A metric, with 1 to prefer it low or -1 to prefer it high."""
Options = Mapping[str, Ints]
"""Some options of each variable."""


@dataclass(frozen=True)
class Variable:
    """A choice that stands for one or more decisions. `picks[decision][i]` is what its option i chooses."""

    size: int
    picks: Mapping[str, Ints]

    def taking(self, options: Ints) -> "Variable":
        return Variable(len(options), {name: picks[options] for name, picks in self.picks.items()})


@dataclass(frozen=True)
class Constraint:
    """`quantity` <= `most`, where `most` already includes the quantity's `tolerance`.

    `settled`: it holds an earlier goal at its optimum, so a lower value would beat any later goal.
    """

    quantity: Quantity
    most: float
    tolerance: Tolerance = field(default_factory=Tolerance)
    settled: bool = False

    def linearised(self) -> "Constraint":
        """A no-good as a sum: a product of n binaries is 0 exactly when their sum is at most n - 1."""
        parts = self.quantity.parts if isinstance(self.quantity, Product) else ()
        flags = parts and all(isinstance(part, Table) and set(part.values) == {0, 1} for part in parts)
        return Constraint(total(parts), len(parts) - 1) if flags and 0 <= self.most < 1 else self


@dataclass(frozen=True)
class Space:
    """The goals are minimised lexicographically, but for the first `traded`, which form a Pareto front.

    A point is an array with an option for each variable, in order. `base` has an option for every decision,
    which holds for those that no variable stands for.
    """

    variables: Mapping[str, Variable]
    goals: tuple[Quantity, ...]
    constraints: tuple[Constraint, ...]
    base: Design
    tolerances: tuple[Tolerance, ...]
    traded: int = 1

    @property
    def roots(self) -> list[Quantity]:
        return [*self.goals, *(constraint.quantity for constraint in self.constraints)]

    @property
    def sizes(self) -> dict[str, int]:
        return {name: variable.size for name, variable in self.variables.items()}

    @property
    def options(self) -> Options:
        return {name: np.arange(variable.size) for name, variable in self.variables.items()}

    @property
    def empty(self) -> bool:
        """Whether some constraint is a constant, and violated."""
        return any(isinstance(b.quantity, Constant) and b.quantity.value > b.most for b in self.constraints)

    def design(self, point: Ints) -> dict[str, int]:
        design = dict(self.base)
        for variable, option in zip(self.variables.values(), point, strict=True):
            design |= {name: int(picks[option]) for name, picks in variable.picks.items()}
        return design

    def constrained(self, *constraints: Constraint) -> "Space":
        return replace(self, constraints=(*self.constraints, *constraints))

    def from_goal(self, first: int, count: int | None = None) -> "Space":
        """With the goals from `first` on, none of them traded."""
        kept = slice(first, count and first + count)
        return replace(self, goals=self.goals[kept], tolerances=self.tolerances[kept], traded=1)

    def with_goal_first(self, first: int) -> "Space":
        """With the other goals in their order, and none of them traded."""
        order = sorted(range(len(self.goals)), key=lambda goal: goal != first)
        goals, tolerances = zip(*((self.goals[goal], self.tolerances[goal]) for goal in order), strict=True)
        return replace(self, goals=goals, tolerances=tolerances, traded=1)

    def no_worse_than(self, goal: int, value: float) -> "Space":
        tolerance = self.tolerances[goal]
        return self.constrained(Constraint(self.goals[goal], tolerance.above(value), tolerance))

    def among_ties(self, value: float) -> "Space":
        """The points whose first goal ties with its optimum `value`, to be ranked by the later goals."""
        tied = Constraint(self.goals[0], self.tolerances[0].above(value), self.tolerances[0], settled=True)
        return self.constrained(tied).from_goal(1)

    def points(self, choices: Mapping[str, Ints]) -> Ints:
        return np.column_stack([choices[name] for name in self.variables]).astype(np.intp)

    def values_at(self, quantities: Sequence[Quantity], points: Ints) -> Floats:
        """A row for each quantity, with a column for each of the points."""
        values = evaluate(quantities, dict(zip(self.variables, points.T, strict=True)))
        return np.array([np.broadcast_to(v, len(points)) for v in values]).reshape(len(values), len(points))

    def feasible(self, points: Ints) -> Ints:
        """Those of the points that meet every constraint."""
        values = self.values_at([constraint.quantity for constraint in self.constraints], points)
        most = np.array([constraint.most for constraint in self.constraints])
        return points[np.all(values <= most[:, None], axis=0)]

    def first_goal_if_feasible(self, points: Ints) -> Floats:
        """Its value at each point, or infinity where a constraint is not met."""
        values = self.values_at(self.from_goal(0, 1).roots, points)
        most = np.array([constraint.most for constraint in self.constraints])
        return np.where((values[1:] <= most[:, None]).all(axis=0), values[0], np.inf)

    def rewritten(self, change: Callable[[Quantity], Quantity], key: Hashable) -> "Space":
        """`key` says all that `change` depends on. The searches of one case get the same objects for it."""
        return self.with_roots(rewrite(self.roots, change, _rewritten_before(key)))

    def with_roots(self, roots: Sequence[Quantity]) -> "Space":
        count = len(self.goals)
        new = (replace(old, quantity=root) for root, old in zip(roots[count:], self.constraints, strict=True))
        return replace(self, goals=tuple(roots[:count]), constraints=tuple(new))

    def narrowed(self, kept: Options) -> "Space":
        """Only the `kept` options of the variables named. A variable with one left is fixed and removed."""
        if any(len(options) == 0 for options in kept.values()):
            return self.constrained(Constraint(Constant(1.0), 0.0))
        variables, base = {}, dict(self.base)
        for name, variable in self.variables.items():
            left = variable.taking(kept[name]) if name in kept else variable
            if left.size > 1:
                variables[name] = left
            else:
                base |= {decision: int(picks[0]) for decision, picks in left.picks.items()}
        moved = {n: (n, options) for n, options in kept.items() if len(options) < self.variables[n].size}
        key = "narrowed", *((name, tuple(options.tolist())) for name, options in moved.values())
        return replace(self._reindexed(moved, key) if moved else self, variables=variables, base=base)

    def merged(self, groups: Sequence[Sequence[str]]) -> "Space":
        """One variable for each group, named as its first, with an option for every combination."""
        variables, moved = dict(self.variables), {}
        for group in groups:
            sizes = [variables[name].size for name in group]
            picks: dict[str, Ints] = {}
            for name, options in zip(group, np.indices(sizes).reshape(len(group), -1), strict=True):
                picks |= variables.pop(name).taking(options).picks
                moved[name] = group[0], options
            variables[group[0]] = Variable(math.prod(sizes), picks)
        key = "merged", *(tuple((name, self.variables[name].size) for name in group) for group in groups)
        return replace(self._reindexed(moved, key), variables=variables)

    def _reindexed(self, moved: Mapping[str, tuple[str, Ints]], key: Hashable) -> "Space":
        def change(node: Quantity) -> Quantity:
            if isinstance(node, Table) and node in originals and node.decision in moved:
                name, options = moved[node.decision]
                return table(name, node.values[options])
            return node

        # Folding makes new tables on the way up, and those are in the new numbering already.
        originals = set(in_order(self.roots))
        return self.rewritten(change, key)


@reused(32)
def _rewritten_before(key: Hashable) -> WeakKeyDictionary[Quantity, Quantity]:
    """Weak, since a study that changes the inputs makes new quantities for each search."""
    return WeakKeyDictionary()


def space_of(problem: Problem, senses: Sequence[Sense]) -> Space:
    """The space that trades `senses`, with ties going to the cheaper, the safer, then the less changed."""
    problem = problem.with_inputs({})
    ranked = ranking(problem, senses)
    goals = [_signed(problem.metrics[name], sign) for name, sign in ranked]
    goals.append(problem.changes if senses else Constant(0.0))
    tolerances = tolerances_of(problem, ranked)
    stated = [(with_inputs([r.quantity], {})[0], r.most, tolerance_of(r.quantity)) for r in problem.rules]
    for limit in problem.limits:
        limited = _signed(problem.metrics[limit.metric], limit.sense)
        parts = limited.parts if isinstance(limited, Maximum) else [limited]
        stated += [(part, limit.value * limit.sense, limit.tolerance) for part in parts]
    constraints = tuple(
        Constraint(part, tolerance.above(most), tolerance) for part, most, tolerance in stated
    )
    sizes = {name: len(decision.options) for name, decision in problem.decisions.items()}
    variables = {name: Variable(size, {name: np.arange(size)}) for name, size in sizes.items()}
    space = Space(variables, tuple(goals), constraints, problem.today, tolerances, traded=max(1, len(senses)))
    open_options = {name: np.array(problem.open_options(name), np.intp) for name in sizes}
    space = space.narrowed(open_options)
    return space.with_roots(with_events_clipped(space.roots))


def ranking(problem: Problem, senses: Sequence[Sense]) -> list[Sense]:
    """The senses, then the metrics that break their ties. With no sense, any design will do."""
    ties = [(name, problem.sense(name)) for name in problem.tie_breakers if name not in dict(senses)]
    return [*senses, *ties] if senses else []


def tolerances_of(problem: Problem, ranked: Sequence[Sense]) -> tuple[Tolerance, ...]:
    """One for each metric, and a last for the count of changes."""
    return (*(tolerance_of(problem.metrics[name]) for name, _ in ranked), Tolerance())


@reused(32)
def _signed(quantity: Quantity, sign: int) -> Quantity:
    """It is the same object in each search, since caches of quantities go by identity."""
    return quantity if sign > 0 else -quantity
