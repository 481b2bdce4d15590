import logging

import pytest

import keelwise
from keelwise.solver import solve
from tests.solver.conftest import force
from tests.solver.knapsacks import Knapsack


@pytest.mark.parametrize(
    ("forced", "name"),
    [
        ("listing", "enumeration"),
        ("convex", "nonlinear branch and bound"),
        ("blocks", "Lagrangian relaxation"),
        ("highs", "outer approximation"),
        ("cheapest first", "enumeration in order of cost"),
        ("branching", "branch and bound"),
    ],
)
def test_the_method_that_closes_the_proof_is_named_and_logged(forced, name, monkeypatch, caplog):
    force(forced, monkeypatch)
    knapsack = Knapsack(0)
    with caplog.at_level(logging.INFO, "keelwise"):
        solution = solve(keelwise.load_case(knapsack.case).problem)
    assert solution.method == name
    own = [line for line in caplog.messages if line.startswith(f"  {name}: ")]
    assert any(f"best design {knapsack.least()}, bound" in line for line in own)


def test_without_a_proof_no_method_is_named(monkeypatch):
    force("highs", monkeypatch)
    solution = solve(keelwise.load_case(Knapsack(0).case).problem, time_limit=0)
    assert (solution.proven, solution.method) == (False, None)


def test_each_search_of_a_study_says_what_it_is_for(monkeypatch, caplog):
    force("highs", monkeypatch)
    with caplog.at_level(logging.INFO, "keelwise"):
        keelwise.justify(Knapsack(0).case)
        keelwise.pareto(Knapsack(0).case, points=3)
    assert {"For a tighter target:", "Minimising the risk"} <= set(caplog.messages)
    assert any(line.startswith("Minimising cost, with the risk at most 0.") for line in caplog.messages)
