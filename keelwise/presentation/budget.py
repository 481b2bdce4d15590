"""For someone who limits money: which targets the money reaches, and what the limit really counts."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from keelwise import words
from keelwise.core.problem import Limit
from keelwise.decide.budget import budget_of
from keelwise.decide.budget_case.baseline import Baseline
from keelwise.decide.budget_case.cost_effectiveness import CostBenefit
from keelwise.decide.optimum import SolvedProblem
from keelwise.decide.verdicts import Verdict
from keelwise.presentation import phrases
from keelwise.presentation.caveats import limit_document
from keelwise.presentation.verdicts import cost_per_life
from keelwise.ship.case import Case
from keelwise.ship.metrics import SPENDING_METRICS
from keelwise.solver import Status


def marked_sentences(case: Case, marked: Sequence[Limit], metrics: Mapping[str, float]) -> list[str]:
    """How a design stands against the targets that a budget set aside."""
    if not marked:
        return []
    if not (missed := [limit for limit in marked if not limit.met_by(metrics[limit.metric])]):
        met = words.listed([phrases.limit_text(case, limit) for limit in marked], 3)
        return [f"It also meets the case's target: {met}."]
    texts = [phrases.limit_text(case, limit, metrics[limit.metric]) for limit in missed]
    return [f"It misses the case's target, which the budget set aside: {words.listed(texts, 3)}."]


def marked_documents(marked: Sequence[Limit], metrics: Mapping[str, float]) -> list[dict[str, Any]]:
    """`met` is None where there is no design, and so no metrics."""
    return [
        limit_document(x) | {"met": bool(x.met_by(metrics[x.metric])) if metrics else None} for x in marked
    ]


def money_hints(case: Case, solved: SolvedProblem, today: Mapping[str, float]) -> list[str]:
    """For a limit on money that does not do what its author most likely meant."""
    limits = [x for x in solved.problem.limits if x.side == "max" and x.metric in SPENDING_METRICS]
    return [*_counts_today(case, limits, today), *_buys_nothing(case, solved, limits)] if limits else []


def _counts_today(case: Case, limits: Sequence[Limit], today: Mapping[str, float]) -> list[str]:
    lines = []
    for limit in (x for x in limits if x.share is None):
        amount = phrases.rounded_value(case, limit.metric, today[limit.metric])
        if limit.metric == "capital" and today["capital"] > 0:
            mend = phrases.how_to(" To limit only new spending, use --budget, or limit added_capital.")
            lines.append(f"The limit on capital counts the {amount} of equipment that is aboard today.{mend}")
        elif limit.metric == "cost" and not limit.met_by(today["cost"]):
            mend = phrases.how_to(" To limit only new spending, use --budget, or limit added_cost.")
            lines.append(f"The limit on cost counts today's cost, which is already {amount}.{mend}")
    return lines


def _buys_nothing(case: Case, solved: SolvedProblem, limits: Sequence[Limit]) -> list[str]:
    problem, design, objective = solved.problem, solved.solution.design, solved.objective
    if design is None or objective is None:
        return []
    unchanged = not problem.changes_in(design)
    if objective in SPENDING_METRICS and not solved.maximize:
        mend = phrases.how_to(
            " To spend the money on safety, use --budget AMOUNT alone, or name a risk with --minimize."
        )
        if unchanged or len(limits) == len(problem.limits):
            return [f"A limit on money does not call for spending it, so this is the cheapest design.{mend}"]
        return []
    if unchanged and solved.solution.status is Status.OPTIMAL:
        mend = phrases.how_to(" `keelwise justify` lists what each measure costs.")
        return [f"No change within the limits improves the {phrases.metric_name(case, objective)}.{mend}"]
    return []


def beyond_budget(baseline: Baseline, figures: CostBenefit) -> list[str]:
    """A budget limits only the first outlay, so the safest design within it may be dear to keep."""
    case, problem, value = baseline.case, baseline.problem, partial(phrases.rounded_value, baseline.case)
    if not budget_of(problem):
        return []
    later = [f"{value('cost', figures.annual)} to run"] if figures.annual > 0 else []
    if figures.renewals > 0:
        later.append(f"renewals with a present value of {value('capital', figures.renewals)}")
    lines = []
    if later:
        lines.append(f"The budget covers the first outlay only: on top of it come {words.listed(later)}.")
    if figures.verdict is Verdict.FAILS and not case.mandatory:
        lines.append(cost_per_life(baseline, figures, "In all, this design"))
    if later and not any(limit.metric in ("cost", "added_cost") for limit in problem.limits):
        lines.append(phrases.how_to("To limit the yearly cost too, add --max added_cost=AMOUNT."))
    return [" ".join(filter(None, lines))] if lines else []
