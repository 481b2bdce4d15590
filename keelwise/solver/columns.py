"""The one-hot encoding of the variables, and the one-change neighbourhood of a point."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from keelwise.core.arrays import Flags, Floats, Ints
from keelwise.core.deadline import check_deadline
from keelwise.core.evaluation import evaluate, in_order
from keelwise.core.problem import Design, Problem
from keelwise.core.quantities import Constant, Quantity, Sum, Table, Tree
from keelwise.solver.space import Options

_FEW_COLUMNS, _SMALL_DIAGRAM = 300, 20


class Columns:
    """One binary column for each option of each variable. Those that are not `open` are fixed at 0.

    A move is the change of one variable to another option, and is known by that option's column.
    """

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

    def of_variables(self, names: Iterable[str]) -> Ints:
        own = (np.arange(self.starts[self.index[n]], self.starts[self.index[n] + 1]) for n in names)
        return np.concatenate([np.zeros(0, np.intp), *own])

    def one_hot(self, point: Ints) -> Floats:
        return np.asarray(self.option == point[self.variable], float)

    def coefficients(self, tables: Mapping[str, Floats]) -> Floats:
        found = np.zeros(len(self.open))
        for name, values in tables.items():
            start = self.starts[self.index[name]]
            found[start : start + len(values)] = values
        return found

    def rounded(self, weights: Floats) -> Ints:
        """The point with each variable's open option of greatest weight."""
        order = np.lexsort([-weights, ~self.open, self.variable])
        return self.option[order[self.starts[:-1]]]

    def moves_from(self, point: Ints) -> Ints:
        """The open columns that the point does not take."""
        return np.flatnonzero(self.open & (self.option != point[self.variable]))

    def moved(self, point: Ints, *moves: Ints) -> Ints:
        """A point for each i, in which the move `moves[0][i]` is made, and `moves[1][i]` if that is given."""
        points = np.tile(point, (len(moves[0]), 1))
        for columns in moves:
            points[np.arange(len(columns)), self.variable[columns]] = self.option[columns]
        return points


def neighbours(problem: Problem, design: Design, most_pairs: int = 0) -> Ints:
    """A row for each design that is one move away, and two if there are at most `most_pairs` pairs."""
    columns = Columns({name: len(decision.options) for name, decision in problem.decisions.items()})
    offered = [columns.starts[i] + o for name, i in columns.index.items() for o in problem.open_options(name)]
    columns.open = np.isin(np.arange(len(columns.open)), offered)
    (point,) = problem.as_array([design])
    moves = columns.moves_from(point)
    if len(moves) ** 2 > 2 * most_pairs:
        return columns.moved(point, moves)
    variables = columns.variable[moves]
    first, second = np.nonzero((variables[:, None] < variables) | np.eye(len(moves), dtype=bool))
    return columns.moved(point, moves[first], moves[second])


class Evaluator:
    def __init__(self, roots: Sequence[Quantity], columns: Columns) -> None:
        self._roots, self._nodes, self._columns = roots, in_order(roots), columns
        # With few columns and no large tree, every move of every quantity is quicker than picking them out.
        trees = (node.diagram.size for node in self._nodes if isinstance(node, Tree))
        self._whole = len(columns.open) <= _FEW_COLUMNS and max(trees, default=0) <= _SMALL_DIAGRAM
        self._moves: dict[Quantity, Ints] = {}
        self._last: tuple[Ints, tuple[Floats, Floats]] | None = None

    def __call__(self, points: Ints) -> Floats:
        """A row of values for each root, with a column for each of the points."""
        values = evaluate(self._roots, dict(zip(self._columns.names, points.T, strict=True)))
        found = [np.broadcast_to(own, len(points)) for own in values]
        return np.array(found).reshape(len(found), len(points))

    def around(self, point: Ints) -> tuple[Floats, Floats]:
        """Each root's value at the point, and its change under each move alone.

        The last answer is kept, since one step of a search often starts where another ended.
        """
        if self._last is None or not np.array_equal(self._last[0], point):
            self._last = point.copy(), (self._all_around if self._whole else self._worked_around)(point)
        return self._last[1]

    def _all_around(self, point: Ints) -> tuple[Floats, Floats]:
        moved = self._columns.moved(point, np.arange(len(self._columns.open)))
        values = self(np.vstack([point, moved]))
        return values[:, 0], values[:, 1:] - values[:, :1]

    def _worked_around(self, point: Ints) -> tuple[Floats, Floats]:
        """Each quantity is evaluated only at the point and under the moves of the variables in it."""
        values: dict[Quantity, Floats] = {}
        for node in self._nodes:
            check_deadline()
            moves = self._moves_of(node)
            if isinstance(node, Constant):
                values[node] = np.array([node.value])
            elif isinstance(node, Table):
                values[node] = np.append(node.values[point[self._columns.index[node.decision]]], node.values)
            elif isinstance(node, Sum):
                values[node] = np.full(len(moves), sum(values[part][0] for part in node.parts))
                for part in node.parts:
                    values[node][moves.searchsorted(self._moves[part])] += values[part] - values[part][0]
            else:
                parts = np.array([values[part][:1] for part in node.parts]).repeat(len(moves), axis=1)
                for row, part in zip(parts, node.parts, strict=True):
                    row[moves.searchsorted(self._moves[part])] = values[part]
                values[node] = node.combine(list(parts))
        steps = np.zeros((len(self._roots), len(self._columns.open)))
        for row, root in zip(steps, self._roots, strict=True):
            row[self._moves[root][1:]] = values[root][1:] - values[root][0]
        return np.array([values[root][0] for root in self._roots]), steps

    def _moves_of(self, node: Quantity) -> Ints:
        """The columns of the variables in `node`, after a -1 that stands for no move."""
        if node not in self._moves:
            own = [self._moves[part] for part in node.parts]
            if isinstance(node, Table):
                own = [self._columns.starts[self._columns.index[node.decision]] + np.arange(len(node.values))]
            self._moves[node] = np.unique(np.concatenate([[-1], *own]))
        return self._moves[node]
