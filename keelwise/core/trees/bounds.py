"""Proven bounds on the probability of a top event that is too large to solve exactly.

Negation stands on events alone, so a smaller input never makes a gate larger. Gates built from lower bounds
on their inputs are therefore lower bounds themselves, and likewise above.
"""

import heapq
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from keelwise.core.arrays import Ints
from keelwise.core.ranges import Range
from keelwise.core.trees.compile import CompiledTree, assembled, diagram_of
from keelwise.core.trees.gate_bounds import ROUNDING, gate_by_gate
from keelwise.core.trees.gates import Gate
from keelwise.core.trees.node_budget import Attempt, ModuleLogic, at_least
from keelwise.core.trees.simplification import FALSE, TRUE, simplified
from keelwise.core.trees.truncation import AND, UPPER, TruncatingBuilder
from keelwise.core.trees.variable_orders import variable_orders
from keelwise.progress import Step, report_progress

# The cut-off falls until the bounds are this close, or until so many pairs of nodes have been opened.
_WANTED_GAP, _BUDGET = 0.045, 60_000_000
_FIRST_CUT_OFF, _LEAST_CUT_OFF = 1e-2, 1e-30
_NEVER_ROWS = np.array([[0, FALSE, FALSE]])


@dataclass(frozen=True)
class Bounds:
    lower: float
    upper: float
    below: CompiledTree
    """Whenever this occurs, the top event does."""


def bounded(top: str, gates: Mapping[str, Gate], probabilities: Mapping[str, float]) -> Bounds:
    logic = simplified(top, gates)
    ranges: dict[int, Range] = {node: (probabilities[name],) * 2 for node, name in logic.events.items()}

    def solve(module: ModuleLogic) -> Attempt:
        settled = module.inputs.keys() & module.constants.keys()
        ranges.update({node: (float(module.constants[node]),) * 2 for node in settled})
        attempt = module.smallest_diagram(quick=True)
        if attempt.result is None:
            attempt, ranges[module.root] = _narrowed(module, ranges)
        else:
            ranges[module.root] = _chance(attempt, ranges, 0), _chance(attempt, ranges, 1)
        return attempt

    below = assembled(logic, solve)
    if not below.modules:
        return Bounds(float(below.certain), float(below.certain), below)
    lower, upper = ranges[logic.root]
    return Bounds(lower * (1 - ROUNDING), min(upper * (1 + ROUNDING), 1.0), below)


def _chance(attempt: Attempt, ranges: Mapping[int, Range], side: int) -> float:
    """With inner modules at one end of their ranges, as each can only bring the outer one about."""
    if not isinstance(attempt.result, np.ndarray):
        return float(bool(attempt.result))
    diagram, variables = diagram_of(attempt.result, attempt.order, {})
    return float(diagram.node_values(np.array([ranges[variable][side] for variable in variables]))[-1])


def _narrowed(module: ModuleLogic, ranges: Mapping[int, Range]) -> tuple[Attempt, Range]:
    """A diagram below the module, and the closest bounds that the budget allows."""
    lower, upper = gate_by_gate(module, ranges)
    variables = (node for node, parts in module.inputs.items() if not parts and node not in module.constants)
    below = Attempt((next(variables),), result=_NEVER_ROWS)
    if module.too_many_parts:
        return below, (lower, upper)
    order = tuple(node for node in next(variable_orders(module.inputs)) if node not in module.constants)
    joins, cut_off, work = _Joins(module), _FIRST_CUT_OFF, 0
    while work < _BUDGET and cut_off >= _LEAST_CUT_OFF:
        report_progress(Step.BOUNDING, lower=lower, upper=upper)
        builder = TruncatingBuilder([sum(ranges[variable]) / 2 for variable in order], cut_off, _BUDGET)
        try:
            roots = joins.built(builder, order)
        except MemoryError:
            break
        below, above = (Attempt(order, result=_rows(builder, root)) for root in roots)
        lower, upper = max(lower, _chance(below, ranges, 0)), min(upper, _chance(above, ranges, 1))
        if roots[0] == roots[1] or upper <= lower * (1 + _WANTED_GAP):
            break
        # The gap goes roughly with the square root of the cut-off.
        cut_off *= min(max((0.75 * _WANTED_GAP * lower / (upper - lower)) ** 2, 0.005), 0.25)
        work += builder.work
    return below, (lower, upper)


def _rows(builder: TruncatingBuilder, root: int) -> Ints:
    """Never a constant, which outer modules would take for the truth."""
    return builder.rows(root) if root > TRUE else np.array([[0, root, root]])


class _Joins:
    """A module as joins of two terms each, in layers that need only earlier ones. A term is a number."""

    def __init__(self, module: ModuleLogic) -> None:
        self._depths = [0, 0]
        self._layers: defaultdict[int, list[tuple[int, int, int, int]]] = defaultdict(list)
        self._leaves: dict[int, tuple[int, bool]] = {}
        terms: dict[int, int] = {}
        for node, children in module.inputs.items():
            if node in module.constants:
                terms[node] = self.constant(module.constants[node])
            elif not children or node in module.logic.negations:
                terms[node] = self._term(0)
                self._leaves[terms[node]] = (children[0], False) if children else (node, True)
            else:
                terms[node] = self._gate(module.logic.needs[node], [terms[child] for child in children])
        self._root = terms[module.root]

    def built(self, builder: TruncatingBuilder, order: Sequence[int]) -> list[int]:
        """The roots of the diagrams below and above the module."""
        levels = {variable: level for level, variable in enumerate(order)}
        nodes = np.zeros((2, len(self._depths)), dtype=np.int64)
        nodes[:, TRUE] = TRUE
        for term, (variable, occurs) in self._leaves.items():
            nodes[:, term] = builder.variable(levels[variable], occurs)
        for depth in sorted(self._layers):
            terms, kinds, firsts, seconds = np.array(self._layers[depth]).T
            both_sides = np.concatenate([kinds, kinds | UPPER])
            results = builder.joined(both_sides, nodes[:, firsts].ravel(), nodes[:, seconds].ravel())
            nodes[:, terms] = results.reshape(2, -1)
        return [int(root) for root in nodes[:, self._root]]

    def constant(self, value: bool) -> int:
        return int(value)

    def joined(self, first: int, second: int, both: bool) -> int:
        first, second = sorted((first, second))
        if first <= TRUE:
            return second if first == both else first
        term = self._term(1 + max(self._depths[first], self._depths[second]))
        self._layers[self._depths[term]].append((term, AND if both else 0, first, second))
        return term

    def _gate(self, needs: int, terms: list[int]) -> int:
        """The shallowest terms are joined first, which keeps the layers few."""
        queue = sorted((self._depths[term], term) for term in terms)
        if 1 < needs < len(terms):
            return at_least(needs, [term for _, term in queue], self)
        while len(queue) > 1:
            term = self.joined(heapq.heappop(queue)[1], heapq.heappop(queue)[1], both=needs > 1)
            heapq.heappush(queue, (self._depths[term], term))
        return queue[0][1]

    def _term(self, depth: int) -> int:
        self._depths.append(depth)
        return len(self._depths) - 1
