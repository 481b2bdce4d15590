"""Which pictures a case or a model gets, in the report and from `keelwise tree -o`."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from keelwise import words
from keelwise.core.networks.network import Network
from keelwise.core.problem import Decision, Design
from keelwise.core.trees.gates import Gate
from keelwise.decide.bow_ties import BowTies, model_tree
from keelwise.decide.branches import Room
from keelwise.decide.causes import Causes
from keelwise.errors import InputError
from keelwise.presentation import phrases
from keelwise.presentation.network_drawing import MOST_NODES, NetworkDrawing
from keelwise.presentation.svg import Picture, write_pictures
from keelwise.presentation.tree_drawing import Wording, bow_tie_picture, tree_picture
from keelwise.ship.case import Case

MOST_TREES = 12
_IN_A_FILE = Room(rows=48, levels=7, inputs=12)


def measure_name(decision: Decision, option: int) -> str:
    """By its labels alone, for readers who never see the case file."""
    with phrases.for_a_board():
        return words.capitalised(phrases.choice_name(decision, option))


def case_wording(case: Case, design: Design, name: str, order: Sequence[str] = ()) -> Wording:
    """`name` is what the design is called. Its measures are numbered in `order`, or else in the case's."""
    decisions = case.problem.decisions
    measures = {
        decision: (number, measure_name(decisions[decision], design[decision]))
        for number, decision in enumerate(order or case.problem.changes_in(design), 1)
    }
    return Wording(
        case.labels,
        measures,
        f"Probabilities and frequencies: today \u2192 {name}" if measures else "",
        case.currency,
    )


def draw_model(
    found: Mapping[str, Causes],
    gates: Mapping[str, Gate],
    probabilities: Mapping[str, float],
    labels: Mapping[str, str],
    path: Path,
) -> list[str]:
    """Like the others here, it returns a sentence if anything was left out."""
    trees = (model_tree(causes, gates, probabilities, _IN_A_FILE) for causes in _likeliest(found))
    write_pictures([tree_picture(tree, Wording(labels)) for tree in trees], "Fault trees", path)
    return _left_out(found)


def draw_case(case: Case, design: Design, found: Mapping[str, Causes], every: bool, path: Path) -> list[str]:
    """A bow-tie for each accident that one of `found` heads. With `every`, the rest and the networks too."""
    ties, wording = BowTies(case, design, _IN_A_FILE), case_wording(case, design, "this design")
    pictures: list[Picture] = []
    for causes in _likeliest(found):
        accidents = [accident for accident, top in case.tops.items() if top == causes.top]
        pictures += [bow_tie_picture(ties.of(accident, causes.bounds), wording) for accident in accidents]
        pictures += [] if accidents else [tree_picture(ties.tree(causes), wording)]
    if every:
        pictures += [bow_tie_picture(ties.of(name), wording) for name, top in case.tops.items() if not top]
        small = (network for network in case.networks.networks if _size(network) <= MOST_NODES)
        tops = {case.networks.states[e][0] for top in found for e in case.networks.under(top, case.gates)}
        pictures += [_network_picture(network, tops, {}) for network in small]
    if not pictures:
        raise InputError.at(str(path), "there is nothing to draw; name a state or a gate with --top")
    write_pictures(pictures, case.title, path)
    return _left_out(found)


def draw_network(
    network: Network, tops: Collection[str], chances: Mapping[str, Mapping[str, float]], path: Path
) -> None:
    """`tops` are nodes, and `chances` each node's probability of each state."""
    if _size(network) > MOST_NODES:
        raise InputError.at(
            str(path), f"a network of more than {MOST_NODES} nodes is not drawn; leave out -o"
        )
    remarks = {
        node: ", ".join(f"{state} {words.number(chance)}" for state, chance in states.items())
        for node, states in chances.items()
    }
    write_pictures([_network_picture(network, tops, remarks)], network.name, path)


def _network_picture(network: Network, tops: Collection[str], remarks: Mapping[str, str]) -> Picture:
    return NetworkDrawing(network, tops, {}, remarks, f"Bayesian network: {network.name}").picture()


def _size(network: Network) -> int:
    return len(network.nodes) + len(network.utilities)


def _likeliest(found: Mapping[str, Causes]) -> list[Causes]:
    kept = sorted(found, key=lambda top: -(found[top].probability or 0))[:MOST_TREES]
    return [causes for top, causes in found.items() if top in kept]


def _left_out(found: Mapping[str, Causes]) -> list[str]:
    sentence = f"The drawing has the {MOST_TREES} likeliest top events; name others with --top."
    return [sentence] if len(found) > MOST_TREES else []
