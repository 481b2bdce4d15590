"""The words of a workbook's guide."""

from collections.abc import Sequence

from keelwise.cases.workbook.section_sheet import SectionSheet

_HOW_TO = (
    "Fill in Hazards and Measures, then run: keelwise check FILE. Any other sheet may stay empty, or be "
    "deleted.",
    "Point at a heading for its note. A grey row that starts with # is an example, and is not read.",
    "An uncertain number may be a range: 0.3 to 0.5. Or write triangular(0.2; 0.3; 0.6), lognormal(0.001; 3) "
    "for a mean and an error factor, or beta(2; 98).",
    "A reduction of 30% leaves 70%. A factor of 0.3, or 30% under Mitigates, leaves 30%.",
)


def guide_rows(sections: Sequence[SectionSheet]) -> list[tuple[str, str]]:
    """Every text on the sheet comes from here, so that the reader knows it for Keelwise's own."""
    how_to = [("" if number else "How to", text) for number, text in enumerate(_HOW_TO)]
    return [*how_to, *((section.title, section.meaning) for section in sections if section.meaning)]
