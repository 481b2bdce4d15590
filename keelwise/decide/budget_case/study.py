"""From a case to its budget case, under one time limit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from keelwise.core.problem import Design, Problem
from keelwise.decide.budget_case.baseline import Baseline
from keelwise.decide.budget_case.candidates import Candidate, candidates
from keelwise.decide.budget_case.cash_flow import CashFlow, cash_flow
from keelwise.decide.budget_case.criteria import Criteria, apply_criteria, next_life
from keelwise.decide.budget_case.package import Package, appraise
from keelwise.decide.budget_case.questions import Review, review, why_not
from keelwise.decide.budget_case.safer import NONE_SAFER, same_money
from keelwise.decide.budget_case.searches import Searches, Topic
from keelwise.decide.optimum import Goal, SolvedProblem, evaluation
from keelwise.ship.case import Case
from keelwise.solver import reusing_work


@dataclass(frozen=True, eq=False)
class BudgetCase:
    """The argument for the design of `subject`, which is the optimum unless a design was given."""

    baseline: Baseline
    subject: SolvedProblem
    optimum: SolvedProblem
    package: Package | None
    criteria: Criteria
    review: Review | None
    searches: Searches
    candidates: Sequence[Candidate]
    cash_flow: CashFlow | None


@reusing_work()
def budget_case(
    case: Case, problem: Problem, goal: Goal, forced: Sequence[Design] = (), reviewed: bool = True
) -> BudgetCase:
    """For the design that the problem's pins name, or else for the optimum.

    Each of `forced` is set against the optimum. With none, the most obvious rejected options are.
    Unless `reviewed`, a reviewer's questions are left out.
    """
    searches = Searches(goal.time_limit, goal.gap)
    free = replace(problem, pins={})
    baseline = Baseline(case, free.with_inputs({}), goal.objective, goal.maximize)
    best = replace(goal, time_limit=goal.time_limit / 2).optimum(free)
    searches.interrupted, searches.optimum = best.interrupted, best.solution.design
    if not best.solution.proven:
        searches.unproven.append(Topic.OPTIMUM)
    subject = evaluation(problem) if problem.pins else best
    design, found = subject.solution.design, best.solution.design
    package = None if design is None else appraise(baseline, design, searches.left / 6)
    ranked, flow = candidates(baseline, design), None if design is None else cash_flow(baseline, design)
    affordable = same_money(baseline, subject)
    safer = searches.best(Topic.SAFER, affordable, "fatalities") if affordable else NONE_SAFER
    subject = replace(subject, safer=safer)
    best = best if problem.pins else subject
    searches.expected += 0 if found is None else len(problem.changes_in(found))
    asked = [] if found is None else [why_not(baseline, searches, choices) for choices in forced]
    criteria = apply_criteria(baseline, searches)
    answers = review(baseline, searches, found, asked) if reviewed and found is not None else None
    if criteria.point:
        criteria = replace(criteria, next_life=next_life(baseline, searches, criteria.point))
    return BudgetCase(baseline, subject, best, package, criteria, answers, searches, ranked, flow)
