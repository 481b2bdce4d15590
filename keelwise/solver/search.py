"""Picks the method that suits a space's shape: enumeration, decomposition or outer approximation."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from keelwise.core.arrays import Floats, Ints
from keelwise.core.quantities import Constant
from keelwise.core.ranges import ranges
from keelwise.core.tolerance import terms_of
from keelwise.defaults import GAP
from keelwise.solver.bands import with_bands_as_variables
from keelwise.solver.clock import Clock
from keelwise.solver.decomposition import OverBudget, TooLarge, best_by_blocks, blocks_of
from keelwise.solver.enumeration import best_listed, best_of, listable, work_to_list
from keelwise.solver.linear import too_coarse
from keelwise.solver.reduction import reduced
from keelwise.solver.solutions import Found
from keelwise.solver.space import Options, Space

# Up to this many variables with outsized coefficients are branched on at once; more, only if HiGHS fails.
_FEW_OUTSIZED = 3


def prepared(space: Space, most_work: float, clock: Clock) -> Space:
    """The space as it is, if it decomposes into blocks, and otherwise presolved."""
    if work_to_list(space, space.options) <= most_work or space.empty:
        return reduced(space, most_work, clock)
    try:
        blocks_of(space, clock)
    except OverBudget:
        smaller = reduced(space, most_work, clock)
        return smaller if work_to_list(smaller, smaller.options) <= most_work else space
    except TooLarge:
        return reduced(space, most_work, clock)
    return space


def best_point(space: Space, gap: float, clock: Clock) -> Found:
    """Minimise the first goal. If that is proven to the default gap, minimise each later goal among ties."""
    first = found = _least(space, gap, clock, None)
    point, solves = first.point, first.solves
    while found.point is not None and not found.untied and len(space.goals) > 1:
        if not found.within(GAP, space.tolerances[0]) or clock.expired:
            break
        space = space.no_worse_than(0, found.value).from_goal(1)
        if isinstance(space.goals[0], Constant):
            found = replace(found, value=space.goals[0].value, bound=space.goals[0].value)
        else:
            found = _least(space, GAP, clock, found.point)
            solves += found.solves
            point = point if found.point is None else found.point
    return replace(first, point=point, solves=solves)


def _least(space: Space, gap: float, clock: Clock, start: Ints | None) -> Found:
    if space.empty:
        return Found()
    if listable(space, space.options):
        return best_listed(space, space.options)
    if not clock.expired and (name := _outsized(space)):
        return _branch_on(space, name, gap, clock)
    found, retry = Found(bound=-math.inf), False
    try:
        found = found if clock.expired else best_by_blocks(space, blocks_of(space, clock), gap, clock)
    except TooLarge as error:
        retry = isinstance(error, OverBudget)
    if found.within(gap, space.tolerances[0]) or (clock.expired and found.point is not None):
        return found
    start = start if found.point is None else found.point
    found = found.joined(_by_cuts(space, gap, clock, start, retry))
    if found.point is None or found.within(gap, space.tolerances[0]) or clock.expired:
        return found
    # Some far larger coefficient put the remaining gap under HiGHS's tolerances, so branch on its variable.
    name = _widest(terms_of(space.goals[0]).tables) or next(iter(space.variables))
    return found.joined(_branch_on(space.no_worse_than(0, found.value), name, gap, clock))


def _by_cuts(space: Space, gap: float, clock: Clock, start: Ints | None, retry_blocks: bool) -> Found:
    """`retry_blocks`: decomposition was over its budget, but may not be after reduced-cost fixing."""
    from keelwise.solver.cutting_planes import (
        OuterApproximation,  # it imports HiGHS, which most cases never need
    )

    banded, count = with_bands_as_variables(space), len(space.variables)
    if start is not None:
        start = np.append(start, np.zeros(len(banded.variables) - count, np.intp))
    search = OuterApproximation(banded, gap, clock)
    found = _first_variables(search.run_lp_phase(start), count)
    if retry_blocks and not search.finished():
        options = {name: some for name, some in search.columns.options.items() if name in space.variables}
        rest = space.narrowed(options)
        with suppress(TooLarge):
            merged = best_by_blocks(rest, blocks_of(rest, clock, thorough=True), gap, clock)
            found = found.joined(_in_whole_space(merged, options))
        if found.within(gap, space.tolerances[0]):
            return found
    return found.joined(_first_variables(search.run_milp_phase(), count))


def _first_variables(found: Found, count: int) -> Found:
    return found if found.point is None else replace(found, point=found.point[:count])


def _in_whole_space(found: Found, options: Options) -> Found:
    """Maps a point back from a space that was narrowed to these options of every variable."""
    if found.point is None:
        return found
    taken = iter(found.point)
    point = [some[next(taken) if len(some) > 1 else 0] for some in options.values()]
    return replace(found, point=np.array(point))


def _outsized(space: Space) -> str | None:
    """A variable with coefficients so large that the others in its row would be under HiGHS's tolerances."""
    widths = {name: float(np.ptp(values)) for name, values in terms_of(space.goals[0]).tables.items()}
    outsized = [name for name, width in widths.items() if too_coarse(width, math.inf, space.tolerances[0])]
    if 0 < len(outsized) <= _FEW_OUTSIZED:
        return outsized[0]
    for constraint in space.constraints:
        constant, tables, _ = terms_of(constraint.quantity)
        room = constraint.most - constant - sum(values.min() for values in tables.values())
        name = _widest(tables)
        if name and too_coarse(min(room, np.ptp(tables[name])), constraint.most, constraint.tolerance):
            return name
    return None


def _widest(tables: Mapping[str, Floats]) -> str | None:
    return max(tables, key=lambda name: float(np.ptp(tables[name])), default=None)


def _branch_on(space: Space, name: str, gap: float, clock: Clock) -> Found:
    """A subproblem for each option of one variable, the cheapest first, each cut off at the best so far."""
    own = terms_of(space.goals[0]).tables.get(name, np.zeros(space.variables[name].size))
    searches: list[Found] = []
    for option in np.argsort(own, kind="stable"):
        options = {**space.options, name: np.array([option])}
        rest = space.narrowed(options)
        if (cutoff := min((found.value for found in searches), default=math.inf)) < math.inf:
            rest = rest.no_worse_than(0, cutoff)
        found = Found() if _infeasible_by_ranges(rest) else best_point(rest, gap, clock)
        searches.append(_in_whole_space(found, options))
    best = best_of(space, np.array([found.point for found in searches if found.point is not None]))
    exact = all(found.bound >= found.value for found in searches)
    bound = best.value if exact else min(best.value, *(found.bound for found in searches))
    return replace(best, bound=bound, solves=sum(found.solves for found in searches))


def _infeasible_by_ranges(space: Space) -> bool:
    found = ranges(constraint.quantity for constraint in space.constraints)
    return any(found[each.quantity][0] > each.tolerance.above(each.most) for each in space.constraints)
