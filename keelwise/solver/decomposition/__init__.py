"""Solves a sum of hazards, whose measures are mostly their own, by merging fronts.

`blocks` finds that shape in the graph of quantities, which `factoring` has laid bare, and has `schedule` list
each block's efficient designs once. `selection` then picks one from each list.
"""

from keelwise.solver.decomposition.blocks import blocks_of, reusing_work
from keelwise.solver.decomposition.lagrangian import best_by_blocks, front_by_blocks
from keelwise.solver.decomposition.partial_designs import OverBudget, TooLarge

__all__ = ["OverBudget", "TooLarge", "best_by_blocks", "blocks_of", "front_by_blocks", "reusing_work"]
