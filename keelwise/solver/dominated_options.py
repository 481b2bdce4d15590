"""Finds options that another option of the same variable matches or beats, whatever else is chosen."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from keelwise.core.arrays import Flags, Floats, Ints
from keelwise.core.quantities import Constant, Quantity, Table
from keelwise.core.ranges import Range, ranges, signs_of, slopes_of
from keelwise.core.tolerance import TOLERANCE
from keelwise.solver.bands import HelpfulBands
from keelwise.solver.space import Options, Space

_PIVOTS_AT_ONCE = 64
_MOST_COMPARISONS = 400_000_000


@dataclass
class Rank:
    """What one goal sees of a variable: `columns`, each better low, and a floor under their `effect` on it.

    An option whose effect is lower by more than `margin` is strictly better on this goal.
    """

    columns: list[Floats]
    effect: Floats | float = 0.0
    margin: float = 0.0


def useful_options(space: Space, names: Iterable[str]) -> Options:
    """The options worth keeping of those among the named variables that have any to drop."""
    found = ranges(space.roots)
    always = [*space.goals[: space.traded]]
    allowed = {name: np.ones(space.variables[name].size, bool) for name in names}
    for constraint in space.constraints:
        if isinstance(constraint.quantity, Table) and constraint.quantity.decision in allowed:
            allowed[constraint.quantity.decision] &= constraint.quantity.values <= constraint.most
        elif found[constraint.quantity][1] > constraint.most:
            always.append(constraint.quantity)
    slopes = {node: slopes_of(node, found) for node in reversed(found) if not isinstance(node, Constant)}
    views = [_ranks(always, slopes, 0.0)]
    views += [_ranks([goal], slopes, 4 * TOLERANCE * max(map(abs, found[goal]))) for goal in space.goals]
    kept = {}
    for name, flags in allowed.items():
        options = undominated(views[0][name].columns, [view[name] for view in views[1:]], flags)
        if len(options) < len(flags):
            kept[name] = options
    return kept


def undominated(always: Sequence[Floats], ranks: Sequence[Rank], allowed: Flags) -> Ints:
    """The allowed options that none dominates. Where that takes too long, some dominated ones stay.

    One dominates another if it is no worse in any of `always`, nor in any rank up to one where it is better.
    """
    options = np.flatnonzero(allowed)
    if len(options) < 2:
        return options
    seen: list[Floats] = []
    stages = [
        _new_columns((c[options] for c in columns), seen) for columns in (always, *(r.columns for r in ranks))
    ]
    if not seen:
        return options[:1]
    order = np.lexsort(seen[::-1])
    distinct = order[np.append(True, np.diff(np.array(seen)[:, order]).any(axis=0))]
    # Options that are good all round go first, as they knock out the most.
    alive = distinct[np.argsort(sum(stages[0] or seen, np.zeros(len(options)))[distinct], kind="stable")]
    effects = [rank.effect[options] if np.ndim(rank.effect) else None for rank in ranks]  # type: ignore[index]
    tried = work = 0
    while tried < len(alive) and work < _MOST_COMPARISONS:
        pivots = alive[tried : tried + _PIVOTS_AT_ONCE, None]
        level = pivots != alive
        beaten = np.zeros(len(alive), bool)
        for columns, effect, rank in zip(stages, [None, *effects], [Rank([]), *ranks], strict=True):
            for column in columns:
                level &= column[pivots] <= column[alive]
            if effect is not None:
                beaten |= (level & (effect[pivots] + rank.margin < effect[alive])).any(axis=0)
        beaten |= level.any(axis=0)
        work += level.size * len(seen)
        tried = int(np.count_nonzero(~beaten[: tried + len(pivots)]))
        alive = alive[~beaten]
    return np.sort(options[alive])


def _new_columns(columns: Iterable[Floats], seen: list[Floats]) -> list[Floats]:
    """The columns as places from 0 to 1, less those that order the options as one in `seen` does."""
    new = []
    for column in columns:
        fraction, exponent = np.frexp(column)
        rounded = np.ldexp(np.round(fraction * 2.0**50), exponent)  # sums differ in their last bits
        values, places = np.unique(rounded, return_inverse=True)
        scaled = places / len(values)
        if len(values) > 1 and not any(np.array_equal(scaled, other) for other in seen):
            seen.append(scaled)
            new.append(scaled)
    return new


def _ranks(
    roots: Sequence[Quantity], slopes: Mapping[Quantity, list[Range]], margin: float
) -> Mapping[str, Rank]:
    """How the sum of `roots` sees each variable. `slopes` lists each quantity before its parts."""
    # For each node: the signs that the roots' slope to it may have, and a floor under its size.
    signs: defaultdict[Quantity, set[int]] = defaultdict(set, {root: {1} for root in roots})
    floors: defaultdict[Quantity, float] = defaultdict(float, dict.fromkeys(roots, 1.0))
    ranks: defaultdict[str, Rank] = defaultdict(lambda: Rank([], margin=margin))
    for node in filter(signs.get, slopes):
        helpful = isinstance(node, HelpfulBands)
        for part, (low, high) in zip(node.parts, slopes[node], strict=True):
            if part in slopes:
                ways = signs_of((low, high))
                signs[part] |= {-1} if helpful else {sign * way for sign in signs[node] for way in ways}
                floors[part] += floors[node] * max(low, -high, 0.0)
        if isinstance(node, Table):
            rank = ranks[node.decision]
            rank.columns += [sign * node.values for sign in sorted(signs[node])]
            if len(signs[node]) == 1 and floors[node]:
                rank.effect = rank.effect + floors[node] * rank.columns[-1]
    return ranks
