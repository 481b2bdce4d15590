"""A workbook in which to add events and measures to a case."""

import io
from pathlib import Path

from xlsxwriter import Workbook

from keelwise.cases.load import load_case
from keelwise.cases.sections import measure_table
from keelwise.cases.statements import Statements
from keelwise.cases.workbook.sheets import EVENTS
from keelwise.cases.workbook.writing import STANDING
from keelwise.ship.case import Case

_ROWS_PREPARED = 500
_SHEETS = {
    "Measures": [
        *(column for column in measure_table.COLUMNS if column.usual or column.name == "mitigates"),
        STANDING,
    ],
    "Events": [*EVENTS.columns(Statements()), STANDING],
}


def tables_section(workbook: str) -> str:
    return (
        "\n# The rows of these sheets join the events and measures above.\n"
        f'[tables]\nevents = "{workbook}#Events"\nmeasures = "{workbook}#Measures"\n'
    )


def template_workbook(case_file: Path | None) -> bytes:
    """Empty sheets under their headings, the names that a measure can act on, and a guide."""
    content = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with Workbook(content, options) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        percent, money = (book.add_format({"num_format": code}) for code in ("0.0%", "#,##0"))
        for title, columns in _SHEETS.items():
            sheet = book.add_worksheet(title)
            sheet.write_row(0, 0, [column.name for column in columns], bold)
            sheet.freeze_panes(1, 0)
            for number, column in enumerate(columns):
                sheet.set_column(
                    number, number, 16, percent if column.percent else money if column.money else None
                )
                hint = {"validate": "any", "input_title": column.name, "input_message": column.meaning}
                sheet.data_validation(0, number, _ROWS_PREPARED, number, hint)
        guide = [(title, c.name, c.meaning) for title, columns in _SHEETS.items() for c in columns]
        for title, rows in {
            "Names": [("Name", "Kind", "Meaning"), *(_names(load_case(case_file)) if case_file else ())],
            "Guide": [("Sheet", "Column", "Meaning"), *guide],
        }.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row, None if number else bold)
            sheet.autofit()
    return content.getvalue()


def _names(case: Case) -> list[tuple[str, str, str]]:
    kinds = {"accident": case.tops, "basic event": case.events, "network state": case.networks.states}
    return [(name, kind, case.labels.get(name, "")) for kind, names in kinds.items() for name in names]
