"""Underestimators of large decision diagrams. A cut that is valid for one is valid for the whole diagram."""

import numpy as np

from keelwise.core.arrays import Floats
from keelwise.core.evaluation import rewrite
from keelwise.core.quantities import Quantity, Tree
from keelwise.core.ranges import ranges
from keelwise.core.trees.diagram import Diagram
from keelwise.solver.reuse import reused

SIZES = (2_000, 4_000, 8_000, 16_000, 32_000, 64_000)
# The share of a tree's probability that a pruned diagram may leave out, unless it is of the largest size.
LOSS = 1e-4


@reused(256)
def pruned(root: Quantity) -> Quantity:
    """`root` with the least likely paths of its large trees left out, if that can only lower it."""
    found = ranges([root])
    trees = [node for node in found if isinstance(node, Tree)]
    large = {node.diagram: node for node in trees if node.diagram.size > 2 * SIZES[0]}
    rising = all(low >= 0 for low, _ in found.values()) and all(
        trend > 0
        for node in trees
        for part, trend in zip(node.parts, node.diagram.trends, strict=True)
        if part.parts
    )
    if not large or not rising:
        return root
    small = {
        whole: _pruned_diagram(whole, np.mean([found[p] for p in node.parts], axis=1))
        for whole, node in large.items()
    }

    def change(node: Quantity) -> Quantity:
        if isinstance(node, Tree) and node.diagram in small:
            return Tree(node.parts, small[node.diagram])
        return node

    return rewrite([root], change)[0]


def _pruned_diagram(diagram: Diagram, events: Floats) -> Diagram:
    """The diagram with the nodes that carry least of its probability taken as false."""
    values = diagram.node_values(events)
    reach = np.zeros(diagram.size)
    reach[-1] = 1.0
    for nodes, p in reversed(list(zip(diagram.levels(), events, strict=True))):
        np.add.at(reach, diagram.high[nodes], reach[nodes] * p)
        np.add.at(reach, diagram.low[nodes], reach[nodes] * (1 - p))
    ranked = np.argsort(-reach * values, kind="stable")
    for size in SIZES:
        if 2 * size > diagram.size:
            return diagram
        kept = np.union1d(ranked[:size], [0, 1, diagram.size - 1])
        number = np.zeros(diagram.size, np.intp)
        number[kept] = np.arange(len(kept))
        starts = np.searchsorted(kept, diagram.starts)
        smaller = Diagram(number[diagram.high[kept]], number[diagram.low[kept]], starts, (0,) * len(events))
        if smaller.node_values(events)[-1] >= (1 - LOSS) * values[-1]:
            break
    return smaller
