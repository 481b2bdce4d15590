"""A fault tree folded to its leading branches, so that it fits a page."""

import heapq
import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from keelwise.core.arrays import Floats
from keelwise.core.trees.compile import TreeTooLargeError, compiled
from keelwise.core.trees.gates import Gate, constant_gates, names_under

# Each gate shown is solved on its own. These limit the gates and events read, and the gates too large.
_MOST_PARTS_READ, _MOST_REFUSALS = 60_000, 3
_ANY_PROBABILITY = 0.1


class Room(NamedTuple):
    """The most leaves (one to a line), levels under the top event, and inputs shown for one gate."""

    rows: int
    levels: int
    inputs: int


@dataclass
class Branch:
    """A gate or an event. A gate with inputs but no `shown` ones is folded, unless it is `repeated`."""

    name: str
    gate: Gate | None
    shown: list["Branch"] = field(default_factory=list)
    left_out: tuple[str, ...] = ()
    """The inputs that there was no room for, beside those shown."""
    repeated: bool = False
    """Its inputs are shown at another place in the tree."""

    def walk(self) -> list["Branch"]:
        return [self, *(branch for child in self.shown for branch in child.walk())]


def leading_branches(
    top: str, gates: Mapping[str, Gate], probabilities: Mapping[str, float], room: Room
) -> Branch:
    """Gates are opened in the order of their share of the top event, while there is room."""
    rough = _rough_probabilities(top, gates, probabilities)
    root, opened, rows = Branch(top, gates.get(top)), set(), 1
    queue = [(-1.0, 0, 0, root)]
    count = 0
    while queue:
        share, level, _, branch = heapq.heappop(queue)
        if not (gate := branch.gate) or not gate.inputs or branch.name in opened or level == room.levels:
            continue
        inputs, most = list(gate.inputs), min(room.inputs, room.rows - rows + 1)
        # Any input of an OR is a cause by itself, so the likeliest lead. An AND needs them all.
        if gate.kind != "and":
            inputs.sort(key=lambda name: -rough[name])
        elif len(inputs) > most:
            inputs.sort(key=rough.__getitem__)
        if len(inputs) > most:
            if most < 3:
                continue
            inputs, branch.left_out = inputs[: most - 1], tuple(inputs[most - 1 :])
        opened.add(branch.name)
        rows += len(inputs) + bool(branch.left_out) - 1
        whole = math.fsum(rough[name] for name in gate.inputs)
        for name in inputs:
            branch.shown.append(Branch(name, gates.get(name)))
            part = 1.0 if gate.kind == "and" or not whole else rough[name] / whole
            heapq.heappush(queue, (share * part, level + 1, count := count + 1, branch.shown[-1]))
    for branch in root.walk():
        branch.repeated = branch.name in opened and not branch.shown
    return root


def _rough_probabilities(
    top: str, gates: Mapping[str, Gate], probabilities: Mapping[str, float]
) -> dict[str, float]:
    """Estimates as if no event were shared. They order the branches, and are never shown."""
    rough: dict[str, float] = {}
    for name in names_under([top], gates):
        if not (gate := gates.get(name)):
            rough[name] = probabilities.get(name, _ANY_PROBABILITY)
            continue
        parts = sorted((rough[child] for child in gate.inputs), reverse=True)
        if gate.kind == "and":
            rough[name] = math.prod(parts)
        elif gate.kind == "not":
            rough[name] = math.prod(1 - part for part in parts)
        elif gate.kind == "atleast" and gate.at_least > 1:
            rough[name] = math.prod(parts[: gate.at_least])
        else:
            rough[name] = min(math.fsum(parts), 1.0)
    return rough


def exact_probability(
    top: str, gates: Mapping[str, Gate], events: Mapping[str, Floats], quick: bool = True
) -> Floats | None:
    """For each of several designs, given each event's probability in them. None if the tree is too large."""
    if top in events:
        return events[top]
    used = (name for name in names_under([top], gates) if name not in gates)
    fixed = {name: float(events[name][0]) for name in used if not np.ptp(events[name])}
    with suppress(TreeTooLargeError):
        tree = compiled(top, {**gates, **constant_gates(fixed)}, quick)
        chances: list[Floats] = []
        for module in tree.modules:
            parts = [
                chances[source] if isinstance(source, int) else events[source] for source in module.inputs
            ]
            chances.append(module.diagram.probability(parts))
        return chances[-1] if chances else np.array([float(tree.certain)])
    return None


def solved_branches(
    root: Branch, gates: Mapping[str, Gate], solve: Callable[[str], Floats | None]
) -> dict[str, Floats]:
    """The exact probability of each branch under `root`, smallest first, up to a limit on the work."""
    sizes = {branch.name: len(names_under([branch.name], gates)) for branch in root.walk()[1:]}
    found, read, refusals = {}, 0, 0
    for name in sorted(sizes, key=sizes.__getitem__):
        if (read := read + sizes[name]) > _MOST_PARTS_READ or refusals == _MOST_REFUSALS:
            break
        if (chances := solve(name)) is None:
            refusals += 1
        else:
            found[name] = chances
    return found
