"""Presolve by dominance: drops an option if another is at least as good whatever else is chosen."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from keelwise.core.arrays import Flags, Floats, Ints
from keelwise.core.deadline import check_deadline
from keelwise.core.quantities import Constant, Quantity, Table
from keelwise.core.ranges import Range, ranges, signs_of, slopes_of
from keelwise.core.tolerance import TOLERANCE
from keelwise.solver.bands import HelpfulBands
from keelwise.solver.dominance import nondominated
from keelwise.solver.reuse import reused
from keelwise.solver.space import Options, Space

_PIVOTS_AT_ONCE = 64
_MOST_COMPARISONS = 400_000_000
# A presolve takes a round for each time that it merges variables.
_ROUNDS_KEPT = 16


@dataclass
class Influence:
    """How a variable enters one goal. The goal never falls as any of `columns`, a value per option, rises.

    Where no column is higher, an option whose `effect` is lower by over `margin` is strictly better.
    """

    columns: list[Floats]
    effect: Floats | float = 0.0
    margin: float = 0.0


def useful_options(space: Space, names: Iterable[str]) -> Options:
    """The undominated options of each named variable that has any to drop."""
    allowed = {name: np.ones(space.variables[name].size, bool) for name in names}
    others = []
    for constraint in space.constraints:
        if isinstance(constraint.quantity, Table) and constraint.quantity.decision in allowed:
            allowed[constraint.quantity.decision] &= constraint.quantity.values <= constraint.most
        else:
            others.append(constraint)
    found = _ranges(roots := (*space.goals, *(constraint.quantity for constraint in others)))
    binding = (each.quantity for each in others if found[each.quantity][1] > each.most)
    undominated = _dominance_filter(roots, space.goals, (*space.goals[: space.traded], *binding))
    kept = {name: undominated(name, flags.tobytes()) for name, flags in allowed.items()}
    return {name: options for name, options in kept.items() if len(options) < len(allowed[name])}


_ranges = reused(_ROUNDS_KEPT)(ranges)


@reused(_ROUNDS_KEPT)
def _dominance_filter(
    roots: tuple[Quantity, ...], goals: tuple[Quantity, ...], always: tuple[Quantity, ...]
) -> Callable[[str, bytes], Ints]:
    """Gives a variable's undominated options from a flag for each allowed one.

    No limit's value enters, nor any rule on one variable, so most searches of a case get the same filter.
    """
    found = _ranges(roots)
    slopes = {node: slopes_of(node, found) for node in reversed(found) if not isinstance(node, Constant)}
    on_all = _influences(always, slopes, 0.0)
    on_each = [_influences([goal], slopes, 4 * TOLERANCE * max(map(abs, found[goal]))) for goal in goals]

    @cache
    def undominated(name: str, allowed: bytes) -> Ints:
        influences = [own[name] for own in on_each]
        return undominated_with_ties(on_all[name].columns, influences, np.frombuffer(allowed, bool))

    return undominated


def undominated_with_ties(always: Sequence[Floats], goals: Sequence[Influence], allowed: Flags) -> Ints:
    """The allowed options that pass the Pareto filter and do not lose a tie. Past a limit on work, more stay.

    An option loses to one that is no worse in `always`, nor on any goal up to one where that is better.
    """
    options = np.flatnonzero(allowed)
    if len(options) < 2:
        return options
    seen: list[Floats] = []
    goals = [Influence(list(always)), *goals]
    stages = [_new_columns((column[options] for column in goal.columns), seen) for goal in goals]
    if not seen:
        return options[:1]
    alive = nondominated(seen)
    # Options that are good all round go first, as they dominate the most.
    alive = alive[np.argsort(sum(stages[0] or seen, np.zeros(len(options)))[alive], kind="stable")]
    effects = [goal.effect[options] if isinstance(goal.effect, np.ndarray) else None for goal in goals]
    tried = work = 0
    while tried < len(alive) and work < _MOST_COMPARISONS:
        check_deadline()
        pivots = alive[tried : tried + _PIVOTS_AT_ONCE, None]
        no_worse = pivots != alive
        beaten = np.zeros(len(alive), bool)
        for columns, effect, goal in zip(stages, effects, goals, strict=True):
            for column in columns:
                no_worse &= column[pivots] <= column[alive]
            if effect is not None:
                beaten |= (no_worse & (effect[pivots] + goal.margin < effect[alive])).any(axis=0)
        # Equal options can both pass the Pareto filter, and only the earlier of them may beat the other.
        is_earlier = tried + np.arange(len(pivots))[:, None] < np.arange(len(alive))
        beaten |= (no_worse & is_earlier).any(axis=0)
        work += no_worse.size * len(seen)
        tried = int(np.count_nonzero(~beaten[: tried + len(pivots)]))
        alive = alive[~beaten]
    return np.sort(options[alive])


def _new_columns(columns: Iterable[Floats], seen: list[Floats]) -> list[Floats]:
    """The columns as ranks scaled to 0..1, less those that order the options as one in `seen` does."""
    new = []
    for column in columns:
        check_deadline()
        fraction, exponent = np.frexp(column)
        rounded = np.ldexp(np.round(fraction * 2.0**50), exponent)  # sums differ in their last bits
        values, places = np.unique(rounded, return_inverse=True)
        scaled = places / len(values)
        if len(values) > 1 and not any(np.array_equal(scaled, other) for other in seen):
            seen.append(scaled)
            new.append(scaled)
    return new


def _influences(
    roots: Sequence[Quantity], slopes: Mapping[Quantity, list[Range]], margin: float
) -> Mapping[str, Influence]:
    """How each variable enters the sum of `roots`. `slopes` lists each quantity before its parts."""
    # For each node: the signs that the sum's derivative by it may have, and the least size of that.
    signs: defaultdict[Quantity, set[int]] = defaultdict(set, {root: {1} for root in roots})
    floors: defaultdict[Quantity, float] = defaultdict(float, dict.fromkeys(roots, 1.0))
    influences: defaultdict[str, Influence] = defaultdict(lambda: Influence([], margin=margin))
    for node in filter(signs.get, slopes):
        helpful = isinstance(node, HelpfulBands)
        for part, (low, high) in zip(node.parts, slopes[node], strict=True):
            if part in slopes:
                ways = signs_of((low, high))
                signs[part] |= {-1} if helpful else {sign * way for sign in signs[node] for way in ways}
                floors[part] += floors[node] * max(low, -high, 0.0)
        if isinstance(node, Table):
            influence = influences[node.decision]
            influence.columns += [sign * node.values for sign in sorted(signs[node])]
            if len(signs[node]) == 1 and floors[node]:
                influence.effect = influence.effect + floors[node] * influence.columns[-1]
    return influences
