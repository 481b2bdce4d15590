"""How much the top event's probability owes to each event."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from keelwise.core.arrays import Floats, Ints
from keelwise.core.trees.compile import CompiledTree
from keelwise.core.trees.diagram import Diagram

# A difference below this share of its terms has lost too many digits, and is worked out without subtracting.
_CANCELLED = 1e-8
_MOST_PAIRS = 5_000_000


@dataclass(frozen=True)
class Importance:
    """The top event's probability: as it is, if the event is certain, and if it is impossible.

    A ratio is None where it would divide by zero.
    """

    top: float
    if_certain: float
    if_impossible: float
    birnbaum: float
    probability: float
    """Of the event itself."""

    @property
    def fussell_vesely(self) -> float | None:
        return self.probability * self.birnbaum / self.top if self.top else None

    @property
    def achievement_worth(self) -> float | None:
        return _ratio(self.if_certain, self.top)

    @property
    def reduction_worth(self) -> float | None:
        return _ratio(self.top, self.if_impossible)


def importances(
    tree: CompiledTree, probabilities: Mapping[str, float]
) -> tuple[float, dict[str, Importance]]:
    """The top event's probability, and the importance of each event that it depends on."""
    chances: list[float] = []
    complements: list[float] = []
    conditionals = []
    for module in tree.modules:
        inputs = np.array([chances[i] if isinstance(i, int) else probabilities[i] for i in module.inputs])
        values = module.diagram.node_values(inputs)
        chances.append(float(values[-1]))
        nots = np.array(
            [complements[i] if isinstance(i, int) else 1 - probabilities[i] for i in module.inputs]
        )
        measures_of_inputs, complement = _conditionals(module.diagram, inputs, nots, values)
        conditionals.append(measures_of_inputs)
        complements.append(complement)
    top = chances[-1] if chances else float(tree.certain)
    outer = {len(chances) - 1: (1.0, 0.0, 1.0)}
    found = {}
    for number, module in reversed(list(enumerate(tree.modules))):
        _, without, slope = outer[number]
        for source, (certain, impossible, own_slope) in zip(module.inputs, conditionals[number], strict=True):
            # The top event is linear in each module and rises with it, so these sums lose no digits.
            measures = without + slope * certain, without + slope * impossible, slope * own_slope
            if isinstance(source, int):
                outer[source] = measures
            else:
                found[source] = Importance(top, *measures, probabilities[source])
    return top, found


def _conditionals(
    diagram: Diagram, inputs: Floats, nots: Floats, values: Floats
) -> tuple[list[tuple[float, float, float]], float]:
    """For each variable: the root's probability if it occurs and if it does not, and the difference.

    Then the chance that the root does not occur. `nots` holds that for the variables, with all its digits.
    """
    level_of = diagram.node_levels() + 1
    reach = np.zeros(diagram.size)
    reach[-1] = 1.0
    arriving = np.zeros(len(inputs) + 1)  # the root's probability, by the level that its paths come to next
    found, cancelled = [], []
    for level, nodes in reversed(list(enumerate(diagram.levels(), 1))):
        here, high, low, p = reach[nodes], diagram.high[nodes], diagram.low[nodes], inputs[level - 1]
        passing, yes, no = float(arriving[:level].sum()), values[high], values[low]
        certain, impossible, slope = (float((here * after).sum()) for after in (yes, no, yes - no))
        found.append((passing + certain, passing + impossible, slope))
        if abs(slope) < _CANCELLED * certain:
            cancelled.append(level)
        for children, flow, after in ((high, here * p, yes), (low, here * nots[level - 1], no)):
            np.add.at(reach, children, flow)
            np.add.at(arriving, level_of[children], flow * after)
    found.reverse()
    for level in cancelled:
        nodes = slice(*diagram.starts[level - 1 : level + 1])
        pairs = diagram.high[nodes], diagram.low[nodes], reach[nodes]
        slope = _difference(diagram, level_of, (inputs, nots), values, pairs, _MOST_PAIRS // len(cancelled))
        certain, impossible, _ = found[level - 1]
        found[level - 1] = certain, impossible, slope
    return found, float(reach[0])


def _difference(
    diagram: Diagram,
    level_of: Ints,
    chances: tuple[Floats, Floats],
    values: Floats,
    pairs: tuple[Ints, Ints, Floats],
    budget: int,
) -> float:
    """The weighted sum of the first nodes' probabilities less the second's.

    Two nodes that nearly agree are followed down together, so that the paths they share drop out exactly.
    """
    firsts, seconds, weights = pairs
    total = 0.0
    while len(weights):
        budget -= len(weights)
        gaps = values[firsts] - values[seconds]
        close = (abs(gaps) < _CANCELLED * values[firsts]) & (budget > 0)
        total += float(weights[~close] @ gaps[~close])
        close &= (firsts != seconds) & (weights > 0)
        keys, pair_of = np.unique(firsts[close] * diagram.size + seconds[close], return_inverse=True)
        nodes, merged = np.divmod(keys, diagram.size), np.bincount(pair_of, weights[close])
        levels = np.maximum(*(level_of[side] for side in nodes))
        firsts, seconds = (
            np.concatenate(
                [np.where(level_of[side] == levels, to[side], side) for to in (diagram.high, diagram.low)]
            )
            for side in nodes
        )
        weights = np.concatenate([merged * chance[levels - 1] for chance in chances])
    return total


def _ratio(above: float, below: float) -> float | None:
    return above / below if below and above / below < np.inf else None
