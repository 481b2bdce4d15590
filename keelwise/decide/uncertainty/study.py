"""The whole study of one design's uncertainty."""

from dataclasses import dataclass, replace

from keelwise.core.problem import Problem
from keelwise.decide.executors import Executor
from keelwise.decide.optimum import Goal, SolvedProblem, evaluation
from keelwise.decide.uncertainty.propagation import Spread, spread_of
from keelwise.decide.uncertainty.regret import Reoptimization, reoptimize
from keelwise.decide.uncertainty.sampling import Sampling

# Samples re-optimised unless told: fewer where there are many designs, since each solve takes longer.
FEW_DESIGNS, RESOLVES_IF_FEW, RESOLVES_IF_MANY = 10_000, 200, 40


@dataclass(frozen=True, eq=False)
class UncertaintyStudy:
    """`spread` is None where there is no design to study."""

    solved: SolvedProblem
    objective: str
    spread: Spread | None = None
    reoptimized: Reoptimization | None = None
    interrupted: bool = False


def study_uncertainty(
    problem: Problem, goal: Goal, sampling: Sampling, resolves: int | None, executor: Executor
) -> UncertaintyStudy:
    """Study the design that the pins give, or else the optimum. The samples are solved without the pins."""
    solved = evaluation(problem) if problem.pins else goal.optimum(problem)
    design, free = solved.solution.design, replace(problem, pins={})
    if design is None or solved.interrupted:
        return UncertaintyStudy(solved, goal.objective, interrupted=solved.interrupted)
    spread = spread_of(problem, design, sampling, goal.objective, executor)
    found = UncertaintyStudy(solved, goal.objective, spread)
    if resolves is None:
        few = free.design_count <= FEW_DESIGNS
        resolves = min(sampling.samples, RESOLVES_IF_FEW if few else RESOLVES_IF_MANY)
    if not resolves or not spread.inputs:
        return found
    try:
        sampling = replace(sampling, samples=resolves)
        return replace(found, reoptimized=reoptimize(free, design, sampling, goal, executor))
    except KeyboardInterrupt:
        return replace(found, interrupted=True)
