"""Bounds against enumeration, with every module forced to count as too large."""

import random

import pytest

from keelwise.core.trees import bounds, node_budget
from keelwise.core.trees.bounds import bounded
from keelwise.core.trees.gates import Gate
from keelwise.decide.causes import causes_of
from tests.core.test_trees import enumerated, random_tree, truth_table


@pytest.fixture(autouse=True)
def nothing_fits(monkeypatch):
    monkeypatch.setattr(node_budget.ModuleLogic, "smallest_diagram", lambda *_, **__: node_budget.Attempt(()))


def tangled_tree(rng):
    """Few events, each shared by many gates."""
    chances = {f"e{n}": rng.choice([0.01, 0.1, 0.3, 0.9]) for n in range(11)}
    gates = {}
    for n in range(20):
        kind = rng.choice(["and", "or", "and", "or", "atleast", "xor", "not"])
        gates[f"g{n}"] = Gate(kind, tuple(rng.sample([*chances, *gates][-14:], 1 if kind == "not" else 3)), 2)
    gates["top"] = Gate("atleast", tuple(gates)[-4:], 3)
    return "top", gates, chances


def trees(count):
    for seed in range(count):
        top, gates, chances = (tangled_tree if seed % 3 == 0 else random_tree)(random.Random(seed))
        states, fails = truth_table(top, gates, chances)
        yield top, gates, chances, enumerated(states, fails, chances), states[fails]


def without_noise_at_one(exact):
    """The states of a certain top event may sum to just under 1."""
    return 1.0 if exact > 1 - 1e-15 else exact


@pytest.mark.parametrize("cut_off", [1e200, 0.5, 0.05])
def test_the_bounds_hold_however_much_is_cut(cut_off, monkeypatch):
    monkeypatch.setattr(bounds, "_FIRST_CUT_OFF", cut_off)
    monkeypatch.setattr(bounds, "_LEAST_CUT_OFF", cut_off)
    monkeypatch.setattr(bounds, "_WANTED_GAP", 1e300)
    wide = 0
    for top, gates, chances, exact, _ in trees(45):
        found = bounded(top, gates, chances)
        assert found.lower <= without_noise_at_one(exact) <= found.upper * (1 + 1e-14)
        wide += found.upper > 1.001 * found.lower
    assert wide >= 10


@pytest.mark.parametrize(("module", "limit"), [(bounds, "_BUDGET"), (node_budget, "MAX_MODULE_PARTS")])
def test_the_bounds_hold_with_no_room_for_any_diagram(module, limit, monkeypatch):
    monkeypatch.setattr(module, limit, 1)
    for top, gates, chances, exact, _ in trees(200):
        found = bounded(top, gates, chances)
        assert found.lower <= without_noise_at_one(exact) <= found.upper * (1 + 1e-14)


def test_a_ring_of_pairs_is_bounded_closely_without_a_diagram(monkeypatch):
    monkeypatch.setattr(node_budget, "MAX_MODULE_PARTS", 1)
    gates = {f"g{n}": Gate("and", (f"e{n}", f"e{(n + 1) % 50}")) for n in range(50)}
    found = bounded("top", gates | {"top": Gate("or", tuple(gates))}, {f"e{n}": 0.01 for n in range(50)})
    assert (found.lower, found.upper) == pytest.approx((1 - 0.9999**25, 1 - 0.9999**50))


def test_the_bounds_close_in(monkeypatch):
    monkeypatch.setattr(bounds, "_WANTED_GAP", 1e-7)
    for top, gates, chances, exact, _ in trees(20):
        found = bounded(top, gates, chances)
        assert (found.lower, found.upper) == pytest.approx((exact, exact), rel=1e-5, abs=0)


def test_the_cut_sets_of_a_bounded_tree_are_minimal(monkeypatch):
    monkeypatch.setattr(bounds, "_FIRST_CUT_OFF", 0.2)
    monkeypatch.setattr(bounds, "_LEAST_CUT_OFF", 0.2)
    listed = 0
    for top, gates, chances, _, failing in trees(150):
        if 0 < min(chances.values()) <= max(chances.values()) < 1:
            sets = [
                {name for name, occurs in zip(chances, state, strict=True) if occurs} for state in failing
            ]
            for found in causes_of(top, gates, chances).cut_sets:
                assert [events for events in sets if events <= set(found.events)] == [set(found.events)]
                listed += 1
    assert listed > 30
