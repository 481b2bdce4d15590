"""Where each hazard of a design stands on the matrix of the company's own scales."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from keelwise.core.problem import Design
from keelwise.ship.accident_totals import accident_totals
from keelwise.ship.case import Case
from keelwise.ship.metrics import HARMS
from keelwise.ship.risk_indices import fatalities_at, frequency_at
from keelwise.ship.scales import Likelihood, Score

# For an axis on which the case has no scale of its own.
_FREQUENCY_INDICES = {f"FI {n}": Likelihood(float(frequency_at(np.array(n)))) for n in range(1, 8)}
_SEVERITY_INDICES = {f"SI {n}": {"fatalities": float(fatalities_at(np.array(n)))} for n in range(1, 5)}


@dataclass(frozen=True)
class Place:
    likelihood: str
    severity: str
    risk: float
    """The harm expected in a year, as money."""


@dataclass(frozen=True)
class ScaleMatrix:
    case: Case

    @property
    def likelihoods(self) -> dict[str, Likelihood]:
        """From the rarest to the likeliest."""
        levels = self.case.scales.likelihood or _FREQUENCY_INDICES
        return dict(sorted(levels.items(), key=lambda level: level[1].frequency))

    @property
    def severities(self) -> dict[str, float]:
        """The harm of each level as money, from the least to the worst."""
        levels = self.case.scales.severity or _SEVERITY_INDICES
        values = {title: self._as_money(harms) for title, harms in levels.items()}
        return dict(sorted(values.items(), key=lambda level: level[1]))

    def places(self, design: Design) -> dict[str, Place]:
        """A hazard that never happens has none."""
        today = self._frequency_and_harm(self.case.problem.today)
        likelihoods, severities, places = self.likelihoods, self.severities, {}
        for name, (frequency, harm) in self._frequency_and_harm(design).items():
            score, size = self.case.scales.scores.get(name, Score()), harm
            # A harm given beside a level does not move the hazard from it; only a measure does.
            if score.severity and name in today:
                size = severities[score.severity] * (harm / today[name][1] if today[name][1] else 1)
            places[name] = Place(
                _likelihood_at(frequency, likelihoods, score.likelihood),
                _nearest(size, severities, score.severity),
                frequency * harm,
            )
        return places

    def _frequency_and_harm(self, design: Design) -> dict[str, tuple[float, float]]:
        """Each accident's frequency, and its mean harm as money."""
        return {
            name: (frequency, self._as_money(yearly) / frequency)
            for name, yearly in accident_totals(self.case, design).items()
            if (frequency := yearly["frequency"]) > 0
        }

    def _as_money(self, harms: Mapping[str, float]) -> float:
        return sum(harms.get(name, 0.0) * (self.case.economics.price(name) or 0) for name in HARMS)


def _likelihood_at(frequency: float, levels: Mapping[str, Likelihood], scored: str | None) -> str:
    """A level whose range holds the frequency comes before one that is only near."""
    means = {title: level.frequency for title, level in levels.items()}
    if scored and math.isclose(frequency, means[scored]):
        return scored
    within = {
        t: means[t]
        for t, level in levels.items()
        if level.band and level.band[0] <= frequency <= level.band[1]
    }
    return _nearest(frequency, within or means, scored)


def _nearest(value: float, levels: Mapping[str, float], scored: str | None) -> str:
    """By ratio, as scales rise by factors. A tie goes to the level that the hazard was scored at."""

    def distance(title: str) -> tuple[float, bool]:
        low, high = sorted((value, levels[title]))
        return round(1 - low / high, 12) if high else 0, title != scored

    return min(levels, key=distance)
