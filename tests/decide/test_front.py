"""A wide gap thins a front, and must not change what is said of its target or how safe its end is."""

import itertools
import math
import random

import numpy as np
import pytest

import keelwise
from keelwise.core.tolerance import Tolerance
from keelwise.solver.solutions import Found
from tests.solver.conftest import force

GAP = 0.2


def register(seed):
    """A case on one hazard, and the cost and the risk of each of its designs."""
    rng = random.Random(seed)
    steps = [(rng.randint(100, 9_000), rng.uniform(0.6, 0.97)) for _ in range(6)]
    measures = {
        f"m{n}": {"options": [{"name": "none"}, {"name": "on", "annual": cost, "factors": {"fire": factor}}]}
        for n, (cost, factor) in enumerate(steps)
    }
    chosen = (each for count in range(7) for each in itertools.combinations(steps, count))
    designs = [(sum(c for c, _ in each), 0.1 * math.prod(f for _, f in each)) for each in chosen]
    return {"accidents": {"fire": {"rate": 0.1}}, "measures": measures}, designs


@pytest.mark.parametrize("points", [4, None])
@pytest.mark.parametrize("method", ["listing", "convex"])
@pytest.mark.parametrize("seed", range(4))
def test_a_thinned_front_holds_the_cheapest_design_on_target(seed, method, points, monkeypatch):
    force(method, monkeypatch)
    monkeypatch.setattr("keelwise.solver.front.front_by_blocks", lambda *_, **__: None)
    case, designs = register(seed)
    least = min(risk for _, risk in designs)
    for target in (1.001 * least, 1.5 * least, 2.3 * least):
        front = keelwise.pareto(case | {"max": {"frequency": target}}, gap=GAP, points=points)
        costs = [point.metrics["cost"] for point in front.points]
        assert front.traced.target_proven
        assert costs[front.traced.first_on_target] == min(cost for cost, risk in designs if risk <= target)
        assert costs == sorted(costs)
        assert len(costs) <= (points or math.inf)
        assert front.points[-1].metrics["frequency"] * (1 - GAP) <= least
        assert not front.complete
        assert "steps in risk of up to 20 % are left out" in front.summary[0]


def test_a_front_from_which_a_wide_gap_takes_nothing_is_whole():
    options = [{"name": "none"}, {"name": "on", "annual": 10, "factors": {"fire": 0.5}}]
    case = {"accidents": {"fire": {"rate": 0.1}}, "measures": {"m": {"options": options}}}
    assert keelwise.pareto(case, gap=GAP).complete


@pytest.mark.parametrize("bound", [1.0, 2.0, -math.inf])
def test_whether_a_search_is_proven_can_go_into_json(bound):
    assert type(Found(None, np.float64(2), np.float64(bound)).within(1e-6, Tolerance())) is bool
