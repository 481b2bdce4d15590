"""A binary decision diagram as plain arrays, and its exact probability."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from keelwise.core.arrays import Floats, Ints

_CELLS_AT_ONCE = 2_000_000
_FEW_NODES = 40


@dataclass(frozen=True, eq=False)
class Diagram:
    """Node 0 is false, node 1 is true and the last node is the root.

    Variable `i` owns the nodes `starts[i]:starts[i + 1]`, whose children all come before them.
    `trends[i]` is 1 if the variable can only bring the top event about, -1 if it can only prevent
    it, and 0 if that is not known.
    """

    high: Ints
    low: Ints
    starts: Ints
    trends: tuple[int, ...]

    @property
    def size(self) -> int:
        return len(self.high)

    @property
    def is_disjunction(self) -> bool:
        """Whether it is the OR of its variables: a node for each, whose high child is true."""
        return bool(self.size == len(self.trends) + 2 and (self.high[2:] == 1).all() and self.low[2] == 0)

    def node_levels(self) -> Ints:
        """Each node's variable, which is -1 for false and true."""
        return np.searchsorted(self.starts, np.arange(self.size), side="right") - 1

    def levels(self) -> Iterator[slice]:
        """Each variable's nodes, from the leaves up."""
        return map(slice, self.starts[:-1].tolist(), self.starts[1:].tolist())

    def node_values(self, probabilities: Floats) -> Floats:
        """Each node's probability, given one row of `probabilities` per variable."""
        values = np.empty((self.size, *probabilities.shape[1:]))
        values[0], values[1] = 0.0, 1.0
        for nodes, p in zip(self.levels(), probabilities, strict=True):
            values[nodes] = p * values[self.high[nodes]] + (1 - p) * values[self.low[nodes]]
        return values

    def probability(self, events: Sequence[Floats]) -> Floats:
        """The root's probability; the events' arrays broadcast together."""
        if self.size <= _FEW_NODES:
            return self._node_by_node(events)
        stacked = np.empty((len(events), *np.broadcast_shapes(*{np.shape(event) for event in events})))
        for row, event in enumerate(events):
            stacked[row] = event
        columns = stacked.clip(0.0, 1.0, out=stacked).reshape(len(events), -1)
        step = max(8, _CELLS_AT_ONCE // self.size)
        result = np.empty(columns.shape[1])
        for start in range(0, len(result), step):
            result[start : start + step] = self.node_values(columns[:, start : start + step])[-1]
        return result.reshape(stacked.shape[1:])

    def _node_by_node(self, events: Sequence[Floats]) -> Floats:
        """Quicker for a small diagram, as each node's array spans only the events below it."""
        values: list[Floats | float] = [0.0, 1.0]
        highs, lows = self.high.tolist(), self.low.tolist()
        for nodes, event in zip(self.levels(), events, strict=True):
            p = np.minimum(np.maximum(event, 0.0), 1.0)
            for high, low in zip(highs[nodes], lows[nodes], strict=True):
                value = p if high == 1 else p * values[high]
                values.append(value + (1 - p) * values[low] if low else value)
        return np.asarray(values[-1])
