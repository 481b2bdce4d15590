"""Finds the best point of a space by the methods that suit it, and then breaks its ties."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from keelwise.core.arrays import Floats, Ints
from keelwise.core.deadline import OutOfTime, under
from keelwise.core.quantities import Constant
from keelwise.core.ranges import ranges
from keelwise.core.tolerance import TOLERANCE, terms_of
from keelwise.defaults import GAP
from keelwise.solver.bands import has_many_bands
from keelwise.solver.cheapest_first import best_tie
from keelwise.solver.clock import Clock
from keelwise.solver.enumeration import best_listed, best_of, listable
from keelwise.solver.linear import too_coarse
from keelwise.solver.log import LOG, run
from keelwise.solver.monotone_bounds import options_within
from keelwise.solver.solutions import Found, Method
from keelwise.solver.space import Space
from keelwise.solver.turns import Turns, by_local_search, in_whole_space

# Up to this many variables with outsized coefficients are branched on at once; more, only if HiGHS fails.
_FEW_OUTSIZED = 3


def best_point(space: Space, gap: float, clock: Clock, start: Ints | None = None) -> Found:
    """Minimise the first goal. If that is proven to the default gap, minimise each later goal among ties.

    `start` is a feasible point, if one is known. Past the deadline it gives the best so far, and a bound.
    """
    found = _ranked(space, gap, clock, start)
    if found.point is None and found.bound < math.inf and clock.expired:
        with suppress(OutOfTime), clock.last_attempt():
            if not has_many_bands(space):  # those began with a local search
                found = found.joined(next(by_local_search(space, clock, None), found))
    return found


def _ranked(space: Space, gap: float, clock: Clock, start: Ints | None) -> Found:
    found = Found(bound=-math.inf)
    with suppress(OutOfTime):
        for found in _searches(space, gap, clock, start):
            if found.within(gap, space.tolerances[0]) or (clock.expired and found.point is not None):
                break
        if found.point is None or found.untied or len(space.goals) == 1:
            return found
        if found.within(GAP, space.tolerances[0]) and not clock.expired:
            return _with_ties_broken(space, found, clock)
    return found


def _with_ties_broken(space: Space, found: Found, clock: Clock) -> Found:
    """It is `untied` only if the next goal's least value among the ties is proven with no gap."""
    assert found.point is not None
    if (point := best_tie(space, found.value)) is not None:
        return replace(found, point=point, untied=True)
    may_tie = found.tied_options or options_within(space, space.tolerances[0].above(found.value))
    options = {**space.options, **may_tie}
    options = {name: np.union1d(options[name], [o]) for name, o in zip(options, found.point, strict=True)}
    places = zip(options.values(), found.point, strict=True)
    start = np.array([some.searchsorted(option) for some, option in places if len(some) > 1], np.intp)
    tied = space.among_ties(found.value).narrowed(options)
    while len(tied.goals) > 1 and isinstance(tied.goals[0], Constant):
        tied = tied.from_goal(1)
    LOG.info("  Among ties, minimising the next goal")
    later = in_whole_space(_ranked(tied, GAP, clock, start), options)
    if later.point is None:
        return found
    with under(None):  # a search that was cut short may have found a worse tie
        point = best_of(space.from_goal(1), np.array([later.point, found.point])).point
    untied = later.within(TOLERANCE, tied.tolerances[0])
    return replace(found, point=point, untied=untied, solves=found.solves + later.solves)


def _searches(space: Space, gap: float, clock: Clock, start: Ints | None) -> Iterator[Found]:
    """The best so far after each method that suits the space, until the caller has enough."""
    if space.empty or listable(space, space.options):
        yield run(Method.ENUMERATION, lambda: Found() if space.empty else best_listed(space, space.options))
        return
    turns = Turns(space, gap, clock, start)
    if has_many_bands(space):
        yield turns.by_evaluation()
    if clock.expired:
        return
    if name := _outsized(space):
        yield turns.take(Method.BRANCHING, partial(_branch_on, space, name, gap, clock))
        return
    for found in turns.by_bounding():
        yield found
        if clock.expired:
            return
    if turns.has_cuts and turns.found.point is None:
        return
    # There were no cuts, or some far larger coefficient put the remaining gap under HiGHS's tolerances.
    name = _widest(terms_of(space.goals[0]).tables) or next(iter(space.variables))
    rest = space if turns.found.point is None else space.no_worse_than(0, turns.found.value)
    yield turns.take(Method.BRANCHING, partial(_branch_on, rest, name, gap, clock))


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
        cutoff, found = min((found.value for found in searches), default=math.inf), Found(bound=-math.inf)
        with suppress(OutOfTime):
            rest = space.narrowed(options)
            rest = rest.no_worse_than(0, cutoff) if cutoff < math.inf else rest
            found = Found() if _infeasible_by_ranges(rest) else best_point(rest, gap, clock)
        searches.append(in_whole_space(found, options))
    with under(None):
        best = best_of(space, np.array([found.point for found in searches if found.point is not None]))
    exact = all(found.bound >= found.value for found in searches)
    bound = best.value if exact else min(best.value, *(found.bound for found in searches))
    return replace(best, bound=bound, solves=sum(found.solves for found in searches))


def _infeasible_by_ranges(space: Space) -> bool:
    found = ranges(constraint.quantity for constraint in space.constraints)
    return any(found[each.quantity][0] > each.tolerance.above(each.most) for each in space.constraints)
