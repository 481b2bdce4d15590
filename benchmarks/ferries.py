"""Time and memory of one simulated year of the shipped ferries case, and of ten, each in its own process."""

import multiprocessing
import os
import shutil
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from timing import peak_megabytes

from keelwise.cases.catalogue import SHIPPED
from keelwise.cases.load import load_case
from keelwise.progress import watched_by

TARGET_SECONDS, TARGET_MEGABYTES = 10.0, 1000.0
TARGET_TIME_RATIO, TARGET_MEMORY_RATIO = 12.0, 2.0


class Run(NamedTuple):
    seconds: float
    megabytes: float
    reports: int
    today: float
    changed: float
    error: float


def simulate(days: int) -> Run:
    """Load the case, which simulates every intervention, and measure the design that takes them all."""
    text = (SHIPPED / "ferries.toml").read_text(encoding="utf-8")
    reports: list[str] = []
    with tempfile.TemporaryDirectory() as folder, watched_by(lambda said, _: reports.append(said)):
        shutil.copytree(SHIPPED / "ferries", Path(folder) / "ferries")
        path = Path(folder) / "ferries.toml"
        path.write_text(text.replace("days = 365", f"days = {days}"), encoding="utf-8")
        start = time.process_time()
        case = load_case(path)
        seconds = time.process_time() - start
    problem = case.problem
    everything = {name: len(decision.options) - 1 for name, decision in problem.decisions.items()}
    _, changed, error, _ = case.detailers[0](problem, everything)[-1].rows[-1]
    peak = peak_megabytes()
    today = problem.measure(problem.today)["frequency"]
    return Run(seconds, peak, len(reports), today, float(changed or 0), float(error or 0))


def main() -> int:
    os.environ["KEELWISE_CACHE"] = "off"
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        one, ten = pool.map(simulate, (365, 3650))
    print(f"{'years':>5} {'seconds':>8} {'MB':>5} {'reports':>8} {'every intervention':>20}")
    for years, run in ((1, one), (10, ten)):
        figures = f"{run.seconds:>8.2f} {run.megabytes:>5.0f} {run.reports:>8}"
        print(f"{years:>5} {figures} {run.changed:>10.4f} +- {run.error:.4f}")
    longer, larger = ten.seconds / one.seconds, ten.megabytes / one.megabytes
    checks = {
        "today is 2 collisions in 11 years": all(abs(run.today - 2 / 11) < 1e-9 for run in (one, ten)),
        "the runs agree within 3 sampling errors": abs(one.changed - ten.changed)
        < 3 * (one.error + ten.error),
        "ten years have the smaller error": ten.error < one.error,
        "progress is reported": one.reports > 10,
        f"a year takes under {TARGET_SECONDS:g} s": one.seconds < TARGET_SECONDS,
        f"a year takes under {TARGET_MEGABYTES:g} MB": one.megabytes < TARGET_MEGABYTES,
        f"ten take {longer:.1f} times as long; at most {TARGET_TIME_RATIO:g}": longer <= TARGET_TIME_RATIO,
        f"ten take {larger:.2f} times the memory; at most {TARGET_MEMORY_RATIO:g}": larger
        <= TARGET_MEMORY_RATIO,
    }
    for check, passed in checks.items():
        print(f"{'ok' if passed else 'MISSED':>6}  {check}")
    return 0 if all(checks.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
