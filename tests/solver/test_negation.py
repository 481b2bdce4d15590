"""Parts of a tree that are better high, which a method must not drop as dominated."""

import itertools

import pytest

import keelwise

PRICES = {"a": 10, "b": 17, "c": 25, "d": 41, "e": 6}


@pytest.mark.parametrize("as_floor", [False, True])
@pytest.mark.parametrize("most", [0.8, 0.65, 0.5])
def test_measures_that_make_a_defence_likelier_to_work(most, as_floor, method):
    def fails(taken):
        a, b, c, d, e = (0.9 if name in taken else 0.5 for name in PRICES)
        return 1 - a * b * (1 - (1 - c * d) * (1 - 0.5 * e))

    case = {
        "events": dict.fromkeys([*PRICES, "luck"], 0.5),
        "gates": {
            "main": {"and": ["c", "d"]},
            "spare": {"and": ["e", "luck"]},
            "either": {"or": ["main", "spare"]},
            "works": {"and": ["a", "b", "either"]},
            "fails": {"not": "works"},
        },
        "accidents": {"fire": {"top": "works" if as_floor else "fails"}},
        "measures": {
            f"better_{name}": {"options": [{"name": "on", "annual": price, "factors": {name: 1.8}}]}
            for name, price in PRICES.items()
        },
    }
    every = (some for count in range(6) for some in itertools.combinations(PRICES, count))
    least = min(sum(map(PRICES.get, some)) for some in every if fails(some) <= most)
    limit = {"min": {"frequency": 1 - most}} if as_floor else {"max": {"frequency": most}}
    found = keelwise.optimize(case, **limit)
    assert (found.status, found.metrics["cost"]) == ("optimal", pytest.approx(least))
