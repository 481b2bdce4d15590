"""Complete enumeration, in numpy batches, of a space that is small enough or has been made so."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from keelwise.core.arrays import Floats, Ints
from keelwise.core.deadline import check_deadline, under
from keelwise.core.evaluation import all_values, in_order
from keelwise.core.quantities import Quantity, Table, Tree
from keelwise.core.tolerance import Tolerance
from keelwise.solver.clock import Clock
from keelwise.solver.solutions import Found
from keelwise.solver.space import Options, Space

# Up to this much arithmetic, a few tenths of a second, enumeration is quicker than any other method.
WORK_TO_LIST = 1e8
_POINTS_AT_ONCE = 200_000
_MOST_VARIABLES = 30
_BINS = 1000

Selector = Callable[[Floats], Ints]
"""Given a row of values for each goal, the columns worth keeping."""


def supports(roots: Iterable[Quantity]) -> dict[Quantity, frozenset[str]]:
    """The variables that each quantity depends on."""
    found: dict[Quantity, frozenset[str]] = {}
    for node in in_order(roots):
        check_deadline()
        own = frozenset([node.decision] if isinstance(node, Table) else [])
        found[node] = own.union(*(found[part] for part in node.parts))
    return found


def work_to_list(space: Space, options: Options) -> float:
    """Roughly the arithmetic that `enumerate_points` would do."""
    sizes = {name: len(some) for name, some in options.items() if len(some) > 1}
    if len(sizes) > _MOST_VARIABLES:
        return math.inf
    work = 10.0 * math.prod(sizes.values())
    for node, names in supports(space.roots).items():
        work += work_of(node) * math.prod(sizes.get(name, 1) for name in names)
    return work


def enumerate_points(
    space: Space, options: Options, select: Selector, clock: Clock | None = None
) -> tuple[Ints, bool]:
    """The feasible points that `select` keeps, and whether there was time to see them all."""
    nodes = in_order(space.roots)
    # Each of the largest variables gets an axis, so that a quantity broadcasts over its own only.
    batches: dict[str, list[Ints]] = {}
    room = _POINTS_AT_ONCE
    for name in sorted(options, key=lambda name: -len(options[name])):
        batches[name] = np.array_split(options[name], math.ceil(len(options[name]) / room))
        room //= len(batches[name][0])
    axes = [name for name in batches if len(batches[name][0]) > 1]
    points, goals = [np.zeros((0, len(options)), np.intp)], [np.zeros((len(space.goals), 0))]
    finished = True
    for batch in product(*batches.values()):
        if clock and clock.expired and len(points) > 1:
            finished = False
            break
        choices = dict(zip(batches, batch, strict=True))
        shape = tuple(len(choices[name]) for name in axes) or (1,)
        choices |= zip(axes, np.ix_(*(choices[name] for name in axes)), strict=True)
        with under(None) if clock else nullcontext():  # with a clock, the batches so far are an answer
            values = all_values(nodes, choices)
        within = np.ones(shape, bool)
        for constraint in space.constraints:
            within &= values[constraint.quantity] <= constraint.most
        found = np.array([np.broadcast_to(values[goal], shape)[within] for goal in space.goals])
        kept = select(found) if found.size else np.zeros(0, np.intp)
        cells = np.unravel_index(np.flatnonzero(within)[kept], shape)
        columns = [np.broadcast_to(choices[name], shape)[cells] for name in space.variables]
        points.append(np.array(columns, np.intp).reshape(len(options), len(kept)).T)
        goals.append(found[:, kept])
    every = np.concatenate(points)
    return (every[select(np.concatenate(goals, axis=1))] if len(every) else every), finished


def first_in_rank(tolerances: Sequence[Tolerance], goals: Floats) -> Ints:
    """The one column that is the lexicographic minimum, counting values within the tolerances as equal."""
    columns = np.arange(goals.shape[1])
    for goal, tolerance in zip(goals, tolerances, strict=True):
        columns = columns[goal[columns] <= tolerance.above(goal[columns].min())]
    return columns[:1]


def listable(space: Space, options: Options, effort: float = 1) -> bool:
    return not space.variables or work_to_list(space, options) <= effort * WORK_TO_LIST


def best_listed(space: Space, options: Options) -> Found:
    return best_of(space, enumerate_points(space, options, partial(first_in_rank, space.tolerances))[0])


def best_of(space: Space, points: Ints) -> Found:
    """The optimum if these points, which must be feasible, were all that there are."""
    if not len(points):
        return Found()
    goals = space.values_at(space.goals, points)
    (best,) = first_in_rank(space.tolerances, goals)
    return Found(points[best], float(goals[0, best]), float(goals[0, best]), untied=True)


def are_few_within(reduced_costs: Sequence[Floats], window: float, most: float) -> bool:
    """Whether a histogram counts at most `most` points whose reduced costs sum to at most `window`."""
    counts = np.zeros(_BINS + 1)
    counts[0] = 1
    for own in reduced_costs:
        steps = np.bincount((own[own <= window] / (window or 1) * _BINS).astype(np.intp))
        counts = np.convolve(counts, steps)[: _BINS + 1]
        if counts.sum() > most:
            return False
    return True


def points_within(reduced_costs: Sequence[Floats], window: float, most: float) -> Ints | None:
    """Every point whose reduced costs sum to at most `window`. None if there may be over `most`."""
    if not are_few_within(reduced_costs, window, most):
        return None
    kind = np.min_scalar_type(max(map(len, reduced_costs)))
    points, sums = np.zeros((1, 0), kind), np.zeros(1)
    for own in reduced_costs:
        check_deadline()
        kept, options = np.nonzero(sums[:, None] + own <= window)
        points, sums = np.column_stack([points[kept], options.astype(kind)]), sums[kept] + own[options]
    return points


def work_per_point(space: Space) -> float:
    return sum(work_of(node) for node in in_order(space.roots)) + 4 * len(space.variables)


def best_feasible(space: Space, points: Ints) -> Found:
    """The constraints that are quickest to evaluate go first, and each leaves fewer points for the next."""
    for constraint in sorted(space.constraints, key=lambda c: sum(map(work_of, in_order([c.quantity])))):
        if not len(points):
            return Found()
        batches = np.array_split(points, 10 * len(points) // _POINTS_AT_ONCE + 1)
        points = np.concatenate(list(map(replace(space, constraints=(constraint,)).feasible, batches)))
    (first,) = space.values_at(space.goals[:1], points)
    ties = first <= space.tolerances[0].above(first.min(initial=math.inf))
    return best_of(space, points[ties].astype(np.intp))


def work_of(node: Quantity) -> float:
    return 3 * node.diagram.size + 4 * len(node.parts) if isinstance(node, Tree) else len(node.parts) / 2
