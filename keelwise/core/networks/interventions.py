"""What measures do to a node's table.

A state that measures act on has a *change*: its probability in a row, as a quantity in which `ENTRY` stands
for what the file gives. In any one design a change is `ENTRY` times a factor, or a number outright.

Its *count* is how many chosen measures name it. A change cannot show that, as factors may multiply to 1.
"""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import product as each_combination

import numpy as np

from keelwise.core.arrays import Floats
from keelwise.core.evaluation import decisions_in, evaluate, in_order, rewrite, uncertain_in, with_choices
from keelwise.core.networks.network import Node
from keelwise.core.networks.variables import (
    Key,
    Variable,
    decision_variable,
    from_table,
    from_trials,
    trial_chances,
)
from keelwise.core.problem import Decision
from keelwise.core.quantities import Constant, Leaf, Product, Quantity, formula, product, total
from keelwise.core.ranges import ranges

# Where measures act on several states of one node, its rows are written out for each choice of them.
MAX_ROWS = 20_000

ByState = Mapping[int, Quantity]


class Entry(Leaf):
    """A state's probability in any one row of its table."""


ENTRY = Entry()


def with_entry(change: Quantity, probability: float) -> Quantity:
    return rewrite([change], lambda node: Constant(probability) if isinstance(node, Entry) else node)[0]


def highest_entry(node: Node, state: int) -> float:
    """The state's highest probability among the rows that a measure can change."""
    table = node.full_table()
    return float(table[..., state].max(initial=0.0, where=np.delete(table, state, axis=-1).any(axis=-1)))


def rows_needed(node: Node, changes: ByState, counts: ByState, decisions: Mapping[str, Decision]) -> int:
    """How many rows count towards `MAX_ROWS`."""
    choices = math.prod(len(decision.options) for decision in _deciding(changes, counts, decisions))
    return choices * node.full_table().size // len(node.states) if len(changes) > 1 else 0


def intervened(
    name: str, node: Node, changes: ByState, counts: ByState, decisions: Mapping[str, Decision]
) -> dict[Key, Variable]:
    """The node's variable, and the further parents through which the design reaches it."""
    if len(changes) > 1:
        return _several_states(name, node, changes, counts, _deciding(changes, counts, decisions))
    ((state, change),) = changes.items()
    return _one_state(name, node, state, change)


def _deciding(changes: ByState, counts: ByState, decisions: Mapping[str, Decision]) -> list[Decision]:
    return [decisions[name] for name in decisions_in([*changes.values(), *counts.values()])]


def adjusted(rows: Floats, targets: Mapping[int, Floats | float]) -> Floats:
    """The rows with some states at their targets, and the others sharing the rest in proportion.

    Targets that pass 1 together, or leave a rest that no other state can take, are scaled to sum to 1.
    """
    every = np.arange(rows.shape[-1])
    acted = sum((np.clip(t, 0, 1)[..., None] * (every == s) for s, t in targets.items()), np.zeros_like(rows))
    free = rows * ~np.isin(every, list(targets))
    rest, room = free.sum(axis=-1, keepdims=True), np.maximum(1 - acted.sum(axis=-1, keepdims=True), 0)
    result = acted + room * free / np.where(rest > 0, rest, 1)
    sums = result.sum(axis=-1, keepdims=True)
    return np.where(sums > 0, result / np.where(sums > 0, sums, 1), rows)


def _one_state(name: str, node: Node, state: int, change: Quantity) -> dict[Key, Variable]:
    """One more parent either forces the state, leaves it to the row, or rules it out.

    A factor is then one event for all the rows, which gives the solver far tighter cuts than one for each.
    Where it may be above 1 the rows are scaled up, and the factor down, so that both are probabilities.
    """
    table, factor, highest = node.full_table(), _factor(change), highest_entry(node, state)
    left = table
    if highest and (uncertain_in([factor]) or ranges([factor])[factor][1] > 1):
        left, factor = adjusted(table, {state: table[..., state] / highest}), factor * highest
    tables = np.array([adjusted(table, {state: 1.0}), left, adjusted(table, {state: 0.0})])
    switch = (name, "measures")
    return {
        switch: from_trials((), [[with_entry(change, 0.0), factor]]),
        name: from_table((switch, *node.parents), tables),
    }


def _factor(change: Quantity) -> Quantity:
    """What multiplies `ENTRY`, which enters only through sums and products."""
    factors: dict[Quantity, Quantity] = {}
    for node in in_order([change]):
        if isinstance(node, Entry):
            factors[node] = Constant(1.0)
        elif any(part in factors for part in node.parts):
            if isinstance(node, Product):
                factors[node] = product(factors.get(part, part) for part in node.parts)
            else:
                factors[node] = total(factors[part] for part in node.parts if part in factors)
    return factors.get(change, Constant(0.0))


def _several_states(
    name: str, node: Node, changes: ByState, counts: ByState, decisions: Sequence[Decision]
) -> dict[Key, Variable]:
    """The decisions become parents, since which states are free to take the rest depends on them."""
    sizes = {decision.name: len(decision.options) for decision in decisions}
    switches: dict[Key, Variable] = {
        (name, "measure", d.name): decision_variable(d, range(sizes[d.name]), sizes[d.name])
        for d in decisions
    }
    rows = node.full_table().reshape(-1, len(node.states))
    trials: list[list[Quantity]] = []
    for options in each_combination(*map(range, sizes.values())):
        design = dict(zip(sizes, options, strict=True))
        acting = [s for s in changes if evaluate([counts[s]], design)[0] > 0]
        chosen = with_choices([changes[s] for s in acting], design)
        trials += _trials(rows, dict(zip(acting, chosen, strict=True)))
    return switches | {name: from_trials((*switches, *node.parents), trials)}


def _trials(rows: Floats, changes: ByState) -> list[list[Quantity]]:
    """The chances of each row's trials, under changes that no decision enters."""
    if uncertain_in(changes.values()):
        return [
            [
                formula(partial(_chance, row, tuple(changes), trial), *targets)
                for targets in [[with_entry(change, row[state]) for state, change in changes.items()]]
                for trial in range(len(row) - 1)
            ]
            for row in rows
        ]
    ends = {state: evaluate([with_entry(c, 0.0), _factor(c)], {}) for state, c in changes.items()}
    changed = adjusted(
        rows, {state: base + factor * rows[:, state] for state, (base, factor) in ends.items()}
    )
    return [[Constant(chance) for chance in row] for row in trial_chances(changed).tolist()]


def _chance(row: Floats, states: Sequence[int], trial: int, *targets: Floats) -> Floats:
    return trial_chances(adjusted(row, dict(zip(states, targets, strict=True))))[..., trial]
