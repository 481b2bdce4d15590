"""Drops the rows that another row of their group matches or beats in every column."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from keelwise.core.arrays import Flags, Floats, Ints


def nondominated(columns: Sequence[Floats], groups: Ints) -> Ints:
    """The rows worth keeping, by group. With four columns or more, some that are beaten may stay."""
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
        rows = rows[_leads(groups[rows], scores[rows])]
    # In full order, so that of equal rows the first stays however the machine sorts.
    rows = rows[np.lexsort([rows, *(column[rows] for column in reversed(columns)), groups[rows]])]
    rows = _swept(rows, groups, others, scores[rows])
    if len(others) > 1:
        rows = rows[_by_halving(groups[rows], [column[rows] for column in others])]
    return rows


def regrouped(groups: Ints, levels: Ints) -> Ints:
    """Groups in which the rows also have the same level."""
    combined = groups * (levels.max(initial=0) + 1) + levels
    return combined if combined.max(initial=0) < 2**31 else np.unique(combined, return_inverse=True)[1]


def _by_group(rows: Ints, groups: Ints) -> Ints:
    if not (highest := groups.max()):
        return rows
    # Sixteen bits sort in linear time.
    return rows[np.argsort(groups[rows].astype(np.min_scalar_type(highest)), kind="stable")]


def _leads(groups: Ints, scores: Floats) -> Flags:
    """Whether no earlier row of its group has a lower score. The groups must rise."""
    keys = np.empty(len(groups), complex)  # these compare by their real parts first
    keys.real, keys.imag = -groups, scores
    return np.asarray(np.minimum.accumulate(keys).imag == scores)


def _scaled(columns: Sequence[Floats]) -> list[Floats]:
    return [(column - column.min()) / (np.ptp(column) or 1.0) for column in columns]


def _by_halving(groups: Ints, columns: Sequence[Floats]) -> Ints:
    """Rows are halved by their rank in one column, again and again, and each lower half tests its upper."""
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
    """Each row is held against the earlier one, so no worse in the first column, of least score."""
    leading = np.maximum.accumulate(np.where(_leads(groups[rows], scores), np.arange(len(rows)), 0))
    rivals, later = rows[leading[:-1]], rows[1:]
    beaten = groups[rivals] == groups[later]
    for column in columns:
        beaten &= column[rivals] <= column[later]
    return np.append(rows[:1], later[~beaten])
