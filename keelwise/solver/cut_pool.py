"""The cut pool: the cuts that one search made, for the later searches of the same case.

A cut holds for its piece whatever the goal, the limits and the rules are, if it weighs every option.
"""

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from keelwise.core.quantities import Quantity
from keelwise.solver.columns import Columns
from keelwise.solver.cuts import Cut
from keelwise.solver.decomposition.factoring import shared_factoring
from keelwise.solver.log import LOG
from keelwise.solver.reuse import reused

# The latest cuts are kept: so many on each piece, but fewer where that would make too many rows in all.
_CUTS_A_PIECE, _CUTS_IN_ALL, _PIECES_KEPT = 40, 400, 2_000


class CutPool:
    """Pieces are known by their content, and a pooled cut has weights only for its piece's variables."""

    def __init__(self, pieces: Sequence[Quantity], columns: Columns) -> None:
        factoring = shared_factoring()
        pieces = [factoring.unique(piece) for piece in pieces]
        self._width = len(columns.open)
        self._columns = [columns.of_variables(sorted(factoring.supports[piece])) for piece in pieces]
        self._pooled = [_cuts_on(piece) for piece in pieces]

    def add(self, cuts: Iterable[Cut]) -> None:
        """They must hold for closed options too."""
        for cut in cuts:
            self._pooled[cut.piece].append(replace(cut, weights=cut.weights[self._columns[cut.piece]]))

    def cuts(self) -> list[Cut]:
        found, most = [], max(2, _CUTS_IN_ALL // max(len(self._pooled), 1))
        for piece, (pooled, columns) in enumerate(zip(self._pooled, self._columns, strict=True)):
            for cut in list(pooled)[-most:]:
                weights = np.zeros(self._width)
                weights[columns] = cut.weights
                found.append(replace(cut, piece=piece, weights=weights))
        if found:
            LOG.info("  %d cuts from earlier searches", len(found))
        return found


@reused(_PIECES_KEPT)
def _cuts_on(piece: Quantity) -> deque[Cut]:
    return deque(maxlen=_CUTS_A_PIECE)
