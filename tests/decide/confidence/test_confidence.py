import itertools
import math
import tomllib

import numpy as np
import pytest
from scipy import stats

import keelwise
from keelwise.decide.confidence import candidates, search
from keelwise.decide.confidence.candidates import Trials

Z95 = stats.norm.ppf(0.95)


def lognormal_case(seed, count=7):
    """A case whose frequency is lognormal in every design, with each design's cost, mean and true chance."""
    rng = np.random.default_rng(seed)
    costs, factors = rng.integers(100, 1000, count), rng.uniform(0.4, 0.9, count)
    errors = rng.choice([1.1, 1.5, 3.0], count)
    lines = ["format = 1", "[accidents.fire]", "rate = { lognormal = 1, error_factor = 1.5 }"]
    for i, (cost, factor, error) in enumerate(zip(costs, factors, errors, strict=True)):
        effect = f"{{ fire = {{ lognormal = {factor}, error_factor = {error} }} }}"
        lines += [f"[measures.m{i}]", f'options = [{{ name = "on", annual = {cost}, factors = {effect} }}]']
    truth = {}
    for taken in itertools.product([False, True], repeat=count):
        mean = factors[list(taken)].prod()
        sigma = math.hypot(math.log(1.5), *np.log(errors[list(taken)])) / Z95
        chance = stats.norm.cdf((math.log(0.4 / mean) + sigma**2 / 2) / sigma)
        truth[taken] = costs[list(taken)].sum(), mean, chance
    return "\n".join([*lines, "[max]", "frequency = 0.4"]), truth


@pytest.mark.parametrize("exhaustive", [True, False])
@pytest.mark.parametrize("seed", range(1, 5))
def test_the_design_has_the_chance_and_none_clearly_likelier_is_cheaper(write, monkeypatch, seed, exhaustive):
    if not exhaustive:
        monkeypatch.setattr(candidates, "MOST_DESIGNS", 100)
    text, truth = lognormal_case(seed)
    found = keelwise.optimize(write(text), confidence=0.9, seed=seed).to_dict()
    cost, _, chance = truth[tuple(option == "on" for option in found["design"].values())]
    assert chance >= 0.9
    assert found["confidence"]["chance"]["value"] == pytest.approx(chance, abs=0.012)
    assert cost <= min(cost for cost, _, chance in truth.values() if chance >= 0.92)
    plain = min(cost for cost, mean, _ in truth.values() if mean <= 0.4)
    assert (found["bound"], found["confidence"]["price"]) == pytest.approx((plain, cost - plain), abs=0.01)
    assert (found["status"], found["confidence"]["exhaustive"]) == ("feasible", exhaustive)


# The gamble is cheaper and better at the means, so no margin on the limit would ever pick the steady option.
GAMBLE = """
format = 1
currency = "EUR"
[accidents.fire]
rate = 1
[measures.guard]
options = [
  { name = "none" },
  { name = "gamble", annual = 100, factors = { fire = { range = [0.0, 0.7] } } },
  { name = "steady", annual = 150, factors = { fire = { range = [0.44, 0.505] } } },
  { name = "lavish", annual = 900, factors = { fire = { range = [0.05, 0.15] } } },
]
[max]
frequency = 0.5
"""


def test_a_design_with_a_worse_mean_and_less_spread_is_found(run, write):
    text = " ".join(run("optimize", write(GAMBLE), "--confidence", 0.9).stdout.split())
    assert "steady" in text
    assert "The assurance costs 50 EUR a year" in text
    assert all(word in text for word in ("Proven:", "Estimated, on 10,000 fresh samples", "Not proven:"))


def test_an_optimum_that_has_the_chance_stays_proven(run_json, write):
    found = run_json("optimize", write(GAMBLE), "--confidence", 0.6)
    assert (found["status"], found["design"]["guard"], found["confidence"]["price"]) == (
        "optimal",
        "gamble",
        0,
    )


def test_limits_are_met_together_and_pins_are_kept(run_json, write):
    priced = GAMBLE.replace("annual = 150", "annual = { range = [100, 200] }")
    flags = "--confidence", 0.9, "--max", "cost=193"  # steady meets each limit 92 or 93 times in 100
    assert run_json("optimize", write(priced), *flags, code=4)["confidence"]["chance"]["value"] < 0.88
    pinned = run_json("optimize", write(priced), "--confidence", 0.9, "--set", "guard=gamble", code=4)
    assert (pinned["status"], pinned["design"]) == ("unknown", None)


def test_the_safest_design_within_an_uncertain_budget(run_json, write):
    priced = GAMBLE.replace("annual = 900", "annual = { range = [500, 1300] }")
    flags = "--minimize", "frequency", "--max", "frequency=1", "--max", "cost=1000", "--confidence", 0.9
    assert run_json("optimize", write(priced), *flags)["design"] == {"guard": "gamble"}


def test_a_design_that_was_lucky_in_the_search_fails_its_check(write, monkeypatch):
    honest = Trials.hits

    def lucky(trials, design, needed=0):
        in_search = trials._blocks[0].stream == 0
        return trials.count if in_search and design["guard"] == 1 else honest(trials, design, needed)

    monkeypatch.setattr(Trials, "hits", lucky)
    found = keelwise.optimize(write(GAMBLE), confidence=0.85).to_dict()
    assert (found["design"], found["confidence"]["checks"]) == ({"guard": "steady"}, 2)


def test_without_distributions_the_optimum_stands_with_a_warning(run_json, coastal_ferry):
    found = run_json("optimize", coastal_ferry, "--confidence", 0.9)
    assert found["metrics"]["cost"] == pytest.approx(5257.15, abs=0.01)
    assert "changes nothing" in found["warnings"][0]


def test_infeasible_at_the_means_is_proven(run_json, write):
    found = run_json("optimize", write(GAMBLE), "--confidence", 0.9, "--max", "frequency=0.01", code=3)
    assert found["status"] == "infeasible"


@pytest.mark.parametrize(
    ("flags", "mend"),
    [((90,), "such as 0.9"), ((1,), "below 1"), ((0.99, "--samples", 100), "--samples 381")],
)
def test_a_confidence_that_cannot_be_shown_is_refused(run, write, flags, mend):
    assert mend in run("optimize", write(GAMBLE), "--confidence", *flags, code=2).stderr


def test_a_design_whose_chance_is_only_about_enough_fails_its_check(write, monkeypatch):
    honest = Trials.hits

    def lucky(trials, design, needed=0):
        return trials.count if trials._blocks[0].stream == 0 else honest(trials, design, needed)

    monkeypatch.setattr(Trials, "hits", lucky)
    found = keelwise.optimize(write(GAMBLE), confidence=0.5 / 0.7).to_dict()  # the gamble's true chance
    assert found["design"] != {"guard": "gamble"}
    assert found["confidence"]["chance"]["low"] >= 0.5 / 0.7


def guards(**more):
    """The gamble, with two steady options, and with room for cargo that falls from each to the next."""
    case = tomllib.loads(GAMBLE)
    options = case["measures"]["guard"]["options"]
    options.insert(3, options[2] | {"name": "steady too", "annual": 160})
    for option, room in zip(options, [11, 10, 8, 7, 5], strict=True):
        option["uses"] = {"room": room}
    case["measures"] |= {name: {"options": [{"name": "on", "annual": price}]} for name, price in more.items()}
    return case


def test_a_maximum_that_gives_way_to_the_chance_is_not_called_optimal():
    found = keelwise.optimize(guards(), maximize="room", confidence=0.9).to_dict()
    assert (found["status"], found["design"], found["bound"]) == ("feasible", {"guard": "steady"}, 10)
    assert found["gap"] >= 0.2


def test_a_design_that_has_the_chance_must_keep_the_rules_too():
    case = guards(survey=50) | {"rules": [{"when": {"guard": "steady"}, "requires": "survey"}]}
    assert keelwise.optimize(case, confidence=0.9).design == {"guard": "steady too", "survey": "none"}


@pytest.mark.parametrize("effort", [0, 1e9])
def test_a_search_is_exhaustive_only_if_it_tried_every_cheaper_design(effort, monkeypatch):
    monkeypatch.setattr(search, "_SCREENING_WORK", effort)
    found = keelwise.optimize(guards(**{f"idle{n}": 1 for n in range(6)}), confidence=0.9).to_dict()
    assert found["confidence"]["exhaustive"] == (found["metrics"]["cost"] == 150) == bool(effort)
