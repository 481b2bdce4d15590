"""Cases in which many designs come near the optimum, so that a bound that is a little high loses it."""

import itertools
import json
import math
import random

import pytest


class Knapsack:
    """Three accidents, and measures whose prices follow their effects. Every third one acts on two.

    `outsized` adds a measure that lowers all three, at a million times the others' prices.
    """

    def __init__(self, seed, count=9, outsized=False):
        rng, rates = random.Random(seed), {"fire": 0.03, "flood": 0.02, "collision": 0.025}
        options = {}
        for number in range(count):
            factor, names = rng.uniform(0.4, 0.9), [*rates, "fire"][number % 3 :][: 1 + (number % 4 == 0)]
            options[f"m{number}"] = {
                "annual": round(-1000 * math.log(factor) * len(names) * rng.uniform(0.85, 1.15)),
                "factors": dict.fromkeys(names, factor),
                "uses": {"days": rng.randint(1, 9)},
            }
        if outsized:
            options["new_ship"] = {"annual": 1e9, "factors": dict.fromkeys(rates, 0.1), "uses": {"days": 0}}
        self.designs = {}
        for design in itertools.product(["none", "on"], repeat=len(options)):
            taken = [option for option, name in zip(options.values(), design, strict=True) if name == "on"]
            left = [
                rate * math.prod(o["factors"].get(name, 1) for o in taken) for name, rate in rates.items()
            ]
            self.designs[design] = {
                "cost": sum(option["annual"] for option in taken),
                "days": sum(option["uses"]["days"] for option in taken),
                "frequency": sum(left),
                "loss": 1e5 * sum(left),
            }
        self.case = {
            "accidents": {name: {"rate": rate, "loss": 1e5} for name, rate in rates.items()},
            "measures": {name: {"options": [{"name": "on", **option}]} for name, option in options.items()},
            "max": {"frequency": 0.075 * 0.9**count, "days": 3.5 * count},
        }

    def within(self, limits):
        return [each for each in self.designs.values() if all(each[name] <= limits[name] for name in limits)]

    def least(self, metric="cost", sign=1):
        return min(sign * each[metric] for each in self.within(self.case["max"]))

    def check_optimum(self, found, metric="cost", sign=1, gap=1e-6):
        """Of a case that has a design."""
        least = self.least(metric, sign)
        assert found["status"] != "infeasible"
        assert found["bound"] is None or sign * found["bound"] <= least + 1e-6
        if found["design"] is not None:
            own = self.designs[tuple(found["design"].values())]
            assert own in self.within(self.case["max"])
            assert found["status"] == "feasible" or sign * own[metric] - least <= gap * own[metric]
            if found["gap"] is not None:
                size = max(own[metric], abs(found["bound"]))
                assert found["gap"] == pytest.approx(abs(own[metric] - found["bound"]) / size)

    def check_front(self, front):
        allowed, whole = self.within({"days": self.case["max"]["days"]}), []
        for each in sorted(allowed, key=lambda each: (each["cost"], each["frequency"])):
            if not whole or each["frequency"] < whole[-1]["frequency"]:
                whole.append(each)
        points = [self.designs[tuple(point.design.values())] for point in front.points]
        assert front.status != "infeasible"
        assert front.traced.failure is None
        assert json.loads(json.dumps(front.to_dict()))["complete"] is front.complete
        assert not front.complete or points == whole
        if front.status == "optimal":
            assert [each for each in whole if each in points] == points
            assert (points[0], points[-1]) == (whole[0], whole[-1])
        if "cheapest design that meets it" in " ".join(front.summary):
            assert self.least() in [each["cost"] for each in points]
