"""Branch and bound on the convex relaxation, a batch of nodes at a time.

A node is a set of open options. Its rounded solution is a candidate, which is evaluated exactly.
The search goes depth first until it has an incumbent, and then best first as far as memory allows.
"""

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from keelwise import defaults
from keelwise.core.arrays import Flags, Floats, Ints
from keelwise.core.deadline import OutOfTime
from keelwise.core.tolerance import TOLERANCE
from keelwise.solver.clock import Clock
from keelwise.solver.columns import Columns
from keelwise.solver.convex.mirror_descent import Iterate, descended, first_iterate
from keelwise.solver.convex.relaxation import Box, Relaxation
from keelwise.solver.convex.terms import Form
from keelwise.solver.enumeration import best_of
from keelwise.solver.incumbent import Incumbent
from keelwise.solver.solutions import Found
from keelwise.solver.space import Space

# So many ties, and nodes that can at best tie, are kept. The rest are left to a search on the later goals.
MOST_TIES = 1_000
# The size of a batch, in nodes times the relaxation's size; and what its calls cost in that unit.
BATCH, _OVERHEAD = 100_000, 10_000
_LEAST_NODES, _LEVELS_SKIPPED = 16, 3
_DESCENTS_AT_ROOT = 2
# Waiting nodes are kept in parts of a batch. With more parts than this, the latest go first.
_PARTS_IN_BATCH, _MOST_PARTS = 4, 500
# A child's other options start with this share between them, so that they can soon take over.
_FRESH_SHARE = 0.05


class _Nodes(NamedTuple):
    """The last axis of each array runs over the nodes."""

    is_open: Flags
    bounds: Floats
    shares: Floats
    multipliers: Floats

    def taking(self, nodes: Ints | Flags | slice) -> "_Nodes":
        return _Nodes(
            self.is_open[:, nodes], self.bounds[nodes], self.shares[:, nodes], self.multipliers[:, nodes]
        )

    @property
    def size(self) -> int:
        return len(self.bounds)


class NonlinearBranchAndBound:
    """A search that can stop, and go on later. The variables of `form` begin with those of the space."""

    def __init__(self, space: Space, form: Form, gap: float, clock: Clock) -> None:
        self._space, self._clock = space, clock
        self._gap = gap if gap > defaults.GAP else min(gap, TOLERANCE)
        self._columns = Columns(form.sizes)
        self._relaxation = Relaxation(form.rows, self._columns)
        self._batch = max(_LEAST_NODES, int(BATCH / self._relaxation.size))
        is_open = self._columns.open[:, None]
        with np.errstate(all="ignore"):
            self._stack = [_Nodes(is_open, np.array([-math.inf]), *first_iterate(self._relaxation, is_open))]
        self._best = Incumbent(space, gap)
        self._ties = np.zeros((0, len(space.variables)), np.intp)
        """The incumbent, and the points found that tie with it."""
        self._tied_nodes_left = MOST_TIES if gap <= defaults.GAP and len(space.goals) > 1 else 0
        self._set_aside = np.full(len(is_open), math.inf)
        """For each option, the least bound of the nodes that have it open and were near enough to leave.

        The ties that are too many to keep count as such nodes.
        """

    def run(self, work: float, start: Ints | None) -> Found:
        """Search until done, or for so much `work` in the unit of `BATCH`. `start` is a known point."""
        with suppress(OutOfTime), np.errstate(all="ignore"):
            if start is not None:
                self._consider(start[None])
            while self._stack and work > 0 and not self._clock.expired:
                nodes = self._next_batch()
                children = self._branched(self._bounded(nodes.taking(nodes.bounds <= self._cutoff)))
                # A small batch takes no less time than a larger one, so it skips some levels.
                for _ in range(_LEVELS_SKIPPED):
                    if children.size * self._relaxation.size < _OVERHEAD:
                        children = self._branched(children)
                step = self._batch // _PARTS_IN_BATCH
                firsts = range(0, children.size, step)
                # Only now, so that the bound still holds if the deadline comes in between.
                self._stack[-1:] = [children.taking(slice(first, first + step)) for first in firsts]
                work -= self._relaxation.size * nodes.size + _OVERHEAD
                self._best.report_gap(self._bound)
        return self._found

    @property
    def _cutoff(self) -> float:
        """With no incumbent, a node whose bound is above every point's value is infeasible."""
        return min(self._best.cutoff, self._best.tolerance.above(self._relaxation.ceiling))

    @property
    def _bound(self) -> float:
        waiting = (nodes.bounds.min() for nodes in self._stack)
        return float(min(self._best.value, self._set_aside.min(), *waiting))

    @property
    def _found(self) -> Found:
        found = replace(self._best.found, bound=self._bound)
        if self._stack or found.point is None:
            return found
        if not (may_tie := self._set_aside <= self._best.cutoff).any():
            return replace(found, untied=True)
        columns = Columns(self._space.sizes)
        columns.open = may_tie[: len(columns.open)]
        columns.open[columns.of(self._ties)] = True
        return replace(found, tied_options=columns.options)

    def _next_batch(self) -> _Nodes:
        """The top of the stack, filled up from below. It stays on the stack."""
        stack = self._stack
        if self._best.point is not None and len(stack) <= _MOST_PARTS:
            stack.sort(key=lambda nodes: -nodes.bounds.min())
        while len(stack) > 1 and stack[-1].size + stack[-2].size <= self._batch:
            stack[-2:] = [_Nodes(*(np.concatenate(pair, axis=-1) for pair in zip(*stack[-2:], strict=True)))]
        return stack[-1]

    def _bounded(self, nodes: _Nodes) -> _Nodes:
        """The nodes that still need a search, with their own bounds and after reduced-cost fixing."""
        if not nodes.size:
            return nodes
        relaxation, variables, is_open = self._relaxation, self._relaxation.variables, nodes.is_open
        box, even = relaxation.box(is_open), variables.normalised(is_open)
        iterate = Iterate(
            variables.normalised(nodes.shares * is_open + _FRESH_SHARE * even), nodes.multipliers
        )
        for _ in range(_DESCENTS_AT_ROOT if nodes.bounds[0] == -math.inf else 1):
            iterate = descended(relaxation, box, iterate)
        bounds, reduced_costs = relaxation.bound(box, *iterate)
        self._try_rounding(iterate.shares, box)
        is_leaf = is_open.sum(axis=0) == len(self._columns.names)  # its one point has just been tried
        is_open = is_open & (bounds + reduced_costs <= self._cutoff)
        bounds = np.max([bounds, nodes.bounds, relaxation.offset + box.floors[0]], axis=0)
        may_be_feasible = (box.floors[1:] <= relaxation.room[1:]).all(axis=0)
        alive = (bounds <= self._cutoff) & may_be_feasible & ~is_leaf
        return self._without_near_enough(_Nodes(is_open, bounds, *iterate).taking(alive))

    def _try_rounding(self, shares: Floats, box: Box) -> None:
        variables, options = self._relaxation.variables, self._columns.option[:, None]
        is_greatest = shares == variables.max(shares)[variables.of]
        points = variables.min(np.where(is_greatest, options, np.inf)).astype(np.intp)
        one_hot = 1.0 * (options == points[variables.of])
        is_promising = self._relaxation.may_be_within(one_hot, box, self._cutoff)
        self._consider(points.T[is_promising, : len(self._space.variables)])

    def _consider(self, points: Ints) -> None:
        """Points are ranked in a fixed order, so the winner does not depend on which was found first."""
        known = {point.tobytes() for point in self._ties}
        points = points[[point.tobytes() not in known for point in points]]
        if not len(points):
            return
        space, points = self._space, np.unique(np.vstack([self._ties, points]), axis=0)
        values = space.first_goal_if_feasible(points)
        if (least := float(values.min())) == math.inf:
            return
        ties = points[values <= self._best.tolerance.above(least)]
        if not np.array_equal(ties, self._ties):
            best = best_of(space, ties) if len(ties) > 1 else Found(ties[0], least)
            if len(ties) > MOST_TIES:
                taken = self._columns.starts[: len(space.variables)] + ties
                self._set_aside[taken] = np.minimum(self._set_aside[taken], best.value)
                ties = np.array([best.point])
            self._ties, self._best.point, self._best.value = ties, best.point, best.value

    def _without_near_enough(self, nodes: _Nodes) -> _Nodes:
        """Sets aside the nodes whose bounds close the gap, unless they are searched for ties."""
        best, gap = self._best, self._gap
        if best.point is None:
            return nodes
        allowed = min(float(best.tolerance.share(best.value, gap)), gap * abs(best.value))
        is_near = nodes.bounds >= best.value - 0.9 * allowed
        self._tied_nodes_left -= int(is_near.sum())
        if self._tied_nodes_left > 0:
            return nodes
        by_option = np.where(nodes.is_open & is_near, nodes.bounds, np.inf)
        self._set_aside = np.minimum(self._set_aside, by_option.min(axis=1, initial=np.inf))
        return nodes.taking(~is_near)

    def _branched(self, nodes: _Nodes) -> _Nodes:
        """Two children each: one variable's options up to some place, and the rest. The best go last."""
        if not nodes.size:
            return nodes
        variables = self._relaxation.variables
        nodes = nodes.taking(np.argsort(-nodes.bounds, kind="stable"))
        open_so_far = variables.running_sum(nodes.is_open.astype(float))
        can_split = nodes.is_open & (open_so_far < variables.sum(nodes.is_open)[variables.of])
        splits = np.where(can_split, np.nan_to_num(self._branching_scores(nodes)), -1).argmax(axis=0)
        # Reduced-cost fixing may have left one point. That node is its own only child.
        has_two = can_split.any(axis=0)
        is_own = (variables.of[:, None] == variables.of[splits]) & has_two
        is_first = np.arange(len(is_own))[:, None] <= splits
        closed = np.stack([is_own & is_first, is_own & ~is_first], axis=2).reshape(len(is_own), -1)
        children = nodes.taking(np.arange(nodes.size).repeat(2))
        children = children._replace(is_open=children.is_open & ~closed)
        return children.taking(np.column_stack([np.ones(nodes.size, bool), has_two]).ravel())

    def _branching_scores(self, nodes: _Nodes) -> Floats:
        """For a split after each option: the standard deviation of the rows' change between its two sides.

        The rows are weighed by their multipliers, each with the sign that makes it rise along the options.
        """
        variables, starts = self._relaxation.variables, self._columns.starts
        shares = variables.normalised((nodes.shares + 1e-6) * nodes.is_open)
        slopes = self._relaxation.slopes(shares)
        rising = slopes * np.sign(slopes[starts[1:] - 1] - slopes[starts[:-1]])[variables.of]
        worth = np.einsum("cr,rn->cn", rising, nodes.multipliers)
        worth -= variables.sum(shares * worth)[variables.of]
        first = variables.running_sum(shares)
        scores = abs(variables.running_sum(shares * worth)) / np.sqrt(np.maximum(first * (1 - first), 1e-9))
        return np.asarray(scores)
