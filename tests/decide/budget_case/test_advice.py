"""The safer design, the candidates and the cash flow, against enumeration and sums done by hand."""

import random
from dataclasses import replace
from itertools import product

import pytest

import keelwise
from keelwise.decide import optimum
from keelwise.solver import Status

YEARS, ANNUITY, THRESHOLD = 20, 0.04 / (1 - 1.04**-20), 2e6


def two_hazards(seed):
    """Bumps are frequent and kill few, so a frequency target and lives pull apart."""
    rng = random.Random(seed)

    def options(number):
        kind, target = [("factors", "bump"), ("factors", "fire"), ("mitigates", "fire")][number % 3]
        return [
            {"name": name, "capital": rng.uniform(2e4, 9e4) * size, "annual": rng.uniform(0, 999)}
            | {kind: {target: rng.uniform(0.5, 0.8) ** size}, "uses": {"days": size}}
            for size, name in ((1, "small"), (2, "large"))
        ]

    return {
        "economics": {"years": YEARS, "discount_rate": 0.04, "cost_per_life": THRESHOLD},
        "accidents": {
            "bump": {"rate": 0.1, "fatalities": rng.choice([0, 0.01, 0.5]), "loss": 1e4},
            "fire": {"rate": 0.01, "fatalities": 2, "loss": 1e5},
        },
        "measures": {f"m{number}": {"options": [{"name": "none"}, *options(number)]} for number in range(5)},
        "max": {"frequency": f"{rng.randint(65, 85)}%", "days": 4},
    }


def every_design(case):
    problem = keelwise.load_case(case).problem
    designs = [dict(zip(problem.decisions, row, strict=True)) for row in product(range(3), repeat=5)]
    return [(problem.named(d), row) for d, row in zip(designs, problem.measure_each(designs), strict=True)]


def figures(before, after):
    cost, lives = (
        (after["cost"] - before["cost"]) / ANNUITY,
        (before["fatalities"] - after["fatalities"]) * YEARS,
    )
    net = cost - (before["loss"] - after["loss"]) / ANNUITY
    per_life = {"gcaf": cost / lives, "ncaf": net / lives} if lives > 1e-12 else {"gcaf": None, "ncaf": None}
    return {"cost_npv": cost, "lives_saved": lives, **per_life}


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("pins", [{}, {"m2": "small"}])
def test_the_safer_design_has_the_fewest_deaths_for_the_money(seed, pins):
    case = two_hazards(seed)
    answer = keelwise.optimize(case, set=pins).to_dict()
    allowed = [
        (design, row)
        for design, row in every_design(case)
        if row["cost"] <= answer["metrics"]["cost"] * (1 + 1e-12)
        and row["days"] <= 4
        and pins.items() <= design.items()
    ]
    safest, row = min(allowed, key=lambda pair: pair[1]["fatalities"])
    assert answer["safer_for_less_proven"]
    if row["fatalities"] == pytest.approx(answer["metrics"]["fatalities"]):
        assert answer["safer_for_less"] is None
    else:
        assert answer["safer_for_less"]["design"] == safest
        assert answer["safer_for_less"]["metrics"] == pytest.approx(row)


@pytest.mark.parametrize("seed", range(3))
def test_every_candidate_alone_and_added(seed):
    case = two_hazards(seed)
    rows = {tuple(design.values()): row for design, row in every_design(case)}
    answer = keelwise.justify(case).to_dict()
    package, today = answer["design"], dict.fromkeys(answer["design"], "none")

    def between(before, after):
        return figures(rows[tuple(before.values())], rows[tuple(after.values())])

    assert answer["safer_for_less"] == keelwise.optimize(case).to_dict()["safer_for_less"]
    assert len(answer["candidates"]) == 10
    for row in answer["candidates"]:
        choice = {row["decision"]: row["option"]}
        assert row["chosen"] == (choice.items() <= package.items())
        expected = {"alone": between(today, today | choice)}
        if row["chosen"]:
            assert row["added"] is None
            expected["dropped"] = between(package | {row["decision"]: "none"}, package)
        else:
            expected["added"] = between(package, package | choice)
        for key, values in expected.items():
            assert {name: row[key][name] for name in values} == pytest.approx(values)
    ranks = [row["alone"]["gcaf"] or float("inf") for row in answer["candidates"]]
    assert ranks == sorted(ranks)


FENDERS = {
    "economics": {"years": 10, "discount_rate": 0},
    "accidents": {"bump": {"rate": 0.1, "fatalities": 0.001}, "fire": {"rate": 0.01, "fatalities": 5}},
    "measures": {
        "fenders": {"options": [{"name": "fitted", "capital": 100_000, "factors": {"bump": 0.4}}]},
        "mist": {"options": [{"name": "fitted", "capital": 60_000, "mitigates": {"fire": 0.5}}]},
    },
    "max": {"frequency": 0.06},
}


def test_the_opening_lines_name_the_safer_design_and_the_measure_that_fails():
    for result in (keelwise.optimize(FENDERS), keelwise.justify(FENDERS)):
        text = " ".join(result.summary)
        assert "The same money could save more lives" in text and "4,000 a year less" in text
        assert "misses the target" in text and "mist" in text
        assert "only for the target" in text and "fenders (167,000,000 a life)" in text
        assert result.to_dict()["only_for_target"] == ["fenders"]


def test_a_measure_that_the_target_needs_is_not_blamed_if_it_is_worth_its_cost():
    answer = keelwise.optimize(FENDERS | {"max": {"fatalities": "60%"}}).to_dict()
    assert (answer["design"]["mist"], answer["only_for_target"]) == ("fitted", [])


def test_a_measure_that_is_pinned_or_mandatory_is_not_blamed_on_the_target():
    assert keelwise.optimize(FENDERS, set={"fenders": "fitted"}).to_dict()["only_for_target"] == []
    measures = FENDERS["measures"] | {"fenders": FENDERS["measures"]["fenders"] | {"mandatory": True}}
    answer = keelwise.justify(FENDERS | {"measures": measures}).to_dict()
    assert answer["only_for_target"] == [] and answer["safer_for_less"] is None
    assert [row["alone"]["verdict"] for row in answer["candidates"]] == ["passes", "mandatory"]


def test_ctrl_c_in_the_search_for_a_safer_design_keeps_the_answer_and_claims_nothing(monkeypatch):
    solve = optimum.solve

    def interrupted(problem, objective, **keywords):
        if objective == "fatalities":
            raise KeyboardInterrupt
        return solve(problem, objective, **keywords)

    monkeypatch.setattr(optimum, "solve", interrupted)
    result = keelwise.optimize(FENDERS)
    assert (result.status, result.design["fenders"], result.interrupted) == ("optimal", "fitted", True)
    assert not result.to_dict()["safer_for_less_proven"]
    assert any("not known whether the same money" in line for line in result.warnings)


def cash_flow(years, rate, new, old=None):
    options = [{"name": "old", **(old or {})}, {"name": "new", "factors": {"fire": 0.5}, **new}]
    case = {
        "economics": {"years": years, "discount_rate": rate},
        "accidents": {"fire": {"rate": 0.01, "fatalities": 1, "loss": 6e6}},
        "measures": {"pump": {"options": options}},
    }
    return keelwise.justify(case, set={"pump": "new"}).to_dict()


def test_payback_waits_for_the_last_year_that_a_renewal_puts_under():
    flow = cash_flow(10, 0, {"capital": 70_000, "annual": 5_000, "life": 4})["cash_flow"]
    assert [year["outlay"] for year in flow["years"]] == [70_000, 0, 0, 0, 70_000, 0, 0, 0, 70_000, 0, 0]
    thousands = [-70, -45, -20, 5, -40, -15, 10, 35, -10, 15, 40]
    assert [year["cumulative"] / 1000 for year in flow["years"]] == pytest.approx(thousands)
    assert flow["payback_year"] == flow["discounted_payback_year"] == 9


@pytest.mark.parametrize(("years", "life"), [(20, 8), (12.5, 2.5), (7, 0.3), (5, 9)])
def test_the_cash_flow_adds_up_to_the_present_value(years, life):
    answer = cash_flow(
        years, 0.06, {"capital": 5e4, "annual": 900, "life": life}, {"capital": 1e4, "life": 3}
    )
    package, last = answer["package"], answer["cash_flow"]["years"][-1]
    assert last["cumulative_npv"] == pytest.approx(package["loss_averted"] - package["cost_npv"])


def test_a_candidate_that_breaks_a_rule_is_marked():
    rules = [{"when": {"mist": "fitted"}, "requires": {"fenders": "fitted"}}]
    needs = {row["decision"]: row for row in keelwise.justify(FENDERS | {"rules": rules}).candidates}
    assert needs["mist"]["alone"]["breaks_rule"] and not needs["mist"]["added"]["breaks_rule"]
    assert not needs["fenders"]["alone"]["breaks_rule"]
    either = {
        row["decision"]: row for row in keelwise.justify(FENDERS | {"rules": [{"max_changes": 1}]}).candidates
    }
    assert either["mist"]["added"]["breaks_rule"] and not either["mist"]["alone"]["breaks_rule"]


def test_candidates_are_ranked_even_when_no_design_meets_the_target():
    answer = keelwise.justify(FENDERS, max={"frequency": 0}).to_dict()
    assert answer["package"] is answer["cash_flow"] is answer["safer_for_less"] is None
    assert [(row["decision"], row["chosen"], row["added"]) for row in answer["candidates"]] == [
        ("mist", False, None),
        ("fenders", False, None),
    ]


def test_a_safer_design_from_a_search_cut_short_is_not_called_the_safest(monkeypatch):
    solve = optimum.solve

    def cut_short(problem, objective, **keywords):
        assert keywords["time_limit"] <= 2
        found = solve(problem, objective, **keywords)
        return replace(found, status=Status.FEASIBLE) if objective == "fatalities" else found

    monkeypatch.setattr(optimum, "solve", cut_short)
    result = keelwise.optimize(FENDERS, time_limit=2)
    assert "a still safer one may exist" in " ".join(result.summary)
    assert result.to_dict()["safer_for_less"] and not result.to_dict()["safer_for_less_proven"]
