"""Cells from Excel 2003's XML format, which other systems often export under the name .xls."""

import datetime as dt
from collections.abc import Iterator

from keelwise.formats.tables.grid import UNCALCULATED, Broken, Grid, Merge, sheet_grid
from keelwise.formats.tables.xml_scan import Attributes, Event, Runs, Scan, Style, events

_NAMED_FORMATS = {"Percent": "0%", "Euro Currency": "€0"}
_DAY_OF_TIMES = dt.date(1899, 12, 31)


def xml_grids(text: str, file: str) -> Iterator[Grid]:
    styles: dict[str, Style] = {}
    name = ""
    stream = (
        (tag, {key.rpartition(":")[2]: value for key, value in about.items()})
        for tag, about in events(text[at : at + (1 << 20)] for at in range(0, len(text), 1 << 20))
    )
    for tag, about in stream:
        if tag == "Style":
            name = about.get("ID", "")
            styles[name] = styles.get(about.get("Parent", ""), Style())
        elif tag == "Font" and name in styles:
            styles[name] = styles[name]._replace(struck=about.get("StrikeThrough") == "1")
        elif tag == "NumberFormat" and name in styles:
            code = about.get("Format", "")
            styles[name] = styles[name]._replace(number_format=_NAMED_FORMATS.get(code, code))
        elif tag == "Worksheet":
            yield _sheet(stream, file, about.get("Name", ""), styles)


def _sheet(stream: Iterator[Event], file: str, name: str, styles: dict[str, Style]) -> Grid:
    scan = Scan(f"{file}, sheet {name}")
    row = column = 0  # of the next one, from 0
    row_style, hidden = "", False
    column_styles: list[tuple[range, str]] = []
    for tag, about in stream:
        if tag == "Column":
            first = int(about.get("Index", column + 1)) - 1
            column = first + 1 + int(about.get("Span", 0))
            column_styles.append((range(first, column), about.get("StyleID", "")))
        elif tag == "Row":
            row, column = int(about.get("Index", row + 1)) - 1 + int(about.get("Span", 0)), 0
            row_style = about.get("StyleID", "")
        elif tag == "/Row":
            row += 1
        elif tag == "Cell":
            column = int(about.get("Index", column + 1)) - 1
            down, across = int(about.get("MergeDown", 0)), int(about.get("MergeAcross", 0))
            if min(row, column, down, across) < 0:
                raise ValueError("a cell has no proper address")
            if down or across:
                scan.merges.append(Merge(row, column, row + down, column + across))
            by_column = (style for columns, style in column_styles if column in columns)
            style = styles.get(about.get("StyleID") or row_style or next(by_column, ""), Style())
            _read_cell(stream, scan, (row, column), about, style)
            column += 1 + across
        elif not tag and about[""] in ("SheetHidden", "SheetVeryHidden"):
            hidden = True
        elif tag == "/Worksheet":
            break
    return sheet_grid(file, name, scan.shown([]), scan.merges, hidden)


def _read_cell(
    stream: Iterator[Event], scan: Scan, at: tuple[int, int], cell: Attributes, style: Style
) -> None:
    text, kind = Runs(), ""
    within: list[str] = []
    for tag, about in stream:
        if tag == "/Cell":
            break
        if tag.startswith("/"):
            within.pop()
        elif tag:
            within.append(tag)
            kind = about.get("Type", "String") if within == ["Data"] else kind
        elif within[:1] == ["Data"]:
            text.add(about[""], "S" in within or None, ("Sup" in within) - ("Sub" in within))
    if text.whole.strip():
        scan.fill(at[0] + 1, at[1] + 1)
        scan.replaced[at] = _value(kind, text.whole.strip())
        scan.dress(at, style, text)
    elif "Formula" in cell and kind != "String":
        scan.fill(at[0] + 1, at[1] + 1)
        scan.replaced[at] = UNCALCULATED


def _value(kind: str, text: str) -> object:
    """Exporters do not always keep to the type that they state."""
    try:
        if kind == "DateTime":
            moment = dt.datetime.fromisoformat(text)
            if moment.date() == _DAY_OF_TIMES:
                return moment.time()
            return moment if moment.time() != dt.time() else moment.date()
        if kind == "Number":
            return float(text)
    except ValueError:
        return text
    return Broken(text) if kind == "Error" else text == "1" if kind == "Boolean" else text
