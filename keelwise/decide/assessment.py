"""The studies behind a report: the optimum, its budget case, the front, the spread and any plan."""

from dataclasses import dataclass
from functools import cached_property

from keelwise.core.evaluation import uncertain_in
from keelwise.core.problem import Design, Problem
from keelwise.decide.budget_case.baseline import Baseline
from keelwise.decide.budget_case.safer import with_safer
from keelwise.decide.budget_case.study import BudgetCase, budget_case
from keelwise.decide.executors import Executor
from keelwise.decide.front import TracedFront, risk_limit, traced_front
from keelwise.decide.optimum import Goal, SolvedProblem
from keelwise.decide.plan.demands import Request
from keelwise.decide.plan.study import PlanStudy, study_plan
from keelwise.decide.uncertainty.propagation import Spread, spread_of
from keelwise.decide.uncertainty.sampling import Sampling
from keelwise.ship.accident_totals import accident_totals
from keelwise.ship.case import Case
from keelwise.solver import Clock, reusing_work


@dataclass(frozen=True)
class Assessment:
    case: Case
    goal: Goal
    solved: SolvedProblem
    front: TracedFront
    budget: BudgetCase | None
    spread: Spread | None
    plan: PlanStudy | None

    @property
    def problem(self) -> Problem:
        return self.solved.problem

    @property
    def design(self) -> Design:
        """The recommended design, or today's where there is none."""
        found = self.solved.solution.design
        return self.problem.today if found is None else found

    @cached_property
    def baseline(self) -> Baseline:
        return Baseline(self.case, self.problem, self.goal.objective, self.goal.maximize)

    @cached_property
    def accidents(self) -> list[str]:
        """The gravest today first: by deaths, then by loss, then by frequency."""
        risks = accident_risks(self.case, self.problem.today)
        return sorted(risks, key=lambda name: (*risks[name][1:], risks[name][0]), reverse=True)


def accident_risks(case: Case, design: Design) -> dict[str, list[float]]:
    """Each accident's yearly frequency, deaths and loss."""
    metrics = case.problem.measure(design)
    totals = accident_totals(case, design)
    return {name: [metrics[name], own["fatalities"], own["loss"]] for name, own in totals.items()}


@reusing_work()
def assess(case: Case, problem: Problem, goal: Goal, risk: str | None, points: int | None) -> Assessment:
    """Each of the searches has the goal's time limit, and a plan a third of it. Ctrl-C ends them all."""
    # A budget case takes pins as a whole design, but here they leave the other decisions free. So with pins
    # the optimum is found first, and its budget case has no review, which would be of the unpinned optimum.
    clock = Clock(goal.time_limit)
    budget = None if problem.pins else budget_case(case, problem, goal)
    solved = budget.optimum if budget else with_safer(case, goal.optimum(problem), goal, clock)
    design = solved.solution.design
    if problem.pins and design is not None and not solved.interrupted:
        budget = budget_case(case, problem.with_pins(design), goal, reviewed=False)
    _stop_if(budget.searches.interrupted if budget else solved.interrupted)
    risk = risk or _out_of_reach(case, solved) or _risk_at_stake(case, problem, goal)
    # Under the limits on other risks, the front would start at the answer and hide the steps that lead to it.
    free = Baseline(case, problem).untargeted
    target = risk_limit(free, risk) or risk_limit(problem, risk) or risk_limit(case.problem, risk)
    traced = traced_front(free, goal, risk, target, points)
    _stop_if(traced.interrupted)
    spread = None
    if design is not None and uncertain_in(problem.metrics.values()):
        spread = spread_of(problem, design, Sampling(), goal.objective, Executor())
    plan = None
    if case.plan:  # as `keelwise plan` finds it, but a hard one must not hold up the rest
        planning = Goal("total", gap=goal.gap, time_limit=goal.time_limit / 3)
        plan = study_plan(Request(case, problem, case.plan), planning)
        _stop_if(plan.interrupted)
    return Assessment(case, goal, solved, traced, budget, spread, plan)


def _out_of_reach(case: Case, solved: SolvedProblem) -> str | None:
    """The risk whose limit no design meets."""
    conflicting = solved.conflict.limits if solved.conflict else ()
    return next((x.metric for x in Baseline(case, solved.problem).targets if x in conflicting), None)


def _risk_at_stake(case: Case, problem: Problem, goal: Goal) -> str:
    """The risk that is optimised or limited, or else frequency."""
    baseline = Baseline(case, problem, goal.objective, goal.maximize)
    stated = baseline.targets or baseline.risk == goal.objective or not baseline.today["frequency"]
    return baseline.risk if stated else "frequency"


def _stop_if(interrupted: bool) -> None:
    if interrupted:
        raise KeyboardInterrupt
