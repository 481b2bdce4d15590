"""The Pareto dominance filter, for presolve, dynamic programming and fronts alike.

A row is one candidate, with a value in each of the `columns`, and lower is better. Two columns take a sort
and a sweep. More take divide and conquer, after Kung, Luccio and Preparata.
"""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from keelwise.core.arrays import Flags, Floats, Ints


def nondominated(columns: Sequence[Floats], groups: Ints | None = None) -> Ints:
    """The rows that no other of their group dominates, sorted by group and then by the columns in turn.

    Of equal rows the first stays. With four columns or more, some dominated rows may stay too.
    """
    groups = np.zeros(len(columns[0]), np.intp) if groups is None else groups
    if not len(groups):
        return groups
    columns = [column for column in columns if column.min() < column.max()]
    first, *others = columns or [np.zeros(len(groups))]
    others = others or [first]
    rows = _by_group(np.argsort(first), groups)
    scores = reduce(np.add, _scaled(others)) if len(others) > 1 else others[0]
    if len(others) > 1:
        rows = _swept(rows, groups, others, scores[rows])
    else:
        rows = rows[_is_running_minimum(groups[rows], scores[rows])]
    # The first sort was quick but unstable. This one has no ties, so the result is the same on any machine.
    rows = rows[np.lexsort([rows, *(column[rows] for column in reversed(columns)), groups[rows]])]
    rows = _swept(rows, groups, others, scores[rows])
    if len(others) > 1:
        rows = rows[_divide_and_conquer(groups[rows], [column[rows] for column in others])]
    return rows


def _by_group(rows: Ints, groups: Ints) -> Ints:
    if not (highest := groups.max()):
        return rows
    # numpy uses a radix sort for integers of up to 16 bits.
    return rows[np.argsort(groups[rows].astype(np.min_scalar_type(highest)), kind="stable")]


def _is_running_minimum(groups: Ints, scores: Floats) -> Flags:
    """Whether no earlier row of its group has a lower score. `groups` must be sorted."""
    keys = np.empty(len(groups), complex)  # numpy orders complex numbers by their real parts first
    keys.real, keys.imag = -groups, scores
    return np.asarray(np.minimum.accumulate(keys).imag == scores)


def _scaled(columns: Sequence[Floats]) -> list[Floats]:
    return [(column - column.min()) / (np.ptp(column) or 1.0) for column in columns]


def _divide_and_conquer(groups: Ints, columns: Sequence[Floats]) -> Ints:
    """Split the rows by the bits of their rank in one column. Each lower half filters its upper half."""
    # A count of days or changes has few ranks, and so takes few halvings.
    halved = min(range(len(columns)), key=lambda c: len(np.unique(columns[c][:2000])))
    scores = reduce(np.add, _scaled([*columns[:halved], *columns[halved + 1 :]]))
    rows, ranks, cells = np.arange(len(groups)), _ranks(groups, columns[halved]), groups.copy()
    for bit in reversed(range(int(ranks.max()).bit_length())):
        rows = _swept(rows, cells, columns, np.where(ranks[rows] >> bit & 1, np.inf, scores[rows]))
        halves = 2 * cells[rows] + (ranks[rows] >> bit & 1)
        order = np.argsort(halves, kind="stable")
        rows, halves = rows[order], halves[order]
        cells[rows] = np.cumsum(np.diff(halves, prepend=halves[0]) > 0)
    return np.sort(_swept(rows, cells, columns, scores[rows]))


def _ranks(groups: Ints, values: Floats) -> Ints:
    """How many different values of its group lie below each."""
    order = _by_group(np.argsort(values), groups)
    steps = np.cumsum(np.diff(values[order], prepend=values[order[0]]) != 0)
    firsts = np.diff(groups[order], prepend=-1) != 0
    ranks = np.empty(len(values), np.intp)
    ranks[order] = steps - np.maximum.accumulate(np.where(firsts, steps, 0))
    return ranks


def _swept(rows: Ints, groups: Ints, columns: Sequence[Floats], scores: Floats) -> Ints:
    """Drop each row that the earlier row of least score dominates. Rows come sorted by the first column."""
    leading = np.maximum.accumulate(
        np.where(_is_running_minimum(groups[rows], scores), np.arange(len(rows)), 0)
    )
    rivals, later = rows[leading[:-1]], rows[1:]
    beaten = groups[rivals] == groups[later]
    for column in columns:
        beaten &= column[rivals] <= column[later]
    return np.append(rows[:1], later[~beaten])
