"""The methods take turns at a space: short ones first, so that one that does not pay soon gives way.

A turn is counted in work and not in seconds, so every run takes the same path.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from keelwise.core.arrays import Ints
from keelwise.core.deadline import OutOfTime
from keelwise.core.tolerance import terms_of
from keelwise.solver.bands import band_count, with_bands_as_variables
from keelwise.solver.branch_and_bound import best_by_branching, branches_first, suits_branching
from keelwise.solver.cheapest_first import list_cheapest_first
from keelwise.solver.clock import Clock
from keelwise.solver.columns import Columns
from keelwise.solver.convex.reformulation import convex_form
from keelwise.solver.convex.terms import Form
from keelwise.solver.decomposition import OverBudget, TooLarge, best_by_blocks, blocks_of, has_lists
from keelwise.solver.incumbent import Incumbent
from keelwise.solver.local_search import LocalSearch
from keelwise.solver.log import run
from keelwise.solver.solutions import Found, Method
from keelwise.solver.space import Options, Space

if TYPE_CHECKING:
    from keelwise.solver.convex.branch_and_bound import NonlinearBranchAndBound

# The work of nonlinear branch and bound in a turn: about a third of a second, three seconds and twenty.
SHORT_TURN, MIDDLING_TURN, LONG_TURN = 2e6, 2e7, 1.5e8
_PARTS_OF_FIRST_TURN, _PARTS_WITHOUT_DESIGN, _PARTS_OF_LONG_TURN = 10, 3, 15
# The cuts' LPs follow its first turn where they are quick, as on few nonlinear terms, or if its gap is wider.
_FEW_TERMS, _PROMISING_GAP = 10, 0.025
# Its tree grows faster with the variables than the blocks' lists do, so past this many those go first.
_MANY_VARIABLES = 200
# So they do where at least this many variables have each price.
_VARIABLES_A_PRICE = 4
# Each band adds rows and columns to a dense matrix, which past this many takes gigabytes.
MOST_BANDS_FOR_CUTS = 2_000


class Turns:
    """`found` has the best incumbent and bound so far. `start` is a feasible point, if one is known."""

    def __init__(self, space: Space, gap: float, clock: Clock, start: Ints | None) -> None:
        self._space, self._gap, self._clock, self._start = space, gap, clock, start
        self.found = Found(bound=-math.inf)
        self.has_cuts = band_count(space) <= MOST_BANDS_FOR_CUTS
        self._retries_blocks = False

    def take(self, method: Method, search: Callable[[], Found]) -> Found:
        self.found = self.found.joined(run(method, search))
        return self.found

    def by_evaluation(self) -> Found:
        """Local search, then the cheapest points first. Neither has to rewrite the space."""

        def search() -> Found:
            best = Incumbent(self._space, self._gap)
            with suppress(OutOfTime):
                for found in by_local_search(self._space, self._clock, self._start):
                    best.point, best.value = found.point, found.value
                list_cheapest_first(self._space, best)
            return best.found

        return self.take(Method.CHEAPEST_FIRST, search)

    def by_bounding(self) -> Iterator[Found]:
        """The best so far after each turn, until the caller has enough."""
        space = self._space
        if branches_first(space):
            yield self._by_branching(brief=True)
        convex = self._form is not None
        # Lists that an earlier search made are quicker to use than any other method.
        blocks_first = len(space.variables) > _MANY_VARIABLES or has_lists() or _has_few_prices(space)
        if convex and not blocks_first:
            yield self._by_convex(SHORT_TURN / 2)
            yield from self._by_convex_while_it_pays(SHORT_TURN / 2, _PARTS_OF_FIRST_TURN)
        yield self._by_blocks(quickly=convex)
        if convex and blocks_first:
            yield self._by_convex(2 * SHORT_TURN)
        if suits_branching(space):
            yield self._by_branching(brief=False)
        cuts = self._by_cuts()
        if convex:
            gap = self.found.gap
            is_promising = self.found.within(_PROMISING_GAP, space.tolerances[0])
            if self.has_cuts and (self._has_few_terms or not is_promising):
                yield next(cuts)
            # HiGHS may be the quicker where its LPs bound better, or where rules leave few designs or none.
            cuts_lead = self.found.method is Method.OUTER_APPROXIMATION
            if not (cuts_lead or self.found.point is None):
                yield from self._by_convex_while_it_pays(LONG_TURN / _PARTS_OF_LONG_TURN, _PARTS_OF_LONG_TURN)
            elif not (cuts_lead and self.found.gap < gap / 2 < math.inf):
                yield self._by_convex(MIDDLING_TURN)
        if self.has_cuts:
            yield from cuts

    @property
    def _known(self) -> Ints | None:
        return self._start if self.found.point is None else self.found.point

    @cached_property
    def _form(self) -> Form | None:
        return convex_form(self._space)

    @property
    def _has_few_terms(self) -> bool:
        return self._form is not None and sum(len(row.terms) for row in self._form.rows) <= _FEW_TERMS

    @cached_property
    def _convex_search(self) -> "NonlinearBranchAndBound":
        from keelwise.solver.convex.branch_and_bound import NonlinearBranchAndBound  # it imports SciPy

        assert self._form is not None
        return NonlinearBranchAndBound(self._space, self._form, self._gap, self._clock)

    def _by_convex(self, work: float) -> Found:
        return self.take(Method.CONVEX, lambda: self._convex_search.run(work, self._known))

    def _by_convex_while_it_pays(self, work: float, parts: int) -> Iterator[Found]:
        """A turn in parts of so much `work`. It ends once its pace would not close the gap in those left.

        So it does where many designs are worth the same, and its tree holds them all.
        """
        for left in reversed(range(parts)):
            before = self.found.value - self.found.bound
            yield (found := self._by_convex(work))
            if found.point is None:
                if self._has_few_terms or parts - left >= _PARTS_WITHOUT_DESIGN:
                    return
            elif left * (before - (gap := found.value - found.bound)) < gap:
                return

    def _by_branching(self, brief: bool) -> Found:
        return self.take(
            Method.BRANCHING, partial(best_by_branching, self._space, self._gap, self._clock, brief)
        )

    def _by_blocks(self, quickly: bool) -> Found:
        def search() -> Found:
            blocks = blocks_of(self._space, self._clock, quickly=quickly)
            return best_by_blocks(self._space, blocks, self._gap, self._clock)

        try:
            self.take(Method.LAGRANGIAN, search)
            self._retries_blocks = True
        except TooLarge as error:
            self._retries_blocks = isinstance(error, OverBudget)
        return self.found

    def _by_blocks_within(self, options: Options) -> Found:
        rest = self._space.narrowed(options)
        found = best_by_blocks(rest, blocks_of(rest, self._clock, thorough=True), self._gap, self._clock)
        return in_whole_space(found, options)

    def _by_cuts(self) -> Iterator[Found]:
        """The LPs, then the MILPs. In between, the blocks may do on the options that are still open."""
        from keelwise.solver.cutting_planes import OuterApproximation  # it imports HiGHS

        space, start = self._space, self._known
        banded, count = with_bands_as_variables(space), len(space.variables)
        if start is not None:
            start = np.append(start, np.zeros(len(banded.variables) - count, np.intp))
        search = OuterApproximation(banded, self._gap, self._clock)
        yield self.take(
            Method.OUTER_APPROXIMATION, lambda: _first_variables(search.run_lp_phase(start), count)
        )
        if self._retries_blocks and not search.finished():
            options = {name: some for name, some in search.columns.options.items() if name in space.variables}
            with suppress(TooLarge, OutOfTime):
                self.take(Method.LAGRANGIAN, partial(self._by_blocks_within, options))
            yield self.found
        yield self.take(Method.OUTER_APPROXIMATION, lambda: _first_variables(search.run_milp_phase(), count))


def _has_few_prices(space: Space) -> bool:
    """Then many designs tie, which lists merge and a tree has to hold one by one."""
    tables = terms_of(space.goals[0]).tables
    return len({values.tobytes() for values in tables.values()}) * _VARIABLES_A_PRICE < len(tables)


def by_local_search(space: Space, clock: Clock, start: Ints | None) -> Iterator[Found]:
    """A feasible point near `start` or the cheapest, if one is found, and then a better one."""
    columns = Columns(space.sizes)
    local = LocalSearch(space, columns, clock)
    cheapest = columns.rounded(-columns.coefficients(terms_of(space.goals[0]).tables))
    if (point := local.repaired(cheapest if start is None else start)) is not None:
        yield Found(point, local.value(point), -math.inf)
        yield Found(point := local.improved(point), local.value(point), -math.inf)


def _first_variables(found: Found, count: int) -> Found:
    return found if found.point is None else replace(found, point=found.point[:count])


def in_whole_space(found: Found, options: Options) -> Found:
    """Maps a point back from a space that was narrowed to these options of every variable."""
    if found.point is None:
        return found
    taken = iter(found.point)
    point = [some[next(taken) if len(some) > 1 else 0] for some in options.values()]
    return replace(found, point=np.array(point), tied_options=None)
