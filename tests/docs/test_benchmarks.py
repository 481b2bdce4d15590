"""The checks that stand behind the figures in performance.md can fail, and agree with enumeration."""

import itertools

import numpy as np
import pytest

import keelwise
from benchmarks import checks
from benchmarks.generate import bowtie_case


def test_the_front_from_the_formula_is_that_of_every_design():
    case = bowtie_case(9, "plain")
    problem = keelwise.load_case(case).problem
    designs = itertools.product(*(range(len(decision.options)) for decision in problem.decisions.values()))
    metrics = problem.measure_all(np.array(list(designs)))
    front = []
    for capital, deaths in sorted(zip(metrics["capital"], metrics["fatalities"], strict=True)):
        if not front or deaths < front[-1][1]:
            front.append((capital, deaths))
    assert len(front) > 10
    assert checks.bowtie_front(case) == pytest.approx(np.array(front))


@pytest.mark.parametrize(("most_designs", "most_for_pairs"), [(100, 0), (0, 100), (0, 0)])
def test_a_dearer_design_or_one_over_the_limit_is_beaten(
    coastal_ferry, monkeypatch, most_designs, most_for_pairs
):
    monkeypatch.setattr(checks, "MOST_DESIGNS", most_designs)
    monkeypatch.setattr(checks, "MOST_FOR_PAIRS", most_for_pairs)
    problem = keelwise.load_case(coastal_ferry).problem
    best = problem.today | {"radar": 1}
    assert checks.unbeaten(problem, best)
    assert not checks.unbeaten(problem, best | {"sprinklers": 1})
    assert not checks.unbeaten(problem, problem.today)
    two_changes_away = problem.today | {"training": 1}
    assert checks.unbeaten(problem, two_changes_away) == (not most_designs and not most_for_pairs)
