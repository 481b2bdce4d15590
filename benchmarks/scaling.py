"""How processor time, memory and the gap grow from 10 to 1,000 measures on ship-like trees."""

import argparse
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from generate import case_on_tree, ship_like_case
from timing import peak_megabytes, verdict, warm_up

from keelwise.cases.load import load_case
from keelwise.solver import solve

SIZES = (10, 30, 100, 300, 1000)
GRACE = 0.05
# The gap to reach, and the seconds to reach it in.
TARGETS = {30: (1e-6, 1), 300: (1e-6, 60), 1000: (0.01, 60)}


def run(count: int, tree: Path | None, limit: float) -> bool:
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        path = case_on_tree(tree, count, Path(folder)) if tree else ship_like_case(count, Path(folder))
        start = time.process_time()
        problem = load_case(path).problem
    loaded, began = time.process_time(), time.perf_counter()
    solution = solve(problem, time_limit=limit)
    seconds, on_the_clock = time.process_time() - loaded, time.perf_counter() - began
    if solution.design is None or problem.breaches(solution.design):
        print(f"{path.stem}: NO VALID DESIGN", flush=True)
        return False
    gap, most = TARGETS.get(0 if tree else count, (0, 0))
    met = verdict(solution.gap <= gap and seconds <= most * (1 + GRACE))
    target = f"; a gap of {gap:g} in {most} s: {met}" if most else ""
    print(
        f"{path.stem:<14} read in {loaded - start:4.1f} s; {solution.status:<8} in {seconds:4.1f} s, "
        f"gap {solution.gap:6.2%}, {peak_megabytes():5,.0f} MB; "
        f"time limit {verdict(on_the_clock <= limit * (1 + GRACE))}{target}",
        flush=True,
    )
    return solution.bound <= problem.measure(solution.design)["cost"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trees", type=Path, nargs="*", help="Open-PSA files to put measures on instead")
    parser.add_argument("--measures", type=int, nargs="+", default=SIZES)
    parser.add_argument("--time-limit", type=float, default=60)
    arguments = parser.parse_args()
    # A process for each, so that each peak of memory is its own.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        cases = [(count, tree) for tree in arguments.trees or [None] for count in arguments.measures]
        runs = [pool.submit(run, count, tree, arguments.time_limit) for count, tree in cases]
        results = [run.result() for run in runs]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
