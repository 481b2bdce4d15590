"""Step functions of a score: whether they are monotone overall, and their MILP formulation."""

from collections import defaultdict
from collections.abc import Mapping, Sequence, Set
from dataclasses import replace

import numpy as np

from keelwise.core.deadline import check_deadline
from keelwise.core.evaluation import in_order, rewrite
from keelwise.core.quantities import EDGE_TOLERANCE, Bands, Quantity, Table, table
from keelwise.core.ranges import Range, ranges, signs_of, slopes_of
from keelwise.solver.differences import NO_MOVE, Change, Changes, changes
from keelwise.solver.reuse import reused
from keelwise.solver.space import Constraint, Space, Variable

MANY_BANDS = 500
Banding = tuple[Quantity, bytes]
"""A score and its edges."""


class HelpfulBands(Bands):
    """Bands of a score whose next band up is never worse for any goal or constraint, all lookups together."""

    def rebuilt(self, parts: Sequence[Quantity]) -> Quantity:
        return _marked(super().rebuilt(parts))


def has_many_bands(space: Space) -> bool:
    """As an FN line has, with a band for each pair of outcomes. Presolve and cuts take each band in turn."""
    return band_count(space) > max(MANY_BANDS, len(space.variables))


def band_count(space: Space) -> int:
    return len({_banding(node) for node in in_order(space.roots) if isinstance(node, Bands)})


def with_helpful_bands_marked(space: Space) -> Space:
    """One lookup may rise with its score while the total risk falls, so a score's are judged together."""
    if not (helpful := _helpful_bands(frozenset(_banded(space.roots)))):
        return space

    def change(node: Quantity) -> Quantity:
        return _marked(node) if isinstance(node, Bands) and _banding(node) in helpful else node

    return space.rewritten(change, ("helpful", helpful))


@reused(8)
def _helpful_bands(roots: frozenset[Quantity]) -> frozenset[Banding]:
    found = ranges(roots)
    lookups = {_banding(node): node for node in found if isinstance(node, Bands)}
    slopes = {node: slopes_of(node, found) for node in found}
    # The bands that each quantity depends on, so that each is followed only through its own users.
    users: dict[Banding, list[Quantity]] = {key: [] for key in lookups}
    under: dict[Quantity, set[Banding]] = {}
    for node in found:
        under[node] = {key for part in node.parts for key in under[part]}
        under[node] |= {_banding(node)} if isinstance(node, Bands) else set()
        for key in under[node]:
            users[key].append(node)
    return frozenset(
        key
        for key, lookup in lookups.items()
        if _never_worse_higher(roots, lookup, found[lookup.parts[0]], {n: slopes[n] for n in users[key]})
    )


def with_bands_as_variables(space: Space) -> Space:
    """Add a variable for each score's band, with constraints that keep the score between its edges."""
    changed, variables, links = _bands_as_variables(_banded(space.roots))
    space = space.with_roots([changed.get(root, root) for root in space.roots])
    return replace(space, variables={**space.variables, **variables}).constrained(*links)


@reused(8)
def _bands_as_variables(
    roots: tuple[Quantity, ...],
) -> tuple[dict[Quantity, Quantity], dict[str, Variable], list[Constraint]]:
    """What each root becomes, the bands' variables, and the constraints that link them to their scores."""
    variables: dict[str, Variable] = {}
    known: dict[Banding, tuple[str, slice]] = {}
    links: list[Constraint] = []

    def change(node: Quantity) -> Quantity:
        if not isinstance(node, Bands):
            return node
        if (key := _banding(node)) not in known:
            score = node.parts[0]
            low, high = ranges([score])[score]
            edges = node.edges - EDGE_TOLERANCE
            first, last = node.band_of([low, high])
            name = f"\0band {len(known)}"
            known[key] = name, slice(first, last + 1)
            if last > first:
                variables[name] = Variable(int(last - first) + 1, {})
                margin = (high - low) / 100  # the outer bands have no outer edge
                links.append(Constraint(table(name, [low - margin, *edges[first:last]]) - score, 0.0))
                if not isinstance(node, HelpfulBands):  # there, too low a band is never an advantage
                    links.append(Constraint(score - table(name, [*edges[first:last], high + margin]), 0.0))
        name, reached = known[key]
        return table(name, node.values[reached])

    return dict(zip(roots, rewrite(roots, change), strict=True)), variables, links


def _banded(roots: Sequence[Quantity]) -> tuple[Quantity, ...]:
    """The roots that depend on a band. Rules seldom do, so these are the same in most searches of a case."""
    banded: set[Quantity] = set()
    for node in in_order(roots):
        if isinstance(node, Bands) or not banded.isdisjoint(node.parts):
            banded.add(node)
    return tuple(root for root in dict.fromkeys(roots) if root in banded)


def _banding(node: Bands) -> Banding:
    return node.parts[0], node.edges.tobytes()


def _marked(node: Quantity) -> Quantity:
    return HelpfulBands(node.parts, node.edges, node.values) if isinstance(node, Bands) else node


def _never_worse_higher(
    roots: Set[Quantity], lookup: Bands, scores: Range, users: Mapping[Quantity, list[Range]]
) -> bool:
    """`users` are the quantities that depend on these bands, each after its parts and with their slopes."""
    banding = _banding(lookup)
    first, last = lookup.band_of(scores)
    moves = np.arange(NO_MOVE, last - first)

    def step_up(node: Table | Bands, parts: list[Change]) -> Changes:
        anywhere = np.array([[node.values.min()], [node.values.max()]])
        if isinstance(node, Bands) and _banding(node) == banding:
            steps = node.values[first:last], node.values[first + 1 : last + 1]
            before, after = (np.hstack([anywhere, [values, values]]) for values in steps)
            return moves, Change(before, after, after - before)
        if any(part.step.any() for part in parts):  # another score that these bands feed
            everywhere = np.tile(anywhere, len(moves))
            return moves, Change(everywhere, everywhere, everywhere - everywhere[::-1])
        return moves[:1], Change(anywhere, anywhere, np.zeros((2, 1)))

    # The signs of each quantity's change from one band to the next. Intervals are tried where signs conflict.
    ways: defaultdict[Quantity, set[int]] = defaultdict(set)
    for node in users:
        check_deadline()
        slopes = zip(node.parts, users[node], strict=True)
        ways[node] = {way * sign for part, slope in slopes for way in ways[part] for sign in signs_of(slope)}
        if isinstance(node, Bands) and _banding(node) == banding:
            steps = np.diff(node.values[first : last + 1])
            ways[node] = signs_of((steps.min(initial=0), steps.max(initial=0)))
        elif len(ways[node]) > 1 and (node in roots or sum(bool(ways[part]) for part in node.parts) > 1):
            *_, (_, (_, change), _) = changes(in_order([node]), step_up)
            ways[node] = signs_of((change.step[0, 1:].min(initial=0), change.step[1, 1:].max(initial=0)))
    return not any(1 in ways[root] for root in roots)
