"""The result of an elicitation, and the warnings that every method shares."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from keelwise.elicitation.comparisons import Comparison, contradictions, experts_split
from keelwise.exhibits import Answer, Cell, Column, Exhibit
from keelwise.words import counted, listed, number

if TYPE_CHECKING:
    import pandas as pd

_TOP_OF_SCALE = 9


@dataclass(frozen=True, repr=False)
class Elicitation(Answer):
    """`table` is what `-o` writes: weights or coefficients for a case, or the blank questionnaire."""

    method: str
    table: Exhibit
    _summary: list[str]
    _exhibits: list[Exhibit]
    _warnings: list[str]
    _document: dict[str, Any] = field(default_factory=dict)

    @property
    def summary(self) -> list[str]:
        return self._summary

    @property
    def exhibits(self) -> list[Exhibit]:
        return self._exhibits

    @property
    def warnings(self) -> list[str]:
        return self._warnings

    def to_frame(self) -> "pd.DataFrame":
        """The table that `-o` writes, which a case can take as it is."""
        return self.table.to_frame()

    def to_dict(self) -> dict[str, Any]:
        names = [column.name for column in self.table.columns]
        rows = [dict(zip(names, row, strict=True)) for row in self.table.rows]
        return {
            "format": 1,
            "method": self.method,
            "table": rows,
            **self._document,
            "warnings": self.warnings,
        }


def without_empty_columns(exhibit: Exhibit) -> Exhibit:
    kept = [
        at for at in range(len(exhibit.columns)) if any(row[at] not in (None, "") for row in exhibit.rows)
    ]
    columns: list[Column] = [exhibit.columns[at] for at in kept]
    rows: list[list[Cell]] = [[row[at] for at in kept] for row in exhibit.rows]
    return Exhibit(exhibit.title, columns, rows, exhibit.note)


def ratio_text(ratio: float) -> str:
    return number(ratio, 2) if ratio > 0.96 else f"1/{number(1 / ratio, 2)}"


def source_text(experts: Sequence[str]) -> str:
    """How many answers from how many experts, given the expert of each."""
    named = f" from {counted(len(set(experts)), 'expert')}" if any(experts) else ""
    return counted(len(experts), "answer") + named


def reading_warnings(blanks: Sequence[str], dates: Sequence[str], ratios: Mapping[str, float]) -> list[str]:
    """About answers left empty, turned into dates, or off the scale. `ratios` are by place."""
    beyond = [place for place, ratio in ratios.items() if max(ratio, 1 / ratio) > _TOP_OF_SCALE * 1.02]
    kinds = {
        "Left empty, so the result rests on the others: {}.": blanks,
        "Turned into dates by a spreadsheet, and read back as 1/2, 1/3 and so on: {}. "
        "If one was typed as 3/1, type 3 instead.": dates,
        "Beyond the usual scale of 1/9 to 9, and taken as given: {}.": beyond,
    }
    return [
        text.format(
            f"{len(places):,} answers, the first at {places[0]}"
            if places[1:]
            else f"1 answer, at {places[0]}"
        )
        for text, places in kinds.items()
        if places
    ]


def conflict_warnings(
    questions: Iterable[tuple[str, Sequence[Comparison]]], picks: bool = False
) -> list[str]:
    """About conflicts that averaging would hide. Each question has a name, and its answers one way round."""
    repeated, split = [], []
    for name, answers in questions:
        for before, after in contradictions(answers):
            places = f"({before.place} and {after.place})"
            if after.expert:
                repeated.append(f"{after.expert} answers {name} both ways {places}")
            elif not picks:
                repeated.append(f"{name} is answered both ways {places}")
        if not picks and experts_split(answers):
            split.append(name)
    warnings = []
    if repeated:
        warnings.append(f"Contradictory answers were averaged: {listed(repeated, 3)}. Keep one of each.")
    if split:
        warnings.append(
            f"The experts clearly favour opposite sides of {listed(split, 3)}. Their average hides that, "
            "so have them discuss it."
        )
    return warnings
