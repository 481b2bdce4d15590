"""Risk registers: optima beside SCIP on the convex model, a front, a budget case, plans and other shapes.

The registers are generated, unless case files are named. Times are the processor's.
"""

import argparse
import math
import sys
import time
from pathlib import Path
from statistics import geometric_mean

from checks import unbeaten
from generate import REGISTER_SHAPES, knapsack_case, register_case, register_plan
from peers import scip_optimum
from plan import is_sound
from timing import verdict, warm_up

import keelwise
from keelwise.solver import solve

SIZES, SEEDS, MIDDLING = (25, 40, 80, 140), (0, 1), 40
MORE_SEEDS = range(1, 8)  # of the shape with everything, whose times vary most
TIMES_AS_FAST, FRONT_SECONDS, JUSTIFY_SECONDS, PLAN_SECONDS = 3, 5, 10, 10


def timed(call, *arguments, **keywords):
    start = time.process_time()
    return call(*arguments, **keywords), time.process_time() - start


def optima_hold(cases: dict[str, keelwise.Case], scip_seconds: float) -> bool:
    right, ratios = True, []
    for name, case in cases.items():
        solution, search = timed(solve, case.problem)
        result, whole = timed(keelwise.optimize, case)
        right &= result.status == "optimal" and unbeaten(case.problem, solution.design)
        line = f"{name}: {result.metrics['cost']:,.2f}; search {search:.2f} s, optimize {whole:.2f} s"
        if scip_seconds:
            design, proven, theirs = scip_optimum(case.problem, scip_seconds)
            if proven and not case.problem.breaches(design):
                cost = case.problem.measure(design)["cost"]
                right &= math.isclose(cost, result.metrics["cost"], rel_tol=2e-6)
            ratios.append(theirs / search)
            line += f"; SCIP {'unproven in ' * (not proven)}{theirs:.2f} s: {verdict(whole <= theirs + 1)}"
        print(line, flush=True)
    if ratios:
        mean = geometric_mean(ratios)
        print(f"{mean:.1f} times as fast as SCIP; target {TIMES_AS_FAST}: {verdict(mean >= TIMES_AS_FAST)}")
    return right


def studies_are_proven(name: str, case: keelwise.Case) -> bool:
    front, tracing = timed(keelwise.pareto, case, risk="fatalities")
    budget, asking = timed(lambda: keelwise.justify(case).to_dict())
    print(
        f"{name}: {len(front.points)} points in {tracing:.1f} s, {verdict(tracing <= FRONT_SECONDS)}; "
        f"justify in {asking:.1f} s, {verdict(asking <= JUSTIFY_SECONDS)}",
        flush=True,
    )
    return front.status == "optimal" and not budget["unproven"] and not budget["skipped"]


def plan_is_proven(name: str, case: keelwise.Case) -> bool:
    result, seconds = timed(keelwise.plan, case)
    met = verdict(seconds <= PLAN_SECONDS)
    print(f"{name}: {result.status}, {result.present_value:,.2f} in {seconds:.1f} s: {met}")
    return result.status == "optimal" and is_sound(result)


def other_shapes_hold() -> bool:
    right = True
    for shape in REGISTER_SHAPES[1:]:
        middling, large = (keelwise.load_case(register_case(count, shape)) for count in (MIDDLING, SIZES[-1]))
        right &= optima_hold({f"{shape}, {SIZES[-1]} measures": large}, 0)
        right &= studies_are_proven(f"{shape}, {MIDDLING} measures", middling)
    for seed in MORE_SEEDS:
        hardest = keelwise.load_case(register_case(MIDDLING, "everything", seed))
        right &= studies_are_proven(f"everything, {MIDDLING} measures, seed {seed}", hardest)
    return right & optima_hold({"20 decisions, 10 resources": keelwise.load_case(knapsack_case(20, 10))}, 0)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="*", help="registers, with or without a plan")
    parser.add_argument("--scip-seconds", type=float, default=60, help="for each case; 0 leaves SCIP out")
    given = parser.parse_args()
    warm_up()
    sources = {path.stem: path for path in given.files} or {
        **{
            f"{count} measures, seed {seed}": register_case(count, seed=seed)
            for count in SIZES
            for seed in SEEDS
        },
        **{f"plan of {count} measures": register_plan(count) for count in SIZES[:2]},
    }
    cases = {name: keelwise.load_case(source) for name, source in sources.items()}
    registers = {name: case for name, case in cases.items() if not case.plan}
    checks = [
        optima_hold(registers, given.scip_seconds),
        *(
            studies_are_proven(n, case)
            for n, case in registers.items()
            if len(case.problem.decisions) == MIDDLING
        ),
        *(plan_is_proven(name, case) for name, case in cases.items() if case.plan),
        bool(given.files) or other_shapes_hold(),
    ]
    print("Every answer is proven and checked out." if all(checks) else "An answer is WRONG or unproven.")
    return not all(checks)


if __name__ == "__main__":
    sys.exit(main())
