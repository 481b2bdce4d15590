"""Constraint propagation: drops the rows that one coupling constraint or one shared variable rules out.

It drops less than elimination does, but needs no join tree. A constraint that lies within one list then holds
for each of its rows, where an LP would impose it only on a convex combination of them.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from keelwise.core.arrays import Flags
from keelwise.solver.decomposition.blocks import Blocks
from keelwise.solver.decomposition.partial_designs import Partials

_ROUNDING = 1e-13
_MOST_ROUNDS = 20


def propagated(blocks: Blocks) -> Blocks:
    """The same designs, from shorter lists. One of them is empty if there is no design."""
    lists = _with_tables_moved(blocks.lists)
    for _ in range(_MOST_ROUNDS):
        if not all(rows.size for rows in lists):
            break
        kept = _agreeing(lists, blocks.sizes)
        for number, within in _within_constraints(lists, blocks):
            kept[number] &= within
        if all(flags.all() for flags in kept):
            break
        lists = [rows.taking(np.flatnonzero(flags)) for rows, flags in zip(lists, kept, strict=True)]
    return replace(blocks, lists=lists)


def _with_tables_moved(lists: Sequence[Partials]) -> list[Partials]:
    """Move a shared variable's terms into the longest list that has it, where they rule out most rows."""
    moved = [replace(rows, criteria=dict(rows.criteria)) for rows in lists]
    hosts = {name: rows for rows in sorted(moved, key=lambda rows: rows.size) for name in rows.shared}
    for rows in moved:
        if len(rows.shared) != 1 or rows.origins.of:
            continue
        ((name, options),) = rows.shared.items()
        if (host := hosts[name]) is not rows and rows.size:
            for root, values in rows.criteria.items():
                # An option that its own list has lost is dropped from the host next.
                table = np.full(1 + int(max(options.max(), host.shared[name].max())), values.max())
                table[options] = values
                host.criteria[root] = host.criteria.get(root, 0.0) + table[host.shared[name]]
            rows.criteria = {}
    return moved


def _agreeing(lists: Sequence[Partials], sizes: Mapping[str, int]) -> list[Flags]:
    """For each list, the rows whose shared options every other list has too."""
    open_options: dict[str, Flags] = {}
    for rows in lists:
        for name, options in rows.shared.items():
            open_options[name] = open_options.get(name, True) & (np.bincount(options, None, sizes[name]) > 0)
    kept = [np.ones(rows.size, bool) for rows in lists]
    for rows, flags in zip(lists, kept, strict=True):
        for name, options in rows.shared.items():
            flags &= open_options[name][options]
    return kept


def _within_constraints(lists: Sequence[Partials], blocks: Blocks) -> Iterator[tuple[int, Flags]]:
    """Lists by their number, with the rows that meet a constraint if the others are at their least."""
    for root in np.flatnonzero(blocks.most < math.inf).tolist():
        columns = {number: rows.criteria[root] for number, rows in enumerate(lists) if root in rows.criteria}
        least = np.array([values.min() for values in columns.values()])
        size = abs(blocks.most[root]) + abs(blocks.constants[root]) + abs(least).sum()
        room = blocks.most[root] - blocks.constants[root] - least.sum() + _ROUNDING * size
        for (number, values), lowest in zip(columns.items(), least.tolist(), strict=True):
            yield number, values <= lowest + room
