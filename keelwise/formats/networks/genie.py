"""GeNIe's .xdsl files."""

from functools import partial
from pathlib import Path

import numpy as np

from keelwise.core.arrays import Floats
from keelwise.core.networks.network import Appearance, NoisyMax, event_name
from keelwise.errors import InputError
from keelwise.formats.networks.definitions import (
    Definition,
    Definitions,
    Kind,
    Table,
    not_discrete,
    unknown_state,
)
from keelwise.formats.networks.elements import Element, root_element
from keelwise.formats.networks.numbers import Numbers, number_in

_KINDS: dict[str, Kind] = {
    "cpt": "chance",
    "deterministic": "chance",
    "noisymax": "chance",
    "decision": "decision",
    "utility": "utility",
    "mau": "weighted utility",
}


def read_genie(path: Path) -> Definitions:
    root, found = root_element(path), Definitions(path)
    if root.tag != "smile":
        raise InputError.at(str(path), "is not a GeNIe network, whose outer element is <smile>")
    elements = [element for nodes in root.all("nodes") for element in nodes.children]
    left_out = _formula_utilities(elements)
    found.notes += [f"The utility {name} is left out, as it rests on an expression." for name in left_out]
    for element in elements:
        if element.id not in left_out and _is_supported(element, found):
            found.add(_definition(element))
    if not found.faults.found:
        for element in (element for dynamic in root.all("dynamic") for element in dynamic.children):
            raise not_discrete(element.id, "dynamic", element.place)
    for genie in (genie for extensions in root.all("extensions") for genie in extensions.all("genie")):
        _add_appearances(genie, "", found)
    return found


def _formula_utilities(elements: list[Element]) -> dict[str, None]:
    """Utilities that join others by an expression, and those that rest on them. No probability does."""
    found: dict[str, None] = {}
    for element in elements:
        if element.tag == "mau" and (element.all("expression") or found.keys() & element.words("parents")):
            found[element.id] = None
    return found


def _is_supported(element: Element, found: Definitions) -> bool:
    with found.faults.gather():
        if element.tag == "equation":
            raise not_discrete(element.id, "continuous", element.place)
        if element.attributes.get("dynamic", "contemporal") != "contemporal":
            raise not_discrete(element.id, "dynamic", element.place)
        if element.tag not in _KINDS:
            raise InputError.at(
                element.place,
                f"'{element.id}' is a <{element.tag}> node, which is not supported; "
                "in GeNIe, change its type to a general chance node, which has a full table",
            )
        return True
    return False


def _definition(element: Element) -> Definition:
    return Definition(
        element.id,
        _KINDS[element.tag],
        element.place,
        tuple(state.id for state in element.all("state")),
        tuple(element.words("parents")),
        partial(_table, element),
        parents_place=element.content("parents").place(),
    )


def _table(element: Element, table: Table) -> Floats | NoisyMax:
    match element.tag:
        case "deterministic":
            return _deterministic(element.content("resultingstates"), table)
        case "noisymax":
            return _noisy_max(element, table)
        case "utility":
            return table.utilities(element.content("utilities"))
        case "mau":
            return element.content("weights").values(
                len(table.parents), table.what, "a weight for each parent"
            )
    return table.probabilities(element.content("probabilities"))


def _deterministic(results: Numbers, table: Table) -> Floats:
    node, words, rows = table.node, results.text.split(), table.row_count()
    if len(words) != rows:
        raise InputError.at(results.place(), f"{table.what} has {len(words):,} states and needs {rows:,}")
    numbers = {state: number for number, state in enumerate(node.states)}
    values = np.zeros((rows, len(numbers)))
    for row, word in enumerate(words):
        if word not in numbers:
            raise unknown_state(node, word, results.place(row))
        values[row, numbers[word]] = 1.0
    return values.reshape(*table.shape, -1)


def _noisy_max(element: Element, table: Table) -> NoisyMax:
    """There is a row for each state of each parent, in the order that <strengths> gives, then the leak's."""
    size, starts = len(table.node.states), np.cumsum([0, *table.shape])
    strengths, parameters = element.content("strengths"), element.content("parameters")
    orders = [np.arange(count, dtype=float) for count in table.shape]
    if strengths.text.strip():
        listed = strengths.values(starts[-1], f"<strengths> of '{element.id}'", "one for each parent's state")
        orders = np.split(listed, starts[1:-1])
    table.count((starts[-1] + len(orders)) * size * size)  # as inference takes the causes, one by one
    causes = []
    for parent, order in zip(table.parents, orders, strict=True):
        if sorted(order) != list(range(len(order))):
            raise InputError.at(
                strengths.place(),
                f"<strengths> of '{element.id}' must number each state of '{parent.name}' once, from 0",
            )
        causes += [f" given {event_name(parent.name, parent.states[int(state)])}" for state in order]
    why = f"{size} states for each parent's state and for the leak"
    values = parameters.values((starts[-1] + 1) * size, table.what, why).reshape(-1, size)
    when = [*causes, " from the leak"]
    rows = table.distributions(values, lambda row: parameters.place(row * size), when.__getitem__)
    return NoisyMax(
        tuple(rows[start + np.argsort(o)] for start, o in zip(starts, orders, strict=False)), rows[-1]
    )


def _add_appearances(window: Element, submodel: str, found: Definitions) -> None:
    for element in window.children:
        if element.tag == "submodel":
            name = " ".join(element.words("name")) or element.id
            _add_appearances(element, f"{submodel} / {name}" if submodel else name, found)
        elif element.tag == "node" and element.id in found.nodes:
            corners = np.array([number_in(word) for word in element.words("position")])
            placed = len(corners) == 4 and np.isfinite(corners).all()
            found.nodes[element.id].appearance = Appearance(
                " ".join(element.words("name")),
                " ".join(element.words("comment")),
                (float(corners[::2].mean()), float(corners[1::2].mean())) if placed else None,
                submodel,
            )
