"""Generated measures on the Aralia fault trees: check each optimum, and time Keelwise beside SCIP.

The folder is input/Aralia of https://github.com/rakhimov/scram. Times are the processor's. Those against
the targets include reading the case and building its diagrams.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

from checks import unbeaten
from generate import case_on_tree
from peers import scip_agrees
from timing import peak_megabytes, verdict, warm_up

from keelwise.cases.load import load_case
from keelwise.core.problem import Problem
from keelwise.solver import Status, solve

CASES = (
    *(("chinese", 12), ("baobab2", 16), ("das9201", 20), ("isp9604", 25), ("baobab1", 30), ("edf9205", 30)),
    *(("isp9602", 50), ("edfpa15p", 50), ("das9201", 50), ("das9601", 50), ("edf9205", 80), ("isp9604", 100)),
)
SMALL, SMALL_SECONDS = 30, 3
LARGE_SECONDS, LARGE_GAP, MOST_MEGABYTES = 60, 0.01, 2000


def solved(path: Path) -> tuple[Problem, dict[str, int] | None]:
    start = time.process_time()
    problem = load_case(path).problem
    solution = solve(problem, time_limit=LARGE_SECONDS - (time.process_time() - start))
    seconds = time.process_time() - start
    if solution.design is None:
        print(f"{path.stem:<12} NO DESIGN", flush=True)
        return problem, None
    if len(problem.decisions) <= SMALL:
        met = solution.status == Status.OPTIMAL and seconds <= SMALL_SECONDS
    else:
        met = solution.gap < LARGE_GAP
    cost = problem.measure(solution.design)["cost"]
    print(
        f"{path.stem:<12} {solution.status:<8} {cost:>10,.0f} gap {solution.gap:.1e} {seconds:5.2f} s  "
        f"{verdict(met)}",
        flush=True,
    )
    return problem, solution.design


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--most", type=int, default=100, help="leave out the cases with more measures")
    parser.add_argument("--scip-seconds", type=float, default=20, help="for each case; 0 leaves SCIP out")
    given = parser.parse_args()
    warm_up()
    with tempfile.TemporaryDirectory() as scratch:
        paths = [
            case_on_tree(given.folder / f"{tree}.xml", count, Path(scratch))
            for tree, count in CASES
            if count <= given.most
        ]
        runs = {path.stem: solved(path) for path in paths}
    print(f"Peak memory {peak_megabytes():,.0f} MB: {verdict(peak_megabytes() < MOST_MEGABYTES)}")
    wrong = [name for name, (problem, design) in runs.items() if not (design and unbeaten(problem, design))]
    for name, (problem, _) in runs.items() if given.scip_seconds else ():
        if len(problem.decisions) <= SMALL and not scip_agrees(name, problem, given.scip_seconds):
            wrong.append(name)
    print(f"WRONG: {', '.join(wrong)}" if wrong else "Every design checked out.")
    return bool(wrong)


if __name__ == "__main__":
    sys.exit(main())
