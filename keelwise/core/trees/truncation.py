"""Decision diagrams that leave out their unlikely paths, and so bound a function from below or above.

Two diagrams are joined from the top down, a variable at a time, so the chance of reaching each pair of their
nodes is known before the pair is opened. A pair that matters too little is replaced by a function that is
surely smaller, for a lower bound, or surely larger. Many joins share one sweep, to spread numpy's overhead.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from keelwise.core.arrays import Floats, Ints

AND, UPPER = 1, 2
"""The bits of a join's kind. With neither, it is an `or` for a lower bound."""

_NODE_BITS = 30
_NODE_MASK = (1 << _NODE_BITS) - 1
# A level costs as much time as this many pairs, however few it holds.
_PAIRS_PER_LEVEL = 500


class TruncatingBuilder:
    """Node 0 is false, node 1 is true, and level 0 is at the top. Work past `budget` raises MemoryError."""

    def __init__(self, chances: Sequence[float], cut_off: float, budget: int) -> None:
        self.chances, self.cut_off, self.budget = chances, cut_off, budget
        self.work = 0
        self._count = 2
        # Pages that are never written take no memory.
        room = budget + 2 * len(chances) + 2
        self._level, self._high, self._low = (np.empty(room, dtype=np.int32) for _ in range(3))
        self._chance = np.empty(room)
        self._level[:2] = len(chances)
        self._high[:2] = self._low[:2] = self._chance[:2] = 0, 1
        self._known = [(np.array([np.iinfo(np.int64).max]), np.array([0], dtype=np.int32))] * len(chances)
        """Each level's sorted keys and their nodes. The last key is past all others."""

    def variable(self, level: int, occurs: bool) -> int:
        return int(self._nodes(level, np.array([int(occurs)]), np.array([int(not occurs)]))[0])

    def joined(self, kinds: Ints, firsts: Ints, seconds: Ints) -> Ints:
        """The result of each join. A pair's weight is its chance of being reached, over the join's own."""
        one, other = self._chance[firsts], self._chance[seconds]
        scale = np.where(kinds & AND, np.sqrt(one * other * np.minimum(one, other)), np.maximum(one, other))
        results, waiting = self._asked(kinds, firsts, seconds, 1 / np.maximum(scale, 1e-200), 0)
        answers, asked, opened = [results], len(results), []
        while len(waiting[0]):
            level = int(waiting[0].min())
            due = waiting[0] == level
            _, keys, weights, places = (column[due] for column in waiting)
            keys, pair_of = np.unique(keys, return_inverse=True)
            weights = np.bincount(pair_of, weights)
            self.work += len(keys) + _PAIRS_PER_LEVEL
            if self.work > self.budget:
                raise MemoryError
            kind, first, second = keys >> 2 * _NODE_BITS, keys >> _NODE_BITS & _NODE_MASK, keys & _NODE_MASK
            nodes, errors = self._stand_ins(kind, first, second)
            kept = np.flatnonzero(weights * errors >= self.cut_off)
            kind, weights, p = kind[kept], weights[kept], self.chances[level]
            results, more = self._asked(
                np.concatenate([kind, kind]),
                self._children(first[kept], level),
                self._children(second[kept], level),
                np.concatenate([weights * p, weights * (1 - p)]),
                asked,
            )
            opened.append((level, places, pair_of.astype(np.int32), nodes, kept, asked))
            answers.append(results)
            asked += len(results)
            later = np.flatnonzero(~due)
            waiting = [np.concatenate([old[later], new]) for old, new in zip(waiting, more, strict=True)]
        results = np.concatenate(answers)
        for level, places, pairs, nodes, kept, start in reversed(opened):
            high, low = results[start : start + 2 * len(kept)].reshape(2, -1)
            nodes[kept] = self._nodes(level, high, low)
            results[places] = nodes[pairs]
        return results[: len(kinds)]

    def rows(self, root: int) -> Ints:
        """The level, high child and low child of the nodes under `root`, numbered afresh from 2."""
        used = np.zeros(self._count, dtype=bool)
        used[[0, 1, root]] = True
        for _, nodes in self._known:
            live = nodes[used[nodes]]
            used[self._high[live]] = used[self._low[live]] = True
        number, kept = np.cumsum(used) - 1, np.flatnonzero(used)[2:]
        return np.column_stack([self._level[kept], number[self._high[kept]], number[self._low[kept]]])

    def _asked(
        self, kinds: Ints, firsts: Ints, seconds: Ints, weights: Floats, start: int
    ) -> tuple[Ints, list[NDArray[Any]]]:
        """The results that are plain at once, and the others' levels, keys, weights and places."""
        least, most = np.minimum(firsts, seconds), np.maximum(firsts, seconds)
        results = np.where(least == kinds & AND, most, least)
        rest = np.flatnonzero((least > 1) & (least != most))
        least, most = least[rest], most[rest]
        keys = kinds[rest] << 2 * _NODE_BITS | least << _NODE_BITS | most
        return results, [np.minimum(self._level[least], self._level[most]), keys, weights[rest], rest + start]

    def _stand_ins(self, kinds: Ints, firsts: Ints, seconds: Ints) -> tuple[Ints, Floats]:
        """What may replace each pair, and the most that its probability is out by."""
        one, other = self._chance[firsts], self._chance[seconds]
        least, spare = np.minimum(one, other), 1 - np.maximum(one, other)
        # An `or` is at least its likelier input and at most true; an `and` is at least false.
        nodes = np.where((one < other) == (kinds & AND), firsts, seconds)
        errors = np.minimum(least, spare)
        for kind, constant, error in ((AND, 0, least), (UPPER, 1, spare)):
            these = kinds == kind
            nodes[these], errors[these] = constant, error[these]
        return nodes, errors

    def _children(self, nodes: Ints, level: int) -> Ints:
        """All the high children, then all the low ones. A node of a later level stands for both."""
        here = self._level[nodes] == level
        return np.concatenate([np.where(here, side[nodes], nodes) for side in (self._high, self._low)])

    def _nodes(self, level: int, high: Ints, low: Ints) -> Ints:
        differ = np.flatnonzero(high != low)
        keys, key_of = np.unique(high[differ] << _NODE_BITS | low[differ], return_inverse=True)
        known, nodes = self._known[level]
        places = np.searchsorted(known, keys)
        found, new = nodes[places], np.flatnonzero(known[places] != keys)
        if len(new):
            added = slice(self._count, self._count + len(new))
            self._count, found[new] = added.stop, np.arange(added.start, added.stop)
            yes, no, p = keys[new] >> _NODE_BITS, keys[new] & _NODE_MASK, self.chances[level]
            self._level[added], self._high[added], self._low[added] = level, yes, no
            self._chance[added] = p * self._chance[yes] + (1 - p) * self._chance[no]
            self._known[level] = (
                np.insert(known, places[new], keys[new]),
                np.insert(nodes, places[new], found[new]),
            )
        results = low.copy()
        results[differ] = found[key_of]
        return results
