"""When two values of a quantity count as equal, and when a value meets a limit."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import starmap
from statistics import median_low
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from keelwise.core.arrays import Floats
from keelwise.core.evaluation import with_inputs
from keelwise.core.quantities import Constant, Product, Quantity, Sum, Table
from keelwise.core.ranges import ranges

TOLERANCE = 1e-9
# A few roundings of the largest term.
_ROUNDING = 4e-15
# A term more than this many times as wide as the usual one counts as only so wide.
_WIDEST = 100


@dataclass(frozen=True)
class Tolerance:
    """`spread` is how far ordinary choices move a quantity. `cancelling` is the size of terms that cancel."""

    spread: float = math.inf
    cancelling: float = 0.0
    usual_step: float = math.inf
    """How far a middling decision moves it."""

    def share(self, value: ArrayLike, share: float) -> Floats:
        """That share of a value, leaving out any large fixed part, which no choice could change."""
        size = np.abs(value)
        return np.asarray(share * np.minimum(size, self.spread) + _ROUNDING * (size + self.cancelling))

    def at(self, value: ArrayLike) -> Floats:
        return self.share(value, TOLERANCE)

    def above(self, value: float) -> float:
        """The greatest number that still counts as equal to `value`."""
        return value + float(self.at(value))


class Terms(NamedTuple):
    """A quantity as a constant, plus a table for each decision, plus multiples of nonlinear pieces."""

    constant: float
    tables: dict[str, Floats]
    pieces: list[tuple[float, Quantity]]


def terms_of(root: Quantity) -> Terms:
    constant = 0.0
    tables: dict[str, Floats] = {}
    pieces: list[tuple[float, Quantity]] = []
    pending = [(1.0, root)]
    while pending:
        scale, node = pending.pop()
        match node:
            case Constant():
                constant += scale * node.value
            case Table():
                tables[node.decision] = tables.get(node.decision, 0.0) + scale * node.values
            case Sum():
                pending += [(scale, part) for part in node.parts]
            case Product(parts=(Constant(value=factor), other)):
                pending.append((scale * factor, other))
            case _:
                pieces.append((scale, node))
    return Terms(constant, tables, pieces)


@lru_cache(maxsize=32)
def tolerance_of(quantity: Quantity) -> Tolerance:
    """With uncertain inputs at their means."""
    constant, tables, pieces = terms_of(with_inputs([quantity], {})[0])
    widths = [float(np.ptp(values)) for values in tables.values()]
    usual = median_low([width for width in widths if width] or [math.inf])
    ends = [(constant, constant), *((values.min(), values.max()) for values in tables.values())]
    if not tables and not constant and not any(starmap(_has_negative_factor, pieces)):
        return Tolerance()  # a sum of risks, whose ranges would be slow to find
    found = ranges(piece for _, piece in pieces)
    reaches = [sorted(scale * end for end in found[piece]) for scale, piece in pieces]
    lows, highs = np.array([*ends, *reaches]).T
    spread = sum(min(width, _WIDEST * usual) for width in widths) + sum(
        max(-low, high) for low, high in reaches
    )
    return Tolerance(spread, float(min(-lows.clip(max=0).sum(), highs.clip(min=0).sum())), usual)


def _has_negative_factor(scale: float, piece: Quantity) -> bool:
    """As a combination that saves money or weight has, and a risk has not."""
    factors = piece.parts if isinstance(piece, Product) else ()
    stated = [factor for factor in factors if isinstance(factor, Constant | Table)]
    return scale < 0 or any(low < 0 for low, _ in ranges(stated).values())
