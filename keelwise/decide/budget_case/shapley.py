"""Shapley values: each measure's effect on a package, averaged over every order of adoption."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from keelwise.core.arrays import Flags, Floats
from keelwise.progress import Step, report_progress
from keelwise.solver import Clock

MOST_EXACT = 14
ORDERS = 1000
_DESIGNS_AT_ONCE = 2000

Game = Callable[[Flags], Floats]
"""From a row of flags for each subset of the measures to a row of metrics for each."""


@dataclass(frozen=True)
class Shares:
    """`values` has a row for each measure. If `orders` were sampled, `errors` holds standard errors."""

    values: Floats
    errors: Floats
    orders: int | None = None


def shapley(game: Game, count: int, seconds: float) -> Shares:
    """Exact where the subsets can be evaluated in `seconds`, else sampled. Either way the shares add up."""
    clock, rng = Clock(seconds), np.random.default_rng(0)
    samples = [_sample(game, count, rng, 2)]
    per_design = clock.elapsed / (4 * (count + 1))
    if count <= MOST_EXACT and (2**count <= 64 or _exact_fits(game, count, per_design, seconds)):
        values = _exact(game, count)
        return Shares(values, np.zeros_like(values))
    most = max(1, _DESIGNS_AT_ONCE // (2 * count + 2))
    while (pairs := sum(map(len, samples))) < ORDERS // 2 and not clock.expired:
        report_progress(Step.SHARING_BENEFIT, orders=2 * pairs, most=ORDERS)
        samples.append(_sample(game, count, rng, min(pairs, most, ORDERS // 2 - pairs)))
    drawn = np.concatenate(samples)
    return Shares(drawn.mean(axis=0), drawn.std(axis=0, ddof=1) / math.sqrt(len(drawn)), 2 * len(drawn))


def _exact_fits(game: Game, count: int, per_design: float, seconds: float) -> bool:
    if per_design * 2**count <= seconds:
        return True
    trial = Clock(seconds / 16)  # a small batch overstates the cost of a design, so time a larger one
    game(np.zeros((2**count // 16, count), bool))
    return not trial.expired


def _exact(game: Game, count: int) -> Floats:
    subsets = np.arange(2**count)
    members = (subsets[:, None] >> np.arange(count) & 1).astype(bool)
    values = np.concatenate(list(map(game, np.array_split(members, math.ceil(2**count / _DESIGNS_AT_ONCE)))))
    weights = np.array([1 / (count * math.comb(count - 1, size)) for size in range(count)])
    sizes = members.sum(axis=1)
    rows = []
    for measure in range(count):
        without = subsets[~members[:, measure]]
        rows.append(weights[sizes[without]] @ (values[without | 1 << measure] - values[without]))
    return np.array(rows)


def _sample(game: Game, count: int, rng: np.random.Generator, pairs: int) -> Floats:
    """Each measure's effects in random orders. An order is paired with its reverse (antithetic sampling)."""
    ranks = rng.permuted(np.tile(np.arange(count), (pairs, 1)), axis=1)
    ranks = np.concatenate([ranks, count - 1 - ranks])
    members = ranks[:, None, :] < np.arange(count + 1)[:, None]
    values = game(members.reshape(-1, count)).reshape(2 * pairs, count + 1, -1)
    effects = np.take_along_axis(np.diff(values, axis=1), ranks[:, :, None], axis=1)
    return (effects[:pairs] + effects[pairs:]) / 2
