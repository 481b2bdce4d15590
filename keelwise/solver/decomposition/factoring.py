"""Rewrites quantities to expose their block structure: common subexpressions and common factors."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import reduce
from itertools import compress

import numpy as np

from keelwise.core.deadline import check_deadline
from keelwise.core.quantities import (
    Bands,
    Constant,
    Curve,
    Maximum,
    Product,
    Quantity,
    Sum,
    Table,
    Tree,
    product,
    total,
    tree,
)
from keelwise.core.trees.diagram import Diagram
from keelwise.core.trees.gates import inputs_first
from keelwise.solver.reuse import reused

# Larger or wider diagrams are not expanded: each node across the width is one more criterion for dominance.
_MOST_NODES, _MOST_WIDTH = 600, 4


def _diagram(high: list[int], low: list[int], trends: tuple[int, ...]) -> Diagram:
    return Diagram(np.array([0, 1, *high]), np.array([0, 1, *low]), np.arange(len(high) + 1) + 2, trends)


_EITHER = _diagram([1, 1], [0, 2], (1, 1))
# One node of a diagram, from its low child, its high child and its event; by the event's trend.
_NODES = {trend: _diagram([1, 1, 3], [0, 0, 2], (1, 1, trend)) for trend in (-1, 0, 1)}


class Factoring:
    """Hash-consing: quantities that are built alike become one object, so identity shows what is shared."""

    def __init__(self) -> None:
        self._factored: dict[Quantity, Quantity] = {}
        self._chained: dict[Quantity, Quantity] = {}
        self._by_content: dict[object, Quantity] = {}
        self._numbers: dict[Quantity, int] = {}
        self.supports: dict[Quantity, frozenset[str]] = {}
        """The variables that each quantity made here depends on."""

    def factored(self, root: Quantity) -> Quantity:
        """With small diagrams expanded, and a hazard's outcomes as its top event times their harm."""
        return self._rewritten(root, self._factored, self._factor)

    def chained(self, root: Quantity) -> Quantity:
        """With sums and products taken two parts at a time, so that dominance can prune after each."""
        return self._rewritten(self.unique(root), self._chained, self._chain)

    def unique(self, root: Quantity) -> Quantity:
        """The one object for quantities with this content."""
        known: dict[Quantity, Quantity] = {}
        for node in inputs_first([root], lambda node: () if node in self._numbers else node.parts):
            check_deadline()
            if node in self._numbers:
                known[node] = node
                continue
            parts = tuple(known[part] for part in node.parts)
            numbers = [self._numbers[part] for part in parts]
            commutes = isinstance(node, Sum | Product)
            key = type(node), _own_content(node), tuple(sorted(numbers) if commutes else numbers)
            if key not in self._by_content:
                made = self._by_content[key] = replace(node, parts=parts) if parts else node  # type: ignore[type-var]
                own = frozenset([node.decision] if isinstance(node, Table) else [])
                self.supports[made] = own.union(*(self.supports[part] for part in parts))
                self._numbers[made] = len(self._numbers)
            known[node] = self._by_content[key]
        return known[root]

    def _rewritten(
        self,
        root: Quantity,
        done: dict[Quantity, Quantity],
        change: Callable[[Quantity, list[Quantity]], Quantity],
    ) -> Quantity:
        for node in inputs_first([root], lambda node: () if node in done else node.parts):
            if node not in done:
                done[node] = self.unique(change(node, [done[part] for part in node.parts]))
        return done[root]

    def _factor(self, node: Quantity, parts: list[Quantity]) -> Quantity:
        if isinstance(node, Tree) and node.diagram.size <= _MOST_NODES:
            return self._tree(node.diagram, parts)
        rebuilt = self.unique(node.rebuilt(parts))
        return self._with_common_factors(rebuilt) if isinstance(rebuilt, Sum) else rebuilt

    def _tree(self, diagram: Diagram, events: list[Quantity]) -> Quantity:
        if diagram.is_disjunction:
            fixed = [event for event in events if isinstance(event, Constant)]
            varying = self._in_joining_order([event for event in events if not isinstance(event, Constant)])
            return reduce(_either, [*sorted(fixed, key=lambda event: event.value), *varying])
        needed, width = _needed_and_width(diagram)
        factors = list(compress(events, needed))
        events = [Constant(1.0) if taken else event for event, taken in zip(events, needed, strict=True)]
        if width > _MOST_WIDTH:
            return product([*factors, tree(diagram, events)])
        values: list[Quantity] = [Constant(0.0), Constant(1.0)]
        for nodes, event, trend in zip(diagram.levels(), events, diagram.trends, strict=True):
            for high, low in zip(diagram.high[nodes].tolist(), diagram.low[nodes].tolist(), strict=True):
                values.append(_node(event, values[high], values[low], trend))
        return product([*factors, values[-1]])

    def _with_common_factors(self, whole: Sum) -> Quantity:
        """Terms with the same largest factor become one: what they share, times the sum of the rest."""
        alike: defaultdict[Quantity, list[tuple[Quantity, ...]]] = defaultdict(list)
        for term in whole.parts:
            factors = term.parts if isinstance(term, Product) else (term,)
            largest = max(factors, key=lambda factor: (len(self.supports[factor]), self._numbers[factor]))
            alike[largest if largest.parts else term].append(factors)
        terms: list[Quantity] = []
        for group in alike.values():
            common = reduce(Counter.__and__, map(Counter, group))
            rest = total(product((Counter(factors) - common).elements()) for factors in group)
            terms.append(product([*common.elements(), rest]))
        return total(terms) if len(terms) < len(whole.parts) else whole

    def _chain(self, node: Quantity, parts: list[Quantity]) -> Quantity:
        if isinstance(node, Sum | Product | Maximum) and len(parts) > 2:
            return reduce(lambda first, second: type(node)((first, second)), self._in_joining_order(parts))
        return replace(node, parts=tuple(parts)) if parts else node  # type: ignore[type-var]

    def _in_joining_order(self, parts: list[Quantity]) -> list[Quantity]:
        """Parts with variables in common come together, so that those variables are eliminated early."""
        supports = self.supports
        left = sorted(parts, key=lambda p: (len(supports[p]), sorted(supports[p]), self._numbers[p]))
        uses = Counter(name for part in parts for name in supports[part])
        if len(left) <= 2 or max(uses.values(), default=0) < 2:
            return left
        ordered: list[Quantity] = []
        met: set[str] = set()
        while left:
            check_deadline()
            ordered.append(max(left, key=lambda p: math.fsum(1 / uses[name] for name in supports[p] & met)))
            left.remove(ordered[-1])
            met |= supports[ordered[-1]]
        return ordered


@reused(1)
def shared_factoring() -> Factoring:
    return Factoring()


def _own_content(node: Quantity) -> Hashable:
    match node:
        case Constant():
            return node.value
        case Table():
            return node.decision, node.values.tobytes()
        case Bands():
            return node.edges.tobytes(), node.values.tobytes()
        case Curve():
            return node.shape
        case Tree(diagram=diagram):
            return diagram.high.tobytes(), diagram.low.tobytes(), diagram.starts.tobytes(), diagram.trends
    return None


def _needed_and_width(diagram: Diagram) -> tuple[list[bool], int]:
    """Whether the top event needs each variable to occur, and the diagram's greatest width."""
    count, level = len(diagram.trends), diagram.node_levels()
    highest_parent = np.zeros(diagram.size, np.intp)
    for children in (diagram.high, diagram.low):
        np.maximum.at(highest_parent, children[2:], level[2:])
    levels = np.arange(count)[:, None]
    crossing = (level <= levels) & (highest_parent > levels)
    skipped = (crossing & (level < levels))[:, 1:].any(axis=1)
    has_other_way = np.bincount(level[2:], diagram.low[2:] != 0, count) > 0
    return (~skipped & ~has_other_way).tolist(), int(crossing[:, 2:].sum(axis=1).max())


def _either(first: Quantity, second: Quantity) -> Quantity:
    return tree(_EITHER, [first, second])


def _node(event: Quantity, high: Quantity, low: Quantity, trend: int) -> Quantity:
    if _is(event, 1) or _is(event, 0):
        return high if _is(event, 1) else low
    if _is(low, 0):
        return event * high
    return _either(low, event) if _is(high, 1) else tree(_NODES[trend], [low, high, event])


def _is(node: Quantity, value: float) -> bool:
    return isinstance(node, Constant) and node.value == value
