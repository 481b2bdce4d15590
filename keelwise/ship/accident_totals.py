"""Each accident's frequency and expected harms, summed over the ways that it ends."""

from keelwise.core.evaluation import evaluate
from keelwise.core.problem import Design
from keelwise.ship.case import Case
from keelwise.ship.metrics import HARMS


def accident_totals(case: Case, design: Design) -> dict[str, dict[str, float]]:
    """By accident: its `frequency`, and the amount of each harm in a year."""
    totals = {accident: dict.fromkeys(("frequency", *HARMS), 0.0) for accident in case.tops}
    parts = [part for end in case.consequences for part in (end.frequency, *(end.harms[h] for h in HARMS))]
    values = map(float, evaluate(parts, design))
    for end in case.consequences:
        own, frequency = totals[end.accident], next(values)
        own["frequency"] += frequency
        for harm in HARMS:
            own[harm] += frequency * next(values)
    return totals
