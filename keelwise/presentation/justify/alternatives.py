"""Other designs set beside the package, and the answers to a reviewer's questions: tables and JSON."""

from collections.abc import Collection, Sequence
from dataclasses import asdict
from functools import partial
from typing import Any, NamedTuple

from keelwise import words
from keelwise.core.problem import Design
from keelwise.decide.budget_case.baseline import Baseline
from keelwise.decide.budget_case.questions import STEP, Review
from keelwise.decide.budget_case.searches import SKIPPED, Topic
from keelwise.decide.budget_case.sensitivity import NEAR, price_cut
from keelwise.exhibits import Cell, Column, Exhibit
from keelwise.presentation import phrases
from keelwise.presentation.caveats import limit_document
from keelwise.ship.metrics import MONEY_METRICS
from keelwise.solver import Solution, Status


def alternative_document(baseline: Baseline, solution: Solution, base: Design) -> dict[str, Any]:
    document = {"status": status_of(solution), "design": None, "metrics": None}
    if (design := solution.design) is None:
        return document
    named = baseline.problem.named(design)
    return document | {
        "design": named,
        "metrics": baseline.measure(design),
        "differences": {name: named[name] for name in baseline.problem.changes_in(design, base)},
        "extra_cost_npv": baseline.cost_benefit(design, base).cost_npv,
    }


def differences(baseline: Baseline, solution: Solution, base: Design, forced: Collection[str] = ()) -> str:
    """Where a solution's design differs from `base`, but for the decisions that were `forced`."""
    if (design := solution.design) is None:
        if solution.status is Status.INFEASIBLE:
            return "out of reach"
        return "skipped" if solution is SKIPPED else "none found in time"
    changed = {n: o for n, o in baseline.problem.changes_in(design, base).items() if n not in forced}
    text = phrases.choices_in_cell(baseline.problem, changed)
    if design == baseline.problem.today and changed:
        text = "today's design"
    text = text or ("nothing else" if design != base else "the same design")
    return text if solution.status is Status.OPTIMAL else f"{text} (not proven)"


class Alternative(NamedTuple):
    label: str
    solution: Solution
    forced: Collection[str] = ()


def status_of(solution: Solution) -> str:
    return "skipped" if solution is SKIPPED else solution.status.value


def comparison(
    baseline: Baseline, base: Design, title: str, heading: str, alternatives: Sequence[Alternative], note: str
) -> Exhibit:
    """Each alternative's extra present cost over the optimum `base`, its risk, and where it differs."""
    shown = [m for m in dict.fromkeys([baseline.objective, baseline.risk]) if m != "cost"]
    rows: list[list[Cell]] = [["The optimum", None, *(baseline.measure(base)[m] for m in shown), ""]]
    for label, solution, forced in alternatives:
        figures: list[Cell] = [None] * (1 + len(shown))
        if (design := solution.design) is not None:
            figures = [
                baseline.cost_benefit(design, base).cost_npv,
                *(baseline.measure(design)[m] for m in shown),
            ]
        rows.append([label, *figures, differences(baseline, solution, base, forced)])
    columns = [Column(heading), Column("Extra present cost", "money")]
    columns += [metric_column(baseline, metric) for metric in shown]
    return Exhibit(title, [*columns, Column("What differs")], rows if alternatives else [], note)


def metric_column(baseline: Baseline, metric: str) -> Column:
    return Column(
        phrases.metric_heading(baseline.case, metric), "money" if metric in MONEY_METRICS else "number"
    )


def review_exhibits(baseline: Baseline, review: Review) -> list[Exhibit]:
    step, table = words.percent(STEP), partial(comparison, baseline, review.best)
    asked = {Topic.TIGHTER_TARGET: f"Target {step} tighter", Topic.SMALLER_BUDGET: f"Budget {step} smaller"}
    ranked = [Alternative(str(rank), solution) for rank, solution in enumerate(review.runners_up, 2)]
    what_ifs = [Alternative(asked[item.topic], item.solution) for item in review.what_ifs]
    distinct = "A design that only adds measures to a better one is left out."
    tables = [
        why_not_exhibit(baseline, review),
        table("Next-best designs", "Rank", ranked, distinct),
        _sensitivity(baseline, review),
        table("What if", "Question", what_ifs, _what_if_note(baseline, review)),
    ]
    return [table for table in tables if table.rows]


def why_not_exhibit(baseline: Baseline, review: Review) -> Exhibit:
    forced = [
        Alternative(phrases.choices_in_cell(baseline.problem, item.forced), item.solution, item.forced)
        for item in review.why_not
    ]
    return comparison(
        baseline, review.best, "Why not this option", "Forced", forced, _why_not_note(baseline, review)
    )


def review_document(baseline: Baseline, review: Review) -> dict[str, Any]:
    problem, best, common = baseline.problem, review.best, review.common
    named, document = problem.named(best), partial(alternative_document, baseline, base=best)
    return {
        "why_not": [
            {"forced": problem.named(item.forced), **document(item.solution)}
            | {"price_cut": price_cut(baseline, best, item.solution)}
            for item in review.why_not
        ],
        "next_best": list(map(document, review.runners_up)),
        "near_optimal": common
        and asdict(common)
        | {"shared": {name: named[name] for name in common.shared}, "varying": list(common.varying)},
        "flips": [
            {"decision": flip.decision, "option": named[flip.decision], "cost_npv": flip.cost}
            | {"price_rise": flip.rise, "status": status_of(flip.rival), "rival": document(flip.rival)}
            for flip in review.flips
        ],
        "what_if": [
            {"question": item.topic.name.lower(), "limits": list(map(limit_document, item.limits))}
            | document(item.solution)
            for item in review.what_ifs
        ],
    }


def _why_not_note(baseline: Baseline, review: Review) -> str:
    note = "Each row is the best design with that option forced, against the optimum."
    if baseline.objective == "cost" and any(
        price_cut(baseline, review.best, item.solution) for item in review.why_not
    ):
        note += " The option would win if its present cost fell by the extra shown."
    return note + phrases.how_to(" Ask about any other with --why-not DECISION=OPTION.")


def _what_if_note(baseline: Baseline, review: Review) -> str:
    notes = []
    for item in review.what_ifs:
        design = item.solution.design
        missed = [
            phrases.limit_text(baseline.case, limit)
            for limit in baseline.targets
            if design is not None and not limit.met_by(baseline.measure(design)[limit.metric])
        ]
        if missed:
            notes.append(f"The smaller budget misses the target: {words.listed(missed, 3)}.")
    return " ".join(notes)


def _sensitivity(baseline: Baseline, review: Review) -> Exhibit:
    common = review.common
    rows: list[list[Cell]] = []
    for flip in review.flips:
        solution = flip.rival
        price: Cell = "never" if flip.rise is None else flip.cost + flip.rise
        rise = flip.rise / flip.cost if flip.rise is not None and flip.cost > 0 else None
        shared = "no" if common and flip.decision in common.varying else "yes"
        if shared == "yes" and not (common and solution.proven):
            shared = "not proven"
        if not solution.proven:
            known = solution.design is not None and flip.rise is not None
            price, rise = (price, rise) if known else ("unknown", None)
        choice = phrases.choices_in_cell(baseline.problem, {flip.decision: review.best[flip.decision]})
        rows.append([choice, flip.cost, price, rise, shared])
    columns = [Column("Choice"), Column("Present cost", "money"), Column("Flips at", "money")]
    columns += [Column("Rise", "share"), Column("In every near design")]
    return Exhibit(
        "How firm the optimum's choices are", columns, rows, " ".join(_sensitivity_notes(baseline, review))
    )


def _sensitivity_notes(baseline: Baseline, review: Review) -> list[str]:
    notes = ["A choice flips at the present cost past which the optimum is no longer the best."]
    if not all(flip.rival.proven for flip in review.flips):
        notes.append("Where the search was cut short, it may flip sooner.")
    if not (common := review.common):
        return notes
    margin = phrases.rounded_value(baseline.case, baseline.objective, common.margin)
    notes.append(
        f"A near design meets the limits and is within {margin} of the optimum, "
        f"{words.percent(NEAR)} of its change from today."
    )
    changed = {flip.decision for flip in review.flips}
    kept = [name for name in common.shared if name not in changed]
    if others := [name for name in common.varying if name not in changed]:
        notes.append(f"Some near designs also change {phrases.decisions_text(baseline.problem, others, 4)}.")
    if kept:
        lead = "All" if common.proven else "All that were found"
        notes.append(f"{lead} leave {phrases.decisions_text(baseline.problem, kept, 4)} as today.")
    return notes
