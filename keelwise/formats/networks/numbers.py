"""The numbers of a table, and the check that each row of probabilities sums to 1."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

import numpy as np

from keelwise.core.arrays import Floats
from keelwise.errors import InputError

# A row that misses 1 by this much is always taken as rounded; one that misses by more than the last, never.
_ALWAYS_ROUNDING, _NEVER_ROUNDING = 1.0001e-3, 2.0001e-2


@dataclass(frozen=True)
class Numbers:
    """Text that holds numbers between spaces, and starts at `line` of `file`."""

    text: str
    file: str
    line: int

    def place(self, index: int = 0) -> str:
        """Where one of the numbers stands."""
        found = next(islice(re.finditer(r"\S+", self.text), index, None), None)
        lines = self.text.count("\n", 0, found.start()) if found else 0
        return f"{self.file}, line {self.line + lines}"

    def values(self, count: int, what: str, why: str) -> Floats:
        """There must be `count` of them, for the reason `why`. `what` names the table."""
        words = self.text.split()
        values = np.array([number_in(word) for word in words])
        if len(faulty := np.flatnonzero(~np.isfinite(values))):
            word = words[faulty[0]]
            hint = "; write decimals with a point" if "," in word else ""
            raise InputError.at(self.place(faulty[0]), f"'{word[:40]}' in {what} is not a number{hint}")
        if len(values) != count:
            raise InputError.at(
                self.place(), f"{what} has {len(values):,} numbers and needs {count:,}: {why}"
            )
        return values


def number_in(word: str) -> float:
    """NaN for what is no number."""
    try:
        return math.nan if "_" in word else float(word)
    except ValueError:
        return math.nan


def normalised(rows: Floats, fault: Callable[[int, str], InputError]) -> Floats:
    """Rows that sum to 1 exactly. `fault` makes the error from a row's number and what is wrong with it."""
    if len(outside := np.argwhere((rows < 0) | (rows > 1 + _ALWAYS_ROUNDING))):
        row, state = outside[0]
        raise fault(row, f"include {rows[row, state]:g}; each must be from 0 to 1")
    sums = rows.sum(axis=1)
    for row in np.flatnonzero(abs(sums - 1) > _ALWAYS_ROUNDING).tolist():
        if not _is_rounded(rows[row]):
            raise fault(row, f"sum to {sums[row]:.6g}, not 1; correct them")
    return np.asarray(rows / sums[:, None])


def _is_rounded(row: Floats) -> bool:
    """Whether rounding to the decimals shown explains the sum, as it does that of 0.33, 0.33 and 0.33."""
    decimals = next((d for d in (2, 3, 4) if np.allclose(row, row.round(d), rtol=0, atol=1e-12)), 5)
    return bool(abs(row.sum() - 1) < min(_NEVER_ROUNDING, 0.499 * len(row) * 10.0**-decimals))
