"""Writes a space's first goal and constraints as linear parts plus sums of products of positive factors.

The logarithm of a product of tables is linear in the one-hot choices, so a sum of such products is convex.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from keelwise.core.arrays import Floats
from keelwise.core.deadline import check_deadline
from keelwise.core.quantities import Constant, Product, Quantity, Sum, Table, Tree
from keelwise.core.tolerance import terms_of
from keelwise.core.trees.gates import inputs_first
from keelwise.solver.reuse import reused
from keelwise.solver.space import Space

# Each level of nesting takes a pass of its own, and loosens the relaxation.
_DEEPEST, _MOST_NODES = 12, 200
# Within these, the logarithms of a value and of its complement keep their digits.
_SMALLEST, _LIKELIEST = 1e-100, 0.99


class Kind(Enum):
    SUM = "the sum of the terms"
    UNION = "the probability that any of them occurs"
    COMPLEMENT = "1 less the one term, which is a product of tables"
    LEAST_COMPLEMENT = "1 less the one term, which has factors, and so is relaxed to its least value"


@dataclass(frozen=True, eq=False)
class Term:
    """`scale` times tables and factors, none of them negative. It lies from `low` to `high`."""

    scale: float
    low: float
    high: float
    tables: tuple[Table, ...] = ()
    factors: tuple["Factor", ...] = ()

    @property
    def is_constant(self) -> bool:
        return not (self.tables or self.factors)


@dataclass(frozen=True, eq=False)
class Factor:
    """A function of terms that are never 0. Its `depth` is above that of each factor in them."""

    kind: Kind
    terms: tuple[Term, ...]
    depth: int


class Row(NamedTuple):
    """`constant`, plus a table for each variable, plus positive multiples of terms, is at most `most`."""

    constant: float
    tables: dict[str, Floats]
    terms: list[tuple[float, Term]]
    most: float


class Form(NamedTuple):
    """A row for each traded goal and each constraint; or none, and the `obstacles`: parts of other forms."""

    sizes: dict[str, int]
    rows: list[Row]
    obstacles: list[Quantity]


class _OtherForm(Exception):
    pass


def form_of(space: Space) -> Form:
    constraints = [constraint.linearised() for constraint in space.constraints]
    roots = [
        *((goal, math.inf) for goal in space.goals[: space.traded]),
        *((each.quantity, each.most) for each in constraints),
    ]
    split = [(terms_of(root), most) for root, most in roots]
    pieces = [entry for terms, _ in split for entry in terms.pieces]
    known, others = _terms(tuple(piece for _, piece in pieces))
    obstacles = [*(piece for scale, piece in pieces if scale < 0), *others]
    if obstacles:
        return Form(space.sizes, [], obstacles)
    rows = [
        Row(t.constant, t.tables, [(s, known[piece]) for s, piece in t.pieces], most) for t, most in split
    ]
    return Form(space.sizes, rows, [])


@reused(8)
def _terms(pieces: tuple[Quantity, ...]) -> tuple[dict[Quantity, Term], list[Quantity]]:
    """The term for each quantity under the pieces that has one, and the obstacles."""
    known: dict[Quantity, Term] = {}
    obstacles = []
    for node in inputs_first(pieces, _operands):
        check_deadline()
        try:
            known[node] = _term(node, [known[part] for part in _operands(node)])
        except (_OtherForm, KeyError):
            # Only the innermost parts count. A negative number is a fault of the part that holds it.
            if node.parts and all(part in known or not part.parts for part in _operands(node)):
                obstacles.append(node)
    return known, obstacles


def _operands(node: Quantity) -> Sequence[Quantity]:
    return node.parts if isinstance(node, Sum | Product | Tree) else ()


def _term(node: Quantity, parts: list[Term]) -> Term:
    match node:
        case Constant(value=value) if value >= 0:
            return _constant(value)
        case Table(values=values) if values.min() >= 0:
            return Term(1.0, float(values.min()), float(values.max()), (node,))
        case Product():
            return _product(parts)
        case Sum():
            return _sum(parts)
        case Tree(diagram=diagram) if diagram.size <= _MOST_NODES:
            chances = [_constant(0.0), _constant(1.0)]
            for nodes, event in zip(diagram.levels(), parts, strict=True):
                for high, low in zip(diagram.high[nodes].tolist(), diagram.low[nodes].tolist(), strict=True):
                    chances.append(_either_way(event, chances[high], chances[low]))
            return chances[-1]
    raise _OtherForm


def _either_way(event: Term, high: Term, low: Term) -> Term:
    """A node of a decision diagram: `high` if the event occurs, and else `low`."""
    if low.high == 0:
        return _product([event, high])
    if high.low == 1:
        return _union([event, low])
    return _sum([_product([event, high]), _product([_complement(event), low])])


def _constant(value: float) -> Term:
    return Term(value, value, value)


def _product(terms: Sequence[Term]) -> Term:
    return Term(
        math.prod(term.scale for term in terms),
        math.prod(term.low for term in terms),
        math.prod(term.high for term in terms),
        tuple(table for term in terms for table in term.tables),
        tuple(factor for term in terms for factor in term.factors),
    )


def _sum(parts: Sequence[Term]) -> Term:
    terms = [term for part in parts for term in _inputs(part, Kind.SUM) if term.high > 0]
    return _of_factor(Kind.SUM, terms, sum(term.low for term in terms), sum(term.high for term in terms))


def _union(parts: Sequence[Term]) -> Term:
    def chance(of_each: Iterable[float]) -> float:
        return -math.expm1(math.fsum(math.log1p(-p) for p in of_each))

    terms = [term for part in parts for term in _inputs(part, Kind.UNION) if term.high > 0]
    if any(term.high > _LIKELIEST for term in terms):
        raise _OtherForm
    return _of_factor(Kind.UNION, terms, chance(t.low for t in terms), chance(t.high for t in terms))


def _complement(term: Term) -> Term:
    if term.is_constant:
        return _constant(max(1 - term.scale, 0.0))
    if len(term.tables) == 1 and not term.factors:
        (own,) = term.tables
        return _term(Table(own.decision, (1 - term.scale * own.values).clip(min=0)), [])
    if len(inputs := _inputs(term, Kind.UNION)) > 1:
        return _product([_complement(each) for each in inputs])
    if term.high > _LIKELIEST:
        raise _OtherForm
    return _of_factor(
        Kind.LEAST_COMPLEMENT if term.factors else Kind.COMPLEMENT, [term], 1 - term.high, 1 - term.low
    )


def _inputs(term: Term, kind: Kind) -> Sequence[Term]:
    """Its own terms if it is just one factor of that kind, so that sums of sums are flat."""
    is_bare = term.scale == 1 and not term.tables and [factor.kind for factor in term.factors] == [kind]
    return term.factors[0].terms if is_bare else [term]


def _of_factor(kind: Kind, terms: Sequence[Term], low: float, high: float) -> Term:
    if all(term.is_constant for term in terms):
        return _constant(high)
    if len(terms) == 1 and kind in (Kind.SUM, Kind.UNION):
        return terms[0]
    depth = 1 + max((factor.depth for term in terms for factor in term.factors), default=0)
    if depth > _DEEPEST or any(term.low < _SMALLEST for term in terms):
        raise _OtherForm
    return Term(1.0, low, high, (), (Factor(kind, tuple(terms), depth),))
