"""Wait-and-see solutions: the optimum in each sample as if its inputs were known, and the regret."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from keelwise.core.evaluation import uncertain_in
from keelwise.core.problem import Design, Problem
from keelwise.core.tolerance import TOLERANCE
from keelwise.decide.executors import Executor
from keelwise.decide.optimum import Goal
from keelwise.decide.uncertainty import estimates
from keelwise.decide.uncertainty.estimates import Estimate
from keelwise.decide.uncertainty.sampling import Sampling, problem_in_sample
from keelwise.progress import Step
from keelwise.solver import Status


@dataclass(frozen=True)
class Gaps:
    """Differences in the objective between the design and the best one, over `samples` samples."""

    samples: int
    mean: Estimate
    largest: float


@dataclass(frozen=True)
class Reoptimization:
    """`regret` covers the samples in which the design meets its limits, and `shortfall` the rest of those
    that were `solved`: there it is what the best design that does meet them would add to the objective.
    """

    samples: int
    solved: int
    infeasible: int
    still_best: int
    chosen: Mapping[str, Mapping[int, Estimate]]
    regret: Gaps | None
    shortfall: Gaps | None

    @property
    def unproven(self) -> int:
        return self.samples - self.solved - self.infeasible


@dataclass(frozen=True)
class _Outcome:
    status: Status
    best: Design
    design_meets_limits: bool = False
    design_worse_by: float = 0.0


def reoptimize(
    problem: Problem, design: Design, sampling: Sampling, goal: Goal, executor: Executor
) -> Reoptimization:
    inputs = uncertain_in(problem.metrics.values())
    samples = [
        {name: float(values[row]) for name, values in draws.items()}
        for block in sampling.blocks
        for draws in [block.draw(inputs)]
        for row in range(block.size)
    ]
    task = partial(_reoptimise, problem, design, goal)
    outcomes = executor.map(task, samples, Step.REOPTIMIZING.format(samples=len(samples)))
    solved = [outcome for outcome in outcomes if outcome.status is Status.OPTIMAL]
    regrets = [max(o.design_worse_by, 0.0) for o in solved if o.design_meets_limits]
    counts = {name: Counter(outcome.best[name] for outcome in solved) for name in problem.decisions}
    return Reoptimization(
        samples=len(samples),
        solved=len(solved),
        infeasible=sum(outcome.status is Status.INFEASIBLE for outcome in outcomes),
        still_best=regrets.count(0.0),
        chosen={
            name: {
                option: estimates.chance(count[option], len(solved))
                for option in sorted({*count, design[name]})
            }
            for name, count in counts.items()
            if solved
        },
        regret=_gaps(regrets),
        shortfall=_gaps([-o.design_worse_by for o in solved if not o.design_meets_limits]),
    )


def _reoptimise(problem: Problem, design: Design, goal: Goal, inputs: Mapping[str, float]) -> _Outcome:
    known = problem_in_sample(problem, inputs)
    solution = goal.solve(known)
    if solution.design is None:
        return _Outcome(solution.status, {})
    own, best = (known.measure(which)[goal.objective] for which in (design, solution.design))
    worse_by = 0.0 if abs(own - best) <= TOLERANCE * abs(best) else goal.sense * (own - best)
    return _Outcome(solution.status, dict(solution.design), not known.breaches(design), worse_by)


def _gaps(values: list[float]) -> Gaps | None:
    return Gaps(len(values), estimates.mean(np.array(values)), max(values)) if values else None
