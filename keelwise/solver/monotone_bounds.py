"""Bounds for partial designs: each open variable gets the best option that the spare resources allow it.

A *row* is the first goal or a constraint. Its linear part is a resource, of which each option uses some.
Its nonlinear part is bounded through the signs of its derivatives. So a bound holds for any quantity,
and is useful where the quantity is monotone.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

import numpy as np

from keelwise.core.arrays import Floats, Ints
from keelwise.core.deadline import check_deadline
from keelwise.core.evaluation import in_order
from keelwise.core.quantities import Constant, Quantity, Table
from keelwise.core.ranges import Range, ranges, signs_of, slopes_of
from keelwise.core.tolerance import terms_of
from keelwise.solver.enumeration import work_of
from keelwise.solver.space import Options, Space

# Sums are taken in another order than in an exact evaluation, so each term is lowered by this share.
_ROUNDING = 1e-13
# Probing bounds every quantity once for each variable. This many such bounds take about a second.
_MOST_PROBES = 50_000

End = tuple[Quantity, int]
"""A quantity, with 1 for its lower bound or -1 for its upper bound."""


class Staircase:
    """The least of a variable's `values` among the options that fit a given amount of each resource."""

    def __init__(self, uses: Floats, values: Floats) -> None:
        self._steps: dict[int, tuple[Floats, Floats]] = {}
        for row in np.flatnonzero(uses.any(axis=1)).tolist() or [0]:
            order = np.lexsort((values, uses[row]))
            lowest = np.minimum.accumulate(values[order])
            falls = np.diff(lowest, prepend=np.inf) < 0
            self._steps[row] = uses[row][order][falls], lowest[falls]

    def bound(self, spare: Floats) -> Floats:
        """What each resource would allow alone is a bound, so the highest of those is one too."""
        each = [low[used[1:].searchsorted(spare[row], "right")] for row, (used, low) in self._steps.items()]
        return np.asarray(np.maximum.reduce(each))

    def estimate(self, spare: Floats) -> Floats:
        """With the steps smoothed, so that any more to spare counts for something. It is no bound."""
        each = [np.interp(spare[row], used, low) for row, (used, low) in self._steps.items()]
        return np.asarray(np.maximum.reduce(each))


class MonotoneBounds:
    """Row i is at least `least[i]`, plus `uses[name][i]` at each variable's option, plus its nonlinear part.

    It must be at most `most[i]`, and its nonlinear part is never under `floors[i]`. The goal is row 0.
    """

    def __init__(self, space: Space) -> None:
        rows = [terms_of(root) for root in space.from_goal(0, 1).roots]
        count = len(rows) + 1  # the last is the surrogate constraint
        self.most = np.array([math.inf, *(constraint.most for constraint in space.constraints), math.inf])
        self.least = np.zeros(count)
        self.uses = {name: np.zeros((count, size)) for name, size in space.sizes.items()}
        for row, (constant, tables, _) in enumerate(rows):
            lowest = [constant, *(values.min() for values in tables.values())]
            self.least[row] = sum(lowest) - _ROUNDING * sum(map(abs, lowest))
            for name, values in tables.items():
                self.uses[name][row] = (1 - _ROUNDING) * (values - values.min())
        self._add_surrogate([n for n, row in enumerate(rows) if n and len(row.tables) > 1 and not row.pieces])
        self._pieces = [
            (number, scale, (piece, 1 if scale > 0 else -1))
            for number, row in enumerate(rows)
            for scale, piece in row.pieces
        ]
        self._ranges = ranges(piece for _, _, (piece, _) in self._pieces)
        self._steps = _steps((end for _, _, end in self._pieces), self._ranges)
        self._staircases = {
            (node, side): Staircase(self.uses[node.decision], side * node.values)
            for node, side in self._steps
            if isinstance(node, Table)
        }
        self.is_nonlinear = np.isin(np.arange(count), [row for row, _, _ in self._pieces])
        self.floors = self.nonlinear({}, np.full((count, 1), np.inf))[:, 0]
        self.work = sum(work_of(node) + 2 for node, _ in self._steps) + 8 * len(self.uses) * count
        """Roughly the arithmetic for one partial design."""

    @property
    def is_monotone(self) -> bool:
        """Whether some nonlinear part's bound follows the options, and the goal's does so throughout."""
        stuck: set[End] = set()
        for (node, side), parts in self._steps.items():
            if node.parts and (not parts or stuck.intersection(parts)):
                stuck.add((node, side))
        return bool(self._staircases) and not any(end in stuck for row, _, end in self._pieces if row == 0)

    def nonlinear(self, chosen: Mapping[str, Ints], spare: Floats) -> Floats:
        """A bound on each row's nonlinear part. Each column is a partial design, with what it has `spare`."""
        return self._at(chosen, spare.shape[1], lambda _, staircase: staircase.bound(spare))

    def estimated(self, chosen: Mapping[str, Ints], shares: Mapping[str, Floats]) -> Floats:
        """About what the nonlinear parts come to, if each open variable uses its own share of each row."""
        count = next(iter(shares.values())).shape[1]
        return self._at(chosen, count, lambda name, staircase: staircase.estimate(shares[name]))

    def _at(
        self, chosen: Mapping[str, Ints], count: int, if_open: Callable[[str, Staircase], Floats]
    ) -> Floats:
        values: dict[End, Floats] = {}
        for (node, side), parts in self._steps.items():
            check_deadline()
            if isinstance(node, Table) and node.decision in chosen:
                values[node, side] = node.values[chosen[node.decision]]
            elif isinstance(node, Table):
                values[node, side] = side * if_open(node.decision, self._staircases[node, side])
            elif parts:
                values[node, side] = node.combine([values[part] for part in parts])
            else:
                values[node, side] = np.asarray(self._ranges[node][side < 0])
        rows = np.zeros((len(self.most), count))
        for row, scale, end in self._pieces:
            term = scale * values[end]
            rows[row] += term - _ROUNDING * abs(term)
        return rows

    def _add_surrogate(self, linear: list[int]) -> None:
        """Their sum, each as a share of its room. It shows when no option is frugal in all of them."""
        rooms = {row: room for row in linear if (room := self.most[row] - self.least[row]) > 0}
        if len(rooms) > 1:
            self.most[-1] = len(rooms) * (1 + _ROUNDING)
            for uses in self.uses.values():
                uses[-1] = sum(uses[row] / room for row, room in rooms.items())


def options_within(space: Space, most: float) -> Options:
    """Probing: the options that let a nonlinear first goal be at most `most`, with the rest at their best.

    It names no variable if that is too much work.
    """
    if not terms_of(space.goals[0]).pieces:
        return {}
    bounds = MonotoneBounds(replace(space, constraints=()))
    if not bounds.is_monotone or len(in_order(space.goals[:1])) * len(space.variables) > _MOST_PROBES:
        return {}
    found = {}
    for name, options in space.options.items():
        nonlinear = bounds.nonlinear({name: options}, np.full((len(bounds.most), len(options)), np.inf))
        found[name] = options[bounds.least[0] + bounds.uses[name][0] + nonlinear[0] <= most]
    return found


def _steps(wanted: Iterable[End], found: Mapping[Quantity, Range]) -> dict[End, list[End]]:
    """Each bound that is needed, after the bounds on its parts that give it. `found` lists parts first.

    A quantity that may rise or fall with a part lists none, and is bounded by its range over all designs.
    """
    sides: defaultdict[Quantity, set[int]] = defaultdict(set)
    for node, side in wanted:
        sides[node].add(side)
    steps: dict[End, list[End]] = {}
    for node in filter(sides.get, reversed(list(found))):
        slopes = [] if isinstance(node, Table | Constant) else slopes_of(node, found)
        trends = [min(signs_of(slope), default=1) for slope in slopes]
        is_monotone = all(len(signs_of(slope)) < 2 for slope in slopes)
        for side in sorted(sides[node]):
            parts = [(part, side * trend) for part, trend in zip(node.parts, trends, strict=True)]
            steps[node, side] = parts if is_monotone else []
            for part, own in steps[node, side]:
                sides[part].add(own)
    return dict(reversed(steps.items()))
