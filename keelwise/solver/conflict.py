"""Why a problem is infeasible: an irreducible infeasible subset (IIS), found by a deletion filter."""

from collections.abc import Sequence
from dataclasses import replace

from keelwise.core.problem import Limit, Problem, Rule
from keelwise.core.quantities import total
from keelwise.defaults import GAP, TIME_LIMIT
from keelwise.progress import Step, report_progress, watched_by
from keelwise.solver.clock import Clock, running
from keelwise.solver.optimum import solve_within
from keelwise.solver.reuse import reusing_work
from keelwise.solver.solutions import Conflict, Reach, Status

Demand = Limit | Rule | str
"""A limit, a rule, or the name of a pinned decision."""


def find_conflict(problem: Problem, time_limit: float = TIME_LIMIT) -> Conflict:
    """Why an infeasible problem is so, and how near each conflicting limit a design can come."""
    report_progress(Step.FINDING_CONFLICT)
    everything: list[Demand] = [*problem.pins, *problem.rules, *problem.limits]
    with running(time_limit) as clock, reusing_work(), watched_by(None):
        needed, minimal = _deletion_filter(problem, everything, clock)
        limits = tuple(demand for demand in needed if isinstance(demand, Limit))
        reaches = [_reach(problem, limit, [everything, needed], clock) for limit in limits]
        held_back = _held_back_in_the_way(problem, clock)
    return Conflict(
        limits,
        {name: problem.pins[name] for name in needed if isinstance(name, str)},
        tuple(demand for demand in needed if isinstance(demand, Rule)),
        held_back,
        tuple(reach for reach in reaches if reach),
        minimal,
    )


def _keeping(problem: Problem, demands: Sequence[Demand]) -> Problem:
    return replace(
        problem.unpinned(),
        limits=tuple(demand for demand in demands if isinstance(demand, Limit)),
        rules=tuple(demand for demand in demands if isinstance(demand, Rule)),
        pins={name: problem.pins[name] for name in demands if isinstance(name, str)},
    )


def _deletion_filter(problem: Problem, demands: list[Demand], clock: Clock) -> tuple[list[Demand], bool]:
    """Drop each batch that leaves the rest infeasible, and halve any other. False if a test was left open."""
    kept, irreducible = list(range(len(demands))), True
    batches = [kept[: len(kept) // 2], kept[len(kept) // 2 :]]
    while batches and not clock.expired:
        if batch := batches.pop(0):
            rest = [i for i in kept if i not in batch]
            relaxed = _keeping(problem, [demands[i] for i in rest])
            if (status := solve_within(relaxed, [], GAP, clock).status) == Status.INFEASIBLE:
                kept = rest
            elif len(batch) > 1:
                batches[:0] = batch[: len(batch) // 2], batch[len(batch) // 2 :]
            elif status == Status.UNKNOWN:
                irreducible = False
    return [demands[i] for i in kept], irreducible and not clock.expired


def _reach(problem: Problem, limit: Limit, contexts: list[list[Demand]], clock: Clock) -> Reach | None:
    """The best value under all other demands or, if those are infeasible too, under the rest of the IIS."""
    proven = True
    for demands in contexts:
        rest = _keeping(problem, [demand for demand in demands if demand is not limit])
        solution = solve_within(rest, [(limit.metric, limit.sense)], GAP, clock)
        proven &= solution.proven
        if solution.design is not None:
            value = problem.measure(solution.design)[limit.metric]
            return Reach(limit, value, solution.design, proven)
    return None


def _held_back_in_the_way(problem: Problem, clock: Clock) -> tuple[str, ...]:
    """The fewest decisions whose held-back options would make the problem feasible."""
    holding = [d for name, d in problem.decisions.items() if d.held_back and name not in problem.pins]
    if not holding or clock.expired:
        return ()
    opened = replace(
        problem,
        decisions={name: replace(decision, held_back={}) for name, decision in problem.decisions.items()},
        metrics={"held back": total(decision.is_one_of(decision.held_back) for decision in holding)}
        | {limit.metric: problem.metrics[limit.metric] for limit in problem.limits},
    )
    design = solve_within(opened, [("held back", 1)], 0.5, clock).design
    return tuple(d.name for d in holding if design is not None and design[d.name] in d.held_back)
