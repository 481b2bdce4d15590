"""What the solver gives back."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum

from keelwise.core.arrays import Ints
from keelwise.core.problem import Design, Limit, Rule
from keelwise.core.tolerance import Tolerance


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class Method(StrEnum):
    """The usual name of each method that can close a proof."""

    INTERVALS = "interval arithmetic"
    ENUMERATION = "enumeration"
    CHEAPEST_FIRST = "enumeration in order of cost"
    CONVEX = "nonlinear branch and bound"
    LAGRANGIAN = "Lagrangian relaxation"
    OUTER_APPROXIMATION = "outer approximation"
    BRANCHING = "branch and bound"


@dataclass(frozen=True)
class Solution:
    """`bound` is the dual bound: no feasible design beats it. `solves` counts the calls of HiGHS.

    `method` closed the proof, and is None without one.
    """

    status: Status
    design: Design | None = None
    bound: float | None = None
    gap: float | None = None
    solves: int = 0
    interrupted: bool = False
    method: Method | None = None

    @property
    def proven(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.INFEASIBLE)


@dataclass(frozen=True)
class Reach:
    """The best value of one limit's metric under all the other limits, pins and rules."""

    limit: Limit
    value: float
    design: Design
    proven: bool


@dataclass(frozen=True)
class Conflict:
    """An infeasible subset of the limits, pins and rules, which is irreducible (an IIS) if `minimal`.

    `held_back` names decisions with held-back options, if opening those makes the problem feasible.
    """

    limits: tuple[Limit, ...]
    pins: Design
    rules: tuple[Rule, ...]
    held_back: tuple[str, ...]
    reaches: tuple[Reach, ...]
    minimal: bool


@dataclass(frozen=True)
class Frontier:
    """Designs from the cheapest to the safest. `complete`: the front has no other point.

    `proven`: every point is on the front and none that was asked for is missing.
    """

    designs: tuple[Design, ...]
    complete: bool
    proven: bool
    interrupted: bool = False


@dataclass(frozen=True)
class Found:
    """A search's incumbent and dual bound on the first goal. An infinite `bound` proves infeasibility.

    `untied`: ties are already broken, so the later goals cannot prefer another point.
    `tied_options`: a point that could win a tie takes only these options of the variables named.
    `method` gave the bound.
    """

    point: Ints | None = None
    value: float = math.inf
    bound: float = math.inf
    untied: bool = False
    solves: int = 0
    tied_options: Mapping[str, Ints] | None = None
    method: Method | None = None

    @property
    def gap(self) -> float:
        if self.bound >= self.value:
            return 0.0
        size = max(abs(self.value), abs(self.bound))
        return math.inf if size == math.inf else (self.value - self.bound) / size

    def within(self, gap: float, tolerance: Tolerance) -> bool:
        """Whether the relative gap is at most `gap`, also when a large constant in the goal is left out."""
        if self.gap in (0, math.inf):
            return bool(self.gap == 0)
        size = max(abs(self.value), abs(self.bound))
        return bool(self.gap <= gap and self.value - self.bound <= tolerance.share(size, gap))

    def joined(self, other: "Found") -> "Found":
        """The better incumbent and the better bound of two searches of the same space."""
        best = self if self.value < other.value or other.point is None else other
        bound = min(max(self.bound, other.bound), best.value)
        method = self.method if self.bound > other.bound else other.method
        return replace(best, bound=bound, solves=max(self.solves, other.solves), method=method)
