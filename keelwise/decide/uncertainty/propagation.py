"""How one design's cost and risk vary with the uncertain inputs. Nothing here calls the solver."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from keelwise.core.arrays import Flags, Floats, Ints
from keelwise.core.evaluation import evaluate, uncertain_in, with_choices
from keelwise.core.problem import Design, Limit, Problem
from keelwise.core.quantities import Constant, Quantity, Uncertain, formula
from keelwise.decide.executors import Executor
from keelwise.decide.uncertainty import estimates
from keelwise.decide.uncertainty.estimates import Estimate
from keelwise.decide.uncertainty.sampling import BLOCK, Block, Sampling, excess, threshold
from keelwise.progress import Step
from keelwise.ship.metrics import STANDARD_METRICS, row_of
from keelwise.ship.quantities import is_zero

LEVELS = {"p05": 0.05, "median": 0.5, "p95": 0.95}
MOST_DRIVERS = 5
# Ranking is the slowest step, and more samples than this would not change the order of what matters.
RANKED_SAMPLES = 4 * BLOCK
# With hundreds of inputs, some correlate by luck: a driver must stand this many standard errors clear.
_CLEAR_OF_NOISE = 4


@dataclass(frozen=True)
class Interval:
    mean: Estimate
    percentiles: Mapping[str, Estimate]


@dataclass(frozen=True)
class Spread:
    """`drivers` holds rank correlations, strongest first, by metric and then by input.

    `clipped` is the share of each input's samples that fell outside what the input can be.
    In `chances` a share of today's moves with each sample. As printed, it is its number at the means.
    """

    sampling: Sampling
    inputs: int
    intervals: Mapping[str, Interval]
    chances: Mapping[Limit, Estimate]
    chance_of_all: Estimate
    chances_as_printed: Mapping[Limit, Estimate]
    chance_of_all_as_printed: Estimate
    drivers: Mapping[str, Mapping[str, float]]
    clipped: Mapping[str, float]


@dataclass(frozen=True)
class _Tally:
    """One block's results, with a row for each series or limit and a column for each sample or input."""

    values: Floats
    met: Flags
    correlations: Floats
    """Times the block's size, so that blocks add up."""
    clipped: Ints


def tested_series(limit: Limit) -> str:
    """The series that decides whether a limit is met."""
    return f"{limit.metric}/today" if limit.share else limit.metric


def spread_of(
    problem: Problem, design: Design, sampling: Sampling, objective: str, executor: Executor
) -> Spread:
    series = _series(problem, design, objective)
    tests = [(limit, series[limit.metric], threshold(problem, limit)) for limit in problem.limits]
    for limit, value, allowed in tests:
        if limit.share:
            series[tested_series(limit)] = formula(_ratio, value * limit.share, allowed)
    tests += [(limit, series[limit.metric], Constant(limit.value)) for limit in problem.limits]
    inputs = uncertain_in([*series.values(), *(allowed for _, _, allowed in tests)])
    task = partial(_tally, list(series.values()), tests, inputs)
    tallies = executor.map(task, sampling.blocks, Step.SAMPLING.format(samples=sampling.samples))

    moving, printed = np.split(np.hstack([tally.met for tally in tallies]), 2)
    ranked = min(sampling.samples, RANKED_SAMPLES)
    correlations = np.sum([tally.correlations for tally in tallies], axis=0) / ranked
    by_series = dict(zip(series, correlations, strict=True))
    decisive = [*map(tested_series, problem.limits), "frequency", objective]
    drivers = {name: _strongest(inputs, by_series[name], ranked) for name in decisive}
    clipped = np.sum([tally.clipped for tally in tallies], axis=0) / sampling.samples
    return Spread(
        sampling,
        len(inputs),
        {
            name: _interval(np.hstack([tally.values[row] for tally in tallies]))
            for row, name in enumerate(series)
        },
        *_chances(problem.limits, moving),
        *_chances(problem.limits, printed),
        {name: found for name, found in drivers.items() if found},
        {leaf.name: float(share) for leaf, share in zip(inputs, clipped, strict=True) if share},
    )


def _chances(limits: Sequence[Limit], met: Flags) -> tuple[dict[Limit, Estimate], Estimate]:
    """Of each limit, and of all at once."""
    samples = met.shape[1]
    each = {limit: estimates.chance(int(row.sum()), samples) for limit, row in zip(limits, met, strict=True)}
    return each, estimates.chance(int(met.all(axis=0).sum()), samples)


def _series(problem: Problem, design: Design, objective: str) -> dict[str, Quantity]:
    wanted = {
        *STANDARD_METRICS,
        *(name for name, metric in problem.metrics.items() if row_of(name).safer and not is_zero(metric)),
        *problem.higher_is_better,
        objective,
        *(limit.metric for limit in problem.limits),
    }
    names = [name for name in problem.metrics if name in wanted]
    return dict(zip(names, with_choices([problem.metrics[name] for name in names], design), strict=True))


def _ratio(value: Floats, today: Floats) -> Floats:
    """Where today's value is 0 there is no ratio; 1 stands in for it."""
    return np.where(today == 0, 1.0, value / np.where(today == 0, 1.0, today))


def _tally(
    series: Sequence[Quantity],
    tests: Sequence[tuple[Limit, Quantity, Quantity]],
    inputs: Sequence[Uncertain],
    block: Block,
) -> _Tally:
    draws = block.draw(inputs)
    roots = [*series, *(side for _, *sides in tests for side in sides)]
    found = dict(
        zip(roots, (np.broadcast_to(v, block.size) for v in evaluate(roots, {}, draws)), strict=True)
    )
    values = np.array([found[root] for root in series])
    met = [excess(limit, found[value], found[allowed]) <= 0 for limit, value, allowed in tests]
    correlations = np.zeros((len(series), len(inputs)))
    if block.number * BLOCK < RANKED_SAMPLES:
        scores = np.array([estimates.rank_scores(row) for row in values])
        for column, leaf in enumerate(inputs):
            # Not a matrix product, whose last digits depend on the number of threads.
            correlations[:, column] = (scores * estimates.rank_scores(draws[leaf.name])).sum(axis=1)
    return _Tally(
        values,
        np.array(met, bool).reshape(len(tests), block.size),
        correlations * block.size,
        np.array([_at_an_edge(leaf, draws[leaf.name]) for leaf in inputs], np.intp),
    )


def _at_an_edge(leaf: Uncertain, values: Floats) -> int:
    return int(np.count_nonzero((values == leaf.low) | (values == leaf.high)))


def _interval(values: Floats) -> Interval:
    percentiles = {name: estimates.percentile(values, level) for name, level in LEVELS.items()}
    return Interval(estimates.mean(values), percentiles)


def _strongest(inputs: Sequence[Uncertain], correlations: Floats, samples: int) -> dict[str, float]:
    order = np.argsort(-np.abs(correlations), kind="stable")[:MOST_DRIVERS]
    floor = max(0.05, _CLEAR_OF_NOISE / samples**0.5)
    return {inputs[i].name: float(correlations[i]) for i in order if abs(correlations[i]) >= floor}
