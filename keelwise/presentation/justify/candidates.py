"""The ranked table of every candidate measure, chosen or not."""

from collections.abc import Sequence
from typing import Any

from keelwise.decide.budget_case.baseline import Baseline
from keelwise.decide.budget_case.candidates import Candidate
from keelwise.decide.budget_case.cost_effectiveness import CostBenefit
from keelwise.exhibits import Cell, Column, Exhibit
from keelwise.presentation import phrases
from keelwise.presentation.justify.package import cost_benefit_document, per_life_explained, per_life_fields

_LEAST_OTHERS = 3
_PASSED = {(True, True): "both", (True, False): "GCAF", (False, True): "NCAF", (False, False): "neither"}


def ranked_exhibit(baseline: Baseline, ranked: Sequence[Candidate], most: int | None = None) -> Exhibit:
    """Each as the only change from today. With `most`, only the leading rows."""
    shown = _leading(ranked, most)
    order = "GCAF" if _has_deaths(baseline) else "cost for the risk removed"
    note = f"Each is judged as the only change from today, and ranked by {order}."
    if _has_deaths(baseline):
        note += f" {per_life_explained(baseline)}"
    note += _not_shown(ranked, shown)
    rows = [_row(baseline, c, c.alone, c.breaks_rule_alone) for c in shown]
    return Exhibit("Candidate measures, ranked", _columns(baseline), rows, note)


def short_exhibit(baseline: Baseline, ranked: Sequence[Candidate], most: int) -> Exhibit:
    """The leading rows of the ranked table, narrow enough for most to take one line of a terminal."""
    shown = _leading(ranked, most)
    if not _has_deaths(baseline):
        return ranked_exhibit(baseline, ranked, most)

    def row(candidate: Candidate) -> list[Cell]:
        figures, decision = candidate.alone, candidate.decision
        name = f"{phrases.decision_label(decision)}: {phrases.option_name(decision, candidate.option)}"
        name = f"* {name}" if candidate.chosen else name
        name = f"{name} (breaks a rule alone)" if candidate.breaks_rule_alone else name
        passed = (
            figures.verdict if figures.gcaf is None else _PASSED[figures.passes_gross, figures.passes_net]
        )
        verdict = "exempt" if figures.mandatory else passed
        return [name, figures.cost_npv, figures.gcaf, figures.ncaf, verdict]

    columns = [
        Column("Measure (* chosen)"),
        Column("Present cost", "money"),
        *per_life_fields(baseline),
        Column("Passes"),
    ]
    note = f"Each as the only change from today. {per_life_explained(baseline)}{_not_shown(ranked, shown)}"
    return Exhibit("Candidate measures, ranked", columns, list(map(row, shown)), note)


def marginal_exhibit(baseline: Baseline, ranked: Sequence[Candidate]) -> Exhibit:
    """Each on top of the rest of the package, in the same order."""
    rows = [_row(baseline, c, c.marginal, c.breaks_rule_added) for c in ranked if c.marginal]
    note = (
        "Measures overlap, so each does less beside others than alone. A chosen one shows what it adds to "
        "the rest. Any other is put in the package, in place of the option that the package has."
    )
    return Exhibit("Candidates on top of the package", _columns(baseline), rows, note)


def candidate_document(candidate: Candidate) -> dict[str, Any]:
    decision, marginal = candidate.decision, candidate.marginal and cost_benefit_document(candidate.marginal)
    added = marginal and marginal | {"breaks_rule": candidate.breaks_rule_added}
    return {
        "decision": decision.name,
        "option": decision.options[candidate.option],
        "chosen": candidate.chosen,
        "alone": cost_benefit_document(candidate.alone) | {"breaks_rule": candidate.breaks_rule_alone},
        "added": None if candidate.chosen else added,
        "dropped": marginal if candidate.chosen else None,
    }


def _leading(ranked: Sequence[Candidate], most: int | None) -> list[Candidate]:
    """In rank order: those chosen, and the best option of a few other decisions."""
    if most is None or len(ranked) <= most:
        return list(ranked)
    chosen = [n for n, candidate in enumerate(ranked) if candidate.chosen]
    best = {candidate.decision.name: n for n, candidate in reversed(list(enumerate(ranked)))}
    changed = {ranked[n].decision.name for n in chosen}
    others = sorted(n for name, n in best.items() if name not in changed)[
        : max(most - len(chosen), _LEAST_OTHERS)
    ]
    return [ranked[n] for n in sorted(chosen[: most - len(others)] + others)]


def _not_shown(ranked: Sequence[Candidate], shown: Sequence[Candidate]) -> str:
    if not (hidden := len(ranked) - len(shown)):
        return ""
    chosen = sum(c.chosen for c in ranked) - sum(c.chosen for c in shown)
    if chosen:
        return f" Not shown: {hidden:,} more, {chosen:,} of them chosen."
    return f" Not shown: {hidden:,} more."


def _has_deaths(baseline: Baseline) -> bool:
    return baseline.today["fatalities"] > 0


def _columns(baseline: Baseline) -> list[Column]:
    columns = [Column("Measure"), Column("Chosen"), Column("Present cost", "money")]
    if _has_deaths(baseline):
        return [*columns, Column("Lives saved", "number"), *per_life_fields(baseline), Column("Verdict")]
    change = Column(f"Change in {phrases.metric_name(baseline.case, baseline.risk)}", "number")
    return [*columns, change, Column("Harm averted", "money"), Column("Note")]


def _row(baseline: Baseline, candidate: Candidate, figures: CostBenefit, breaks_rule: bool) -> list[Cell]:
    name = phrases.choice_name(candidate.decision, candidate.option)
    cells: list[Cell] = [name, "yes" if candidate.chosen else "", figures.cost_npv]
    notes = ["breaks a rule"] if breaks_rule else []
    if _has_deaths(baseline):
        return [*cells, figures.lives_saved, figures.gcaf, figures.ncaf, "; ".join([figures.verdict, *notes])]
    notes = [figures.verdict, *notes] if figures.mandatory else notes
    return [*cells, figures.change[baseline.risk], figures.benefit_npv, "; ".join(notes)]
