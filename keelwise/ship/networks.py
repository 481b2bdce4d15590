"""A ship's Bayesian networks, with its decisions and measures acting on them."""

from collections.abc import Mapping

from keelwise.core.evaluation import decisions_in
from keelwise.core.networks.events import NetworkEvents
from keelwise.core.networks.interventions import MAX_ROWS, highest_entry, rows_needed, with_entry
from keelwise.core.networks.network import event_name
from keelwise.core.networks.variables import Variable, decision_variable
from keelwise.core.problem import Decision
from keelwise.core.quantities import Quantity, total
from keelwise.errors import Faults, TooDense
from keelwise.ship.checks import check_probabilities
from keelwise.ship.names import Names
from keelwise.ship.options import where
from keelwise.ship.parts import Ship
from keelwise.words import listed, match_name


def network_events(ship: Ship, events: Mapping[str, Quantity], faults: Faults) -> NetworkEvents:
    """`events` are all of the ship's, with the measures that act on them."""
    plain = NetworkEvents(tuple(ship.networks))
    changes: dict[str, dict[int, Quantity]] = {}
    counts: dict[str, dict[int, Quantity]] = {}
    named = _times_named(ship) if ship.networks else {}
    for event, (name, state) in plain.states.items():
        if event in named:
            changes.setdefault(name, {})[state] = events[event]
            counts.setdefault(name, {})[state] = named[event]
    for name, own in changes.items():
        node = plain.nodes[name]
        place = _place_of_effect(event_name(name, node.states[max(own)]), ship)
        with faults.gather(), TooDense.placed(place):
            if node.is_decision:
                faults.add(place, f"'{name}' is a decision, so it has no probability for a measure to change")
            elif rows_needed(node, own, counts[name], ship.decisions) > MAX_ROWS:
                measures = decisions_in([*own.values(), *counts[name].values()])
                faults.add(
                    place,
                    f"{listed(measures, 5)} act on different states of '{name}', "
                    f"whose rows for every choice of them pass the limit of {MAX_ROWS:,}; "
                    "let them act on one state",
                )
            else:
                highest = {
                    event_name(name, node.states[state]): with_entry(change, highest_entry(node, state))
                    for state, change in own.items()
                }
                check_probabilities(ship, highest, faults)
    decided = {
        name: _decided(node.states, ship.decisions[match_name(name, ship.decisions) or name])
        for name, node in plain.nodes.items()
        if node.is_decision and not faults.found
    }
    return NetworkEvents(plain.networks, ship.decisions, decided, changes, counts)


def plain_events(events: Mapping[str, Quantity], networks: NetworkEvents) -> dict[str, Quantity]:
    """Those that are independent of each other, and so have a probability of their own."""
    return {name: event for name, event in events.items() if name not in networks.states}


def _times_named(ship: Ship) -> dict[str, Quantity]:
    """For each event that measures act on, how many chosen options and combinations do."""
    names = Names("event", ship.events, Faults())
    sound = {effect.target for effect in ship.factors}
    sound |= {setter.event for kind in (ship.replacements, ship.joint_replacements) for setter in kind}
    naming: dict[str, list[Quantity]] = {}
    for terms in ship.terms:
        for kind, target in terms.effects:
            if kind in ("factors", "sets") and (event := names.match(target)) and event in sound:
                naming.setdefault(event, []).append(where(ship.decisions, terms.when, 1.0, 0.0))
    return {event: total(each) for event, each in naming.items()}


def _place_of_effect(event: str, ship: Ship) -> str:
    setters = (
        s.place for kind in (ship.replacements, ship.joint_replacements) for s in kind if s.event == event
    )
    return next((effect.place for effect in ship.factors if effect.target == event), None) or next(setters)


def _decided(states: tuple[str, ...], decision: Decision) -> Variable:
    numbers = [states.index(match_name(option, states) or option) for option in decision.options]
    return decision_variable(decision, numbers, len(states))
