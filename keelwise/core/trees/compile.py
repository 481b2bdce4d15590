"""From gates to a quantity: the exact probability of a top event."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

import numpy as np

from keelwise.core.arrays import Ints
from keelwise.core.quantities import Constant, Quantity, tree
from keelwise.core.trees.diagram import Diagram
from keelwise.core.trees.gates import Gate, constant_gates, inputs_first
from keelwise.core.trees.modules import find_modules
from keelwise.core.trees.node_budget import MAX_MODULE_PARTS, MAX_NODES, Attempt, ModuleLogic
from keelwise.core.trees.simplification import FALSE, TRUE, Logic, simplified
from keelwise.core.trees.variable_orders import Inputs
from keelwise.errors import InputError, tree_too_large

_refusing: ContextVar[bool] = ContextVar("refusing", default=True)


class TreeTooLargeError(InputError):
    """A diagram passes its limit."""


@dataclass(frozen=True)
class Module:
    """Each variable of the diagram is an event, by its name, or an earlier module, by its number."""

    diagram: Diagram
    inputs: tuple[str | int, ...]


@dataclass(frozen=True)
class CompiledTree:
    """The last module is the top event. Without modules, it is either `certain` or impossible."""

    modules: tuple[Module, ...]
    certain: bool = False

    @property
    def negates(self) -> bool:
        return any(trend != 1 for module in self.modules for trend in module.diagram.trends)


def top_probability(top: str, gates: Mapping[str, Gate], events: Mapping[str, Quantity]) -> Quantity:
    """The probability of the gate or event `top`. Every name must be defined and no gate may loop."""
    plain = {name: event.value for name, event in events.items() if isinstance(event, Constant)}
    constants = constant_gates(plain)
    try:
        whole = compiled(top, {**gates, **constants} if constants else gates)
    except TreeTooLargeError:
        if _refusing.get():
            raise
        return Constant(math.nan)
    chances: list[Quantity] = []
    for module in whole.modules:
        parts = [chances[source] if isinstance(source, int) else events[source] for source in module.inputs]
        chances.append(tree(module.diagram, parts))
    return chances[-1] if chances else Constant(float(whole.certain))


@contextmanager
def large_trees_unsolved() -> Iterator[None]:
    """In the block, `top_probability` is NaN where it would refuse, and so is all that depends on it."""
    token = _refusing.set(False)
    try:
        yield
    finally:
        _refusing.reset(token)


def compiled(top: str, gates: Mapping[str, Gate], quick: bool = False) -> CompiledTree:
    """Raises `TreeTooLargeError` past the limits, which are far lower if `quick`."""

    def solve(module: ModuleLogic) -> Attempt:
        if (attempt := module.smallest_diagram(quick)).result is None:
            names = [top] if top else gates[top].inputs
            limit = {"parts": MAX_MODULE_PARTS} if module.too_many_parts else {"nodes": MAX_NODES}
            raise TreeTooLargeError(*tree_too_large(names, **limit).faults)
        return attempt

    return assembled(simplified(top, gates), solve)


def assembled(logic: Logic, solve: Callable[[ModuleLogic], Attempt]) -> CompiledTree:
    """`solve` gives each module's diagram, inner ones first."""
    if logic.root in (FALSE, TRUE):
        return CompiledTree((), logic.root == TRUE)
    if logic.root in logic.events:
        logic.root = logic.add([logic.root], 1)  # a module is never its own variable
    constants: dict[int, bool] = {}
    built: dict[int, tuple[Diagram, list[int]]] = {}
    for root in find_modules(logic):

        def own_inputs(node: int) -> list[int]:
            return [] if node in built or node in constants else logic.inputs[node]

        inputs = {node: own_inputs(node) for node in inputs_first([root], own_inputs)}
        if not constants.keys().isdisjoint(inputs):
            constants.update(_settled_gates(logic, inputs, constants))
            if root in constants:
                continue
            inputs = {node: own_inputs(node) for node in inputs_first([root], own_inputs)}
        attempt = solve(ModuleLogic(logic, inputs, constants))
        if isinstance(attempt.result, np.ndarray):
            built[root] = diagram_of(attempt.result, attempt.order, _trends(logic, inputs))
        else:
            constants[root] = bool(attempt.result)
    if logic.root in constants:
        return CompiledTree((), constants[logic.root])
    used = inputs_first([logic.root], lambda root: [node for node in built[root][1] if node in built])
    source: dict[int, str | int] = {root: number for number, root in enumerate(used)} | logic.events
    return CompiledTree(
        tuple(Module(built[root][0], tuple(source[node] for node in built[root][1])) for root in used)
    )


def _settled_gates(logic: Logic, inputs: Inputs, constants: Mapping[int, bool]) -> dict[int, bool]:
    """The nodes that are true or false whatever the events do. What lies under them needs no diagram."""
    settled = {node: constants[node] for node in inputs if node in constants}
    for node, children in inputs.items():
        known = [settled[child] for child in children if child in settled]
        if known and sum(known) >= logic.needs[node]:
            settled[node] = True
        elif known and len(children) - known.count(False) < logic.needs[node]:
            settled[node] = False
    return settled


def _trends(logic: Logic, inputs: Inputs) -> dict[int, int]:
    """For negated variables: -1, or 0 if they also appear plain."""
    plain = {child for node, children in inputs.items() if node not in logic.negations for child in children}
    negated = (logic.negations[node] for node in inputs if node in logic.negations)
    return {event: 0 if event in plain else -1 for event in negated}


def diagram_of(rows: Ints, order: tuple[int, ...], trends: Mapping[int, int]) -> tuple[Diagram, list[int]]:
    """The diagram, and the node of the logic behind each of its variables."""
    ranked = np.argsort(-rows[:, 0], kind="stable")
    number = np.arange(len(rows) + 2)
    number[ranked + 2] = np.arange(len(rows)) + 2
    levels, high, low = rows[ranked].T
    starts = np.flatnonzero(np.diff(levels, prepend=-1))
    variables = [order[level] for level in levels[starts]]
    diagram = Diagram(
        np.concatenate([[0, 1], number[high]]),
        np.concatenate([[0, 1], number[low]]),
        np.append(starts, len(rows)) + 2,
        tuple(trends.get(variable, 1) for variable in variables),
    )
    return diagram, variables
