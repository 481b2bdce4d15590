"""Finds the blocks of a space, lists each one's nondominated designs, and caches those lists."""

import math
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace

import numpy as np

from keelwise.core.arrays import Floats
from keelwise.core.deadline import check_deadline
from keelwise.core.quantities import Constant, Product, Quantity, Sum
from keelwise.core.ranges import ranges
from keelwise.core.tolerance import Terms, Tolerance, terms_of
from keelwise.progress import Step, report_progress
from keelwise.solver.clock import Clock
from keelwise.solver.decomposition.dynamic_programming import Block, Linear, listed, schedule
from keelwise.solver.decomposition.elimination import cells_to_join
from keelwise.solver.decomposition.factoring import Factoring, shared_factoring
from keelwise.solver.decomposition.partial_designs import Budget, Margins, OverBudget, Partials, TooLarge
from keelwise.solver.reuse import reused
from keelwise.solver.space import Constraint, Space

# A constraint on so few combinations is a rule: it is checked within one block, and is no coupling one.
RULE_CELLS = 64
# Pieces with fewer combinations in common than this may stay in separate blocks, which share the variables.
_CELLS_TO_SHARE = 100
# Rows that a block may make for each variable that is its own, and that all the lists may hold.
ROWS_PER_VARIABLE, THOROUGH_ROWS_PER_VARIABLE, _MOST_ROWS = 250_000, 3_000_000, 20_000_000
_SHARE_OF_TIME = 0.7
# With more goals and coupling constraints, dominance drops few designs.
_FEW_ROOTS = 3
_FEW_CELLS_PER_VARIABLE = 1_000


@dataclass(frozen=True)
class Blocks:
    """A design is a row from each list, such that the rows agree on the shared variables.

    The roots are the `goals` and then the coupling constraints. Root i is `constants[i]` plus the
    rows' criterion i, and must be at most `most[i]`. Below `floors[i]`, a lower sum is no better.
    `margins` go by the roots that are goals, now or earlier. They are None if no goal is left to break a tie.
    """

    lists: list[Partials]
    sizes: Mapping[str, int]
    constants: Floats
    most: Floats
    floors: Floats
    goals: int
    margins: Margins | None


@dataclass
class _Work:
    """No limit's value affects any of this."""

    factoring: Factoring = field(default_factory=shared_factoring)
    lists: dict[Hashable, Partials] = field(default_factory=dict)
    failures: dict[Hashable, float] = field(default_factory=dict)
    """The budget at which each block failed; infinite if its shape was the cause."""
    sizes: dict[Quantity, float] = field(default_factory=dict)

    def margin(self, goal: Quantity, tolerance: Tolerance) -> float:
        """A difference in the goal that is no tie at any of its values, so that no limit affects it."""
        if goal not in self.sizes:
            self.sizes[goal] = max(map(abs, ranges([goal])[goal]))
        return 4 * float(tolerance.at(self.sizes[goal]))


@reused(1)
def _work() -> _Work:
    return _Work()


def has_lists() -> bool:
    """Whether an earlier search of this case has listed its blocks, and none has failed to."""
    work = _work()
    return bool(work.lists and not work.failures)


@dataclass
class _Root:
    terms: Terms
    most: float = math.inf
    floor: float = -math.inf
    margin: float | None = None


@dataclass(eq=False)
class _Cluster:
    names: set[str]
    pieces: list[tuple[int, float, Quantity]] = field(default_factory=list)
    """Each with the number of its root, and its multiple."""
    rules: list[Constraint] = field(default_factory=list)


def blocks_of(space: Space, clock: Clock, thorough: bool = False, quickly: bool = False) -> Blocks:
    """Raises `TooLarge` if the space does not decompose, or `OverBudget` if it might with fewer options.

    `quickly`: a rival method is waiting, so few constraints and variables may couple the blocks.
    """
    work = _work()
    sizes = space.sizes
    roots, goals, rules = _roots(space, work)
    clusters = _clusters(roots, rules, sizes, work.factoring.supports)
    uses = Counter(name for cluster in clusters for name in cluster.names)
    shared = frozenset(name for name in sizes if uses[name] != 1)
    cells = cells_to_join((cluster.names & shared for cluster in clusters), sizes)
    if quickly and (len(roots) > _FEW_ROOTS or cells > _FEW_CELLS_PER_VARIABLE * len(sizes)):
        raise TooLarge
    margins: Margins = {i: root.margin for i, root in enumerate(roots) if root.margin is not None}
    stated = [_block(cluster, roots, sizes, shared, work.factoring, bool(margins)) for cluster in clusters]
    effort = THOROUGH_ROWS_PER_VARIABLE if thorough else ROWS_PER_VARIABLE
    lists = _lists([block for block, _ in stated], work, effort, clock)
    for number, (rows, (_, multiples)) in enumerate(zip(lists, stated, strict=True)):
        criteria: dict[Hashable, Floats] = {}
        for root, key, multiple in multiples:
            criteria[root] = criteria.get(root, 0.0) + multiple * rows.criteria[key]
        lists[number] = replace(rows, criteria=criteria)
    for name in filter(shared.__contains__, sizes):
        criteria = {i: root.terms.tables[name] for i, root in enumerate(roots) if name in root.terms.tables}
        lists.append(replace(Partials.of_variables({name: sizes[name]}), criteria=criteria))
    constants, most, floors = np.array([(root.terms.constant, root.most, root.floor) for root in roots]).T
    return Blocks(lists, sizes, constants, most, floors, goals, margins or None)


def _roots(space: Space, work: _Work) -> tuple[list[_Root], int, list[Constraint]]:
    """The goals and the coupling constraints, how many of those are goals, and the rules."""
    factoring = work.factoring
    constraints = [
        replace(b, quantity=factoring.factored(b.quantity))
        for b in map(Constraint.linearised, space.constraints)
    ]
    goals = [factoring.factored(goal) for goal in space.goals[: space.traded]]
    # The first tie-breaking goal is a root too, if it is linear or is a constraint already.
    for tie in map(factoring.factored, space.goals[space.traded : 2]):
        if not terms_of(tie).pieces or any(constraint.quantity is tie for constraint in constraints):
            goals.append(tie)
    roots = {goal: _Root(terms_of(goal)) for goal in goals}
    goal_count, rules = len(roots), []
    breaks_ties = len(goals) < len(space.goals)
    for goal, tolerance in zip(goals, space.tolerances, strict=False) if breaks_ties else ():
        roots[goal].margin = work.margin(goal, tolerance)
    for constraint in constraints:
        names = factoring.supports[constraint.quantity]
        if names and math.prod(space.variables[name].size for name in names) <= RULE_CELLS:
            rules.append(constraint)
        else:
            root = roots.setdefault(constraint.quantity, _Root(terms_of(constraint.quantity)))
            root.most = min(root.most, constraint.most)
            if constraint.settled and breaks_ties:
                root.margin = work.margin(constraint.quantity, constraint.tolerance)
    every = list(roots.values())
    return every[:goal_count] + [_as_count(root) for root in every[goal_count:]], goal_count, rules


def _as_count(root: _Root) -> _Root:
    """An integer sum, as its fall from its maximum. Any fall that meets the constraint is as good."""
    constant, tables, pieces = root.terms
    if (
        pieces
        or root.margin is not None
        or not all(
            (values == np.rint(values)).all() and abs(values).max() < 1e6 for values in tables.values()
        )
    ):
        return root
    needed = math.floor(root.most - constant) - sum(values.max() for values in tables.values())
    below_highest = {name: values - values.max() for name, values in tables.items()}
    return _Root(Terms(0.0, below_highest, []), needed, min(needed, 0))


def _clusters(
    roots: Sequence[_Root],
    rules: Sequence[Constraint],
    sizes: Mapping[str, int],
    supports: Mapping[Quantity, frozenset[str]],
) -> list[_Cluster]:
    """Greedy clustering: a piece joins the cluster that has most of its variables, if any has enough."""
    pieces = [(i, scale, piece) for i, root in enumerate(roots) for scale, piece in root.terms.pieces]
    kinds = {supports[piece] for _, _, piece in pieces}
    uses = Counter(name for names in kinds for name in names)
    everywhere = {name for name, count in uses.items() if count > max(len(kinds) / 2, 6)}

    def weight(names: Set[str]) -> float:
        return math.fsum(math.log(sizes[name]) for name in names - everywhere)

    clusters: list[_Cluster] = []
    for entry in sorted(pieces, key=lambda entry: -len(supports[entry[2]])):
        check_deadline()
        names = supports[entry[2]]
        nearest = max(clusters, key=lambda cluster: weight(names & cluster.names), default=None)
        common = weight(names & nearest.names) if nearest else 0.0
        enough = min(weight(names), max(weight(names) / 2, math.log(_CELLS_TO_SHARE)))
        if not (nearest and common and common >= enough):
            clusters.append(nearest := _Cluster(set()))
        nearest.names |= names
        nearest.pieces.append(entry)
    for rule in rules:
        check_deadline()
        names = supports[rule.quantity]
        if not (home := next((cluster for cluster in clusters if names <= cluster.names), None)):
            clusters.append(home := _Cluster(set(names)))
        home.rules.append(rule)
    return clusters


def _block(
    cluster: _Cluster,
    roots: Sequence[_Root],
    sizes: Mapping[str, int],
    shared: frozenset[str],
    factoring: Factoring,
    keeps_ties: bool,
) -> tuple[Block, list[tuple[int, Hashable, float]]]:
    """The block, and which multiple of which of its criteria goes to each root.

    The criteria are not the roots themselves, so that one list serves goals that weigh them differently.
    """
    own = sorted(cluster.names - shared)
    linears: dict[Hashable, tuple[int, Linear]] = {}
    multiples: list[tuple[int, Hashable, float]] = []
    outputs: dict[Quantity, None] = {}
    margins: dict[Hashable, float] = {}
    for number, root in enumerate(roots):
        check_deadline()
        if tables := {name: root.terms.tables[name] for name in own if name in root.terms.tables}:
            linear = Linear(tables, root.floor)
            key = linears.setdefault(_content(linear), (len(linears), linear))[0]
            multiples.append((number, key, 1.0))
            if root.margin is not None:
                margins[key] = min(root.margin, margins.get(key, math.inf))
        if terms := [(scale, piece) for owner, scale, piece in cluster.pieces if owner == number]:
            unit = abs(terms[0][0]) or 1.0
            scaled = [p if scale == unit else Product((Constant(scale / unit), p)) for scale, p in terms]
            output = factoring.chained(Sum(tuple(scaled)) if len(scaled) > 1 else scaled[0])
            outputs[output] = None
            multiples.append((number, output, unit))
            if root.margin is not None:
                margins[output] = min(root.margin / unit, margins.get(output, math.inf))
    sizes = {name: sizes[name] for name in sorted(cluster.names)}
    kept = [linear for _, linear in linears.values()]
    shared &= cluster.names
    return Block(
        list(outputs), kept, cluster.rules, sizes, shared, margins if keeps_ties else None
    ), multiples


def _content(linear: Linear) -> Hashable:
    return linear.floor, tuple((name, values.tobytes()) for name, values in linear.tables.items())


def _lists(blocks: Sequence[Block], work: _Work, effort: float, clock: Clock) -> list[Partials]:
    keys = [
        (
            frozenset(block.outputs),
            tuple(map(_content, block.linears)),
            tuple((rule.quantity, rule.most) for rule in block.rules),
            block.shared,
            None if block.margins is None else frozenset(block.margins.items()),
        )
        for block in blocks
    ]
    # A first attempt that is repeated has no new share of the time.
    seconds = clock.left + clock.elapsed * (effort < THOROUGH_ROWS_PER_VARIABLE)
    known, reserve = work.lists, (1 - _SHARE_OF_TIME) * min(seconds, 1e9)
    if (failed := max((work.failures.get(key, 0) for key in keys), default=0)) >= effort:
        raise TooLarge if failed == math.inf else OverBudget
    held, steps = sum(known[key].size for key in keys if key in known), {}
    try:
        for key, block in zip(keys, blocks, strict=True):
            if key not in known:
                steps[key] = block, schedule(block, work.factoring.supports)
        # The likeliest to fail go first.
        for done, key in enumerate(sorted(steps, key=lambda key: -len(steps[key][0].shared))):
            report_progress(Step.LISTING_BLOCKS, done / len(steps))
            block, planned = steps[key]
            own = len(block.sizes) - len(block.shared)
            known[key] = listed(block, planned, Budget(effort * max(own, 16), clock, reserve))
            if (held := held + known[key].size) > _MOST_ROWS:
                raise TooLarge
    except TooLarge as error:
        if clock.left > reserve:
            work.failures[key] = effort if isinstance(error, OverBudget) else math.inf
        raise
    for key in keys:
        known[key] = known.pop(key)  # the least recently used are evicted first
    lists = [known[key] for key in keys]
    while sum(rows.size for rows in known.values()) > _MOST_ROWS:
        del known[next(iter(known))]
    return lists
