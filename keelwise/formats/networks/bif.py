"""The Bayesian interchange format, .bif."""

import re
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from keelwise.core.arrays import Floats
from keelwise.core.networks.network import Appearance
from keelwise.errors import InputError
from keelwise.formats.networks.definitions import Definition, Definitions, Table, not_discrete, unknown_state
from keelwise.formats.networks.numbers import Numbers
from keelwise.formats.networks.scanner import STRING, Scanner, bare, items, unquoted
from keelwise.words import unknown_name

_STATES = re.compile(rf'(?:{STRING}|[^"{{}};]+)*+')
_END = r"\s*+(?:[-+]?(?i:inf(?:inity)?|\u221e)|[-+0-9.eE]{1,30})\s*+"
_INTERVAL = rf"[(\[\]]{_END}[,-]{_END}[)\]\[]"
# A state's name may hold one pair of brackets, which in an interval such as (0, 2.5] need not match.
_CONDITION = re.compile(rf'(?:{STRING}|{_INTERVAL}|[^"();]|\([^"();]*\))*+')
_BRACKETED_NAME = re.compile(rf'(?:{STRING}|{_INTERVAL}|\([^"()]*\)|\[[^"\[\]]*\]|[^,"])++')
# A property is free text up to its semicolon, where // may be part of an address, and 5" is inches.
_FREE_TEXT = rf"(?:(?<![0-9]){STRING}|[^;])*+"
_PROPERTY = re.compile(f"{_FREE_TEXT};")
_WHOLE_PROPERTY = rf"\bproperty\s++(?![,{{}})|]){_FREE_TEXT}"
_POSITION = re.compile(r"position\s*=?\s*\(\s*(-?\d{1,9}(?:\.\d*)?)[\s,]+(-?\d{1,9}(?:\.\d*)?)\s*\)")


@dataclass
class _Probabilities:
    """`whole` holds what follows `table` and `default`; `rows` pairs the parents' states with numbers."""

    name: str
    parents: tuple[str, ...]
    place: str
    whole: dict[str, Numbers] = field(default_factory=dict)
    rows: list[tuple[str, Numbers]] = field(default_factory=list)


def read_bif(path: Path) -> Definitions:
    scanner, found = Scanner(path, r"//[^\n]*|/\*.*?(?:\*/|\Z)", _WHOLE_PROPERTY), Definitions(path)
    if scanner.takes("<"):
        raise InputError.at(str(path), "is XML, but not XMLBIF; save it as .bif, .net or .xdsl")
    blocks = []
    while not scanner.finished:
        place, keyword = scanner.place, scanner.word("'network', 'variable' or 'probability'")
        if keyword == "network":
            scanner.matching(_STATES, "a name")
            scanner.expect("{")
            while not scanner.takes("}"):
                scanner.matching(_PROPERTY, "a property or '}'")
        elif keyword == "variable":
            found.add(_variable(scanner, place))
        elif keyword == "probability":
            blocks.append(_probabilities(scanner, place))
        else:
            raise InputError.at(
                place,
                f"'{keyword[:40]}' has no meaning here; expected 'network', 'variable' or 'probability'",
            )
        scanner.takes(";")
    for block in blocks:
        if (node := found.nodes.get(block.name)) is None:
            raise InputError.at(block.place, unknown_name("variable", block.name, found.nodes))
        if node.read:
            found.faults.add(
                block.place, f"'{block.name}' already has a table at {node.parents_place}; keep one"
            )
        node.parents, node.parents_place, node.read = block.parents, block.place, partial(_table, block)
    return found


def position_in(text: str) -> tuple[float, float] | None:
    return (float(point[1]), float(point[2])) if (point := _POSITION.search(text)) else None


def _variable(scanner: Scanner, place: str) -> Definition:
    node = Definition(scanner.word(), "chance", place)
    scanner.expect("{")
    while not scanner.takes("}"):
        if scanner.takes("property"):
            if position := position_in(scanner.matching(_PROPERTY, "a property that ends in ';'")):
                node.appearance = Appearance(position=position)
        elif scanner.takes("type"):
            node.states = _states(scanner, node.name)
        else:
            raise scanner.unexpected("'type', 'property' or '}'")
    return node


def _states(scanner: Scanner, name: str) -> tuple[str, ...]:
    place = scanner.place
    if scanner.takes("continuous"):
        raise not_discrete(name, "continuous", place)
    scanner.expect("discrete")
    scanner.expect("[")
    count = scanner.word("the number of states")
    scanner.expect("]")
    scanner.expect("{")
    text = scanner.matching(_STATES, "states")
    scanner.expect("}")
    scanner.takes(";")
    states = _names(text, int(count) if count.isdecimal() and len(count) < 9 else 0)
    if str(len(states)) != count:
        raise InputError.at(
            place,
            f"'{name}' is said to have {count} states, and lists {len(states)}; correct the number, "
            "or put quotation marks around any name with a comma or a space in it",
        )
    return tuple(states)


def _names(text: str, count: int) -> list[str]:
    """Commas are optional, but some programs write names with spaces between commas, and no quotes."""
    if len(names := items(text)) == count:
        return names
    ways = text.split(","), _BRACKETED_NAME.findall(text), re.findall(rf"{_INTERVAL}|[^\s,]+", text)
    return next(([unquoted(name.strip()) for name in way] for way in ways if len(way) == count), names)


def _probabilities(scanner: Scanner, place: str) -> _Probabilities:
    scanner.expect("(")
    name, parents = scanner.word(), []
    while not scanner.takes(")"):
        if not (scanner.takes("|") or scanner.takes(",")):
            parents.append(scanner.word("a parent or ')'"))
    block = _Probabilities(name, tuple(parents), place)
    scanner.expect("{")
    while not scanner.takes("}"):
        if scanner.takes("("):
            condition = scanner.matching(_CONDITION, "states")
            scanner.expect(")")
            block.rows.append((condition, bare(scanner.statement())))
        elif scanner.takes("property"):
            scanner.matching(_PROPERTY, "a property that ends in ';'")
        elif keyword := next((word for word in ("table", "default") if scanner.takes(word)), None):
            if keyword in block.whole:
                raise InputError.at(scanner.place, f"'{name}' has '{keyword}' twice; keep one")
            block.whole[keyword] = bare(scanner.statement())
        else:
            raise scanner.unexpected("a row, 'table', 'default' or '}'")
    return block


def _table(block: _Probabilities, table: Table) -> Floats:
    """In `table` the node's own state changes slowest. A row overrules `table`, and both `default`."""
    size = len(table.node.states)
    if "table" in block.whole:
        rows = table.probabilities(block.whole["table"], own_state_first=True).reshape(-1, size).copy()
    else:
        rows = np.full((table.row_count(), size), np.nan)
        if default := block.whole.get("default"):
            rows[:] = default.values(size, f"the default row of '{block.name}'", "one for each state")
    numbering = [{state: n for n, state in enumerate(parent.states)} for parent in table.parents]
    stated: dict[int, Numbers] = {}
    for condition, numbers in block.rows:
        row = _row(condition, numbers, table, numbering)
        if stated.setdefault(row, numbers) is not numbers:
            raise InputError.at(
                numbers.place(), f"'{block.name}' has two rows{table.condition(row)}; keep one"
            )
        rows[row] = numbers.values(size, f"this row of '{block.name}'", "one for each state")
    for row in np.flatnonzero(np.isnan(rows[:, 0]))[:1]:
        raise InputError.at(
            block.place, f"'{block.name}' has no probabilities{table.condition(row)}; add them"
        )
    return table.checked(rows, lambda row: (stated.get(row) or block.whole["default"]).place())


def _row(condition: str, numbers: Numbers, table: Table, numbering: list[dict[str, int]]) -> int:
    states = _names(condition, len(table.parents))
    if len(states) != len(table.parents):
        raise InputError.at(
            numbers.place(),
            f"this row of '{table.node.name}' names {len(states)} states, for {len(table.parents)} parents",
        )
    row = 0
    for parent, known, state in zip(table.parents, numbering, states, strict=True):
        if state not in known:
            raise unknown_state(parent, state, numbers.place())
        row = row * len(known) + known[state]
    return row
