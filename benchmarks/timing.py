"""What the benchmarks share."""

import resource
import subprocess
import sys
import time
from importlib import import_module
from statistics import median


def warm_up() -> None:
    """Import what the solver imports on first use, so that start-up is not timed."""
    for module in ("keelwise.solver.highs", "pyomo.contrib.solver.solvers.highs", "scipy.sparse", "oxidd"):
        import_module(module)


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def processor_seconds() -> float:
    """The processor time of this process and its finished children, to which other work adds little."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def whole_process(*arguments: object, runs: int = 1) -> tuple[float, str]:
    """The median processor seconds of a command from start to exit, and its output."""
    command, seconds = [sys.executable, "-m", "keelwise", *map(str, arguments)], []
    for _ in range(runs):
        start = processor_seconds()
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        seconds.append(processor_seconds() - start)
    return median(seconds), done.stdout
