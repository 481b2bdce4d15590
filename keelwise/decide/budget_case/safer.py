"""What a risk target costs in lives: the safer design that it rules out, and the measures that it forces."""

from dataclasses import replace

from keelwise.core.problem import Design, Limit, Problem
from keelwise.decide.budget_case.baseline import Baseline
from keelwise.decide.budget_case.cost_effectiveness import CostBenefit
from keelwise.decide.optimum import Goal, SolvedProblem
from keelwise.progress import report_progress, watched_by
from keelwise.ship.case import Case
from keelwise.solver import Clock, Solution, Status

# The search for a safer design may take this share of the time that the answer took, or these seconds.
_SHARE_OF_TIME, _LEAST_SECONDS = 0.75, 5.0

NONE_SAFER = Solution(Status.INFEASIBLE)


def same_money(baseline: Baseline, solved: SolvedProblem) -> Problem | None:
    """The designs that cost no more than the answer, whatever their risk. None if none can be safer."""
    if (design := solved.solution.design) is None or baseline.measure(design)["fatalities"] <= 0:
        return None
    safest = (solved.objective, solved.maximize) == ("fatalities", False) and solved.solution.gap == 0
    if safest and not baseline.targets:
        return None
    problem = baseline.untargeted
    stated = [x.value for x in problem.limits if (x.metric, x.side) == ("cost", "max")]
    return problem.with_limits([Limit("cost", "max", min([baseline.measure(design)["cost"], *stated]))])


def with_safer(case: Case, solved: SolvedProblem, goal: Goal, clock: Clock) -> SolvedProblem:
    """The answer with the safest design for its money, found in the time that the answer left on `clock`."""
    problem = same_money(Baseline(case, solved.problem), solved)
    if problem is None:
        return replace(solved, safer=NONE_SAFER)
    seconds = min(clock.left, max(_SHARE_OF_TIME * clock.elapsed, _LEAST_SECONDS))
    safer = Solution(Status.UNKNOWN, interrupted=solved.interrupted)
    if seconds > 0 and not solved.interrupted:
        try:
            report_progress("Looking for a safer design for the same money")
            with watched_by(None):
                safer = Goal("fatalities", False, goal.gap, seconds).search(problem)
        except KeyboardInterrupt:
            safer = replace(safer, interrupted=True)
    return replace(solved, safer=safer, interrupted=safer.interrupted)


def safer_design(baseline: Baseline, solved: SolvedProblem) -> Design | None:
    """The design that was found for the same money, if it has fewer deaths than the answer."""
    answer, found = solved.solution.design, solved.safer.design if solved.safer else None
    if answer is None or found is None:
        return None
    return found if baseline.cost_benefit(found, answer).lives_saved > 0 else None


def only_for_target(baseline: Baseline, design: Design) -> dict[str, CostBenefit]:
    """The changes that are not worth their cost beside the others, and that only a risk target calls for.

    Each has the figures of what it adds to the rest of the design.
    """
    problem = baseline.problem
    free = [n for n in problem.changes_in(design) if n not in {*problem.pins, *baseline.case.mandatory}]
    if not (free and baseline.targets and baseline.today["fatalities"] > 0):
        return {}
    designs = [design, *({**design, name: problem.decisions[name].today} for name in free)]
    metrics = problem.measure_all(designs)
    meets, allowed = (p.allows(designs, metrics) for p in (problem, baseline.untargeted))
    whole, *rests = problem.measure_each(designs)
    found = {}
    for row, (name, rest) in enumerate(zip(free, rests, strict=True), 1):
        figures = CostBenefit.between(baseline.case.economics, rest, whole)
        if meets[0] and allowed[row] and not meets[row] and figures.fails:
            found[name] = figures
    return dict(sorted(found.items(), key=lambda item: item[1].benefit_npv - item[1].cost_npv))
