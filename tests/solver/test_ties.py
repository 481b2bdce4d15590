"""The order of ties on every route. Large cases take their routes unforced, and have closed forms."""

import itertools
import math
import random
from collections import Counter
from functools import partial

import numpy as np
import pytest

import keelwise
from keelwise.core.problem import Limit
from keelwise.solver import cutting_planes, front, search, solve, trace_front, turns
from keelwise.solver.decomposition import partial_designs
from keelwise.solver.monotone_bounds import options_within
from keelwise.solver.solutions import Found
from keelwise.solver.space import space_of
from tests.solver.conftest import force, no_convex_relaxation
from tests.solver.random_cases import SEEDS
from tests.solver.test_against_enumeration import posed


def measure(**effects):
    return {"options": [{"name": "none"}, {"name": "on", **effects}]}


def taken(design):
    return {name for name, option in design.items() if option == "on"}


@pytest.fixture
def routes(monkeypatch):
    """Counts the calls of each method, and forces none."""
    calls = Counter()

    def counted(name, real, *given, **keywords):
        calls[name] += 1
        return real(*given, **keywords)

    watched = [(turns, "best_by_blocks"), (cutting_planes, "OuterApproximation")]
    for module, name in [*watched, (front, "front_by_blocks"), (front, "_with_ties_broken")]:
        monkeypatch.setattr(module, name, partial(counted, name, getattr(module, name)))
    return calls


@pytest.mark.parametrize("limited", ["fire", "fire.bad", "fn_ratio", "injuries"])
def test_any_limited_risk_breaks_a_tie_before_frequency(limited, method):
    outcomes = {"bad": {"when": {"spreads": True}, "fatalities": 20, "injuries": 5}, "contained": {}}
    case = {
        "fn": {"fatalities": 10, "frequency": 0.001},
        "events": {"spreads": 0.5},
        "accidents": {"fire": {"rate": 0.01, "outcomes": outcomes}, "contact": {"rate": 1}},
        "measures": {
            "drills": measure(annual=100, factors={"fire": 0.5, "contact": 0.5}),
            "mist": measure(annual=100, factors={"fire": 0.3}),
        },
        "max": {limited: "60%"},
    }
    assert taken(keelwise.optimize(case).design) == {"mist"}


def test_a_limited_resource_breaks_no_tie():
    case = {
        "accidents": {"fire": {"rate": 0.01}},
        "measures": {
            "quick": measure(annual=100, factors={"fire": 0.5}, uses={"days": 1}),
            "safe": measure(annual=100, factors={"fire": 0.3}, uses={"days": 5}),
        },
        "max": {"days": 9, "frequency": "60%"},
    }
    assert taken(keelwise.optimize(case).design) == {"safe"}


def tied_case(seed):
    """Few prices and factors, so that ties are everywhere. Also each design's metrics, worked out here."""
    rng = random.Random(seed)
    accidents = {
        name: {"rate": 0.125, "fatalities": rng.choice([0, 2, 2]), "loss": rng.choice([0, 8, 16])}
        for name in "abcd"
    }
    effects = {
        f"m{number}": {
            "annual": rng.choice([0, 1, 1, 2]),
            rng.choice(["factors", "factors", "mitigates_loss"]): {
                name: rng.choice([0, 0.5, 0.5, 0.25]) for name in rng.sample("abcd", rng.choice([1, 1, 2]))
            },
        }
        for number in range(9)
    }
    designs = {}
    for flags in itertools.product((0, 1), repeat=len(effects)):
        chosen = list(itertools.compress(effects.values(), flags))
        left = {
            kind: {n: math.prod(each.get(kind, {}).get(n, 1) for each in chosen) for n in accidents}
            for kind in ("factors", "mitigates_loss")
        }
        rates = {name: own["rate"] * left["factors"][name] for name, own in accidents.items()}
        designs[flags] = rates | {
            "cost": sum(each["annual"] for each in chosen),
            "frequency": sum(rates.values()),
            "fatalities": sum(rates[n] * own["fatalities"] for n, own in accidents.items()),
            "loss": sum(rates[n] * own["loss"] * left["mitigates_loss"][n] for n, own in accidents.items()),
            "changes": sum(flags),
        }
    case = {"accidents": accidents, "measures": {name: measure(**own) for name, own in effects.items()}}
    return keelwise.load_case(case).problem, designs


@pytest.fixture(params=[0, partial_designs.MOST_TIES], ids=["few ties kept", "ties kept"])
def most_ties(request, monkeypatch):
    monkeypatch.setattr(partial_designs, "MOST_TIES", request.param)


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_the_whole_order_against_enumeration(seed, method, most_ties):
    problem, designs = tied_case(seed)
    rng = random.Random(seed)
    for goal, limited in (("cost", "fatalities"), ("cost", "a"), ("fatalities", "cost"), ("loss", "b")):
        most = rng.choice([metrics[limited] for metrics in designs.values()])
        order = (goal, "cost", limited, "frequency", "fatalities", "loss", "changes")
        best = min([m[name] for name in order] for m in designs.values() if m[limited] <= most)
        chosen = designs[
            tuple(solve(problem.with_limits([Limit(limited, "max", most)]), goal).design.values())
        ]
        assert [chosen[name] for name in order] == best


@pytest.mark.parametrize("seed", SEEDS[::12])
def test_each_point_of_a_front_against_enumeration(seed, method, most_ties):
    problem, designs = tied_case(seed)
    order, expected = ("cost", "fatalities", "frequency", "loss", "changes"), []
    for row in sorted([metrics[name] for name in order] for metrics in designs.values()):
        if not expected or row[1] < expected[-1][1]:
            expected.append(row)
    found = [designs[tuple(design.values())] for design in trace_front(problem, "fatalities").designs]
    assert [[metrics[name] for name in order] for metrics in found] == expected


def twins(count, seed, links=0):
    """Either of two measures of one price halves a hazard, and one of them also cuts its loss.

    `links` dear measures each act on three hazards.
    """
    rng, accidents, measures = random.Random(seed), {}, {}
    for n in range(count):
        accidents[f"h{n}"] = {"rate": 0.01, "fatalities": 1, "loss": 1e5 * (n + 1)}
        pair = {f"plain{n}": {}, f"better{n}": {"mitigates_loss": {f"h{n}": 0.5}}}
        for name in rng.sample(sorted(pair), 2):
            measures[name] = measure(annual=1000, factors={f"h{n}": 0.5}, **pair[name])
    for n in range(links):
        measures[f"link{n}"] = measure(
            annual=1900 + n, factors=dict.fromkeys(rng.sample(sorted(accidents), 3), 0.99)
        )
    return {"accidents": accidents, "measures": measures}


@pytest.mark.parametrize(("links", "route"), [(0, "best_by_blocks"), (60, "OuterApproximation")])
def test_of_millions_of_equal_designs_that_of_least_loss_is_taken(links, route, routes, monkeypatch):
    no_convex_relaxation(monkeypatch)
    count = 30 if links else 18
    case = twins(count, 0, links) | {"max": {"fatalities": 0.01 * (count - 3.5)}}
    solution = solve(problem := keelwise.load_case(case).problem)
    assert taken(problem.named(solution.design)) == {f"better{n}" for n in range(count - 7, count)}
    assert routes[route]


def test_a_front_by_blocks_takes_the_least_loss_at_each_point(routes, monkeypatch):
    no_convex_relaxation(monkeypatch)
    problem = keelwise.load_case(twins(18, 1)).problem
    points = [taken(problem.named(design)) for design in trace_front(problem, "fatalities").designs]
    assert points[:19] == [{f"better{n}" for n in range(18 - count, 18)} for count in range(19)]
    assert routes["front_by_blocks"] and routes["_with_ties_broken"]


@pytest.mark.parametrize("order", [1, -1])
def test_the_blocks_buy_the_cheaper_of_two_cures_when_prices_interact(order, routes):
    case = twins(17, 2)
    case["accidents"]["flood"] = {"rate": 0.02, "fatalities": 3}
    for name, price in [("pump", 50), ("new hull", 70_000)][::order]:
        case["measures"][name] = measure(annual=price, factors={"flood": 0})
    case["combinations"] = [{"when": {"plain0": "on", "better0": "on"}, "annual": -10}]
    assert keelwise.optimize(case, minimize="fatalities").metrics["cost"] == 34 * 1000 - 10 + 50
    assert routes["best_by_blocks"]


def test_the_cuts_take_the_least_loss(routes):
    """Any 6 of 36 events sink the ship: one wide tree, in which all sets of two measures tie."""
    events = {f"e{n}": 0.01 for n in range(36)}
    case = {
        "events": events,
        "gates": {"top": {"atleast": 6, "of": list(events)}},
        "accidents": {"sinking": {"top": "top", "fatalities": 1, "loss": 1e6}},
        "measures": {
            f"m{n}": measure(
                annual=1000, factors={name: 0}, mitigates_loss={"sinking": 0.9 - 0.01 * (7 * n % 36)}
            )
            for n, name in enumerate(events)
        },
        "max": {"fatalities": "75%"},
    }
    problem = keelwise.load_case(case).problem
    assert taken(problem.named(solve(problem).design)) == {"m5", "m10"}  # 7n is 35 and 34, modulo 36
    assert routes["OuterApproximation"]


def test_probing_closes_options_but_none_of_a_design_that_is_good_enough(write):
    closed = 0
    for seed in range(40):
        problem, _ = posed(seed, write)
        space = space_of(problem, [(["frequency", "total"][seed % 2], -1 if seed % 5 == 0 else 1)])
        points = np.array(list(itertools.product(*space.options.values())))
        (values,) = space.values_at(space.goals[:1], points)
        for most in np.quantile(values, [0, 0.1], method="lower"):
            kept = {**space.options, **options_within(space, space.tolerances[0].above(most))}
            for options, needed in zip(kept.values(), points[values <= most].T, strict=True):
                assert set(needed) <= set(options)
            closed += sum(space.sizes.values()) - sum(map(len, kept.values()))
    assert closed > 40


def test_a_front_whose_ties_on_risk_are_left_unranked_still_ends_at_the_cheapest(monkeypatch):
    """As where HiGHS gives up. The dearest design is as safe as any, and the search starts from it."""
    force("highs", monkeypatch)
    measures = {f"m{n}": measure(annual=100 + n, factors={"fire": 0.5}) for n in range(3)}
    case = {"accidents": {"fire": {"rate": 0.1}}, "measures": {**measures, "idle": measure(annual=50)}}
    real, given_up = search._ranked, []

    def ranked(space, gap, clock, start):
        if any(each.settled and 0.01 < each.most < 0.02 for each in space.constraints) and not given_up:
            given_up.append(space)
            return Found(start, 353.0, -math.inf)
        return real(space, gap, clock, start)

    monkeypatch.setattr(search, "_ranked", ranked)
    problem = keelwise.load_case(case).problem
    traced = trace_front(problem, points=2)
    assert given_up
    assert traced.proven
    assert taken(problem.named(traced.designs[-1])) == set(measures)
