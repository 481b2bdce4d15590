"""A linear underestimator for a piece that is a factor times the union of many independent scenarios.

Cuts on one scenario are far tighter than cuts on them all. If their probabilities add up to S, that any
occurs has a probability of at least 1 - exp(-S), and so at least the chord of that curve over the range of S.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from keelwise.core.arrays import Floats
from keelwise.core.evaluation import decisions_in
from keelwise.core.quantities import Product, Quantity, Tree, product, total
from keelwise.core.ranges import Range, ranges

# With fewer variables, cuts on the whole piece are as good.
FEWEST_VARIABLES = 24


@dataclass
class Union:
    """`whole` numbers the piece. `parts` number its factor, and then the factor times each scenario."""

    whole: int
    parts: range
    factor: Quantity
    sum: Quantity
    least: float = 0.0
    most: float = math.inf
    """The range of the sum of the scenarios' pieces, over the points under the cutoff."""

    def weights(self, found: Mapping[Quantity, Range]) -> Floats:
        """The piece is at least the sum of its parts with these weights: the chord's intercept and slope."""
        (low, high), (least_factor, most_factor) = found[self.sum], found[self.factor]
        if least_factor > 0:
            low, high = max(low, self.least / most_factor), min(high, self.most / least_factor)
        high = max(high, low * (1 + 1e-3), 1e-300)
        slope = math.exp(-low) * -math.expm1(low - high) / (high - low)
        start = max(-math.expm1(-low) - slope * low, 0.0)
        return np.multiply([start, *[slope] * (len(self.parts) - 1)], 1 - 1e-11)


def with_unions(pieces: Sequence[Quantity]) -> tuple[list[Quantity], list[Union]]:
    """The pieces followed by the parts of those that are unions, and the unions."""
    every, unions = list(pieces), []
    for number, piece in enumerate(pieces):
        factors = list(piece.parts) if isinstance(piece, Product) else [piece]
        scenarios = _scenarios(widest := max(factors, key=lambda factor: len(decisions_in([factor]))))
        if len(scenarios) < 3 or len(decisions_in([widest])) < FEWEST_VARIABLES:
            continue
        factors.remove(widest)
        factor = product(factors)
        if ranges([factor])[factor][0] >= 0:
            parts = range(len(every), len(every) + len(scenarios) + 1)
            unions.append(Union(number, parts, factor, total(scenarios)))
            every += [factor, *(factor * scenario for scenario in scenarios)]
    return every, unions


def _scenarios(node: Quantity) -> list[Quantity]:
    """The independent events whose union has the probability `node`."""
    found, pending = [], [node]
    while pending:
        node = pending.pop()
        if isinstance(node, Tree) and node.diagram.is_disjunction:
            pending += node.parts
        else:
            found.append(node)
    return found
