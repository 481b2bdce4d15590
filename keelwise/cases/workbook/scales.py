"""The sheet `Scales`, with a row for each level."""

import difflib
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from keelwise.cases.cell_values import is_empty
from keelwise.cases.sections.scales import SeverityLevel
from keelwise.cases.shapes import Column, Shape, words
from keelwise.cases.statements import Statements
from keelwise.cases.values import Schema
from keelwise.cases.workbook.entries import EntriesSheet
from keelwise.cases.workbook.section_sheet import Line
from keelwise.errors import Faults, InputError
from keelwise.formats.numerals import amount_in, range_in
from keelwise.formats.tables import Row
from keelwise.formats.tables.grid import Grid, Raw, as_text, cell_at
from keelwise.formats.tables.header import find_header
from keelwise.formats.tables.wanted import REMARKS
from keelwise.ship.metrics import HARMS
from keelwise.ship.scales import level_title, title_parts
from keelwise.words import capitalised, folded

_SCALES = {
    **dict.fromkeys(("likelihood", "frequency", "probability", "occurrence"), "likelihood"),
    **dict.fromkeys(("severity", "consequence", "consequences", "impact"), "severity"),
}
_NAMING = (
    Column(
        "scale", meaning="Likelihood or Severity.", example="Likelihood", offers=("Likelihood", "Severity")
    ),
    Column("level", meaning="Its score, letter or word.", synonyms=words("score, rating"), example=3),
    Column("name", meaning="Its word, if the level is a score or a letter.", example="Possible"),
)
_FREQUENCY = Column(
    "frequency",
    Shape("estimate"),
    "For a level of likelihood: accidents a ship-year, or a range such as 0.01 to 0.1.",
    synonyms=words(
        "frequency per year, frequency per ship-year, frequency (per ship-year), annual frequency"
    ),
    example=0.01,
)


@dataclass(frozen=True)
class ScalesSheet(EntriesSheet):
    model: type[Schema] = SeverityLevel

    def required(self) -> tuple[str, ...]:
        return "scale", "level"

    def columns(self, case: Statements) -> list[Column]:
        return [*_NAMING, _FREQUENCY, *self._harms(case)]

    def fits(self, grid: Grid, case: Statements) -> bool:
        """A legend that puts no number to any level is the user's own."""
        if not super().fits(grid, case):
            return False
        header = find_header(grid, self.wanted(case), Faults())
        rows = [cells for line, cells in grid.rows if line > header.last_line]
        rows = [cells for cells in rows if not as_text(cells[0]).startswith("#")]
        named = [header.positions.get(column.name) for column in _NAMING]
        others = [at for name, at in header.positions.items() if at not in named and name not in REMARKS]
        return not rows or any(_is_estimate(cell_at(cells, at)) for cells in rows for at in others)

    def read(self, grid: Grid, case: Statements) -> None:
        """The rows of a scale with no numbers are left alone, as are those of another kind of scale."""
        by_scale: dict[str, list[Row]] = {}
        typed = ""
        for row in self.table(grid, case).rows:
            typed = as_text(row.peek("scale")) or typed  # an empty cell continues the row above
            by_scale.setdefault(_scale_named(typed), []).append(row)
        for scale, rows in by_scale.items():
            if scale and any(
                _is_estimate(row.peek(c.name)) for row in rows for c in self._numbers(scale, case)
            ):
                for row in rows:
                    with case.may_lose_names():
                        self._read_level(row, scale, case)

    def lines(self, case: Statements) -> Iterator[Line]:
        for scale, levels in (case.get(self.key) or {}).items():
            for title in levels:
                score, name = title_parts(title)
                line = Line({"scale": capitalised(scale), "level": level_cell(score)})
                line.cells |= {"name": name} if name else {}
                line.add_all(self._numbers(scale, case), (self.key, scale, title), case)
                if scale == "severity" and not levels[title]:
                    line.cells["fatalities"] = 0
                yield line

    def _harms(self, case: Statements) -> list[Column]:
        return [replace(column, example=None) for column in self.own_columns(case)]

    def _numbers(self, scale: str, case: Statements) -> list[Column]:
        return [_FREQUENCY] if scale == "likelihood" else self._harms(case)

    def _read_level(self, row: Row, scale: str, case: Statements) -> None:
        title, columns = level_title(row.text("level"), row.text("name")), self._numbers(scale, case)
        row.raw("scale")  # it has been used, to sort the rows
        if not title and all(is_empty(row, column.name) for column in columns):
            return
        if not title:
            raise InputError.at(row.place("level"), "is empty; give the level's score or word")
        if all(is_empty(row, column.name) for column in columns):
            *harms, last = map(capitalised, HARMS)
            needs = "its Frequency" if scale == "likelihood" else f"its {', '.join(harms)} or {last}"
            raise InputError.at(row.place(), f"the level '{title}' has no number; give {needs}, even if 0")
        keys, known = (self.key, scale, title), len(case.faults.found)
        if scale == "likelihood" or case.put(keys, {}, row.place()):
            case.put_cells(row, columns, keys)
        case.lost_names |= len(case.faults.found) > known


def _scale_named(typed: str) -> str:
    """Empty for a scale of anything else, such as risk. A misspelling must not lose a level."""
    close = difflib.get_close_matches(folded(typed), _SCALES, 1, 0.8)
    return _SCALES[close[0]] if close else ""


def _is_estimate(cell: Raw) -> bool:
    text = as_text(cell)
    return bool(amount_in(text) or range_in(text) or re.match(r"(?i)[a-z]+ ?\(\d|[^=]+= ?\d", text))


def level_cell(level: str) -> str | float:
    """A score is written as a number, so that a spreadsheet does not flag it as one stored as text."""
    return int(level) if level.isascii() and level.isdigit() and level == str(int(level)) else level
