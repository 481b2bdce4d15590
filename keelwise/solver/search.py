"""The best point of a space, by whichever method suits its shape."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from keelwise.core.arrays import Floats, Ints
from keelwise.core.quantities import Constant
from keelwise.core.ranges import ranges
from keelwise.core.tolerance import terms_of
from keelwise.solver import enumeration
from keelwise.solver.bands import with_bands_as_variables
from keelwise.solver.clock import Clock
from keelwise.solver.decomposition import OverBudget, TooLarge, best_by_blocks, blocks_of
from keelwise.solver.enumeration import work_to_list
from keelwise.solver.linear import too_coarse
from keelwise.solver.reduction import reduced
from keelwise.solver.solutions import Found
from keelwise.solver.space import Options, Space

FINEST_GAP = 1e-6
# More than these are searched apart only once HiGHS has been found unable to tell the designs apart.
_FEW_OUTSIZED = 3


def prepared(space: Space, listable: float, clock: Clock) -> Space:
    """The space as it is, if it has the shape to fall into blocks; else reduced as far as it goes."""
    if work_to_list(space, space.options) <= listable or space.empty:
        return reduced(space, listable, clock)
    try:
        blocks_of(space, clock)
    except OverBudget:
        smaller = reduced(space, listable, clock)
        return smaller if work_to_list(smaller, smaller.options) <= listable else space
    except TooLarge:
        return reduced(space, listable, clock)
    return space


def best_point(space: Space, gap: float, clock: Clock) -> Found:
    """The least point on the first goal; where the gap asks for the exact least, ties are broken too."""
    first = found = _least(space, gap, clock, None)
    point, solves = first.point, first.solves
    while found.point is not None and not found.untied and len(space.goals) > 1:
        if not found.within(FINEST_GAP, space.tolerances[0]) or clock.expired:
            break
        space = space.no_worse_than(0, found.value).from_goal(1)
        if isinstance(space.goals[0], Constant):
            found = replace(found, value=space.goals[0].value, bound=space.goals[0].value)
        else:
            found = _least(space, FINEST_GAP, clock, found.point)
            solves += found.solves
            point = point if found.point is None else found.point
    return replace(first, point=point, solves=solves)


def _least(space: Space, gap: float, clock: Clock, start: Ints | None) -> Found:
    if space.empty:
        return Found()
    if enumeration.listable(space, space.options):
        return enumeration.best_listed(space, space.options)
    if not clock.expired and (name := _outsized(space)):
        return _option_by_option(space, name, gap, clock)
    found, within_reach = Found(bound=-math.inf), False
    try:
        found = found if clock.expired else best_by_blocks(space, blocks_of(space, clock), gap, clock)
    except TooLarge as error:
        within_reach = isinstance(error, OverBudget)
    if found.within(gap, space.tolerances[0]) or (clock.expired and found.point is not None):
        return found
    found = found.joined(
        _by_cuts(space, gap, clock, start if found.point is None else found.point, within_reach)
    )
    if found.point is None or found.within(gap, space.tolerances[0]) or clock.expired:
        return found
    # HiGHS could not tell the designs apart beside some far larger price, so take that one out of its way.
    name = _widest(terms_of(space.goals[0]).tables) or next(iter(space.variables))
    return found.joined(_option_by_option(space.no_worse_than(0, found.value), name, gap, clock))


def _by_cuts(space: Space, gap: float, clock: Clock, start: Ints | None, then_blocks: bool) -> Found:
    """`then_blocks`: the blocks' lists were too long, but may not be once the cuts have closed options."""
    from keelwise.solver.cutting_planes import (
        OuterApproximation,  # it imports HiGHS, which most cases never need
    )

    banded, count = with_bands_as_variables(space), len(space.variables)
    if start is not None:
        start = np.append(start, np.zeros(len(banded.variables) - count, np.intp))
    search = OuterApproximation(banded, gap, clock)
    found = _first_variables(search.relax(start), count)
    if then_blocks and not search.finished():
        options = {name: search.options[name] for name in space.variables}
        rest = space.narrowed(options)
        with suppress(TooLarge):
            merged = best_by_blocks(rest, blocks_of(rest, clock, thorough=True), gap, clock)
            found = found.joined(_widened(merged, options))
        if found.within(gap, space.tolerances[0]):
            return found
    return found.joined(_first_variables(search.branch(), count))


def _first_variables(found: Found, count: int) -> Found:
    return found if found.point is None else replace(found, point=found.point[:count])


def _widened(found: Found, options: Options) -> Found:
    """What was found in a space that was narrowed to these options of every variable, in the whole one."""
    if found.point is None:
        return found
    taken = iter(found.point)
    return replace(
        found, point=np.array([some[next(taken) if len(some) > 1 else 0] for some in options.values()])
    )


def _outsized(space: Space) -> str | None:
    """A variable whose term is so large that HiGHS would lose the ordinary terms of a bound or the goal."""
    widths = {name: float(np.ptp(values)) for name, values in terms_of(space.goals[0]).tables.items()}
    outsized = [name for name, width in widths.items() if too_coarse(width, math.inf, space.tolerances[0])]
    if 0 < len(outsized) <= _FEW_OUTSIZED:
        return outsized[0]
    for constraint in space.constraints:
        constant, tables, _ = terms_of(constraint.quantity)
        room = constraint.most - constant - sum(values.min() for values in tables.values())
        if (name := _widest(tables)) and too_coarse(
            min(room, np.ptp(tables[name])), constraint.most, constraint.tolerance
        ):
            return name
    return None


def _widest(tables: Mapping[str, Floats]) -> str | None:
    return max(tables, key=lambda name: float(np.ptp(tables[name])), default=None)


def _option_by_option(space: Space, name: str, gap: float, clock: Clock) -> Found:
    """A search for each option of one variable, the best on the goal first."""
    own = terms_of(space.goals[0]).tables.get(name, np.zeros(space.variables[name].size))
    searches: list[Found] = []
    for option in np.argsort(own, kind="stable"):
        options = {**space.options, name: np.array([option])}
        rest = space.narrowed(options)
        if (best := min((found.value for found in searches), default=math.inf)) < math.inf:
            rest = rest.no_worse_than(0, best)
        searches.append(Found() if _out_of_reach(rest) else _widened(best_point(rest, gap, clock), options))
    bound, solves = min(found.bound for found in searches), sum(found.solves for found in searches)
    if not len(points := np.array([found.point for found in searches if found.point is not None])):
        return Found(bound=bound, solves=solves)
    goals = space.goals_at(points)
    (first,) = enumeration.first_in_rank(space.tolerances, goals)
    value = float(goals[0, first])
    exact = all(found.bound >= found.value for found in searches)
    return Found(points[first], value, value if exact else min(bound, value), untied=True, solves=solves)


def _out_of_reach(space: Space) -> bool:
    found = ranges(constraint.quantity for constraint in space.constraints)
    return any(
        found[constraint.quantity][0] > constraint.tolerance.above(constraint.most)
        for constraint in space.constraints
    )
