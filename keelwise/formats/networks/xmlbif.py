"""XMLBIF 0.3, the XML form of the interchange format."""

from functools import partial
from pathlib import Path

from keelwise.core.networks.network import Appearance
from keelwise.errors import InputError
from keelwise.formats.networks.bif import position_in
from keelwise.formats.networks.definitions import Definition, Definitions, Kind, Table
from keelwise.formats.networks.elements import Element, root_element
from keelwise.formats.networks.scanner import bare
from keelwise.words import unknown_name

_KINDS: dict[str, Kind] = {
    "nature": "chance",
    "chance": "chance",
    "decision": "decision",
    "utility": "utility",
}


def read_xmlbif(path: Path) -> Definitions:
    networks, found = root_element(path).all("NETWORK"), Definitions(path)
    # Before 0.3, tables had another name and another order.
    if len(networks) != 1 or networks[0].all("PROBABILITY"):
        raise InputError.at(
            str(path), "is not one Bayesian network in XMLBIF 0.3; save it as that, or as .bif, .net or .xdsl"
        )
    for element in networks[0].all("VARIABLE"):
        found.add(_variable(element))
    for element in networks[0].all("DEFINITION"):
        name = " ".join(element.words("FOR"))
        if (node := found.nodes.get(name)) is None:
            raise InputError.at(element.place, unknown_name("variable", name, found.nodes))
        if node.read:
            found.faults.add(element.place, f"'{name}' already has a table at {node.parents_place}; keep one")
        node.parents, node.parents_place = _texts(element, "GIVEN"), element.place
        read = Table.utilities if node.kind == "utility" else Table.probabilities
        node.read = partial(read, numbers=bare(element.content("TABLE")))
    return found


def _variable(element: Element) -> Definition:
    if (kind := element.attributes.get("TYPE", "nature").lower()) not in _KINDS:
        raise InputError.at(element.place, unknown_name("type of variable", kind, _KINDS))
    states = () if kind == "utility" else _texts(element, "OUTCOME")
    node = Definition(" ".join(element.words("NAME")), _KINDS[kind], element.place, states)
    node.appearance = Appearance(position=position_in(" ".join(_texts(element, "PROPERTY"))))
    return node


def _texts(element: Element, tag: str) -> tuple[str, ...]:
    return tuple(" ".join("".join(child.pieces).split()) for child in element.all(tag))
