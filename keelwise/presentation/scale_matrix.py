"""The hazards on the matrix of the company's own scales, today and in a design."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from keelwise import words
from keelwise.core.problem import Design
from keelwise.exhibits import Cell, Column, Exhibit
from keelwise.presentation import phrases
from keelwise.ship.case import Case
from keelwise.ship.scale_matrix import Place, ScaleMatrix

_RANKED = "Hazards are ranked by the harm expected in a year, at the prices in the total."
_MOVED = (
    "After the changes, a hazard stands at the levels nearest to its new frequency and harm, so its risk may "
    "fall while its levels stay."
)


@dataclass(frozen=True)
class HazardGrid:
    """The numbers of the hazards in each cell, by likelihood and then severity, both from low to high."""

    likelihoods: list[str]
    severities: list[str]
    cells: list[list[list[int]]]


def hazard_grid(case: Case, design: Design) -> HazardGrid:
    matrix = ScaleMatrix(case)
    rows, columns, places = list(matrix.likelihoods), list(matrix.severities), matrix.places(design)
    cells: list[list[list[int]]] = [[[] for _ in columns] for _ in rows]
    for number, name in enumerate(case.tops, 1):
        if place := places.get(name):
            cells[rows.index(place.likelihood)][columns.index(place.severity)].append(number)
    return HazardGrid(rows, columns, cells)


def scale_exhibits(case: Case, design: Design) -> list[Exhibit]:
    """The hazards by their risk today, then a matrix for today and one for the design if it differs."""
    today, after = hazard_grid(case, case.problem.today), hazard_grid(case, design)
    tables = [levels_exhibit(case, design), _matrix("Risk matrix today", today)]
    return tables if after == today else [*tables, _matrix("Risk matrix of this design", after)]


def levels_exhibit(case: Case, design: Design) -> Exhibit:
    matrix, is_changed = ScaleMatrix(case), design != case.problem.today
    today, after = matrix.places(case.problem.today), matrix.places(design)
    columns = [Column("No."), Column("Hazard"), Column("Likelihood"), Column("Severity")]
    if is_changed:
        columns += [Column("Likelihood after"), Column("Severity after"), Column("Risk", "change")]
    rows: list[list[Cell]] = []
    for number, name in sorted(enumerate(case.tops, 1), key=lambda each: -_risk(today, each[1])):
        rows.append([str(number), words.capitalised(phrases.label(case, name)), *_levels(today.get(name))])
        if is_changed:
            change = _risk(after, name) / _risk(today, name) - 1 if _risk(today, name) else None
            rows[-1] += [*_levels(after.get(name)), change]
    return Exhibit("Hazards by risk", columns, rows, f"{_RANKED} {_MOVED}" if is_changed else _RANKED)


def levels_document(case: Case, design: Design) -> dict[str, Any]:
    matrix = ScaleMatrix(case)
    return {
        when: {
            name: {"likelihood": place.likelihood, "severity": place.severity}
            for name, place in matrix.places(each).items()
        }
        for when, each in {"today": case.problem.today, "design": design}.items()
    }


def _risk(places: Mapping[str, Place], name: str) -> float:
    return places[name].risk if name in places else 0.0


def _levels(place: Place | None) -> list[Cell]:
    return [place.likelihood, place.severity] if place else [None, None]


def _matrix(title: str, grid: HazardGrid) -> Exhibit:
    rows = [
        [likelihood, *(", ".join(map(str, numbers)) for numbers in cells)]
        for likelihood, cells in zip(grid.likelihoods, grid.cells, strict=True)
    ]
    note = "Severity runs across. Each cell holds the numbers of its hazards."
    return Exhibit(title, [Column("Likelihood"), *map(Column, grid.severities)], rows[::-1], note)
