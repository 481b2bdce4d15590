"""A module that is too large to solve, beside one that comes to true or false."""

import random

import pytest

from keelwise.core.trees import bounds, node_budget
from keelwise.core.trees.gates import Gate
from keelwise.decide.causes import causes_of
from tests.core.test_trees import enumerated, truth_table

CHANCES = {f"e{n}": 0.3 for n in range(7)} | {"x": 0.4, "y": 0.2, "z": 0.6}
# No rule of simplification sees that `never` is false.
GATES = {
    "one": Gate("xor", ("x", "y")),
    "both": Gate("and", ("x", "y")),
    "never": Gate("and", ("one", "both")),
    "always": Gate("not", ("never",)),
    **{f"pair{n}": Gate("and", (f"e{n}", f"e{(n + 1) % 7}")) for n in range(7)},
    "ring": Gate("or", tuple(f"pair{n}" for n in range(7))),
}


@pytest.fixture(autouse=True)
def only_small_modules_fit(monkeypatch):
    real = node_budget.ModuleLogic.smallest_diagram

    def smallest_diagram(module, *arguments, **keywords):
        fits = len(module.inputs) < 11
        return real(module, *arguments, **keywords) if fits else node_budget.Attempt(())

    monkeypatch.setattr(node_budget.ModuleLogic, "smallest_diagram", smallest_diagram)


@pytest.mark.parametrize(("kind", "constant", "chance"), [("and", "never", 0), ("or", "always", 1)])
def test_a_top_that_a_constant_settles_is_exact(kind, constant, chance):
    found = causes_of("top", GATES | {"top": Gate(kind, (constant, "ring"))}, CHANCES)
    assert (found.probability, found.bounds) == (chance, None)


@pytest.mark.parametrize("budget", [1, bounds._BUDGET])
def test_the_bounds_hold_wherever_the_constant_stands(budget, monkeypatch):
    monkeypatch.setattr(bounds, "_BUDGET", budget)
    inexact = 0
    for rng in map(random.Random, range(40)):
        gates, pool = dict(GATES), [rng.choice(["never", "always"]), "ring", "z", "e0", "pair3"]
        for name in ("g0", "g1", "g2"):
            inputs = (pool[0], *rng.sample(pool[1:], 2))
            gates[name] = Gate(rng.choice(["and", "or", "atleast"]), inputs, 2)
        gates["top"] = Gate(rng.choice(["and", "or", "atleast"]), ("g0", "g1", "g2", "ring"), 2)
        exact = enumerated(*truth_table("top", gates, CHANCES), CHANCES)
        found = causes_of("top", gates, CHANCES)
        lower, upper = found.bounds or (found.probability,) * 2
        assert lower - 1e-12 <= exact <= upper + 1e-12
        inexact += found.bounds is not None
    assert inexact >= 10
