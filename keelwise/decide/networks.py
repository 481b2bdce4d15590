"""A network at one design: its states' probabilities, its utilities, and the nodes that matter to a top."""

import math
from collections.abc import Mapping, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from keelwise.core.evaluation import decisions_in, evaluate
from keelwise.core.networks.elimination import Elimination, marginals, probability_of
from keelwise.core.networks.events import NetworkEvents
from keelwise.core.networks.interventions import with_entry
from keelwise.core.networks.logic import joined_tree, subtree
from keelwise.core.networks.network import Network, event_name
from keelwise.core.networks.variables import Variables, at_design, determined
from keelwise.core.problem import Design
from keelwise.core.quantities import Constant
from keelwise.core.trees.compile import CompiledTree, compiled
from keelwise.core.trees.cut_sets import CutSet, leading_cut_sets
from keelwise.core.trees.gates import Gate, inputs_first
from keelwise.core.trees.importance import Importance, importances
from keelwise.decide.causes import Causes, causes_of, probabilities_at
from keelwise.errors import TooDense
from keelwise.ship.case import Case

MOST_DECISION_COMBINATIONS = 64
_FINAL_NODES = 4
# Cut sets are found as if their events were independent, so more are sought than are listed.
_CUT_SETS_WEIGHED = 100


@dataclass(frozen=True)
class Influence:
    """The top event's probability as it is, and if a node is forced into each of its states."""

    top: float
    if_forced: Mapping[str, float]

    @property
    def best(self) -> str:
        return min(self.if_forced, key=self.if_forced.__getitem__)

    @property
    def worst(self) -> str:
        return max(self.if_forced, key=self.if_forced.__getitem__)

    @property
    def reduction(self) -> float:
        """The share of the probability that goes with the best state."""
        return round(max(1 - self.if_forced[self.best] / self.top, 0.0), 12) if self.top else 0.0


@dataclass(frozen=True)
class NetworkCauses(Causes):
    """`importance` is of the events outside the networks. The node that can remove most comes first."""

    nodes: Mapping[str, Influence] = field(default_factory=dict)


Choices = list[tuple[dict[str, str], float]]
"""Choices of a network's decision nodes, each with its total utility, best first."""


@dataclass(frozen=True)
class NetworkFindings:
    """`too_dense`: the `marginals`, by node and state, were wanted but could not be found."""

    tops: Mapping[str, Causes] = field(default_factory=dict)
    marginals: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    too_dense: bool = False
    utilities: Mapping[str, float] = field(default_factory=dict)
    total_utility: float = 0.0
    by_decisions: Mapping[str, Choices] = field(default_factory=dict)

    @property
    def every_top(self) -> dict[str, Causes]:
        """The top events, and then each state that is not among them."""
        listed = {
            event: Causes(event, probability, [], False, False, {}, False)
            for node, states in self.marginals.items()
            for state, probability in states.items()
            if (event := event_name(node, state)) not in self.tops
        }
        return {**self.tops, **listed}


def network_findings(
    networks: NetworkEvents,
    design: Design,
    tops: Sequence[str],
    gates: Mapping[str, Gate],
    probabilities: Mapping[str, float],
    *,
    cut_sets: int,
    every_state: bool,
) -> NetworkFindings:
    """Without `tops`, the rarest states of the main final nodes stand in for them."""
    variables = at_design(networks.variables, design)
    chances: dict[str, dict[str, float]] = {}
    with suppress(TooDense) if tops else nullcontext():
        chances = state_probabilities(networks, variables) if every_state else {}
    causes = {
        top: network_causes(top, networks, variables, gates, probabilities, cut_sets)
        for top in tops or _final_states(networks, chances)
    }
    utilities = {
        n: u for network in networks.networks for n, u in expected_utilities(network, variables).items()
    }
    tables = {network.name: utility_by_decisions(network, variables) for network in networks.networks}
    return NetworkFindings(
        causes,
        chances,
        every_state and not chances,
        utilities,
        sum(total_utility(network, utilities) for network in networks.networks),
        {name: choices for name, choices in tables.items() if choices},
    )


def causes_in_case(top: str, case: Case, design: Design, cut_sets: int) -> Causes:
    networks, probabilities = case.networks, probabilities_at(case, design)
    variables = at_design(networks.variables, design)
    return network_causes(top, networks, variables, case.gates, probabilities, cut_sets)


def _final_states(networks: NetworkEvents, chances: Mapping[str, Mapping[str, float]]) -> list[str]:
    """A final node has parents and no child. The main ones are those with the longest line of causes."""
    nodes = networks.nodes
    depth: dict[str, int] = {}
    for name in inputs_first(nodes, lambda name: nodes[name].parents):
        depth[name] = max((depth[parent] + 1 for parent in nodes[name].parents), default=0)
    parents = {parent for node in nodes.values() for parent in node.parents}
    finals = [
        name for name, node in nodes.items() if depth[name] and name not in parents and not node.is_decision
    ]
    return [
        event_name(name, min(chances[name], key=lambda state: chances[name][state] or math.inf))
        for name in sorted(finals, key=lambda name: -depth[name])[:_FINAL_NODES]
    ]


def state_probabilities(networks: NetworkEvents, variables: Variables) -> dict[str, dict[str, float]]:
    """By node and state. `variables` are those of `networks` at one design."""
    found = marginals(list(networks.nodes), variables)
    return {
        name: dict(zip(n.states, found[name].tolist(), strict=True)) for name, n in networks.nodes.items()
    }


def expected_utilities(network: Network, variables: Variables) -> dict[str, float]:
    found: dict[str, float] = {}
    for name, utility in network.utilities.items():
        if utility.weighs:
            found[name] = float(utility.values @ np.array([found[parent] for parent in utility.parents]))
        else:
            found[name] = Elimination(variables, utility.parents).expected(utility.values)
    return found


def total_utility(network: Network, expected: Mapping[str, float]) -> float:
    """The sum of the utilities that no other one weighs."""
    weighed = {parent for utility in network.utilities.values() for parent in utility.parents}
    return sum(expected[name] for name in network.utilities if name not in weighed)


def utility_by_decisions(network: Network, variables: Variables) -> Choices:
    """Each combination of the network's decisions with its expected utility, unless there are too many."""
    options = {name: node.states for name, node in network.nodes.items() if node.is_decision}
    combinations = math.prod(map(len, options.values()))
    if not (options and network.utilities) or combinations > MOST_DECISION_COMBINATIONS:
        return []
    found = []
    for states in product(*options.values()):
        choices = dict(zip(options, states, strict=True))
        made: Variables = {
            n: determined(len(options[n]), (), np.array(options[n].index(s))) for n, s in choices.items()
        }
        found.append((choices, total_utility(network, expected_utilities(network, {**variables, **made}))))
    return sorted(found, key=lambda row: -row[1])


def network_causes(
    top: str,
    networks: NetworkEvents,
    variables: Variables,
    gates: Mapping[str, Gate],
    probabilities: Mapping[str, float],
    cut_sets: int,
) -> Causes:
    """As `causes_of`, for a top that may rest on states. `probabilities` are those of the other events."""
    if not networks.under(top, gates):
        return causes_of(top, gates, probabilities, cut_sets)
    with TooDense.placed(f"'{top}'"):
        tree = compiled(top, gates)
        joined = joined_tree(
            tree, networks.states, {e: Constant(p) for e, p in probabilities.items()}, variables
        )
        key, state = joined.top
        chance, slopes = Elimination(joined.variables, [key]).slopes(np.eye(2)[state])
        forced = {name: slope.sum(axis=0).clip(0, 1).tolist() for name, slope in slopes.items()}
        sets, more, cut_short = list[CutSet](), False, False
        if top in gates:
            sets, more, cut_short = _cut_sets(tree, networks, variables, probabilities, cut_sets)
    nodes = {
        name: Influence(chance, dict(zip(node.states, forced[name], strict=True)))
        for name, node in networks.nodes.items()
        if name in forced and (top in gates or name != networks.states[top][0])
    }
    events: dict[str, Importance] = {}
    for source, own in joined.sources.items():
        events |= _importances(source, tree, probabilities, chance, *forced[own])
    return NetworkCauses(
        top,
        min(chance, 1.0),
        sets,
        more,
        cut_short,
        dict(sorted(events.items(), key=lambda item: (-round(item[1].fussell_vesely or 0, 12), item[0]))),
        negates=tree.negates,
        nodes=dict(sorted(nodes.items(), key=lambda item: -item[1].reduction)),
    )


def _importances(
    source: str | int,
    tree: CompiledTree,
    probabilities: Mapping[str, float],
    top: float,
    with_it: float,
    without: float,
) -> dict[str, Importance]:
    """The importance of an event, or of a module's events, from the top's probability with and without it."""
    slope = with_it - without
    if isinstance(source, str):
        return {source: Importance(top, with_it, without, slope, probabilities[source])}
    return {
        name: Importance(
            top,
            without + slope * own.if_certain,
            without + slope * own.if_impossible,
            slope * own.birnbaum,
            own.probability,
        )
        for name, own in importances(subtree(tree, source), probabilities)[1].items()
    }


def _cut_sets(
    tree: CompiledTree, networks: NetworkEvents, variables: Variables, others: Mapping[str, float], count: int
) -> tuple[list[CutSet], bool, bool]:
    """The sets with their exact probabilities, whether there are more, and whether any may be likelier."""
    inputs = (source for module in tree.modules for source in module.inputs if isinstance(source, str))
    used = {event: networks.states[event] for event in inputs if event in networks.states}
    alone = marginals([node for node, _ in used.values()], variables)
    chances = {**others, **{event: float(alone[node][state]) for event, (node, state) in used.items()}}
    found, finished = leading_cut_sets(tree, chances, count + _CUT_SETS_WEIGHED)
    weighed = []
    for events in (cut_set.events for cut_set in found):
        states = [used[event] for event in events if event in used]
        if len(dict(states)) == len(states):  # two states of one node never meet
            rest = math.prod(others[event] for event in events if event not in used)
            weighed.append((rest * probability_of(dict(states), variables), events))
    weighed.sort(key=lambda item: -item[0])
    cut_short = not finished or len(found) == count + _CUT_SETS_WEIGHED
    return [CutSet(events, p) for p, events in weighed[:count]], cut_short or len(weighed) > count, cut_short


def measures_on_nodes(networks: NetworkEvents, design: Design, today: Design) -> dict[str, dict[str, int]]:
    """For each node that the design acts on otherwise than today's does, the choices that do it."""
    found: dict[str, dict[str, int]] = {}
    for node in networks.nodes:
        # A change is linear in the table's entry, so its values at entries of 0 and 1 identify it.
        effects = [with_entry(c, p) for c in networks.changes.get(node, {}).values() for p in (0.0, 1.0)]
        effects += networks.counts.get(node, {}).values()
        effects += networks.decided[node].varying.values() if node in networks.decided else []
        for name in decisions_in(effects):
            if evaluate(effects, design) != evaluate(effects, {**design, name: today[name]}):
                found.setdefault(node, {})[name] = design[name]
    return found
