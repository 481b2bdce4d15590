"""The sheets that pair a name with a value: limits on metrics, and labels."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from keelwise.cases.cell_values import cell_value
from keelwise.cases.request import SIDES
from keelwise.cases.shapes import Column, Shape, words
from keelwise.cases.statements import Statements, cell_mark
from keelwise.cases.workbook.entries import LABEL, put_label
from keelwise.cases.workbook.section_sheet import Line, SectionSheet
from keelwise.errors import InputError
from keelwise.formats.tables import Row
from keelwise.formats.tables.grid import Formatted, Grid
from keelwise.formats.toml_layout import Keys
from keelwise.formats.units import PERCENT
from keelwise.words import folded

_METRIC = Column(
    "metric",
    meaning="What is limited. `keelwise check` lists the case's metrics.",
    synonyms=words("name, key, quantity, criterion, parameter, setting"),
    example="fatalities",
    offers=("fatalities", "frequency", "individual_risk", "fn_ratio", "loss", "added_capital", "added_cost"),
)
BOUNDS = {
    "max": Column(
        "max",
        Shape(),
        "A number, or a share of today's value such as 60%.",
        heading="At most",
        synonyms=words("maximum, upper limit, upper bound, no more than"),
        example="60%",
    ),
    "min": Column(
        "min",
        Shape(),
        "For a metric in which more is better.",
        heading="At least",
        synonyms=words("minimum, lower limit, lower bound, no less than"),
    ),
}
# One column may hold every limit, with its side in another or in the sheet's name.
_LIMIT = Column("limit", Shape(), synonyms=words("value, target"), usual=False)
_SIDE = Column(
    "side", synonyms=words("type, kind, sense, bound, direction, operator, condition"), usual=False
)
_SIGNS = {"max": ("<", "<=", "\u2264", "upper"), "min": (">", ">=", "\u2265", "lower")}
_SIDES = {folded(word): side for side, c in BOUNDS.items() for word in (side, *c.spellings, *_SIGNS[side])}


@dataclass(frozen=True)
class LimitsSheet(SectionSheet):
    def required(self) -> tuple[str, ...]:
        return ("metric",)

    def columns(self, case: Statements) -> list[Column]:
        return [_METRIC, *BOUNDS.values(), _LIMIT, _SIDE]

    def read(self, grid: Grid, case: Statements) -> None:
        for row in self.table(grid, case).rows:
            for column in (*SIDES, "limit"):
                with case.faults.gather():
                    if (value := limit_value(row, column)) is None:
                        continue
                    if not row.text("metric"):
                        raise InputError.at(row.place("metric"), "is empty; name the metric to limit")
                    side = _SIDES.get(folded(row.text("side") or self.key)) if column == "limit" else column
                    if side is None:
                        raise InputError.at(row.place("side"), "write 'at most' or 'at least'")
                    case.put((side, row.text("metric")), value, row.place(column), cell_mark(row, column))

    def lines(self, case: Statements) -> Iterator[Line]:
        for side in SIDES if self.usual else ():
            for keys in _leaves(case.get(side) or {}):
                line = Line({"metric": ".".join(map(str, keys))})
                line.add(BOUNDS[side], (side, *keys), case)
                yield line


def _leaves(limits: Mapping[str, Any]) -> Iterator[Keys]:
    for key, value in limits.items():
        yield from ((key, *keys) for keys in _leaves(value)) if isinstance(value, dict) else [(key,)]


def limit_value(row: Row, column: str) -> Any:
    """A percentage is a share of today's value, however the sheet says that it is one."""
    value, raw = cell_value(row, column, Shape()), row.raw(column)
    if not isinstance(value, int | float):
        return value
    units = [stated.unit for stated in row.sheet.units.of(row.line, column)]
    units += [raw.unit] if isinstance(raw, Formatted) and raw.unit else []
    typed = isinstance(raw, str) and ("%" in raw or "\uff05" in raw)
    return f"{100 * value:.13g}%" if typed or any(unit.exponent == PERCENT for unit in units) else value


@dataclass(frozen=True)
class LabelsSheet(SectionSheet):
    def required(self) -> tuple[str, ...]:
        return "name", "label"

    def columns(self, case: Statements) -> list[Column]:
        name = Column("name", meaning="An event, gate, hazard or metric.", synonyms=("key",))
        return [name, replace(LABEL, usual=True, synonyms=words("value, text, words, description"))]

    def read(self, grid: Grid, case: Statements) -> None:
        for row in self.table(grid, case).rows:
            if row.peek("name") and row.peek("label"):
                put_label(row, row.text("name"), case)

    def lines(self, case: Statements) -> Iterator[Line]:
        return (Line({"name": name, "label": label}) for name, label in (case.get("labels") or {}).items())
