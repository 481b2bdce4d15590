"""Numbers a space's options in one row, and evaluates points and their neighbours."""

from collections.abc import Mapping, Sequence

import numpy as np

from keelwise.core.arrays import Flags, Floats, Ints
from keelwise.core.evaluation import all_values, in_order
from keelwise.core.quantities import Constant, Quantity, Sum, Table
from keelwise.solver.space import Options


class Columns:
    """One column for each option of each variable. `open` flags those that may still be in a best design."""

    def __init__(self, sizes: Mapping[str, int]) -> None:
        self.names = list(sizes)
        self.starts: Ints = np.cumsum([0, *sizes.values()])
        self.variable: Ints = np.repeat(np.arange(len(sizes)), np.diff(self.starts))
        self.option: Ints = np.arange(self.starts[-1]) - self.starts[self.variable]
        self.open: Flags = np.ones(self.starts[-1], bool)
        self.index = {name: i for i, name in enumerate(self.names)}

    @property
    def options(self) -> Options:
        parts = np.split(self.open, self.starts[1:-1])
        return {name: np.flatnonzero(flags) for name, flags in zip(self.names, parts, strict=True)}

    @property
    def open_counts(self) -> Ints:
        return np.bincount(self.variable[self.open], minlength=len(self.names))

    def of(self, point: Ints) -> Ints:
        return self.starts[:-1] + point

    def taken_by(self, point: Ints) -> Floats:
        return np.asarray(self.option == point[self.variable], float)

    def row(self, tables: Mapping[str, Floats]) -> Floats:
        row = np.zeros(len(self.open))
        for name, values in tables.items():
            start = self.starts[self.index[name]]
            row[start : start + len(values)] = values
        return row

    def heaviest(self, weights: Floats) -> Ints:
        """The point with each variable's open option of greatest weight."""
        order = np.lexsort([-weights, ~self.open, self.variable])
        return self.option[order[self.starts[:-1]]]

    def moves_from(self, point: Ints) -> Ints:
        """The open columns that the point does not take."""
        return np.flatnonzero(self.open & (self.option != point[self.variable]))

    def moved(self, point: Ints, *moves: Ints) -> Ints:
        """A copy of the point for each entry of `moves`, with the move from each of them made."""
        points = np.tile(point, (len(moves[0]), 1))
        for columns in moves:
            points[np.arange(len(columns)), self.variable[columns]] = self.option[columns]
        return points


class Evaluator:
    def __init__(self, roots: Sequence[Quantity], columns: Columns) -> None:
        self._roots, self._nodes, self._columns = roots, in_order(roots), columns
        self._felt: dict[Quantity, Ints] = {}
        self._last: tuple[Ints, tuple[Floats, Floats]] | None = None

    def __call__(self, points: Ints) -> Floats:
        """A row of values for each root, with a column for each of the points."""
        values = all_values(self._nodes, dict(zip(self._columns.names, points.T, strict=True)))
        found = [np.broadcast_to(values[root], len(points)) for root in self._roots]
        return np.array(found).reshape(len(found), len(points))

    def around(self, point: Ints) -> tuple[Floats, Floats]:
        """Each root at the point, and its change with each column taken alone.

        The last answer is kept, since one step of a search often starts where another ended.
        """
        if self._last is None or not np.array_equal(self._last[0], point):
            self._last = point.copy(), self._worked_around(point)
        return self._last[1]

    def _worked_around(self, point: Ints) -> tuple[Floats, Floats]:
        """A part is worked out only for the point itself and the columns of its own variables."""
        values: dict[Quantity, Floats] = {}
        for node in self._nodes:
            felt = self._felt_by(node)
            if isinstance(node, Constant):
                values[node] = np.array([node.value])
            elif isinstance(node, Table):
                values[node] = np.append(node.values[point[self._columns.index[node.decision]]], node.values)
            elif isinstance(node, Sum):
                values[node] = np.full(len(felt), sum(values[part][0] for part in node.parts))
                for part in node.parts:
                    values[node][felt.searchsorted(self._felt[part])] += values[part] - values[part][0]
            else:
                parts = np.array([values[part][:1] for part in node.parts]).repeat(len(felt), axis=1)
                for row, part in zip(parts, node.parts, strict=True):
                    row[felt.searchsorted(self._felt[part])] = values[part]
                values[node] = node.combine(list(parts))
        steps = np.zeros((len(self._roots), len(self._columns.open)))
        for row, root in zip(steps, self._roots, strict=True):
            row[self._felt[root][1:]] = values[root][1:] - values[root][0]
        return np.array([values[root][0] for root in self._roots]), steps

    def _felt_by(self, node: Quantity) -> Ints:
        if node not in self._felt:
            own = [self._felt[part] for part in node.parts]
            if isinstance(node, Table):
                own = [self._columns.starts[self._columns.index[node.decision]] + np.arange(len(node.values))]
            self._felt[node] = np.unique(np.concatenate([[-1], *own]))
        return self._felt[node]
