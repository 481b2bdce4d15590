"""The FN curve: how often accidents kill N people or more."""

import math
from collections.abc import Sequence

from keelwise.core.evaluation import evaluate
from keelwise.core.problem import Design
from keelwise.core.tolerance import TOLERANCE
from keelwise.ship.case import Case

Point = tuple[float, float]


def fn_points(case: Case, design: Design) -> list[Point]:
    """The curve's corners by rising N: each death toll, and the yearly frequency of it or worse."""
    return [(toll, frequency) for toll, frequency in fn_curves(case, [design])]


def fn_curves(case: Case, designs: Sequence[Design]) -> list[list[float]]:
    """A row for each death toll of any of the designs: the toll, then each one's frequency of it or worse."""
    curves = [_fatal_ends(case, design) for design in designs]
    tolls = sorted({float(f"{toll:.12g}") for ends in curves for toll, _ in ends})
    return [[toll, *(_at_least(ends, toll) for ends in curves)] for toll in tolls]


def _fatal_ends(case: Case, design: Design) -> list[Point]:
    tolls = evaluate([end.harms["fatalities"] for end in case.consequences], design)
    frequencies = evaluate([end.frequency for end in case.consequences], design)
    ends = zip(map(float, tolls), map(float, frequencies), strict=True)
    return [(max(n, 1.0), f * min(n, 1.0)) for n, f in ends if n > 0 and f > 0]


def _at_least(ends: list[Point], least: float) -> float:
    return math.fsum(frequency for toll, frequency in ends if toll >= least * (1 - TOLERANCE))
