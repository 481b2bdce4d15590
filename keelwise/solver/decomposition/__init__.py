"""Decomposition, for a sum of hazards whose measures are mostly their own.

`blocks` finds that structure after `factoring`, and `dynamic_programming` lists each block's nondominated
designs. `lagrangian` picks one from each list, by variable `elimination`.
"""

from keelwise.solver.decomposition.blocks import blocks_of, has_lists
from keelwise.solver.decomposition.lagrangian import best_by_blocks, front_by_blocks
from keelwise.solver.decomposition.partial_designs import OverBudget, TooLarge

__all__ = [
    "OverBudget",
    "TooLarge",
    "best_by_blocks",
    "blocks_of",
    "front_by_blocks",
    "has_lists",
]
