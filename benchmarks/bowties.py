"""Generated sums of hazards at the size of a real assessment: optima, fronts, a budget case and a report.

Times are the processor's, and include reading the case.
"""

import argparse
import math
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from checks import bowtie_front, unbeaten
from generate import bowtie_case
from peers import scip_agrees
from timing import peak_megabytes, verdict, warm_up

import keelwise

OPTIMUM_SECONDS = {32: 2, 64: 2, 120: 2, 320: 15, 1000: 60}
FRONT_SECONDS = {32: 3, 64: 15}
MOST_MEGABYTES, MOST_FOR_SCIP = 2000, 64


def timed(label, target, call):
    start = time.process_time()
    result = call()
    seconds = time.process_time() - start
    print(f"{label}: {seconds:.2f} s; target {target:g} s: {verdict(seconds <= target)}", flush=True)
    return result


def optimum(count: int) -> keelwise.Result:
    case = bowtie_case(count, "plain")
    return timed(f"optimum, {count:,} measures", OPTIMUM_SECONDS[count], lambda: keelwise.optimize(case))


def front_checks(count: int, best: keelwise.Result) -> dict[str, bool]:
    case = bowtie_case(count, "plain")
    front = timed(
        f"whole front, {count} measures",
        FRONT_SECONDS[count],
        lambda: keelwise.pareto(case, risk="fatalities", all=True),
    )
    found, known = front.to_frame()[["capital", "fatalities"]].to_numpy(), bowtie_front(case)
    print(f"  it has {len(found):,} points")
    (limit,) = best.case.problem.limits
    return {
        f"the front of {count} is the known one": front.complete
        and found.shape == known.shape
        and np.allclose(found, known, rtol=1e-8, atol=0),
        f"the optimum of {count} is the known one": math.isclose(
            best.metrics["capital"], known[known[:, 1] <= limit.value, 0].min()
        ),
    }


def points_checks(count: int) -> dict[str, bool]:
    case = bowtie_case(count, "plain")
    some = timed(f"25 points, {count} measures", 60, lambda: keelwise.pareto(case, risk="fatalities"))
    return {"25 points are proven": some.status == "optimal" and len(some.points) == 25}


def budget_checks(count: int) -> dict[str, bool]:
    case = bowtie_case(count, "plain")
    budget = timed(f"justify, {count} measures", 15, lambda: keelwise.justify(case).to_dict())
    with tempfile.TemporaryDirectory() as scratch:
        page = Path(scratch, "report.html")
        report = timed(f"report, {count} measures", 30, lambda: keelwise.report(case, page))
    return {
        "nothing in the budget case is skipped or unproven": not budget["skipped"] and not budget["unproven"],
        "the report's design is proven": report.status == "optimal",
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--measures", type=int, nargs="+", choices=OPTIMUM_SECONDS, default=OPTIMUM_SECONDS)
    parser.add_argument("--scip-seconds", type=float, default=20, help="for each case; 0 leaves SCIP out")
    given = parser.parse_args()
    warm_up()
    optima = {count: optimum(count) for count in given.measures}
    print(f"Peak memory {peak_megabytes():,.0f} MB: {verdict(peak_megabytes() < MOST_MEGABYTES)}")
    checks = {}
    for count, best in optima.items():
        problem = best.case.problem
        checks[f"the optimum of {count} is proven and unbeaten"] = best.status == "optimal" and unbeaten(
            problem, best.solution.design
        )
        checks |= front_checks(count, best) if count in FRONT_SECONDS else {}
        checks |= budget_checks(count) if count == 64 else {}
        checks |= points_checks(count) if count == 320 else {}
        if given.scip_seconds and count <= MOST_FOR_SCIP:
            checks[f"SCIP agrees on {count}"] = scip_agrees(f"{count} measures", problem, given.scip_seconds)
    for name, passed in checks.items():
        print(f"{'ok' if passed else 'FAILED':>6}  {name}")
    return 0 if all(checks.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
