"""Estimates from samples, each with its sampling error."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from keelwise.core.arrays import Floats
from keelwise.core.tolerance import TOLERANCE

# Every sampling error is the half-width of a 95 % confidence interval.
Z = NormalDist().inv_cdf(0.975)


@dataclass(frozen=True)
class Estimate:
    """`low` to `high` is a 95 % confidence interval for the true value."""

    value: float
    low: float
    high: float

    @property
    def error(self) -> float:
        return max(self.high - self.value, self.value - self.low)


def chance(hits: int, count: int) -> Estimate:
    """Wilson's score interval, which keeps its coverage near 0 and 100 %."""
    centre = (hits + Z**2 / 2) / (count + Z**2)
    half_width = Z * math.sqrt(hits * (count - hits) / count + Z**2 / 4) / (count + Z**2)
    return Estimate(
        hits / count, centre - half_width if hits else 0.0, centre + half_width if hits < count else 1.0
    )


def hits_needed(confidence: float, count: int) -> int:
    """The fewest hits whose interval lies at or above `confidence`; more than `count` if none does."""
    return math.ceil(count * confidence + Z * math.sqrt(count * confidence * (1 - confidence)))


def samples_needed(confidence: float) -> int:
    """The fewest samples that can show such a chance, even if all are hits."""
    return math.ceil(Z**2 * confidence / (1 - confidence))


def mean(values: Floats) -> Estimate:
    if not varies(values):
        return Estimate(float(values[0]), float(values[0]), float(values[0]))
    centre, half_width = float(values.mean()), Z * float(values.std(ddof=1)) / math.sqrt(len(values))
    return Estimate(centre, centre - half_width, centre + half_width)


def percentile(values: Floats, level: float) -> Estimate:
    """The interval is that of the order statistics, which assumes nothing about the distribution."""
    half_width = Z * math.sqrt(level * (1 - level) / len(values))
    levels = np.clip([level, level - half_width, level + half_width], 0, 1)
    return Estimate(*np.quantile(values, levels).tolist())


def varies(values: Floats) -> bool:
    """Whether values differ by more than rounding."""
    return bool(np.ptp(values) > TOLERANCE * np.abs(values).max())


def rank_scores(values: Floats) -> Floats:
    """Ranks, centred and scaled so that the dot product of two is Spearman's correlation."""
    if not varies(values):
        return np.zeros(len(values))
    _, group, sizes = np.unique(values, return_inverse=True, return_counts=True)
    ranks: Floats = (np.cumsum(sizes) - sizes / 2)[group] - len(values) / 2
    return ranks / math.sqrt(np.square(ranks).sum())
