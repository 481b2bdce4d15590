"""Prove the tanker's optimum with all 16 factors open (43 million designs), and check it by enumeration."""

import itertools
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from keelwise.cases.catalogue import SHIPPED
from keelwise.cases.load import load_case
from keelwise.core.evaluation import evaluate
from keelwise.core.problem import Limit, Problem
from keelwise.solver import Status, solve

TARGET_SECONDS = 5.0
SHARES_OF_TODAY = (5.0, 2.0, 1.0, 0.75, 0.5, 0.25, 0.1)
AT_ONCE = 10


def all_open() -> Problem:
    text = (SHIPPED / "tanker.toml").read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "tanker.toml"
        path.write_text(text.replace("allow_cuts = false", "allow_cuts = true"), encoding="utf-8")
        return load_case(path).problem


def cheapest_by_enumeration(problem: Problem, limits: list[Limit]) -> tuple[list[float], int]:
    """The least cost within each limit, and how many designs were evaluated."""
    metrics = problem.with_inputs({}).metrics
    options = [problem.open_options(name) for name in problem.decisions]
    block = np.meshgrid(*options[:AT_ONCE], indexing="ij", sparse=True)
    least, count = [np.inf] * len(limits), 0
    for rest in itertools.product(*options[AT_ONCE:]):
        choices = dict(zip(problem.decisions, [*block, *rest], strict=True))
        costs, risks = evaluate([metrics["cost"], metrics["frequency"]], choices)
        least = [
            costs.min(where=limit.met_by(risks), initial=best)
            for limit, best in zip(limits, least, strict=True)
        ]
        count += risks.size
    return least, count


def main() -> int:
    problem = all_open()
    today = problem.measure(problem.today)["frequency"]
    limits = [Limit("frequency", "max", share * today) for share in SHARES_OF_TODAY]
    expected, count = cheapest_by_enumeration(problem, limits)
    print(f"{count:,} designs; the target is a proof in {TARGET_SECONDS:g} s")
    print(f"{'risk':>6} {'status':>10} {'cost':>10} {'enumerated':>11} {'seconds':>8}")
    passed = count == 3**16
    for share, limit, least in zip(SHARES_OF_TODAY, limits, expected, strict=True):
        start = time.process_time()
        solution = solve(problem.with_limits([limit]))
        seconds = time.process_time() - start
        found = problem.measure(solution.design) if solution.design else {"cost": np.nan, "frequency": np.nan}
        right = solution.status == Status.OPTIMAL and limit.met_by(found["frequency"])
        right = right and abs(found["cost"] - least) <= 1e-6 * max(abs(least), 1)
        verdict = "WRONG OR UNPROVEN" if not right else "SLOW" if seconds > TARGET_SECONDS else "ok"
        figures = f"{found['cost']:>10,.0f} {least:>11,.0f} {seconds:>8.2f}"
        print(f"{share:>6.0%} {solution.status:>10} {figures}  {verdict}")
        passed &= verdict == "ok"
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
