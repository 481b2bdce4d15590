"""The sheets of a fault tree: its basic events, and its gates."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from keelwise.cases.cell_values import as_cell, cell_value, pieces, unquoted
from keelwise.cases.shapes import Column, Shape, words
from keelwise.cases.statements import Statements, cell_mark
from keelwise.cases.values import as_list
from keelwise.cases.workbook.entries import LABEL, put_label
from keelwise.cases.workbook.section_sheet import Line, SectionSheet
from keelwise.errors import InputError
from keelwise.formats.tables import Row, Sheet
from keelwise.formats.tables.grid import Grid
from keelwise.words import folded, match_name

_EVENT = Column(
    "event", meaning="A basic event of a fault tree or event tree.", synonyms=("name",), example="Oil leak"
)
_PROBABILITY = Column(
    "probability", Shape("estimate"), "From 0 to 1, or a range: 0.01 to 0.03.", example=0.02
)
_ERROR_FACTOR = Column(
    "error_factor", Shape("number"), "Makes the probability the mean of a lognormal distribution."
)
_GATE = Column(
    "gate", meaning="The gate's name.", synonyms=words("name, gate name, output"), example="Ignition"
)
_TYPE = Column(
    "type",
    meaning="AND occurs when all of its inputs do, OR when any does, NOT when its one input does not, XOR "
    "when"
    "an odd number do. Write 'at least 2' for a vote.",
    synonyms=words("kind, logic, gate type, operator, operation"),
    example="AND",
    offers=("AND", "OR", "NOT", "XOR", "at least 2"),
)
_INPUTS = Column(
    "inputs",
    Shape("list", Shape("text")),
    "Events or gates, parted by semicolons, or one on each row under the gate's.",
    synonyms=words("input, of, children, child, causes, input events"),
    example="Oil leak; Hot surface",
)
_AT_LEAST = Column("atleast", Shape("whole"), synonyms=words("at least, k, votes, min, minimum"), usual=False)
_KINDS = ("and", "or", "not", "xor")
# The case file's own keys serve as headings too, as do numbered inputs.
_OTHER_INPUTS = [
    Column(name, _INPUTS.shape, usual=False) for name in (*_KINDS, *(f"input {n}" for n in range(1, 21)))
]
_VOTE = re.compile(
    r"(?:at ?least|vote|voting|k ?(?:/|of|out of|oo) ?n)? ?([0-9]{0,6})"
    r"(?: ?(?:/|of|out of|oo) ?([0-9]{1,6}))?"
)


@dataclass(frozen=True)
class EventsSheet(SectionSheet):
    def required(self) -> tuple[str, ...]:
        return "event", "probability"

    def columns(self, case: Statements) -> list[Column]:
        return [_EVENT, _PROBABILITY, _ERROR_FACTOR, LABEL]

    def read(self, grid: Grid, case: Statements) -> None:
        self.read_table(self.table(grid, case), case)

    def read_table(self, sheet: Sheet, case: Statements) -> None:
        """An event at fault still takes its name, so that what uses it is not blamed too."""
        for row in sheet.rows:
            value: object = 0.0
            with case.faults.gather():
                value = _probability(row)
            if not (name := row.text("event")):
                case.faults.found += row.lacks("event", "name the event").faults
            elif case.put(("events", name), value, row.place("probability"), cell_mark(row, "probability")):
                put_label(row, name, case)

    def lines(self, case: Statements) -> Iterator[Line]:
        for name, value in (case.get("events") or {}).items():
            line, spread = Line({"event": name}), value if isinstance(value, dict) else {}
            line.add(_PROBABILITY, ("events", name), case, spread.get("lognormal"))
            yield Line(line.cells | {k: v for k, v in spread.items() if k == "error_factor"}, line.marks)


def _probability(row: Row) -> object:
    value = cell_value(row, "probability", _PROBABILITY.shape)
    if value is None:
        raise row.lacks("probability", "give the probability")
    if (factor := row.number("error_factor")) is not None:
        if isinstance(value, dict):
            raise InputError.at(row.place("error_factor"), "the probability has a spread already; keep one")
        value = {"lognormal": value, "error_factor": factor}
    return value


@dataclass(frozen=True)
class GatesSheet(SectionSheet):
    def required(self) -> tuple[str, ...]:
        return ("gate",)

    def columns(self, case: Statements) -> list[Column]:
        return [_GATE, _TYPE, _INPUTS, _AT_LEAST, LABEL, *_OTHER_INPUTS]

    def read(self, grid: Grid, case: Statements) -> None:
        """A row with no name, or the name of an earlier gate, adds inputs to that gate."""
        gates: dict[str, list[Row]] = {}
        name = ""
        for row in self.table(grid, case).rows:
            if name := row.text("gate") or name:
                gates.setdefault(name, []).append(row)
            else:
                case.faults.found += row.lacks("gate", "name the gate").faults
        for name, rows in gates.items():
            with case.may_lose_names():
                case.put(("gates", name), _gate(rows), rows[0].place("inputs"))
                put_label(rows[0], name, case)

    def lines(self, case: Statements) -> Iterator[Line]:
        for name, stated in (case.get("gates") or {}).items():
            gate = {folded(key).replace(" ", ""): value for key, value in stated.items()}
            kind = next(key for key in gate if key != "atleast")
            inputs = as_cell([str(child) for child in as_list(gate[kind])], _INPUTS.shape)
            logic = f"at least {gate['atleast']}" if kind == "of" else kind.upper()
            yield Line({"gate": name, "type": logic, "inputs": inputs})


def _gate(rows: list[Row]) -> dict[str, object]:
    first, columns = rows[0], [c.name for c in (_INPUTS, *_OTHER_INPUTS) if c.name in rows[0].sheet.positions]
    inputs = [unquoted(part) for row in rows for column in columns for part in pieces(row.text(column))]
    kinds = {folded(row.text("type")).removesuffix(" gate") for row in rows} - {""}
    kinds |= {kind for kind in _KINDS for row in rows if row.text(kind)}
    count = cell_value(first, "atleast", _AT_LEAST.shape)
    if len(kinds) > 1:
        raise InputError.at(rows[-1].place("type"), "the gate has two types; keep one, or name another gate")
    kind = kinds.pop() if kinds else ""
    if plain := match_name(kind, _KINDS):
        return {plain: inputs}
    if (vote := _VOTE.fullmatch(kind)) and (vote[1] or count is not None):
        if vote[2] and int(vote[2]) != len(inputs):
            raise InputError.at(first.place("type"), f"counts {vote[2]} inputs, but {len(inputs)} are listed")
        return {"atleast": int(vote[1]) if vote[1] else count, "of": inputs}
    raise InputError.at(first.place("type"), "give the gate's type: AND, OR, NOT, XOR or 'at least 2'")
