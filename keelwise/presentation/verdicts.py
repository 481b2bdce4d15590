"""The wording of each verdict, once for every command and for the board paper."""

from collections.abc import Mapping
from functools import partial

from keelwise import words
from keelwise.decide.budget_case.baseline import Baseline
from keelwise.decide.budget_case.cost_effectiveness import CostBenefit
from keelwise.decide.budget_case.package import Package
from keelwise.decide.verdicts import Verdict, seeks_cheapest
from keelwise.presentation import phrases
from keelwise.ship.case import Case
from keelwise.solver import Status

_NEGLIGIBLE_GAP = 1e-5
_MOST_FAILING = 4


def best_design(case: Case, objective: str, maximize: bool) -> str:
    """What a search looks for: `the cheapest design`, `the design with the fewest fatalities`."""
    if seeks_cheapest(objective, maximize):
        return "the cheapest design"
    return f"the design with the {phrases.aim(case, objective, maximize)}"


def proof_label(status: Status) -> str:
    """How the answer of a search that found one opens."""
    return "Proven optimal" if status is Status.OPTIMAL else "Feasible, not proven"


def shortfall(
    status: Status, gap: float | None, interrupted: bool, noun: str, bound: str | None
) -> list[str]:
    """How far the proof got, unless it got all the way. `noun` is what was sought: design or schedule."""
    if status is Status.OPTIMAL and (gap or 0) <= _NEGLIGIBLE_GAP:
        return []
    cause = "Interrupted" if interrupted else "Stopped at the time limit"
    lead = "Proven to the gap asked for" if status is Status.OPTIMAL else cause
    if bound is None:
        return [f"{lead} before any bound was proven."]
    if gap is None:
        return [f"{lead}: no {noun} can do better than {bound}."]
    return [f"{lead}: no {noun} can do better than {bound}, a gap of {words.percent(gap)}."]


def package_verdict(baseline: Baseline, package: Package) -> str:
    subject = "Beyond its mandatory measures, the package" if package.voluntary else "The package"
    return cost_per_life(baseline, package.judged, subject)


def cost_per_life(baseline: Baseline, figures: CostBenefit, subject: str) -> str:
    """Whether `subject`, which opens the sentence, is worth its cost."""
    case, most, averted = baseline.case, baseline.case.economics.cost_per_life, harm_averted(baseline.case)
    if figures.verdict is Verdict.MANDATORY:
        return f"{subject} is mandatory, so it is not judged by its cost per life."
    if figures.gcaf is None or figures.ncaf is None:
        return _without_lives_saved(baseline, figures, subject)
    money, side = partial(phrases.rounded_value, case, "capital"), {True: "within", False: "over"}
    term = phrases.how_to(" (GCAF, the gross cost of averting a fatality)")
    gross = (
        f"a life saved costs {money(figures.gcaf, most)}{term}, "
        f"{side[figures.passes_gross]} the threshold of {phrases.money(case, most)}"
    )
    if figures.verdict is Verdict.PAYS_FOR_ITSELF:
        if figures.cost_npv <= 0:
            return f"{subject} pays for itself: it saves lives and costs no more than today's design."
        gain = money(figures.net_benefit)
        return f"{subject} pays for itself: {averted} exceeds its cost by {gain}. Before that gain {gross}."
    verdict = {
        Verdict.PASSES: f"{subject} is cost-effective: {gross}.",
        Verdict.FAILS: f"{subject} is not cost-effective: {gross}.",
        Verdict.PASSES_ON_GCAF: f"{subject} is cost-effective only on its gross cost: {gross}.",
        Verdict.PASSES_ON_NCAF: f"{subject} is cost-effective only on its net cost: {gross}.",
    }[figures.verdict]
    if figures.ncaf == figures.gcaf:
        return verdict
    net = f"{words.rounded(figures.ncaf, beside=most)}{phrases.how_to(' (NCAF)')}"
    return f"{verdict} Net of {averted} it costs {net}, which is {side[figures.passes_net]} it."


def _without_lives_saved(baseline: Baseline, figures: CostBenefit, subject: str) -> str:
    if figures.verdict is Verdict.COSTS_LIVES:
        verdict = f"{subject} adds to the expected deaths, so it has no cost per life saved."
    elif baseline.today["fatalities"]:
        verdict = f"{subject} saves no life, so it has no cost per life saved."
    else:
        verdict = f"{subject} saves no life (this case counts no deaths), so it has no cost per life saved."
    if figures.net_benefit <= 0:
        return verdict
    gain = phrases.rounded_value(baseline.case, "capital", figures.net_benefit)
    return f"{verdict} In money alone it gains {gain}."


def only_for_target(baseline: Baseline, failing: Mapping[str, CostBenefit]) -> list[str]:
    """`failing` has the measures that are not worth their cost beside the rest, by their decisions."""
    if not failing:
        return []
    most, named = baseline.case.economics.cost_per_life, []
    for name, figures in failing.items():
        why = (
            figures.verdict if figures.ncaf is None else f"{words.rounded(figures.ncaf, beside=most)} a life"
        )
        named.append(f"{phrases.decision_label(baseline.problem.decisions[name])} ({why})")
    subject, each = ("One measure is", "it") if len(named) == 1 else (f"{len(named):,} measures are", "each")
    return [
        f"{subject} there only for the target. On top of the rest, {each} fails the threshold of "
        f"{phrases.money(baseline.case, most)} a life, even net of the harm averted: "
        f"{words.listed(named, _MOST_FAILING)}."
    ]


def prices_more_than_loss(case: Case) -> bool:
    return any(price for harm, price in case.economics.harm_prices.items() if harm != "loss")


def harm_averted(case: Case) -> str:
    """What NCAF takes off the cost."""
    return "the value of the other harm averted" if prices_more_than_loss(case) else "the loss averted"
