"""The events of a case's networks, and the exact probability of any gate that rests on them."""

from collections import ChainMap
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from keelwise.core.networks.diagram import diagram_probability
from keelwise.core.networks.elimination import probability_of
from keelwise.core.networks.interventions import ByState, intervened
from keelwise.core.networks.logic import State, joined_tree
from keelwise.core.networks.network import Network, Node
from keelwise.core.networks.variables import Key, Variable, Variables, ancestry, chance_variables
from keelwise.core.problem import Decision
from keelwise.core.quantities import Constant, Quantity
from keelwise.core.trees.compile import compiled, top_probability
from keelwise.core.trees.gates import Gate, names_under
from keelwise.errors import TooDense


@dataclass(frozen=True, eq=False)
class NetworkEvents:
    """No two networks share a node's name.

    `decided` has each decision node's variable. `changes` and `counts` are of the states that measures name.
    """

    networks: tuple[Network, ...] = ()
    decisions: Mapping[str, Decision] = field(default_factory=dict)
    decided: Mapping[str, Variable] = field(default_factory=dict)
    changes: Mapping[str, ByState] = field(default_factory=dict)
    counts: Mapping[str, ByState] = field(default_factory=dict)

    @cached_property
    def nodes(self) -> dict[str, Node]:
        return {name: node for network in self.networks for name, node in network.nodes.items()}

    @cached_property
    def states(self) -> dict[str, tuple[str, int]]:
        return {event: state for network in self.networks for event, state in network.events.items()}

    @cached_property
    def variables(self) -> Variables:
        found: dict[Key, Variable] = {}
        for name, node in self.nodes.items():
            if node.is_decision:
                found[name] = self.decided[name]
            elif name in self.changes:
                found |= intervened(name, node, self.changes[name], self.counts[name], self.decisions)
            else:
                found |= chance_variables(name, node)
        return found

    def under(self, top: str, gates: Mapping[str, Gate]) -> list[str]:
        """The networks' events among those of a gate."""
        return [name for name in names_under([top], gates) if name in self.states] if self.networks else []

    def probability(self, top: str, gates: Mapping[str, Gate], events: Mapping[str, Quantity]) -> Quantity:
        """As `top_probability`, for a gate or event that may rest on the networks."""
        if not (used := self.under(top, gates)):
            return top_probability(top, gates, events)
        with TooDense.placed(" and ".join(f"'{name}'" for name in ([top] if top else gates[top].inputs))):
            if len(used) == 1:  # it has nothing to depend on, so a tree of any size is solved as usual
                alone = _state_probability(self.states[used[0]], self.variables)
                return top_probability(top, gates, ChainMap({used[0]: alone}, dict(events)))
            joined = joined_tree(compiled(top, gates), self.states, events, self.variables)
            return _state_probability(joined.top, joined.variables)


def _state_probability(state: State, variables: Variables) -> Quantity:
    if not any(variables[key].varying for key in ancestry([state[0]], variables)):
        with suppress(TooDense):  # elimination copes with most that a diagram does not, but not with all
            return Constant(probability_of(dict([state]), variables))
    return diagram_probability(*state, variables)
