"""Bounds on P(high) - P(low) for each node of a binary decision diagram.

Bounding the two branches apart and subtracting is far too loose, since they share most of their causes.
Walking both at once gives a diagram of node pairs, whose value is the difference itself.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from keelwise.core.arrays import Floats, Ints
from keelwise.core.ranges import least_mixture
from keelwise.core.trees.diagram import Diagram

MOST_PAIRS = 2_000_000
_EQUAL, _ONE, _MINUS_ONE, _FIRST_PAIR = range(4)


@dataclass(frozen=True)
class Pairs:
    """For each variable: its pairs' children, and the pair (high, low) of each of its nodes."""

    high: Sequence[Ints]
    low: Sequence[Ints]
    branches: Sequence[Ints]
    size: int

    def ends(self, events: Floats) -> Floats:
        """Each pair's lower bound and minus its upper bound, while the events keep to their ranges."""
        ends = np.zeros((self.size, *events.shape[1:]))
        ends[_ONE, 0], ends[_ONE, 1] = 1.0, -1.0
        ends[_MINUS_ONE] = -ends[_ONE]
        start = _FIRST_PAIR
        for high, low, event in zip(self.high, self.low, events, strict=True):
            ends[start : start + len(high)] = least_mixture(ends[high], ends[low], event)
            start += len(high)
        return ends


# One question leads to many solves on the same trees.
_known: WeakKeyDictionary[Diagram, dict[tuple[bool, ...], Pairs | None]] = WeakKeyDictionary()


def pairs_of(diagram: Diagram, varying: tuple[bool, ...]) -> Pairs | None:
    """The pairs under the nodes of the `varying` variables, or None if there are too many."""
    known = _known.setdefault(diagram, {})
    if varying not in known:
        known.clear()
        known[varying] = _paired(diagram, varying)
    return known[varying]


def _paired(diagram: Diagram, varying: Sequence[bool]) -> Pairs | None:
    size, level_of = diagram.size, diagram.node_levels()
    waiting: list[list[Ints]] = [[np.zeros(0, np.intp)] for _ in varying]

    def queued(first: Ints, second: Ints) -> Ints:
        keys = np.where(first == second, 0, first * size + second)
        levels = np.where(first == second, -1, level_of[np.maximum(first, second)])
        for level in np.unique(levels[levels >= 0]):
            waiting[level].append(keys[levels == level])
        return keys

    found: list[tuple[Ints, Ints, Ints, Ints]] = []
    count = _FIRST_PAIR
    for level, nodes in reversed(list(enumerate(diagram.levels()))):
        nodes = nodes if varying[level] else slice(0)
        branches = queued(diagram.high[nodes], diagram.low[nodes])
        keys = np.unique(np.concatenate(waiting.pop()))
        if (count := count + len(keys)) > MOST_PAIRS:
            return None
        both = np.array(np.divmod(keys, size))
        here = level_of[both] == level
        high, low = (queued(*np.where(here, child[both], both)) for child in (diagram.high, diagram.low))
        found.append((keys, high, low, branches))
    own, *others = zip(*reversed(found), strict=True)
    keys = np.concatenate([[0, size, 1], *own])
    order = np.argsort(keys)
    ordered = keys[order]
    highs, lows, tops = ([order[np.searchsorted(ordered, part)] for part in parts] for parts in others)
    return Pairs(highs, lows, tops, count)
