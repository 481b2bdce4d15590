"""From files of answers, in any of their layouts, to one set of comparisons."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from keelwise.elicitation.reading.columns import KNOWN_COLUMNS
from keelwise.elicitation.reading.pairs import PairAnswers, matrix_rows
from keelwise.elicitation.reading.sheets import open_sheet, owner_of
from keelwise.elicitation.reading.situations import SituationAnswers, attribute_columns
from keelwise.errors import Faults, InputError
from keelwise.formats.tables import Sheet
from keelwise.formats.tables.grid import Raw, as_text
from keelwise.formats.tables.unread import unread_in, unread_warning
from keelwise.words import folded

_THINGS = ("item", "criterion", "criteria", "factor", "element", "alternative", "option")
_ANSWER = {"answer": ("answers", "intensity", "how much", "how much more", "judgement", "judgment", "ratio")}
_SIDES = {
    "first": ("A", *(f"{thing} {mark}" for thing in _THINGS for mark in "A1")),
    "second": ("B", *(f"{thing} {mark}" for thing in _THINGS for mark in "B2")),
}


def read_answers(sources: Sequence[str]) -> PairAnswers | SituationAnswers:
    files = list({Path(source).absolute(): source for source in sources}.values())
    faults = Faults()
    found: PairAnswers | SituationAnswers | None = None
    for source in files:
        with faults.gather():
            sheet = _sheet(source)
            kind = _kind(sheet)
            found = found or kind()
            if not isinstance(found, kind):
                raise InputError.at(
                    sheet.place, f"does not answer the same questions as {files[0]}; read it apart"
                )
            found.read(sheet, owner_of(source, files), faults)
            sheet.use_every_column()
            found.warnings += [*sheet.warnings, *unread_warning(unread_in(sheet.grid))]
    faults.raise_if_any()
    if found is None or not (
        any(found.comparisons.values()) if isinstance(found, PairAnswers) else found.answers
    ):
        raise InputError.at(", ".join(files), "no question has an answer yet; fill in the column 'answer'")
    return found


def _sheet(source: str) -> Sheet:
    with suppress(InputError):
        return open_sheet(source, ("first", "second"), synonyms=_ANSWER)
    with suppress(InputError):
        sheet = open_sheet(source, ("first", "second"), synonyms=_ANSWER | _SIDES)
        if not _has_items_a_and_b(sheet):
            return sheet
    return open_sheet(source, optional=(*KNOWN_COLUMNS, "item"))


def _has_items_a_and_b(sheet: Sheet) -> bool:
    """Whether the header that was found by synonyms is a row under the real one, or the top of a matrix."""
    rows: list[Sequence[Raw]] = [cells for _, cells in sheet.grid.rows]
    widths = [sum(cell is not None for cell in cells) for cells in rows]
    if sheet.headings in rows and max(widths[: (at := rows.index(sheet.headings))], default=0) >= widths[at]:
        return True
    names = {folded(sheet.heading(side)) for side in _SIDES}
    before = min(sheet.positions[side] for side in _SIDES)
    return any(folded(as_text(cell)) in names for row in sheet.rows for cell in row.cells[:before])


def _kind(sheet: Sheet) -> type[PairAnswers | SituationAnswers]:
    sides = {"first", "second"}.intersection(sheet.columns)
    if len(sides) == 2:
        return PairAnswers
    if not sides and len(matrix_rows(sheet)) >= 2:
        return PairAnswers
    if not sides and attribute_columns(sheet):
        return SituationAnswers
    raise InputError.at(
        sheet.place,
        "is a list of items; add --blank to write its questionnaire"
        if "item" in sheet.columns
        else "is no sheet of answers. It needs the columns first, second and answer; or a square matrix with "
        "the same names along the top and down the side; or, for a regression, the columns 'first NAME', "
        "'second NAME' and answer. --blank writes one",
    )
