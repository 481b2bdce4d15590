"""The board paper's ranked measures: those to approve, and the best of those left out."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import accumulate
from operator import add
from typing import NamedTuple

from keelwise.decide.assessment import Assessment
from keelwise.decide.budget_case.candidates import Candidate, ranking_key
from keelwise.decide.budget_case.cost_effectiveness import CostBenefit
from keelwise.decide.budget_case.package import Measure, Package
from keelwise.decide.budget_case.study import BudgetCase
from keelwise.exhibits import Cell, Column, Exhibit
from keelwise.presentation import glossary, phrases
from keelwise.presentation.justify.package import per_life_fields
from keelwise.presentation.report.document import Block
from keelwise.presentation.report.naming import short, short_measure

_MOST_LINES, _LETTERS_A_LINE, _MOST_LEFT_OUT, _MOST_ON_OFFER = 26, 38, 3, 10


class Row(NamedTuple):
    """A sum that mixes mandatory measures with others is not `judged`."""

    name: str
    figures: CostBenefit
    judged: bool = True


def ranked_measures(budget: BudgetCase | None) -> list[Measure]:
    """The package as tables and drawings number it: what is mandatory, then the best value."""
    if not (budget and budget.package):
        return []
    return sorted(
        budget.package.measures,
        key=lambda m: (not m.shared.mandatory, ranking_key(budget.baseline, m.shared)),
    )


def measure_blocks(found: Assessment) -> list[Block]:
    if not (budget := found.budget):
        return []
    chosen = ranked_measures(budget)
    tables = (
        [_chosen(found, budget.package, chosen), _left_out(found, budget)]
        if budget.package and chosen
        else [_on_offer(found, budget)]
    )
    if not any(table.rows for table in tables):
        return []
    return [glossary.per_life(found.case) if found.baseline.today["fatalities"] else "", *tables]


def _chosen(found: Assessment, package: Package, measures: Sequence[Measure]) -> Exhibit:
    rows = [Row(f"{n}. {short_measure(m.decision, m.option)}", m.shared) for n, m in enumerate(measures, 1)]
    note = "Where measures overlap, their cost and benefit are shared out, so that the rows add up."
    lines = accumulate(math.ceil(len(row.name) / _LETTERS_A_LINE) for row in rows)
    fitting = sum(count <= _MOST_LINES for count in lines)
    if len(rest := [row.figures for row in rows[fitting:]]) > 1:
        name = f"{len(rest):,} more, listed in the full report"
        rows[fitting:] = [Row(name, reduce(add, rest), judged=False)]
    if len(rows) > 1:
        rows.append(Row("All together", package.whole, judged=not package.voluntary))
        rows += [Row("Of that, beyond what is mandatory", package.voluntary)] if package.voluntary else []
    return _table(found, "To approve", rows, note if len(rows) > 1 else "")


def _left_out(found: Assessment, budget: BudgetCase) -> Exhibit:
    """Only what would lower the risk further."""
    baseline, sign = budget.baseline, 1 if budget.baseline.higher_is_safer else -1
    others = [
        (candidate, figures)
        for candidate in budget.candidates
        if (figures := candidate.marginal) and not (candidate.chosen or candidate.breaks_rule_added)
        if figures.lives_saved > 0 or sign * figures.change[baseline.risk] > 0
        if candidate.decision.name not in found.problem.pins
    ]
    rows = _best_of_each(sorted(others, key=lambda pair: ranking_key(baseline, pair[1])))
    note = "Each shows what it would add to the measures above, in place of any rival option among them."
    return _table(found, "The best of those left out", rows[:_MOST_LEFT_OUT], note)


def _on_offer(found: Assessment, budget: BudgetCase) -> Exhibit:
    rows = _best_of_each((c, c.alone) for c in budget.candidates if not c.breaks_rule_alone)
    note = "Each is judged as the only change from today."
    return _table(found, "The best value on offer", rows[:_MOST_ON_OFFER], note)


def _best_of_each(ranked: Iterable[tuple[Candidate, CostBenefit]]) -> list[Row]:
    """The first option of each decision."""
    best: dict[str, Row] = {}
    for candidate, figures in ranked:
        best.setdefault(
            candidate.decision.name, Row(short_measure(candidate.decision, candidate.option), figures)
        )
    return list(best.values())


def _table(found: Assessment, title: str, rows: Sequence[Row], note: str) -> Exhibit:
    case, risk = found.case, found.baseline.risk
    unit = f" ({case.currency})" if case.currency else ""
    fields: dict[Column, Callable[[CostBenefit], Cell]] = {
        Column(f"Outlay now{unit}", "money"): lambda figures: figures.capital,
        Column("Running cost a year", "money"): lambda figures: figures.annual,
    }
    if found.baseline.today["fatalities"]:
        fields |= {
            Column("Lives saved", "number"): lambda figures: figures.lives_saved,
            **per_life_fields(found.baseline),
            Column("Verdict"): lambda figures: figures.verdict.value,
        }
    else:
        change = Column(f"Change in {short(phrases.metric_name(case, risk))}", "number")
        fields[change] = lambda figures: figures.change[risk]
        if any(row.figures.benefit_npv for row in rows):
            fields[Column("Harm averted, present value", "money")] = lambda figures: figures.benefit_npv
    cells: list[list[Cell]] = [
        [
            row.name,
            *(
                cell(row.figures) if row.judged or column.kind != "text" else ""
                for column, cell in fields.items()
            ),
        ]
        for row in rows
    ]
    return Exhibit(title, [Column("Measure"), *fields], cells, note)
