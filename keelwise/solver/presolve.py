"""Presolves a space as far as helps the method that suits it."""

import time
from contextlib import suppress

from keelwise.core.deadline import OutOfTime
from keelwise.solver.bands import has_many_bands
from keelwise.solver.branch_and_bound import branches_first
from keelwise.solver.clock import Clock
from keelwise.solver.convex.reformulation import reformulated
from keelwise.solver.decomposition import OverBudget, TooLarge, blocks_of
from keelwise.solver.enumeration import work_to_list
from keelwise.solver.log import log
from keelwise.solver.reduction import reduced
from keelwise.solver.space import Space

# A front of so many variables that is not in blocks may be small enough to list once they are merged.
_FEW_VARIABLES = 60


def prepared(space: Space, most_work: float, clock: Clock) -> Space:
    """A space with the same optima. If possible, one that takes at most `most_work` to enumerate."""
    started = time.perf_counter()
    with suppress(OutOfTime):
        space = space if has_many_bands(space) else _presolved(space, most_work, clock)
    log("presolve", started, f"{len(space.variables)} variables with {sum(space.sizes.values())} options")
    return space


def _presolved(space: Space, most_work: float, clock: Clock) -> Space:
    def listable_or(otherwise: Space, quickly: bool) -> Space:
        smaller = reduced(space, most_work, clock, quickly)
        return smaller if work_to_list(smaller, smaller.options) <= most_work else otherwise

    if work_to_list(space, space.options) <= most_work or space.empty or branches_first(space):
        return reduced(space, most_work, clock)
    if convex := reformulated(space):
        if space.traded > 1 and len(space.variables) <= _FEW_VARIABLES:
            try:
                blocks_of(convex, clock, quickly=True)
            except TooLarge:
                return listable_or(convex, quickly=True)
        return convex
    try:
        blocks_of(space, clock)
    except OverBudget:
        return listable_or(space, quickly=False)  # merged variables would join the blocks
    except TooLarge:
        return reduced(space, most_work, clock)
    return space
