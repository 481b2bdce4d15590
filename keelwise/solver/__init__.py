"""Global optimisation over discrete choices, with proof. It knows quantities, and nothing of ships.

After `presolve`, `search` lists a small space by `enumeration`. On a larger one, these methods take `turns`:
branch and bound, on a `convex` relaxation or on `monotone_bounds`; Lagrangian `decomposition`; and outer
approximation in `cutting_planes`. A "bound" is always a dual bound. docs/method.md has the references.
"""

from keelwise.solver.clock import Clock
from keelwise.solver.columns import neighbours
from keelwise.solver.conflict import find_conflict
from keelwise.solver.dominance import nondominated
from keelwise.solver.front import efficient_designs, trace_front
from keelwise.solver.optimum import has_convex_relaxation, solve
from keelwise.solver.reuse import reusing_work
from keelwise.solver.solutions import Conflict, Frontier, Reach, Solution, Status
from keelwise.solver.space import Sense

__all__ = [
    "Clock", "Conflict", "Frontier", "Reach", "Sense", "Solution", "Status", "efficient_designs",
    "find_conflict", "has_convex_relaxation", "neighbours", "nondominated", "reusing_work", "solve",
    "trace_front",
]  # fmt: skip
