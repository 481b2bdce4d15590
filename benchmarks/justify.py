"""Time the whole process of `keelwise justify ropax`, and check its answer with evaluate and optimize."""

import json
import math
import sys
from typing import Any

from timing import verdict, whole_process

import keelwise

TARGET_SECONDS = 3.0  # after start-up, which is taken as the time of `check ropax`
RUNS = 3


def checks(document: dict[str, Any]) -> dict[str, bool]:
    case, package, questions = keelwise.load_case("ropax"), document["package"], document["questions"]
    best, economics = keelwise.optimize(case), case.economics
    present = sum((1 + economics.discount_rate) ** -year for year in range(1, int(economics.years) + 1))
    lives = (best.today["fatalities"] - best.metrics["fatalities"]) * economics.years
    rivals = [flip["rival"] for flip in questions["flips"]] + questions["next_best"] + questions["why_not"]
    judged = [keelwise.evaluate(case, set=rival["design"]) for rival in rivals if rival["design"]]
    return {
        "every answer is proven": not document["unproven"] and not document["skipped"],
        "the package is the optimum": document["design"] == best.design,
        "GCAF follows from the metrics": math.isclose(
            package["gcaf"], (best.metrics["cost"] - best.today["cost"]) * present / lives
        ),
        "the shares add up": all(
            math.isclose(sum(measure[name] for measure in document["measures"]), package[name])
            for name in ("cost_npv", "lives_saved", "loss_averted")
        ),
        "every rival meets the limits and costs no less": bool(judged)
        and all(r.status == "feasible" and r.metrics["cost"] >= (best.bound or 0) for r in judged),
    }


def main() -> int:
    runs = sorted(whole_process("justify", "ropax", "--json") for _ in range(RUNS))
    seconds, output = runs[RUNS // 2]
    document = json.loads(output)
    print(f"justify ropax, {len(document['measures'])} measures, median of {RUNS} runs")
    work = seconds - whole_process("check", "ropax", "--json", runs=RUNS)[0]
    print(f"{seconds:.1f} s, {work:.1f} s after start-up: {verdict(work <= TARGET_SECONDS)}")
    results = checks(document) | {
        "every run gives the same document": all(json.loads(other) == document for _, other in runs),
    }
    for name, passed in results.items():
        print(f"{'ok' if passed else 'FAILED':>6}  {name}")
    return 0 if all(results.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
