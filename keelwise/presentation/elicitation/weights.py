"""Weights and coefficients in sentences and tables, with what is doubtful about the answers behind them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict

import numpy as np

from keelwise.elicitation.ahp import ACCEPTABLE_RATIO
from keelwise.elicitation.comparisons import Comparison, by_pair
from keelwise.elicitation.reading.pairs import PairAnswers
from keelwise.elicitation.regression import Coefficients, Regression
from keelwise.elicitation.weights import Consistency, WeighedList, Weights, by_question, stray_items
from keelwise.exhibits import Cell, Column, Exhibit
from keelwise.presentation.elicitation.result import (
    Elicitation,
    conflict_warnings,
    ratio_text,
    reading_warnings,
    source_text,
    without_empty_columns,
)
from keelwise.words import counted, listed, percent, sentence

_MOST_WARNINGS = 10
_POOR_FIT = 0.5


def weights_result(found: Weights) -> Elicitation:
    answers, method, lists, tops = found.answers, found.method, found.lists, list(found.overall)
    given = [comparison for comparisons in answers.comparisons.values() for comparison in comparisons]
    rows: list[list[Cell]] = [
        [goal, item, weight, lists[goal].errors.get(item) if len(lists) == len(tops) else None]
        for goal in tops
        for item, weight in sorted(found.overall[goal].items(), key=lambda entry: -round(entry[1], 12))
    ]
    columns = [
        Column("under"),
        Column("item"),
        Column("weight", "number"),
        Column("standard_error", "number"),
    ]
    table = without_empty_columns(Exhibit("Weights", columns, rows))
    warnings = [*map(sentence, answers.warnings)]
    warnings += reading_warnings(
        answers.blanks, answers.dates, {one.place: one.ratio for one in given if method == "ahp"}
    )
    if len(tops) > 1:
        warnings.append(
            f"No list holds {listed(tops, 8)}, so each has its own weights that sum to 1. "
            "If they share one goal, compare them with each other too."
        )
    for under, weighed in lists.items():
        said = list(_list_warnings(weighed, answers.comparisons[under], method))
        if len(said) > _MOST_WARNINGS + 1:
            said[_MOST_WARNINGS:] = [
                f"{len(said) - _MOST_WARNINGS:,} more warnings of these kinds are left out."
            ]
        warnings += [f"Under {under}: {text}" if under else text for text in said]
    document = {
        "lists": [
            {
                "under": under,
                "weights": weighed.weights,
                "consistency": list(map(asdict, weighed.consistency)),
            }
            for under, weighed in lists.items()
        ]
    }
    headed = [Column(column.name.replace("_", " ").capitalize(), column.kind) for column in table.columns]
    exhibits = [Exhibit(table.title, headed, table.rows)]
    exhibits += [_within_lists(lists)] if len(lists) > len(tops) else []
    exhibits += [_consistency(lists)] if method == "ahp" else []
    source = source_text([one.expert for one in given])
    heaviest = f"{rows[0][1]} weighs most under {tops[0]}" if tops[1:] else f"{rows[0][1]} weighs most"
    summary = [
        f"{heaviest}, with {percent(max(found.overall[tops[0]].values()))}.",
        f"{'AHP weights' if method == 'ahp' else 'Bradley-Terry scores'} of "
        f"{counted(len({row[1] for row in rows}), 'item')}, from {source}.",
    ]
    return Elicitation(method, table, [*summary, *_agreement(answers, lists)], exhibits, warnings, document)


def _agreement(answers: PairAnswers, lists: Mapping[str, WeighedList]) -> list[str]:
    possible = sum(math.comb(len(items), 2) for items in answers.items.values())
    asked = sum(len(by_pair(list(answers.items[under]), answers.comparisons[under])) for under in lists)
    lines = [f"They cover {asked:,} of the {possible:,} pairs."] if asked < possible else []
    pooled = (weighed.consistency[0].consistency_ratio for weighed in lists.values() if weighed.consistency)
    if ratios := [ratio for ratio in pooled if ratio is not None]:
        verdict = "within" if max(ratios) <= ACCEPTABLE_RATIO else "above"
        which = "the highest consistency ratio" if len(ratios) > 1 else "the consistency ratio"
        lines.append(
            sentence(f"{which} is {max(ratios):.3f}, {verdict} the usual limit of {ACCEPTABLE_RATIO:g}")
        )
    return lines


def _within_lists(lists: Mapping[str, WeighedList]) -> Exhibit:
    columns = [
        Column("Under"),
        Column("Item"),
        Column("Weight", "number"),
        Column("Standard error", "number"),
    ]
    rows: list[list[Cell]] = [
        [under, item, weight, weighed.errors.get(item)]
        for under, weighed in lists.items()
        for item, weight in weighed.weights.items()
    ]
    return without_empty_columns(Exhibit("Weights within each list", columns, rows))


def _consistency(lists: Mapping[str, WeighedList]) -> Exhibit:
    names = ("Under", "Expert", "Consistency ratio", "Answer that hurts most", "Given", "Implied")
    rows: list[list[Cell]] = []
    for under, weighed in lists.items():
        for check in weighed.consistency:
            expert = check.expert or ("unnamed" if check.expert == "" else "all pooled")
            ratio, worst = check.consistency_ratio, check.worst
            blamed: list[Cell] = [None] * 3
            if worst and worst["alone"]:
                pair = f"{worst['first']} against {worst['second']}"
                blamed = [pair, ratio_text(worst["answer"]), ratio_text(worst["implied"])]
            shown = "no check" if ratio is None else round(ratio, 3)
            rows.append([under, expert if len(weighed.consistency) > 1 else "", shown, *blamed])
    columns = [Column(name, "number" if name == names[2] else "text") for name in names]
    return without_empty_columns(Exhibit("Consistency", columns, rows))


def _list_warnings(weighed: WeighedList, comparisons: Sequence[Comparison], method: str) -> Iterator[str]:
    for item, place in stray_items(comparisons).items():
        yield f"The weight of '{item}' rests on one answer, at {place}; check its spelling."
    questions = ((f"{same[0].first} against {same[0].second}", same) for same in by_question(comparisons))
    yield from conflict_warnings(questions, picks=method != "ahp")
    checks = weighed.consistency
    if checks and checks[0].consistency_ratio is None and len(weighed.weights) > 2:
        yield "No answer can be checked against the others; compare more pairs."
    yield from (_inconsistency_text(c) for c in checks if (c.consistency_ratio or 0) > ACCEPTABLE_RATIO)
    if weighed.unbeaten:
        yield (
            f"Nobody picked any other item over {listed(weighed.unbeaten, 5)}, so the answers give an order "
            "but not a size. One tie was added to each pair; ask more experts, or ask for ratios."
        )
    for name, found in weighed.circles.items():
        circle = f"{_whose(name)} answers run in a circle: {' over '.join([*found[0], found[0][0]])}"
        yield f"{circle}, one of {len(found):,} such circles." if found[1:] else f"{circle}."


def _whose(expert: str | None) -> str:
    return f"{expert}'s" if expert else "The"


def _inconsistency_text(check: Consistency) -> str:
    text = (
        f"{_whose(check.expert)} answers contradict each other: the consistency ratio is "
        f"{check.consistency_ratio:.3f}, above {ACCEPTABLE_RATIO:g}."
    )
    if not (worst := check.worst):
        return text
    where = f" ({worst['place']})" if worst["place"] else ""
    pair = f"{worst['first']} against {worst['second']}"
    lead = "The answer that hurts most" if worst["alone"] else "Several are equally to blame; one"
    return (
        f"{text} {lead} is {ratio_text(worst['answer'])} for {pair}{where}. "
        f"The others imply {ratio_text(worst['implied'])}, which would bring the ratio to "
        f"{worst['consistency_ratio_if_mended']:.3f}."
    )


def coefficients_result(found: Coefficients) -> Elicitation:
    given, fit, names = found.given, found.fit, found.names
    warnings = [*map(sentence, given.warnings)]
    warnings += reading_warnings(given.blanks, given.dates, {one.place: one.ratio for one in given.answers})
    warnings += conflict_warnings((f"the question at {same[0].place}", same) for same in found.questions)
    if found.fixed:
        warnings.append(f"No answered question changes {listed(found.fixed, 8)}, so it has no coefficient.")
    warnings += _fit_warnings(fit, names, [same[0].place for same in found.questions])
    errors = [None] * len(names) if fit.errors is None else fit.errors.tolist()
    rows: list[list[Cell]] = [list(row) for row in zip(names, fit.coefficients.tolist(), errors, strict=True)]
    reach = np.abs(fit.coefficients) * found.spans
    shares = (reach / (reach.sum() or 1)).tolist()
    table = Exhibit(
        "Coefficients",
        [Column("item"), Column("coefficient", "number"), Column("standard_error", "number")],
        rows,
    )
    shown = Exhibit(
        table.title,
        [
            Column("Item"),
            Column("Coefficient", "number"),
            Column("Standard error", "number"),
            Column("Share", "share"),
        ],
        [[*row, share] for row, share in zip(rows, shares, strict=True)],
        "One unit more multiplies the risk by exp(coefficient), on the experts' own scale. The share "
        "compares the attributes over the ranges that were asked about.",
    )
    source = source_text([answer.expert for answer in given.answers])
    summary = [
        f"{names[int(np.argmax(reach))]} matters most." if reach.any() else "No attribute has any effect.",
        f"A regression on {counted(len(found.questions), 'question')}, from {source}.",
    ]
    if fit.r_squared is not None:
        summary.append(
            f"R squared is {fit.r_squared:.3f}: it explains {percent(fit.r_squared)} of the variation."
        )
    return Elicitation("regression", table, summary, [shown], warnings, {"r_squared": fit.r_squared})


def _fit_warnings(fit: Regression, names: Sequence[str], places: Sequence[str]) -> list[str]:
    if fit.errors is None:
        return ["With one question for each coefficient, no standard error or R squared exists; ask more."]
    warnings = []
    if fit.r_squared is not None and fit.r_squared < _POOR_FIT:
        warnings.append(
            "The answers contradict each other, or rest on something that the attributes leave out. "
            f"The question that fits worst is at {places[int(np.argmax(np.abs(fit.residuals)))]}."
        )
    if weak := [
        n for n, b, error in zip(names, fit.coefficients, fit.errors, strict=True) if abs(b) < 2 * error
    ]:
        warnings.append(f"Within two standard errors of 0, so perhaps of no effect: {listed(weak, 8)}.")
    return warnings
