"""The likeliest minimal cut sets, found in order without listing the rest.

A cut set is a set of events that brings the top event about when no other event occurs.
"""

import heapq
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from keelwise.core.trees.compile import CompiledTree
from keelwise.core.trees.diagram import Diagram
from keelwise.core.trees.gates import Gate, names_under

# Only a tree with negation can come near this: its diagram may hold countless sets that are not minimal.
_STEPS_PER_SET = 200_000
# Costs are whole numbers, so that equal sets tie exactly, whatever the order in which they were summed.
_COST_SCALE = 1e8
_NEVER = 1 << 61
_MOST_EVENTS_CHECKED = 12

Ranked = tuple[int, frozenset[str]]
"""A set, after its cost: minus the logarithm of its probability."""


@dataclass(frozen=True)
class CutSet:
    events: tuple[str, ...]
    probability: float | None
    """None in a tree without probabilities."""


def leading_cut_sets(
    tree: CompiledTree, probabilities: Mapping[str, float], count: int
) -> tuple[list[CutSet], bool]:
    """Up to `count` sets, likeliest first, and whether the search ran to its end."""
    best: list[list[Ranked]] = []
    finished = True
    for module in tree.modules:
        options = [
            best[source] if isinstance(source, int) else [(_cost(probabilities[source]), frozenset([source]))]
            for source in module.inputs
        ]
        search = _Search(module.diagram, [sets[0][0] if sets else _NEVER for sets in options])
        outlines = search.leading(count)
        finished &= not search.gave_up
        parts = [[sets for level, sets in enumerate(options) if outline >> level & 1] for outline in outlines]
        best.append(_filled_in(parts, count))
    found = best[-1] if best else [(0, frozenset[str]())] * tree.certain
    names = [tuple(sorted(events)) for _, events in found[:count]]
    cut_sets = [CutSet(events, math.prod((probabilities[e] for e in events), start=1.0)) for events in names]
    return cut_sets, finished


def proven_minimal(sets: Sequence[CutSet], top: str, gates: Mapping[str, Gate]) -> list[CutSet]:
    """Those of which no smaller part brings `top` about. Every part is tried, so long sets are dropped."""
    names = names_under([top], gates)

    def is_minimal(events: Sequence[str]) -> bool:
        parts = np.arange(1 << len(events))
        occurs = {name: parts >> bit & 1 for bit, name in enumerate(events)}
        for name in names:
            if gate := gates.get(name):
                count = sum((occurs[child] for child in gate.inputs if child in occurs), 0 * parts)
                needs = {"and": len(gate.inputs), "atleast": gate.at_least}.get(gate.kind, 1)
                holds = count % 2 if gate.kind == "xor" else (count >= needs) != (gate.kind == "not")
                if holds.any():
                    occurs[name] = holds
        return top in occurs and not occurs[top][:-1].any()

    return [found for found in sets if len(found.events) <= _MOST_EVENTS_CHECKED and is_minimal(found.events)]


def _cost(probability: float) -> int:
    """Above 0 even for a certain event, so that a set always comes after its subsets."""
    return 1 + round(_COST_SCALE * (-math.log(probability) if probability > 0 else 1000))


def _filled_in(outlines: Sequence[Sequence[list[Ranked]]], count: int) -> list[Ranked]:
    """The cheapest sets made by taking one of each part's own sets, over all the outlines."""
    queue = [
        (sum(part[0][0] for part in parts), number, (0,) * len(parts), 0)
        for number, parts in enumerate(outlines)
    ]
    found: list[Ranked] = []
    while queue and len(found) < count:
        cost, number, picks, first_free = heapq.heappop(queue)
        parts = outlines[number]
        found.append((cost, frozenset().union(*(part[i][1] for part, i in zip(parts, picks, strict=True)))))
        for place in range(first_free, len(parts)):
            if (pick := picks[place] + 1) < len(sets := parts[place]):
                dearer = cost + sets[pick][0] - sets[pick - 1][0]
                heapq.heappush(queue, (dearer, number, (*picks[:place], pick, *picks[place + 1 :]), place))
    return found


@dataclass(slots=True)
class _Stream:
    """One node's minimal sets so far, how many it has taken from each child, and a floor under the next.

    A set is its cost and a bit for each variable.
    """

    floor: int
    found: list[tuple[int, int]] = field(default_factory=list)
    from_low: int = 0
    from_high: int = 0

    def cost(self, position: int) -> int:
        return self.found[position][0] if position < len(self.found) else self.floor


class _Search:
    """A node's minimal sets are its low child's, and its variable joined to each of its high child's that
    holds none of those (Rauzy). Each node merges the two in order of cost, and only as far as it is asked.
    """

    def __init__(self, diagram: Diagram, costs: Sequence[int]) -> None:
        self.diagram, self.costs, self.gave_up = diagram, costs, False
        self.level_of = diagram.node_levels()
        self.cheapest = np.zeros(diagram.size, dtype=np.int64)
        self.cheapest[0] = _NEVER
        for nodes, cost in zip(diagram.levels(), costs, strict=True):
            with_it = np.minimum(self.cheapest[diagram.high[nodes]] + cost, _NEVER)
            self.cheapest[nodes] = np.minimum(self.cheapest[diagram.low[nodes]], with_it)
        self.streams = {0: _Stream(_NEVER), 1: _Stream(_NEVER, [(0, 0)])}

    def leading(self, count: int) -> list[int]:
        root = self._stream(self.diagram.size - 1)
        stack: list[tuple[int, int]] = []
        for _ in range(_STEPS_PER_SET * count):
            if not stack:
                if len(root.found) == count or root.floor == _NEVER:
                    break
                stack.append((self.diagram.size - 1, _NEVER - 1))
            if deeper := self._advance(*stack[-1]):
                stack.append(deeper)
            else:
                stack.pop()
        else:
            self.gave_up = True
        return [levels for _, levels in root.found]

    def _advance(self, node: int, limit: int) -> tuple[int, int] | None:
        """Find the node's next set, or raise its floor past `limit`, or else name a child to ask first."""
        stream, level = self._stream(node), int(self.level_of[node])
        low_node, high_node = int(self.diagram.low[node]), int(self.diagram.high[node])
        cost = self.costs[level]
        # A module of no cost occurs when no event does, and can only help, so it is taken as given.
        low, high = self._stream(low_node if cost else 0), self._stream(high_node)
        while True:
            without, joined = low.cost(stream.from_low), min(high.cost(stream.from_high) + cost, _NEVER)
            stream.floor = min(without, joined)
            if stream.floor > limit:
                return None
            if without <= joined:
                if stream.from_low == len(low.found):
                    return low_node, min(limit, joined)
                stream.found.append(low.found[stream.from_low])
                stream.from_low += 1
                return None
            if stream.from_high == len(high.found):
                return high_node, min(limit, without) - cost
            rest = high.found[stream.from_high][1]
            stream.from_high += 1
            if not any(smaller | rest == rest for _, smaller in low.found[: stream.from_low]):
                stream.found.append((joined, rest | bool(cost) << level))
                return None

    def _stream(self, node: int) -> _Stream:
        if node not in self.streams:
            self.streams[node] = _Stream(int(self.cheapest[node]))
        return self.streams[node]
