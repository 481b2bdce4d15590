"""Checks on an optimum that owe nothing to the solver."""

import itertools
import math
from collections.abc import Callable
from functools import cache, reduce
from typing import NamedTuple

import numpy as np

from keelwise.core.problem import Design, Problem

MOST_DESIGNS, MOST_FOR_PAIRS, AT_ONCE = 1_000_000, 120, 2_000


def unbeaten(problem: Problem, design: Design) -> bool:
    """Whether the design meets the limits, and no rival does so for less.

    The rivals are all designs in a small case, those within two changes in a middling one, and those within
    one change in a large one.
    """
    options = [range(len(decision.options)) for decision in problem.decisions.values()]
    chosen = [design[name] for name in problem.decisions]
    if math.prod(map(len, options)) <= MOST_DESIGNS:
        rivals = itertools.product(*options)
    else:
        changes = [(at, option) for at, each in enumerate(options) for option in each if option != chosen[at]]
        pairs = itertools.combinations(changes, 2) if len(options) <= MOST_FOR_PAIRS else ()
        rivals = (
            [made.get(at, option) for at, option in enumerate(chosen)]
            for made in map(dict, itertools.chain(zip(changes), pairs))
        )
    cost = problem.measure(design)["cost"]
    while batch := list(itertools.islice(rivals, AT_ONCE)):
        metrics = problem.measure_all(np.array(batch, dtype=np.intp))
        allowed = np.all([limit.met_by(metrics[limit.metric]) for limit in problem.limits], axis=0)
        if (metrics["cost"][allowed] < cost * (1 - 2e-6)).any():
            return False
    return not problem.breaches(design)


class Formula(NamedTuple):
    """A function that rises with each part, where no two parts share an event. An event has no parts."""

    events: frozenset[str]
    combine: Callable | None = None
    parts: tuple["Formula", ...] = ()


def bowtie_front(case: dict) -> np.ndarray:
    """The whole front of capital against fatalities of a plain `bowtie_case`, with no use of Keelwise.

    Once the measures that act on several parts of a formula are fixed, its front follows from its parts'
    fronts. Trying every choice of those measures is quick up to about 64 measures.
    """
    measures = [
        (frozenset(options[1]["factors"]), [(o.get("capital", 0), o.get("factors", {})) for o in options])
        for options in (measure["options"] for measure in case["measures"].values())
    ]

    @cache
    def front(formula: Formula, probabilities: tuple[tuple[str, float], ...]) -> np.ndarray:
        linking = [
            options
            for targets, options in measures
            if targets <= formula.events and not any(targets <= part.events for part in formula.parts)
        ]
        found = []
        for choice in itertools.product(*linking):
            cut = [(e, p * math.prod(factors.get(e, 1) for _, factors in choice)) for e, p in probabilities]
            fronts = [front(part, tuple(x for x in cut if x[0] in part.events)) for part in formula.parts]
            points = (
                reduce(lambda one, other: _merged(one, other, formula.combine), fronts)
                if fronts
                else np.array([[0, cut[0][1]]])
            )
            found.append(points + np.array([sum(capital for capital, _ in choice), 0]))
        return _efficient(np.concatenate(found))

    hazards = [_deaths(case, accident) for accident in case["accidents"].values()]
    return front(_joined(np.add, *hazards), tuple(case["events"].items()))


def _deaths(case: dict, accident: dict) -> Formula:
    lost, serious, minor = (outcome["fatalities"] for outcome in accident["outcomes"].values())
    toll = _joined(
        lambda spreads, trapped: minor + spreads * (serious + trapped * (lost - serious) - minor),
        *(_probability(case, event) for event in accident["outcomes"]["lost"]["when"]),
    )
    return _joined(lambda top, toll: accident["rate"] * top * toll, _probability(case, accident["top"]), toll)


def _probability(case: dict, name: str) -> Formula:
    if name in case["events"]:
        return Formula(frozenset([name]))
    ((kind, inputs),) = case["gates"][name].items()
    combine = np.multiply if kind == "and" else lambda one, other: one + other - one * other
    return _joined(combine, *(_probability(case, each) for each in inputs))


def _joined(combine: Callable, *parts: Formula) -> Formula:
    return Formula(frozenset().union(*(part.events for part in parts)), combine, parts)


def _merged(one: np.ndarray, other: np.ndarray, combine: Callable) -> np.ndarray:
    capital, risk = one[:, :1] + other[:, 0], combine(one[:, 1:], other[:, 1])
    return _efficient(np.column_stack([capital.ravel(), risk.ravel()]))


def _efficient(points: np.ndarray) -> np.ndarray:
    points = points[np.lexsort((points[:, 1], points[:, 0]))]
    least_before = np.minimum.accumulate(np.concatenate([[np.inf], points[:-1, 1]]))
    return points[points[:, 1] < least_before]
