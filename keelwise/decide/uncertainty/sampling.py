"""Seeded samples of a problem's uncertain inputs, and its limits under them."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from keelwise import defaults
from keelwise.core.arrays import Floats
from keelwise.core.evaluation import evaluate, with_choices
from keelwise.core.problem import Limit, Problem
from keelwise.core.quantities import Constant, Quantity, Uncertain

# Samples are drawn in blocks of this size, each from its own seed, so any worker can draw any block.
BLOCK = 5_000

Draws = Mapping[str, Floats]
"""Each input's values, by its name."""


class Block(NamedTuple):
    seed: int
    stream: int
    number: int
    size: int

    def draw(self, inputs: Iterable[Uncertain]) -> dict[str, Floats]:
        """Each input has random numbers of its own, so adding an input leaves the others' samples alone."""
        draws = {}
        for leaf in inputs:
            name = int.from_bytes(hashlib.sha256(leaf.name.encode()).digest()[:16])
            key = np.random.SeedSequence(self.seed, spawn_key=(self.stream, self.number, name))
            values = leaf.distribution.sample(np.random.default_rng(key), BLOCK)[: self.size]
            draws[leaf.name] = np.clip(values, leaf.low, leaf.high)
        return draws


@dataclass(frozen=True)
class Sampling:
    """Samples of different streams are independent."""

    samples: int = defaults.SAMPLES
    seed: int = 0
    stream: int = 0

    @property
    def blocks(self) -> list[Block]:
        return [
            Block(self.seed, self.stream, number, min(BLOCK, self.samples - start))
            for number, start in enumerate(range(0, self.samples, BLOCK))
        ]


def threshold(problem: Problem, limit: Limit) -> Quantity:
    """What a limit allows. A share of today's is a share of today's value in the same sample."""
    if limit.share is None:
        return Constant(limit.value)
    return with_choices([problem.metrics[limit.metric]], problem.today)[0] * limit.share


def excess(limit: Limit, values: Floats, allowed: Floats) -> Floats:
    """How far values are on the wrong side of a limit; 0 or less where they meet it."""
    return (values - allowed) * limit.sense - limit.tolerance.at(allowed)


def problem_in_sample(problem: Problem, inputs: Mapping[str, float]) -> Problem:
    """The problem as it would be if the inputs were known to have these values."""
    known = {name: np.asarray(value) for name, value in inputs.items()}
    allowed = evaluate([threshold(problem, limit) for limit in problem.limits], {}, known)
    limits = (replace(limit, value=float(v)) for limit, v in zip(problem.limits, allowed, strict=True))
    return problem.with_inputs(inputs).with_limits(limits)
