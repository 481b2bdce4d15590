"""Finds best designs and proves them. It knows quantities, and nothing of ships."""

from keelwise.solver.clock import Clock
from keelwise.solver.conflict import find_conflict
from keelwise.solver.decomposition import reusing_work
from keelwise.solver.front import efficient_designs, trace_front
from keelwise.solver.optimum import solve
from keelwise.solver.solutions import Conflict, Frontier, Reach, Solution, Status

__all__ = [
    "Clock", "Conflict", "Frontier", "Reach", "Solution", "Status",
    "efficient_designs", "find_conflict", "reusing_work", "solve", "trace_front",
]  # fmt: skip
