"""The report's section on Bayesian networks: each is drawn, with the chosen measures marked."""

from collections.abc import Mapping
from contextlib import suppress

from keelwise import words
from keelwise.core.networks.network import Network
from keelwise.core.networks.variables import at_design
from keelwise.core.problem import Design
from keelwise.decide.networks import measures_on_nodes, state_probabilities
from keelwise.errors import TooDense
from keelwise.exhibits import Cell, Column, Exhibit
from keelwise.presentation import phrases
from keelwise.presentation.network_drawing import MOST_NODES, NetworkDrawing
from keelwise.presentation.report.document import Block
from keelwise.presentation.trees import described
from keelwise.ship.case import Case

_STATES_SHOWN = 12
Chances = Mapping[str, Mapping[str, Mapping[str, float]]]
"""By the design's name, each node's probability of each state."""


def network_blocks(case: Case, designs: Mapping[str, Design]) -> list[Block]:
    """The last of `designs` is the chosen one."""
    networks = case.networks
    acting = measures_on_nodes(networks, [*designs.values()][-1], case.problem.today)
    chances: Chances = {}
    with suppress(TooDense):  # the accidents were solved, and the drawing needs no numbers
        chances = {
            n: state_probabilities(networks, at_design(networks.variables, d)) for n, d in designs.items()
        }
    tops = {
        networks.states[e][0] for top in case.tops.values() if top for e in networks.under(top, case.gates)
    }
    blocks: list[Block] = []
    for network in networks.networks:
        marks = {name: n for n, name in enumerate((name for name in network.nodes if name in acting), 1)}
        size = len(network.nodes) + len(network.utilities)
        text = f"The network {network.name} has {words.counted(size, 'node')}."
        if size > MOST_NODES:
            blocks.append(f"{text} One of more than {MOST_NODES} is not drawn.")
        else:
            text += " Arrows run from cause to effect, and accidents rest on the dark nodes."
            if marks:
                text += " The chosen measures act on the numbered ones."
            blocks += [text, NetworkDrawing(network, tops, marks, _remarks(network, chances), text).picture()]
        blocks.append(_marked_nodes(case, network, marks, acting, chances))
    return blocks


def _remarks(network: Network, chances: Chances) -> dict[str, str]:
    return {
        name: "; ".join(
            f"{design}: "
            + ", ".join(f"{s} {words.number(found[name][s])}" for s in node.states[:_STATES_SHOWN])
            for design, found in chances.items()
        )
        for name, node in network.nodes.items()
    }


def _marked_nodes(
    case: Case, network: Network, marks: Mapping[str, int], acting: Mapping[str, Design], chances: Chances
) -> Exhibit:
    rows: list[list[Cell]] = []
    for name, mark in marks.items():
        states = [network.nodes[name].states[state] for state in case.networks.changes.get(name, ())]
        lead: list[Cell] = [
            str(mark),
            described(name, case.labels),
            phrases.choices_text(case.problem, acting[name]),
        ]
        rows += [[*lead, state, *(found[name][state] for found in chances.values())] for state in states]
        if not states:
            rows.append([*lead, None, *[None] * len(chances)])
    columns = [
        *map(Column, ("Mark", "Node", "Measures", "State")),
        *(Column(name, "number") for name in chances),
    ]
    return Exhibit(f"Measures on the network {network.name}, and the states' probabilities", columns, rows)
