import math
import random

import pytest

from keelwise.cases.load import load_case
from keelwise.core.problem import Limit
from keelwise.core.tolerance import tolerance_of
from keelwise.solver import Status, efficient_designs, solve, trace_front
from tests.solver.conftest import force
from tests.solver.random_cases import SEEDS, as_toml, enumerated, random_case


def posed(seed, write):
    case = random_case(seed)
    return load_case(write(as_toml(case))).problem, enumerated(case)


def random_limits(rng, designs):
    """Limits that some design meets exactly, that lie between designs, or that none meets."""
    limits = []
    for metric in rng.sample(
        ["frequency", "frequency", "a0", "fatalities", "days", "cost"], rng.randint(1, 2)
    ):
        values = sorted(metrics[metric] for metrics in designs.values())
        value = rng.choice(
            [rng.choice(values), rng.choice(values), rng.choice(values) * 0.9, values[0] * 0.99]
        )
        limits.append(Limit(metric, "min" if rng.random() < 0.15 else "max", value))
    return limits


def within(designs, limits):
    def meets(value, limit):
        return (value - limit.value) * (1 if limit.side == "max" else -1) <= 1e-9 * abs(limit.value)

    return {d: m for d, m in designs.items() if all(meets(m[limit.metric], limit) for limit in limits)}


@pytest.mark.parametrize("seed", SEEDS)
def test_optimum_and_infeasibility(seed, method, write):
    problem, designs = posed(seed, write)
    rng = random.Random(seed)
    for objective in ("cost", rng.choice(["frequency", "total", "fatalities"])):
        limited = problem.with_limits(random_limits(rng, designs))
        sign = -1 if rng.random() < 0.15 else 1
        allowed = within(designs, limited.limits)
        solution = solve(limited, objective, maximize=sign < 0)
        if not allowed:
            assert solution.status == Status.INFEASIBLE
            continue
        least = min(sign * metrics[objective] for metrics in allowed.values())
        assert solution.status == Status.OPTIMAL
        assert sign * allowed[tuple(solution.design.values())][objective] == pytest.approx(
            least, rel=1e-6, abs=0
        )
        assert sign * solution.bound <= least + 2e-9 * abs(least)


@pytest.mark.parametrize("seed", SEEDS)
def test_equally_cheap_designs_go_to_the_safer_then_the_less_changed(seed, method, write):
    problem, designs = posed(seed, write)
    limit = Limit("frequency", "max", random.Random(seed).choice([m["frequency"] for m in designs.values()]))
    chosen = designs[tuple(solve(problem.with_limits([limit])).design.values())]
    tied = list(within(designs, [limit]).values())
    for metric in ("cost", "frequency", "fatalities", "loss", "changes"):
        assert chosen[metric] == pytest.approx(min(m[metric] for m in tied), rel=1e-6, abs=0)
        tied = [m for m in tied if m[metric] <= chosen[metric] + 1e-12 * abs(chosen[metric])]


def front_of(designs, tolerance):
    """The risk at each cost where it falls by more than that share."""
    front, least = {}, math.inf
    for cost, risk in sorted((m["cost"], m["frequency"]) for m in designs.values()):
        if risk < least * (1 - tolerance):
            front[cost] = least = risk
    return front


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_whole_front(seed, method, write):
    problem, designs = posed(seed, write)
    limits = [Limit("days", "max", 4)] * (seed % 4 == 0)
    allowed, front = within(designs, limits), trace_front(problem.with_limits(limits))
    found = {m["cost"]: m["frequency"] for m in (allowed[tuple(d.values())] for d in front.designs)}
    # A risk with a fixed part has a finer tolerance, so its front may have points between the two.
    needed, possible = front_of(allowed, 2e-9), front_of(allowed, 0)
    assert front.complete
    assert len(found) == len(front.designs)
    assert set(needed) <= set(found)
    assert list(found) == [cost for cost in possible if cost in found]
    assert found == pytest.approx({cost: possible[cost] for cost in found}, rel=1e-6, abs=0)

    some = trace_front(problem.with_limits(limits), points=3)
    costs = [designs[tuple(design.values())]["cost"] for design in some.designs]
    assert some.proven
    assert len(costs) == min(3, len(found))
    assert {min(found), max(found)} <= set(costs) <= set(found)
    assert len(found) <= 3 or not some.complete


@pytest.mark.parametrize("method", ["convex", "highs"])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_front_ends_at_the_cheapest_of_the_safest_designs(seed, method, write, monkeypatch):
    force(method, monkeypatch)
    problem, designs = posed(seed, write)
    most = tolerance_of(problem.metrics["frequency"]).above(min(m["frequency"] for m in designs.values()))
    last = designs[tuple(trace_front(problem, points=2).designs[-1].values())]
    assert last["cost"] == min(m["cost"] for m in designs.values() if m["frequency"] <= most)


@pytest.mark.parametrize("seed", sorted({*SEEDS, 503}))  # 503 has twin designs that pass the Pareto filter
def test_efficient_designs_match_or_beat_every_design(seed, write, monkeypatch):
    monkeypatch.setattr("keelwise.solver.reduction._TRIFLING_WORK", 0)
    problem, designs = posed(seed, write)
    names = ["cost", "fatalities", "days"]
    kept = [designs[tuple(d.values())] for d in efficient_designs(problem, [(name, 1) for name in names])]
    assert len(kept) < len(designs)
    for metrics in designs.values():
        assert any(all(k[n] <= metrics[n] + 1e-9 * abs(metrics[n]) for n in names) for k in kept)
