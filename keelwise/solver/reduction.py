"""Presolve: merge variables that act together into one, and drop its dominated options."""

import math
from collections import defaultdict
from collections.abc import Iterator

from keelwise.core.evaluation import in_order
from keelwise.core.quantities import Product, Quantity, Sum, Table
from keelwise.solver.bands import with_helpful_bands_marked
from keelwise.solver.clock import Clock
from keelwise.solver.dominated_options import useful_options
from keelwise.solver.enumeration import supports, work_to_list
from keelwise.solver.space import Space

MOST_COMBINATIONS = 200_000
_MOST_OPTIONS = 4_000
_FEW_VARIABLES = 60
# Enumerating this much takes no longer than another round of merging.
_TRIFLING_WORK = 2e7
# While the work is so many times too much, large merges seldom pay for the seconds that they take.
_FAR, _FEW_COMBINATIONS = 1e3, 2_000
# To leave more than this share of the options is not worth the loss of the cuts that other searches made.
_SLIGHT = 0.85


def reduced(space: Space, most_work: float, clock: Clock, quickly: bool = False) -> Space:
    """A smaller space with the same optima. If possible, one that takes at most `most_work` to enumerate.

    `quickly`: a method that needs no merging is waiting.
    """
    stages = [(work_to_list(space, space.options), space)]
    names = list(space.variables)
    while not space.empty and stages[-1][0] > min(most_work, _TRIFLING_WORK) and not clock.expired:
        if len(stages) > 1:
            is_far = quickly and stages[-1][0] > _FAR * most_work
            groups = _groups(space, _FEW_COMBINATIONS if is_far else MOST_COMBINATIONS)
            if not _promising(space, groups):
                break
            space, names = space.merged(groups), [group[0] for group in groups]
        else:
            space = with_helpful_bands_marked(space)
        space = space.narrowed(useful_options(space, names))
        stages.append((work_to_list(space, space.options), space))
    if space.empty:
        return space
    work, quickest = min(stages, key=lambda stage: stage[0])
    if work <= most_work:
        return quickest
    whole, smallest = stages[0][1], min((space for _, space in reversed(stages)), key=_option_count)
    is_slight = _option_count(smallest) > _SLIGHT * _option_count(whole)
    return with_helpful_bands_marked(whole) if is_slight else smallest


def _option_count(space: Space) -> int:
    return sum(space.sizes.values())


def _promising(space: Space, groups: list[list[str]]) -> bool:
    """A round takes a pass over everything, so among many variables it must merge a fair share."""
    count = len(space.variables)
    enough = count / 4 if count > _FEW_VARIABLES else 1
    return sum(map(len, groups)) >= enough and all(v.size <= _MOST_OPTIONS for v in space.variables.values())


def _groups(space: Space, most_combinations: int) -> list[list[str]]:
    """Disjoint groups to merge next: all that fit, of the most promising kind that has any."""
    for candidates in (_with_same_entries(space), _whole_parts(space), _nested(space)):
        groups: list[list[str]] = []
        taken: set[str] = set()
        for group in candidates:
            fits = math.prod(space.variables[name].size for name in group) <= most_combinations
            if fits and taken.isdisjoint(group):
                groups.append(group)
                taken.update(group)
        if groups:
            return groups
    return []


def _entries(space: Space) -> dict[str, frozenset[Quantity]]:
    """Where each variable enters. Tables in one sum or product fold together once their variables merge."""
    entries: dict[str, set[Quantity]] = {name: set() for name in space.variables}
    for node in in_order(space.roots):
        for part in node.parts:
            if isinstance(part, Table):
                entries[part.decision].add(node if isinstance(node, Sum | Product) else part)
    return {name: frozenset(entries[name]) for name in sorted(entries, key=space.sizes.__getitem__)}


def _with_same_entries(space: Space) -> Iterator[list[str]]:
    """Variables that enter in just the same places, a few small ones or two large ones at a time."""
    alike: defaultdict[frozenset[Quantity], list[str]] = defaultdict(list)
    sizes = space.sizes
    for name, places in _entries(space).items():
        alike[places].append(name)
    for names in alike.values():
        while len(names) > 1:
            count = 2
            while count < len(names) and math.prod(sizes[name] for name in names[: count + 1]) <= 1000:
                count += 1
            yield names[:count]
            del names[:count]


def _whole_parts(space: Space) -> Iterator[list[str]]:
    """All the variables of a sum or product, which then becomes one table."""
    for node, names in supports(space.roots).items():
        if isinstance(node, Sum | Product) and len(names) > 1:
            yield sorted(names)


def _nested(space: Space) -> Iterator[list[str]]:
    """Two variables of which one enters only where the other does."""
    if len(space.variables) <= _FEW_VARIABLES:
        entries = _entries(space)
        for outer in sorted(entries, key=lambda name: len(entries[name])):
            yield from (
                [outer, inner] for inner in entries if inner != outer and entries[inner] <= entries[outer]
            )
