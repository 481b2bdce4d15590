"""A hazard log's frequency and severity indices, as in appendix 4 of IMO's FSA guidelines."""

import math
from dataclasses import dataclass

import numpy as np

from keelwise.core.arrays import Floats
from keelwise.core.evaluation import evaluate
from keelwise.core.problem import Design
from keelwise.ship.case import Case
from keelwise.ship.metrics import HARMS

# Published: the indices of one accident a ship-year, and of one death.
_ONCE_A_YEAR, _ONE_DEATH = 6, 3


def frequency_at(index: Floats) -> Floats:
    return np.power(10.0, index - _ONCE_A_YEAR)


def fatalities_at(index: Floats) -> Floats:
    return np.power(10.0, index - _ONE_DEATH)


@dataclass(frozen=True)
class Indices:
    frequency: float
    severity: float

    @property
    def risk(self) -> float:
        return self.frequency + self.severity


def risk_indices(case: Case, design: Design) -> dict[str, Indices]:
    """Each accident's place on the risk matrix. One that never happens, or hurts nobody, has none."""
    sums = {accident: np.zeros(2) for accident in case.tops}
    per_death = {name: harm.per_death for name, harm in HARMS.items() if harm.per_death}
    parts = [[end.frequency, *(end.harms[name] for name in per_death)] for end in case.consequences]
    values = np.reshape(evaluate([part for row in parts for part in row], design), (-1, 1 + len(per_death)))
    for end, (frequency, *amounts) in zip(case.consequences, values, strict=True):
        deaths = sum(amount / count for amount, count in zip(amounts, per_death.values(), strict=True))
        sums[end.accident] += frequency, frequency * deaths
    return {
        accident: Indices(
            round(math.log10(frequency) + _ONCE_A_YEAR, 9),
            round(math.log10(harm / frequency) + _ONE_DEATH, 9),
        )
        for accident, (frequency, harm) in sums.items()
        if harm > 0
    }
