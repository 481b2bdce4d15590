"""The MILP relaxation of a space: an outer approximation that admits every point under the cutoff."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from keelwise.core.arrays import Flags, Floats, Ints
from keelwise.core.deadline import check_deadline
from keelwise.core.evaluation import in_order
from keelwise.core.quantities import Quantity, Tree, total
from keelwise.core.ranges import ranges
from keelwise.core.tolerance import terms_of
from keelwise.solver import highs
from keelwise.solver.clock import Clock
from keelwise.solver.columns import Columns
from keelwise.solver.cut_pool import CutPool
from keelwise.solver.cuts import Cut, CutGenerator
from keelwise.solver.decomposition.factoring import shared_factoring
from keelwise.solver.linear import OBJECTIVE_SIZE, LinearModel, above_least, conditioned
from keelwise.solver.pruned_diagrams import pruned
from keelwise.solver.space import Space
from keelwise.solver.unions import with_unions

_SMALL_DIAGRAM = 100
# With more columns, to weigh the closed options slows a search more than it speeds the later ones.
FEW_COLUMNS = 200
_IDLE_SOLVES = 3
_LEVELS_KEPT = 12
_MOST_PIECES = 100
_LEVELS = 8
_LOWEST_LEVEL = 1e-4
_ROUNDING = 1e-13
Row = tuple[Floats, float]
"""Weights on the columns, and the most that they may add up to."""


@dataclass(frozen=True)
class Scaled:
    """A scaled model: the goal is `offset` + `unit` x its objective.

    `sources` gives each row's number before redundant ones were dropped: the constraints, then the cuts.
    `scales` is what each row was multiplied by.
    """

    model: LinearModel
    offset: float
    unit: float
    sources: Ints
    scales: Floats


class Relaxation:
    """The goal and each constraint is a linear part plus nonlinear pieces, which cuts underestimate."""

    def __init__(self, space: Space, columns: Columns, clock: Clock) -> None:
        self._columns = columns
        parts = [_split(root, clock) for root in space.from_goal(0, 1).roots]
        self._constants = np.array([constant for constant, _, _ in parts])
        self._linear = np.array([columns.coefficients(tables) for _, tables, _ in parts])
        self._pieces, self.unions = with_unions([piece for _, _, pieces in parts for piece in pieces])
        self._owners = np.array([i for i, (_, _, pieces) in enumerate(parts) for _ in pieces], np.intp)
        """The root of each piece. The unions' parts come after these, and belong to none."""
        self._most = np.array([math.inf, *(constraint.most for constraint in space.constraints)])
        self._generator = CutGenerator([pruned(piece) for piece in self._pieces], columns, clock)
        self._pool = CutPool(self._pieces, columns)
        self._cuts = dict.fromkeys(self._pool.cuts(), 0)
        """Each cut, with the number of LPs since its dual was last positive."""
        # A first search cannot know that others will follow, so it spends no time for their sake.
        self._weighs_closed = bool(self._cuts) and len(columns.open) <= FEW_COLUMNS
        self._levels: list[list[float]] = [[] for _ in self._pieces]
        self.no_goods: list[Ints] = []  # the columns of each point that is ruled out
        self._multipliers = np.eye(len(parts))[0]
        self._tighten_ranges(math.inf)

    @property
    def exact(self) -> bool:
        return not self._pieces

    @property
    def has_cuts_on_every_piece(self) -> bool:
        return len({cut.piece for cut in self._cuts}) == len(self._pieces)

    @property
    def cheapest(self) -> Ints:
        """The point that is least on the goal's linear part."""
        return self._columns.rounded(-self._linear[0])

    def _tighten_ranges(self, cutoff: float) -> None:
        """Tighten the pieces' ranges to the open options, and to a goal of at most `cutoff`."""
        self._most[0] = cutoff
        found = ranges([*self._pieces, *(union.sum for union in self.unions)], self._columns.options)
        self._union_weights = [union.weights(found) for union in self.unions]
        owned = slice(len(self._owners))
        self._low, high = np.array([found[piece] for piece in self._pieces]).reshape(-1, 2).T
        open_only = np.where(self._columns.open, self._linear, np.inf)
        least = np.minimum.reduceat(open_only, self._columns.starts[:-1], axis=1).sum(axis=1)
        floors = self._constants + least + np.bincount(self._owners, self._low[owned], len(least))
        room = np.maximum(self._most - floors + 1e-12 * (abs(floors) + abs(self._constants)), 0)
        rooms = np.append(room[self._owners], np.full(len(high) - len(self._owners), np.inf))
        self._high = np.minimum(high, self._low + rooms)
        # Wider than the room, or the piece's upper limit would be active and take its constraint's dual.
        self._span = np.minimum(high - self._low, 1.5 * rooms)
        self.floor = float(floors[0])
        """A bound on the goal from interval arithmetic alone."""

    def take_duals(self, scaled: Scaled, duals: Floats) -> None:
        """Keep an LP's duals as the constraints' multipliers, and drop the cuts that have long been slack."""
        count = len(self._multipliers) - 1
        multipliers = np.bincount(scaled.sources, duals * scaled.scales * scaled.unit, count)
        self._multipliers[1:] = multipliers[:count]
        counted = set(scaled.sources[duals > 0] - count)
        ages = {cut: 0 if i in counted else age + 1 for i, (cut, age) in enumerate(self._cuts.items())}
        self._cuts = {cut: age for cut, age in ages.items() if age < _IDLE_SOLVES}

    def narrow_unions(self, scaled: Scaled, cutoff: float, clock: Clock) -> None:
        """Optimisation-based bound tightening: two LPs give the range of each union's sum under `cutoff`."""
        model = scaled.model
        if cutoff < math.inf:
            rows = np.vstack([model.rows, model.objective / OBJECTIVE_SIZE])
            most = (cutoff - scaled.offset) / scaled.unit / OBJECTIVE_SIZE
            model = replace(model, rows=rows, most=np.append(model.most, most * (1 + 1e-9)))
        for union, sign in itertools.product(self.unions, (1, -1)):
            scenarios, objective = np.array(union.parts[1:]), np.zeros(len(model.objective))
            unit = self._span[scenarios].sum() / OBJECTIVE_SIZE
            objective[model.starts[-1] + scenarios] = sign * self._span[scenarios] / (unit or 1.0)
            posed = replace(model, objective=objective)
            if (duals := highs.solve_lp(posed, clock).duals) is not None:
                end = self._low[scenarios].sum() + sign * unit * posed.safe_bound(duals)[0]
                if sign > 0:
                    union.least = max(union.least, end)
                else:
                    union.most = min(union.most, end)

    def cut_at(self, point: Ints, taken: Floats) -> None:
        """Add cuts at a point of open options. `taken` is an LP or MILP solution near it, by column."""
        if self.exact:
            return
        columns = self._columns
        moves = columns.moves_from(point)
        _, steps = self._generator.evaluate.around(point)
        steps = self._multipliers[self._owners, None] * steps[: len(self._owners), moves]
        linear = self._multipliers @ self._linear
        costs = linear[moves] - linear[columns.of(point)][columns.variable[moves]] + steps.sum(axis=0)
        # A cut is tightest for its first moves, so those of least reduced cost for their effect go first.
        size = abs(steps).sum(axis=0)
        with np.errstate(over="ignore"):  # a move with almost no effect goes last
            margin = np.divide(costs, size, out=np.full(len(moves), np.inf), where=size > 0)
        moves = moves[np.lexsort([margin, -taken[moves].round(6)])]
        # Closed options go last, where they weaken no other weight, so that the cuts hold in any search.
        closed = np.flatnonzero(~columns.open)
        is_pooled = self._weighs_closed or not len(closed)
        cuts = list(self._generator.telescoped(point, np.append(moves, closed) if is_pooled else moves))
        self._cuts |= dict.fromkeys(cuts, 0)
        self._pool.add(cuts if is_pooled else ())
        expected = np.full(len(self._pieces), -np.inf)
        for cut in (cut for cut in self._cuts if cut.on_logarithm):
            expected[cut.piece] = max(expected[cut.piece], cut.constant + cut.weights @ taken)
        levels = np.minimum(np.exp(expected.clip(max=700)), self._high)
        for kept, level in zip(self._levels, levels, strict=True):
            kept[:] = [*kept, level][-_LEVELS_KEPT:]

    def linearised_at(self, point: Ints) -> Scaled:
        """The model if moves from `point` did not interact. It is no relaxation, but its duals are close."""
        self._tighten_ranges(math.inf)
        values, steps = self._generator.evaluate.around(point)
        return self._scaled([Cut(piece, value, steps[piece]) for piece, value in enumerate(values)])

    def scaled(self, cutoff: float) -> Scaled:
        self._tighten_ranges(cutoff)
        return self._scaled(list(self._cuts))

    def _scaled(self, cuts: list[Cut]) -> Scaled:
        is_open, count = self._columns.open, len(self._pieces)
        starts = np.cumsum([0, *self._columns.open_counts])
        owners = np.append(self._owners, np.full(count - len(self._owners), -1))
        owned = owners == np.arange(len(self._most))[:, None]
        functions = np.hstack([self._linear[:, is_open], owned * self._span, 0.0 * owned])
        constants = self._constants + owned @ self._low
        stated = [*zip(functions[1:], (self._most - constants)[1:], strict=True)]
        stated += rows_under(cuts, is_open, self._low, self._span, self._levels)
        for excluded in self.no_goods:
            flags = np.isin(np.flatnonzero(is_open), excluded)
            stated.append((np.append(flags, np.zeros(2 * count)), len(excluded) - 1))
        for union, weights in zip(self.unions, self._union_weights, strict=True):
            held = np.zeros(count)
            held[union.parts], held[union.whole] = weights, -1.0
            weights = np.concatenate([np.zeros(starts[-1]), held * self._span, 0 * held])
            stated.append((weights, -held @ self._low))
        kept = {i: safe for i, row in enumerate(stated) if (safe := conditioned(*row, starts))}
        rows, most, scales = (np.array([row[part] for row in kept.values()]) for part in range(3))

        least, objective = above_least(functions[0], starts)
        offset = constants[0] + least
        reach = self._most[0] - offset if self._most[0] < math.inf else float(objective.max())
        unit = (reach if reach > 0 else float(objective.max()) or 1.0) / OBJECTIVE_SIZE
        objective = np.minimum(objective / unit, 1e3 * OBJECTIVE_SIZE)
        model = LinearModel(starts, objective, rows.reshape(len(kept), len(objective)), most)
        return Scaled(model, offset, unit, np.array(list(kept), np.intp), scales)


def _split(root: Quantity, clock: Clock) -> tuple[float, dict[str, Floats], list[Quantity]]:
    """A constant, a table per variable and a few nonlinear pieces that add up to `root`."""
    # Expanding small diagrams removes the negations from a hazard's outcomes, and exposes its unions.
    small = all(node.diagram.size <= _SMALL_DIAGRAM for node in in_order([root]) if isinstance(node, Tree))
    constant, tables, scaled = terms_of(
        shared_factoring().factored(root) if small and not clock.expired else root
    )
    pieces = [piece * scale for scale, piece in scaled]
    return constant, tables, [total(pieces[i::_MOST_PIECES]) for i in range(min(len(pieces), _MOST_PIECES))]


def rows_under(
    cuts: Sequence[Cut], is_open: Flags, low: Floats, span: Floats, levels: Sequence[Sequence[float]]
) -> Iterator[Row]:
    """A row for each cut, then for each piece y = exp(z) the tangents of exp at the values y in `levels`.

    After the open options' columns come one for each y and one for each z, scaled to run from 0 to 1.
    """
    count = len(low)
    top = np.maximum(low + span, 1e-300)
    # The least z, at which no tangent constrains y.
    floor = np.log(np.maximum(low, _LOWEST_LEVEL * top / math.e))
    bases, spans = np.append(low, floor), np.append(span, np.maximum(np.log(top) - floor, 0))
    for cut in cuts:
        check_deadline()
        column = cut.piece + count * cut.on_logarithm
        held = -spans * (np.arange(2 * count) == column)
        rounding = _ROUNDING * (abs(cut.constant) + cut.on_logarithm)
        yield np.append(cut.weights[is_open], held), bases[column] - cut.constant + rounding
    for piece in sorted({cut.piece for cut in cuts if cut.on_logarithm}):
        lowest = max(low[piece], _LOWEST_LEVEL * top[piece])
        grid = np.geomspace(lowest, top[piece], _LEVELS)
        for level in np.unique(np.clip([*grid, *levels[piece]], lowest, None)):
            tied = np.zeros(2 * count)
            tied[piece], tied[count + piece] = -span[piece], level * spans[count + piece]
            most = low[piece] - level * (1 + floor[piece] - math.log(level) - _ROUNDING * 10)
            yield np.append(np.zeros(is_open.sum()), tied), most
