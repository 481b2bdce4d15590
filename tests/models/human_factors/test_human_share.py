import itertools
import math
import random

import pytest

import keelwise
from keelwise.models.human_factors.parameters import PARAMETERS

BETTER = {
    code: best.name
    for code, p in PARAMETERS.items()
    if (best := max(p.levels, key=lambda level: level.ordinal)).name != p.today and code[0] in "ABC"
}


def case_with(prices, bands="interpolated", **accident):
    levels = {code: {BETTER[code]: {"annual": price}} for code, price in prices.items()}
    return {
        "human_factors": {"published_costs": False, "bands": bands, "prices": levels},
        "accidents": {"collision": {"rate": 0.01, **accident}, "fire": {"rate": 0.002}},
    }


@pytest.mark.parametrize("bands", ["published", "interpolated"])
@pytest.mark.parametrize("share", [0, 0.35, 1])
def test_the_human_share_follows_the_geometric_mean_of_the_error_probabilities(bands, share):
    def mean_error(choices):
        """From accidents that are each one of the 24 events."""
        case = case_with(dict.fromkeys(BETTER, 1), bands)
        case["accidents"] = {f"e{n}": {"top": f"BE{n}"} for n in range(1, 25)}
        metrics = keelwise.evaluate(case, set=choices).metrics
        return math.prod(metrics[name] for name in case["accidents"]) ** (1 / 24)

    ratio = mean_error(BETTER) / mean_error({})
    found = keelwise.evaluate(case_with(dict.fromkeys(BETTER, 1), bands, human_share=share), set=BETTER)
    assert ratio < 0.9
    assert found.metrics["collision"] == pytest.approx(0.01 * (1 - share + share * ratio))
    assert (found.metrics["fire"], found.metrics["cost"]) == pytest.approx((0.002, len(BETTER)))


@pytest.mark.parametrize("seed", range(5))
def test_the_optimum_is_the_cheapest_of_every_design(seed):
    rng = random.Random(seed)
    prices = {code: rng.randrange(5_000, 50_000) for code in rng.sample(sorted(BETTER), 6)}
    case = keelwise.load_case(case_with(prices, human_share=0.8))
    every = [
        keelwise.evaluate(case, set={code: BETTER[code] for code in some}).metrics
        for count in range(7)
        for some in itertools.combinations(prices, count)
    ]
    most = (every[0]["frequency"] + every[-1]["frequency"]) / 2
    found = keelwise.optimize(case, max={"frequency": most})
    least = min(metrics["cost"] for metrics in every if metrics["frequency"] <= most)
    assert (found.status, found.metrics["cost"]) == ("optimal", pytest.approx(least))
    assert least > 0


@pytest.mark.parametrize(
    ("case", "note"),
    [
        (case_with({"A1": 1}), "acts on no risk. Give each accident"),
        (case_with({}, human_share=0.8), "no level on offer changes the quotient"),
        (case_with({"A1": 1}, human_share=0.8), "is derived, not published"),
        ({"accidents": {"fire": {"rate": 1, "human_share": 0.8}}}, "changes nothing until a level is priced"),
    ],
)
def test_the_case_says_what_the_model_does(case, note):
    assert note in " ".join(keelwise.load_case(case).notes)


def test_human_error_is_not_counted_twice():
    with pytest.raises(keelwise.InputError, match="count them twice"):
        keelwise.load_case(case_with({"A1": 1}, top="BE3", human_share=0.8))
