"""Bounds on a module from those of each gate's inputs. They need no diagram, but can be wide."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from keelwise.core.ranges import Range
from keelwise.core.trees.node_budget import ModuleLogic

ROUNDING = 1e-10
"""Far more than sums and products of positive numbers lose."""
# Past this many variables, some share a bit. That hides some independence, and never invents any.
_BITS = 8192


class _Known(NamedTuple):
    lower: float
    upper: float
    variables: int
    """A bit for each variable under the node."""
    negates: bool


def gate_by_gate(module: ModuleLogic, ranges: Mapping[int, Range]) -> Range:
    """`ranges` holds the module's variables."""
    found: dict[int, _Known] = {}
    for node, children in module.inputs.items():
        if not children:
            found[node] = _Known(*ranges[node], 1 << len(found) % _BITS, negates=False)
        elif node in module.logic.negations:
            event = found[children[0]]
            found[node] = _Known(1 - event.upper, 1 - event.lower, event.variables, negates=True)
        else:
            found[node] = _of_gate(module.logic.needs[node], [found[child] for child in children])
    return found[module.root][:2]


def _of_gate(needs: int, inputs: list[_Known]) -> _Known:
    lows, highs = sorted(one.lower for one in inputs), sorted(one.upper for one in inputs)
    # Fréchet: of any inputs but `needs - 1` one must occur, and it is enough that the `needs` likeliest do.
    upper = min(math.fsum(highs[: len(highs) - needs + 1]), 1.0)
    lower = max(math.fsum([*lows[-needs:], 1 - needs]) - ROUNDING * (needs - 1), 0.0)
    # Harris: without negation, inputs occur together at least as often as if they were independent.
    negates = any(one.negates for one in inputs)
    if not negates:
        lower = max(lower, math.prod(lows[-needs:]))
        upper = min(upper, _any_of(highs[: len(highs) - needs + 1]))
    if needs == 1:
        lower = _any_of(one.lower for one in _independent(sorted(inputs, key=lambda one: -one.lower)))
    elif needs == len(inputs):
        apart = _independent(sorted(inputs, key=lambda one: one.upper))
        upper = math.prod(one.upper for one in apart)
        lower = math.prod(lows) if len(apart) == needs else lower
    variables = 0
    for one in inputs:
        variables |= one.variables
    return _Known(lower, upper, variables, negates)


def _independent(inputs: list[_Known]) -> list[_Known]:
    """Each input that shares no variable with those taken before it."""
    taken, variables = [], 0
    for one in inputs:
        if not variables & one.variables:
            taken.append(one)
            variables |= one.variables
    return taken


def _any_of(chances: Iterable[float]) -> float:
    """If they are independent."""
    total = 0.0
    for chance in chances:
        total += chance * (1 - total)
    return total
