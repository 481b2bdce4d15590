"""The board paper: the decision asked for, its cost, and the risk before and after.

Every list in it has a cap, so that it prints on three pages whatever the case.
"""

import numpy as np

from keelwise import words
from keelwise.core.problem import Design
from keelwise.decide.assessment import Assessment
from keelwise.decide.budget import budget_of, marked_limits
from keelwise.decide.budget_case.cost_effectiveness import CostBenefit
from keelwise.decide.budget_case.safer import safer_design
from keelwise.decide.verdicts import Region, alarp_region, is_above_fn_line, seeks_cheapest
from keelwise.exhibits import Cell, Column, Exhibit
from keelwise.presentation import charts, glossary, phrases, verdicts
from keelwise.presentation.caveats import conflict_sentences
from keelwise.presentation.charts import Chart
from keelwise.presentation.front import Front
from keelwise.presentation.justify.cash_flow import payback_sentence
from keelwise.presentation.justify.criteria import against_alarp_point
from keelwise.presentation.optimum import Result
from keelwise.presentation.plan.result import PlanResult
from keelwise.presentation.report.board_doubts import doubts
from keelwise.presentation.report.board_measures import measure_blocks, ranked_measures
from keelwise.presentation.report.document import Block, Figure, Figures, Lead, Notes, Section
from keelwise.presentation.report.naming import compared_designs, limits_text, short
from keelwise.ship.metrics import SPENDING_METRICS
from keelwise.solver import Status

SHEET = "Board paper"
_MOST_NAMED, _MOST_RISKS, _MOST_YEARS = 4, 10, 7


def board_paper(found: Assessment) -> list[Section]:
    decision = _no_design(found) if found.solved.solution.design is None else _decision(found)
    every: dict[str, list[Block]] = {
        "Decision asked for": [*decision, *_chart(found)],
        "Risk before and after" if len(compared_designs(found)) > 1 else "Risk today": _risks(found),
        "The measures, ranked": measure_blocks(found),
        "Spending by year": _plan(found),
        "What could change the answer": doubts(found),
    }
    return [Section(title, blocks, sheet=SHEET) for title, blocks in every.items() if blocks]


def _decision(found: Assessment) -> list[Block]:
    result, count = Result(found.case, found.solved), len(found.problem.changes_in(found.design))
    figures = found.baseline.cost_benefit(found.design)
    noun = "safety measure" if _is_safer(found) else "change"
    ask = _with_price(found, f"Approve {words.counted(count, noun)}", figures)
    why, *advice = _with_fn_explained(
        [" ".join([*_named(found), *_standing(found)]), *_past_criteria(found), *result.advice]
    )
    return [
        Lead(ask if count else "Keep the ship as it is today. No money is asked for."),
        why,
        Figures([*(_money_figures(found, figures) if count else []), *_risk_figures(found)]),
        " ".join(_worth(found, figures)) if count else "",
        Notes(advice, warning=True),
    ]


def _is_safer(found: Assessment) -> bool:
    """The cheapest design may save money at the cost of safety."""
    baseline = found.baseline
    gain = baseline.cost_benefit(found.design).change[baseline.risk] * (1 if baseline.higher_is_safer else -1)
    return gain > 0


def _named(found: Assessment) -> list[str]:
    names = [short(phrases.decision_label(measure.decision)) for measure in ranked_measures(found.budget)]
    if len(names) > 1:
        return [f"They concern: {words.listed(names, _MOST_NAMED)}."]
    return [f"It concerns: {name}." for name in names]


def _past_criteria(found: Assessment) -> list[str]:
    """A design may meet the limits that were set, and still not be tolerable."""
    after, lines = found.baseline.measure(found.design), []
    if groups := [p.title for p in found.case.groups if alarp_region(p, after) is Region.INTOLERABLE]:
        lines.append(f"The yearly risk of death for {words.listed(groups, 3)} is intolerable in this design.")
    if found.case.fn_line and is_above_fn_line(after):
        lines.append("This design lies above the FN line.")
    return [" ".join(lines)] if lines else []


def _with_fn_explained(paragraphs: list[str]) -> list[str]:
    first = next((text for text in paragraphs if "FN line" in text), None)
    return [f"{text} {glossary.ASIDES['FN curve']}" if text is first else text for text in paragraphs]


def _with_price(found: Assessment, clause: str, figures: CostBenefit) -> str:
    outlay = phrases.rounded_value(found.case, "capital", figures.capital)
    running = phrases.rounded_value(found.case, "cost", abs(figures.annual))
    if figures.annual > 0 and figures.capital > 0:
        return f"{clause}, for {outlay} now and {running} to run."
    if figures.annual > 0:
        return f"{clause}, for {running} to run."
    priced = f"{clause}, for {outlay} now." if figures.capital > 0 else f"{clause}, with no outlay."
    return f"{priced} Running costs fall by {running}." if figures.annual < 0 else priced


def _standing(found: Assessment) -> list[str]:
    goal = found.goal
    best, scope = verdicts.best_design(found.case, goal.objective, goal.maximize), _scope(found)
    if found.solved.solution.status is not Status.OPTIMAL:
        return [f"This is {best} found{scope}. Time ran out before it was proven the best."]
    proven = f"For the inputs given, this is proven to be {best}{scope}."
    if seeks_cheapest(goal.objective, goal.maximize) and not found.problem.limits:
        budget = found.budget
        alarp = against_alarp_point(found.baseline, budget.criteria, found.design) if budget else []
        return [proven, "No target is set, so it is chosen on cost alone.", *alarp]
    return [proven]


def _scope(found: Assessment) -> str:
    """Among which designs it is the best."""
    case, problem, budget = found.case, found.problem, budget_of(found.problem)
    scope = f" within a budget of {phrases.money(case, budget.value)}" if budget else ""
    if limits := limits_text(case, [limit for limit in problem.limits if limit is not budget]):
        cheapest = seeks_cheapest(found.goal.objective, found.goal.maximize)
        scope += f" with {limits}" if cheapest else f" among those with {limits}"
    return f"{scope}, given the choices fixed in advance" if problem.pins else scope


def _money_figures(found: Assessment, figures: CostBenefit) -> list[Figure]:
    """The outlay and the running cost, which may be added. The yearly cost that holds both is in prose."""
    unit = found.case.currency
    outlay = "Outlay now" if figures.capital >= 0 else "Capital saved"
    running = "Running cost" if figures.annual >= 0 else "Running cost saved"
    return [
        Figure(outlay, words.rounded(abs(figures.capital)), unit),
        Figure(running, words.rounded(abs(figures.annual)), f"{unit} a year".strip()),
    ]


def _risk_figures(found: Assessment) -> list[Figure]:
    case, before, after = found.case, found.baseline.today, found.baseline.measure(found.design)
    figures = []
    for metric in dict.fromkeys([found.front.risk, "fatalities", "frequency"]):
        if before[metric] or after[metric]:
            was = f"from {_in_decimals(before[metric])}" if after[metric] != before[metric] else "today"
            detail = f"{phrases.metric_unit(case, metric)}, {was}".removeprefix(", ")
            figures.append(
                Figure(short(phrases.metric_title(case, metric)), _in_decimals(after[metric]), detail)
            )
    return figures[:2]


def _in_decimals(value: float) -> str:
    """A headline figure without an exponent, while its zeros can still be counted."""
    if 1e-7 < value < 1e-3:
        return np.format_float_positional(value, 3, fractional=False)
    return words.rounded(value)


def _worth(found: Assessment, figures: CostBenefit) -> list[str]:
    case, budget = found.case, found.budget
    years, present = f"{case.economics.years:g}", figures.cost_npv
    parts = "outlay, renewals and running costs" if figures.renewals else "outlay and running costs"
    whole = phrases.rounded_value(case, "capital", abs(present))
    lines = [f"Over {years} years, {parts} {'come to' if present >= 0 else 'save'} {whole} at present value."]
    if figures.lives_saved > 0:
        lines.append(
            f"In that time the measures are expected to save {_in_decimals(figures.lives_saved)} lives."
        )
    elif figures.lives_saved < 0:
        lines.append(f"In that time the expected deaths rise by {_in_decimals(-figures.lives_saved)}.")
    if budget and budget.package and budget.package.judged.gcaf is not None:
        lines.append(verdicts.package_verdict(budget.baseline, budget.package))
    lines += [payback_sentence(case, budget.cash_flow)] if budget and budget.cash_flow else []
    if found.plan and found.plan.years:
        lines.append("These figures are for doing it all at once; a plan within each year's budget follows.")
    elif found.plan:
        lines.append("No plan was found that keeps within each year's budget.")
    return lines


def _no_design(found: Assessment) -> list[Block]:
    case, conflict = found.case, found.solved.conflict
    today = Figures(_risk_figures(found))
    if found.solved.solution.status is not Status.INFEASIBLE:
        why = "Time ran out before any design within the limits was found. One may still exist."
        return [Lead("There is nothing to approve yet. Ask for a longer search."), why, today]
    lines = ["It is proven that no choice among the measures on offer meets all that is asked."]
    lines += conflict_sentences(case, found.problem, conflict) if conflict else []
    if (closest := _closest(found)) is not None:
        count = words.counted(len(found.problem.changes_in(closest)), "measure")
        figures = found.baseline.cost_benefit(closest)
        lines.append(_with_price(found, f"The design that comes closest takes {count}", figures))
    return [
        Lead("No design meets what is asked. Loosen a limit, or ask for further measures."),
        *_with_fn_explained([" ".join(lines)]),
        today,
    ]


def _closest(found: Assessment) -> Design | None:
    """Where no design will do, the one that gets furthest on risk while it keeps the other limits."""
    reaches = found.solved.conflict.reaches if found.solved.conflict else ()
    designs = (reach.design for reach in reaches if reach.limit.metric not in SPENDING_METRICS)
    return next((design for design in designs if design != found.problem.today), None)


def _chart(found: Assessment) -> list[Block]:
    front = Front(found.case, found.front)
    if not front.points:
        return []
    designs = {
        "Recommended": compared_designs(found).get("Recommended"),
        "Fewer deaths for the money": safer_design(found.baseline, found.solved),
        "Closest": _closest(found),
    }
    marks = {name: found.baseline.measure(design) for name, design in designs.items() if design is not None}
    return [Chart("What each step of safety costs", lambda axes: charts.draw_choice(axes, front, marks), 2.7)]


def _risks(found: Assessment) -> list[Block]:
    case, before, after = found.case, found.baseline.today, found.baseline.measure(found.design)
    limits = {x.metric: x for x in (*marked_limits(case, found.problem), *found.problem.limits)}
    usual = ["fatalities", "frequency", *(people.risk_metric for people in case.groups), "fn_ratio"]
    named = dict.fromkeys(
        [found.front.risk, *[*limits][:3], *usual, *limits, *sorted(case.economics.harm_prices)]
    )
    metrics = [m for m in named if m in before and m not in SPENDING_METRICS and (before[m] or after[m])]
    regions = {people.risk_metric: people for people in case.groups}
    changed = len(compared_designs(found)) > 1
    rows: list[list[Cell]] = []
    for metric in metrics[:_MOST_RISKS]:
        remarks = []
        if limit := limits.get(metric):
            side, met = "at most" if limit.side == "max" else "at least", limit.met_by(after[metric])
            remarks.append(f"{side} {words.number(limit.value)}: {'met' if met else 'missed'}")
        elif metric == "fn_ratio":
            remarks.append("above the line" if is_above_fn_line(after) else "within the line")
        if people := regions.get(metric):
            places = dict.fromkeys(alarp_region(people, risk) for risk in (before, after))
            remarks += [f"1 in {words.rounded(1 / after[metric], 2)}"] if 0 < after[metric] < 0.5 else []
            remarks.append(f"{' to '.join(places)} region")
        change = round(after[metric] / before[metric] - 1, 9) if before[metric] else None
        later: list[Cell] = [after[metric], change] if changed else []
        rows.append([short(phrases.metric_heading(case, metric)), before[metric], *later, "; ".join(remarks)])
    columns = [Column("Risk"), Column("Today", "number")]
    columns += [Column("Recommended", "number"), Column("Change", "change")] if changed else []
    notes = ["Each figure is an average over many years."]
    notes += [glossary.ASIDES["Individual risk"]] if regions else []
    notes += [glossary.ASIDES["FN curve"]] if "fn_ratio" in metrics else []
    return [Exhibit("", [*columns, Column("Against the criteria")], rows, " ".join(notes))] if rows else []


def _plan(found: Assessment) -> list[Block]:
    """The years run across the page. Those of a long plan's end are summed."""
    if not (study := found.plan):
        return []
    if not study.years:
        return [" ".join(PlanResult(study).summary[:2])]
    plan, last = study.request.plan, study.years[-1]
    spans = [study.years[n : n + 1] for n in range(min(len(study.years), _MOST_YEARS) - 1)]
    spans.append(study.years[len(spans) :])
    names = [" to ".join(dict.fromkeys([str(span[0].year), str(span[-1].year)])) for span in spans]
    rows: list[list[Cell]] = [
        ["Budget", *(sum(plan.budget(year.year) for year in span) for span in spans)],
        ["Outlay", *(sum(year.outlay for year in span) for span in spans)],
    ]
    proven = "proven best" if study.outcome.status is Status.OPTIMAL else "the best found"
    text = f"The plan keeps to each year's budget, and is {proven} for cost and harm together."
    if last.design == found.design:
        text += f" By {last.year} it has taken the measures above."
    else:
        count = words.counted(len(found.problem.changes_in(last.design)), "measure")
        others = found.problem.changes_in(last.design, found.design)
        differing = words.listed(
            [short(phrases.decision_label(found.problem.decisions[n])) for n in others], 2
        )
        text += (
            f" By {last.year} it takes {count}, and differs from the design above in {differing}. So the "
            "plan is an alternative to that design, and their outlays are not added."
        )
    unit = f"In {found.case.currency}" if found.case.currency else "Year"
    return [text, Exhibit("", [Column(unit), *(Column(n, "money", in_full=True) for n in names)], rows)]
