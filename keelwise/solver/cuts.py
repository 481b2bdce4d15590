"""Cutting planes: linear underestimators of a nonlinear piece, or of its logarithm, over the options."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial, reduce

import numpy as np

from keelwise.core.arrays import Floats, Ints
from keelwise.core.evaluation import in_order
from keelwise.core.quantities import Bands, Constant, Product, Quantity, Sum, Table, Tree
from keelwise.core.ranges import least_mixture
from keelwise.solver.clock import Clock
from keelwise.solver.columns import Columns, Evaluator
from keelwise.solver.differences import NO_MOVE, Change, Changes, changes, placed

# Below the logarithm of the ratio of any two positive floats.
_LOG_OF_ZERO = -1500.0
_MOST_CELLS = 1_000_000
_GREATEST = 1e30


@dataclass(frozen=True, eq=False)
class Cut:
    """piece >= `constant` + `weights` @ x for every choice x of open options, or log(piece) >= that."""

    piece: int
    constant: float
    weights: Floats
    on_logarithm: bool = False


class CutGenerator:
    def __init__(self, pieces: Sequence[Quantity], columns: Columns, clock: Clock) -> None:
        self._pieces, self._columns, self._clock = pieces, columns, clock
        self._nodes = in_order(pieces)
        self.evaluate = Evaluator(pieces, columns)

    def telescoped(self, point: Ints, moves: Ints) -> Iterator[Cut]:
        """Cuts on the pieces and on their logarithms, exact at `point` and tightest for the first `moves`.

        Any design is reached from the point by some of the moves, made in order, so its value is a
        telescoping sum of steps. A move's weight is its least step after any of the moves before it.
        """
        known: dict[Quantity, Changes] = {}
        ratios: dict[Quantity, Floats] = {}
        for node, (own, change), parts in changes(self._nodes, partial(self._table_change, point, moves)):
            if self._clock.expired:
                return
            known[node] = own, change
            if isinstance(node, Constant):
                ratios[node] = np.array([1.0 if node.value >= 0 else np.nan])
            else:
                each = zip(node.parts, parts, strict=True)
                of_parts = [_ratios_at(own, known[part][0], ratios[part], its) for part, its in each]
                ratios[node] = least_ratio(node, change, parts, of_parts)
        values = self.evaluate(point[None])[:, 0].tolist()
        for piece, (quantity, value) in enumerate(zip(self._pieces, values, strict=True)):
            own, change = known[quantity]
            logs = _logarithms(ratios[quantity])
            weights = np.zeros((2, len(self._columns.open)))
            weights[:, moves[own[1:]]] = change.step[0, 1:], logs[1:]
            yield Cut(piece, value, weights[0])
            if value > 0 and not np.isnan(logs).any():
                yield Cut(piece, math.log(value), weights[1], on_logarithm=True)

    def _table_change(self, point: Ints, moves: Ints, node: Table | Bands, _: list[Change]) -> Changes:
        assert isinstance(node, Table), "bands are variables by now"
        variable = self._columns.index[node.decision]
        own = np.flatnonzero(self._columns.variable[moves] == variable)
        after = np.tile(node.values[np.append(point[variable], self._columns.option[moves[own]])], (2, 1))
        before = np.full_like(after, after[0, 0])
        return np.append(NO_MOVE, own), Change(before, after, after - before)


def _logarithms(ratios: Floats) -> Floats:
    """A ratio of 0 gets a finite logarithm, so low that all the other ratios together cannot offset it."""
    logs = np.log(np.where(ratios == 0, 1.0, ratios))
    return np.where(ratios == 0, _LOG_OF_ZERO - np.maximum(logs, 0).sum(), logs)


def _ratios_at(moves: Ints, own: Ints, ratios: Floats, change: Change) -> Floats:
    last, mine = placed(own, moves)
    return np.where(change.before[0] < 0, np.nan, np.where(mine, ratios[last], 1.0))


def least_ratio(node: Quantity, change: Change, parts: Sequence[Change], ratios: Sequence[Floats]) -> Floats:
    """For each move, a number r such that the node after it is at least r times the node before it.

    Under an AND gate, a move's step depends much on the other moves but its ratio hardly does.
    It is NaN where the node may be negative.
    """
    ratio = _from_step(change.step[0], change.before)
    if isinstance(node, Product):
        ratio = np.fmax(ratio, reduce(lambda a, b: np.minimum(a * b, _GREATEST), ratios))
    elif isinstance(node, Sum):
        ratio = np.fmax(ratio, _of_sum([part.before for part in parts], ratios))
    elif isinstance(node, Tree) and node.diagram.size * len(ratio) <= _MOST_CELLS:
        ratio = np.fmax(ratio, _of_tree(node, parts, ratios, len(ratio)))
    return np.where((change.before[0] >= 0) & (change.after[0] >= 0), ratio, np.nan)


def _from_step(step: Floats, before: Floats) -> Floats:
    base = np.where(step < 0, before[0], before[1])
    # The small allowance covers the digits lost where a step takes away nearly everything.
    return np.clip(1 + _share(step, base, np.where(step < 0, -1.0, 0.0)) - 1e-15 * (step < 0), 0, _GREATEST)


def _share(part: Floats, whole: Floats, otherwise: Floats | float) -> Floats:
    with np.errstate(all="ignore"):
        return np.where(whole > 0, part / whole, otherwise)


def _of_sum(before: Sequence[Floats], ratios: Sequence[Floats]) -> Floats:
    """The sum's ratio is the mean of its parts', weighted by their shares."""
    low, high = reduce(np.add, before) * np.array([[1 - 1e-14], [1 + 1e-14]])
    mean = np.ones(1)
    for (least, most), ratio in zip(before, ratios, strict=True):
        largest = _share(most, most + np.maximum(low - least, 0), 1.0)
        smallest = _share(least, least + high - most, 0.0)
        mean = mean + (ratio - 1) * np.where(ratio < 1, largest, smallest)
    return np.maximum(mean - 1e-15 * (mean < 1), reduce(np.minimum, ratios))


def _of_tree(node: Tree, parts: Sequence[Change], ratios: Sequence[Floats], columns: int) -> Floats:
    """A node is a sum of two products: p x high and (1 - p) x low."""
    diagram = node.diagram
    ends = np.zeros((diagram.size, 2, columns))
    ends[1, 0], ends[1, 1] = 1.0, -1.0
    found = np.ones((diagram.size, columns))
    for nodes, part, ratio in zip(diagram.levels(), parts, ratios, strict=True):
        p = part.before.clip(0, 1)
        high, low = diagram.high[nodes], diagram.low[nodes]
        ends[nodes] = least_mixture(ends[high], ends[low], p)
        occurs, absent = p * abs(ends[high]), (1 - p[::-1]) * abs(ends[low])
        on_high = np.minimum(ratio * found[high], _GREATEST)
        on_low = np.minimum(_from_step(-part.step[1], 1 - p[::-1]) * found[low], _GREATEST)
        towards_high = on_high < on_low
        first = np.where(towards_high, occurs[:, 1], occurs[:, 0])
        second = np.where(towards_high, absent[:, 0], absent[:, 1])
        found[nodes] = _share(first * on_high + second * on_low, first + second, np.minimum(on_high, on_low))
    return np.asarray(found[-1])
