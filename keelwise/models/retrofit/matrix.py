"""`keelwise.retrofit` and its answer: what each retrofit averts, for a type of ship."""

from dataclasses import dataclass
from typing import Any

from keelwise.errors import InputError
from keelwise.exhibits import Answer, Cell, Column, Exhibit
from keelwise.models.retrofit.prediction import (
    BENEFITS,
    LEVELS,
    SHIP_TYPES,
    SOURCE,
    accident_reductions,
    from_level,
    prediction_matrix,
)
from keelwise.words import listed, match_name, percent, unknown_name

_TOP = len(LEVELS)
_ALSO_KNOWN_AS = {
    "cargo": ("bulk", "bulk carrier", "general cargo"),
    "fishing": ("fishing vessel",),
    "tanker": ("oil", "gas", "chemical", "liquid cargo"),
    "passenger": ("ro-ro", "roro", "ro-pax", "ropax", "ferry", "cruise"),
}


@dataclass(frozen=True, repr=False)
class SafetyPrediction(Answer):
    """The share of fatal accidents averted by each retrofit, and by the one from AIL `start` to `end`."""

    ship_type: str
    start: int
    end: int

    @property
    def matrix(self) -> list[list[float]]:
        return prediction_matrix(self.ship_type)

    @property
    def reduction(self) -> float:
        return self.matrix[self.start - 1][self.end - 1]

    @property
    def by_accident(self) -> dict[str, list[float]]:
        """Each category's reduction from `start` to each level, which is what a case uses."""
        return {
            category: from_level(accident_reductions(category), self.start - 1).clip(min=0).tolist()
            for category in BENEFITS
        }

    @property
    def summary(self) -> list[str]:
        return [
            f"Taking {SHIP_TYPES[self.ship_type]} from AIL {self.start} to {self.end} is predicted to avert "
            f"{percent(round(self.reduction, 2))} of its fatal accidents."
        ]

    @property
    def exhibits(self) -> list[Exhibit]:
        matrix = [
            [f"{level} {meaning}", *_cells(row, int(level))[1:]]
            for (level, meaning), row in zip(LEVELS.items(), self.matrix, strict=True)
        ]
        by_accident = [
            [name, *_cells(row, self.start)[self.start :]] for name, row in self.by_accident.items()
        ]
        after = [Column(f"To {level}", "share") for level in LEVELS]
        return [
            Exhibit("Safety prediction matrix", [Column("From AIL"), *after[1:]], matrix),
            Exhibit(
                f"By kind of accident, from AIL {self.start}, for any ship",
                [Column("Accident"), *after[self.start :]],
                by_accident,
            ),
        ]

    @property
    def warnings(self) -> list[str]:
        return [
            "A case's [retrofit] uses the figures by kind of accident. The matrix does not follow from "
            "them: it rests on accident rates that the source does not give."
        ]

    @property
    def footnotes(self) -> list[str]:
        others = [name for name in SHIP_TYPES if name != self.ship_type]
        return [f"Source: {SOURCE}.", f"The other ship types are {listed(others)}."]

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": 1,
            "ship_type": self.ship_type,
            "from": self.start,
            "to": self.end,
            "reduction": self.reduction,
            "matrix": self.matrix,
            "by_accident": self.by_accident,
            "warnings": self.warnings,
        }


def retrofit(ship_type: str = "passenger", *, from_: int = 1, to: int = 8) -> SafetyPrediction:
    """The share of fatal accidents that raising a ship's automation and integration level (AIL) averts.

    ship_type: "cargo", "fishing", "tanker" or "passenger".
    from_: Today's level, from 1 (manual) to 7.
    to: The level after the retrofit, up to 8 (one-man bridge).
    Returns: A result with that share as `reduction`, and the share between any two levels in `matrix`.
    """
    names = {name: kind for kind, others in _ALSO_KNOWN_AS.items() for name in (kind, *others)}
    if not (name := match_name(ship_type, names)):
        raise InputError.at("SHIP_TYPE", unknown_name("ship type", ship_type, SHIP_TYPES))
    if from_ not in range(1, _TOP):
        raise InputError.at(f"--from {from_}", f"give a level from 1 to {_TOP - 1}; {_TOP} is the highest")
    if to not in range(int(from_) + 1, _TOP + 1):
        raise InputError.at(f"--to {to}", f"a retrofit steps up, so give a level above {from_}, up to {_TOP}")
    return SafetyPrediction(names[name], int(from_), int(to))


def _cells(shares: list[float], today: int) -> list[Cell]:
    """Whole percentages, as the source's are, and nothing where there is no step up."""
    return [round(share, 2) if level > today else None for level, share in enumerate(shares, 1)]
