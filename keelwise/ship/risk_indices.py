"""A hazard log's frequency and severity indices, as in appendix 4 of IMO's FSA guidelines."""

import math
from dataclasses import dataclass

import numpy as np

from keelwise.core.arrays import Floats
from keelwise.core.problem import Design
from keelwise.ship.accident_totals import accident_totals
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
    indices = {}
    for accident, yearly in accident_totals(case, design).items():
        if (deaths := sum(yearly[name] / h.per_death for name, h in HARMS.items() if h.per_death)) > 0:
            indices[accident] = Indices(
                round(math.log10(yearly["frequency"]) + _ONCE_A_YEAR, 9),
                round(math.log10(deaths / yearly["frequency"]) + _ONE_DEATH, 9),
            )
    return indices
