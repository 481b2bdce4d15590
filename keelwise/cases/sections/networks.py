"""`networks`: the Bayesian networks that a case joins, and their decision nodes."""

from collections.abc import Callable, Sequence

from keelwise.cases.reading import Reading
from keelwise.core.networks.interventions import ENTRY
from keelwise.core.networks.network import event_name
from keelwise.core.problem import Decision
from keelwise.errors import InputError
from keelwise.ship.case import Input
from keelwise.ship.parts import Ship
from keelwise.words import counted, folded, match_name, unknown_name


def add_networks(files: Sequence[str], ship: Ship, reading: Reading) -> None:
    from keelwise.formats.networks import read_network  # most cases have no such file

    places: dict[str, str] = {}
    for number, file in enumerate(files):
        found = read_network(reading.file(file, "networks", number))
        network = found.network
        for name, place in found.places.items():
            if name in places:
                raise InputError.at(
                    place, f"the node '{name}' is already defined at {places[name]}; rename one"
                )
        places |= found.places
        for event, (name, _) in network.events.items():
            ship.add_event(event, ENTRY, places[name])
        ship.networks.append(network)
        ship.labels |= network.labels
        ship.notes += found.notes
        size = counted(len(network.nodes), "node")
        ship.inputs.append(Input(f"networks.{file}", size, "user", "a Bayesian network, with its tables"))


def unlisted_options(
    measure: str, listed: Sequence[str], place: Callable[..., str], ship: Ship, reading: Reading
) -> tuple[list[str], list[str]]:
    """The free options to put before those that a measure lists, and after them. The first is today's.

    They are `none`, before a single option; or the states of a decision node that the measure leaves out.
    """
    nodes, single = _decision_nodes(ship), len(listed) == 1 and folded(listed[0]) != "none"
    if (name := match_name(measure, nodes)) is None:
        return ["none"] if single else [], []
    states, matches = nodes[name], [match_name(option, nodes[name]) for option in listed]
    for number, (option, state) in enumerate(zip(listed, matches, strict=True)):
        if state is None:
            reading.faults.add(
                place("options", number, "name"),
                f"in the decision node '{name}' {unknown_name('state', option, states)}",
            )
    unlisted = [state for state in states if state not in matches]
    leading = int(states[0] in unlisted or single) if unlisted else 0
    return unlisted[:leading], unlisted[leading:]


def add_decision_nodes(ship: Ship, reading: Reading) -> None:
    """Those that no measure prices. Their first state is today's."""
    for name, states in _decision_nodes(ship).items():
        place = ship.places[event_name(name, states[0])]
        if (known := match_name(name, ship.decisions)) is None:
            ship.add_decision(Decision(name, states, label=ship.labels.get(name, "")), place)
            ship.notes.append(f"No measure prices the decision {name}, so each of its options is free")
        elif not (reading.faults.found or all(match_name(o, states) for o in ship.decisions[known].options)):
            reading.faults.add(place, f"the options of the measure '{known}' must be this node's states")


def _decision_nodes(ship: Ship) -> dict[str, tuple[str, ...]]:
    return {
        name: node.states for net in ship.networks for name, node in net.nodes.items() if node.is_decision
    }
