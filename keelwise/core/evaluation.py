"""Evaluating and rewriting quantities. Nothing here recurses, so depth is no limit."""

import math
from collections.abc import Callable, Iterable, Mapping, MutableMapping, Sequence
from operator import attrgetter

import numpy as np
from numpy.typing import ArrayLike

from keelwise.core.arrays import Floats
from keelwise.core.deadline import check_deadline
from keelwise.core.layers import Layers
from keelwise.core.quantities import Bands, Constant, Quantity, Table, Uncertain
from keelwise.core.trees.gates import inputs_first

_MANY_BANDS, _FEW_DESIGNS, _LAYERS_KEPT = 200, 320, 8
# Roots with many bands, the latest last. Their layers are made when they are evaluated a second time.
_layers_of: dict[tuple[Quantity, ...], Layers | None] = {}


def in_order(roots: Iterable[Quantity]) -> list[Quantity]:
    """Every quantity under `roots` once, each after its parts."""
    return inputs_first(roots, attrgetter("parts"))


def all_values(
    nodes: Sequence[Quantity], choices: Mapping[str, ArrayLike], samples: Mapping[str, Floats] | None = None
) -> dict[Quantity, Floats]:
    """The value of each of `nodes`, which come from `in_order`."""
    values: dict[Quantity, Floats] = {}
    for node in nodes:
        check_deadline()
        if isinstance(node, Constant):
            values[node] = np.asarray(node.value)
        elif isinstance(node, Table):
            values[node] = node.values[np.asarray(choices[node.decision], dtype=np.intp)]
        elif isinstance(node, Uncertain):
            values[node] = np.asarray((samples or {}).get(node.name, node.distribution.mean))
        else:
            values[node] = node.combine([values[part] for part in node.parts])
    return values


def evaluate(
    roots: Sequence[Quantity], choices: Mapping[str, ArrayLike], samples: Mapping[str, Floats] | None = None
) -> list[Floats]:
    """Exact values for many designs and samples at once; all the arrays broadcast together.

    `choices` gives each decision's option numbers. An input missing from `samples` stands at its mean.
    """
    key, nodes = tuple(roots), None
    if key not in _layers_of:
        nodes = in_order(roots)
        if sum(isinstance(node, Bands) for node in nodes) >= _MANY_BANDS:
            for oldest in list(_layers_of)[:-_LAYERS_KEPT]:
                _layers_of.pop(oldest, None)
            _layers_of[key] = None
    elif not samples and (found := _by_layers(key, choices)) is not None:
        return found
    values = all_values(nodes or in_order(roots), choices, samples)
    return [values[root] for root in roots]


def _by_layers(roots: tuple[Quantity, ...], choices: Mapping[str, ArrayLike]) -> list[Floats] | None:
    """None unless the designs are one or a short list, for which the calls outweigh the arithmetic."""
    arrays = {name: np.asarray(options, dtype=np.intp) for name, options in choices.items()}
    shape = max((array.shape for array in arrays.values()), key=len, default=())
    if any(array.shape not in ((), shape) for array in arrays.values()) or math.prod(shape) > _FEW_DESIGNS:
        return None
    layers = _layers_of.pop(roots, None) or Layers(in_order(roots), roots)
    _layers_of[roots] = layers
    return [row.reshape(shape) for row in layers.values(arrays, math.prod(shape))]


def rewrite(
    roots: Sequence[Quantity],
    replace: Callable[[Quantity], Quantity],
    earlier: MutableMapping[Quantity, Quantity] | None = None,
) -> list[Quantity]:
    """Pass every quantity through `replace`, parts first, and fold what that makes simpler.

    `earlier` has the quantities that the same `replace` has changed before. It gains those changed now.
    """
    new: dict[Quantity, Quantity] = {}
    known = earlier or {}
    for node in inputs_first(roots, lambda node: () if node in known else node.parts):
        check_deadline()
        if node in known:
            new[node] = known[node]
            continue
        parts = [new[part] for part in node.parts]
        changed = any(after is not before for after, before in zip(parts, node.parts, strict=True))
        new[node] = replace(node.rebuilt(parts) if changed else node)
    if earlier is not None:
        earlier.update({old: made for old, made in new.items() if made is not old})
    return [new[root] for root in roots]


def with_choices(roots: Sequence[Quantity], choices: Mapping[str, int]) -> list[Quantity]:
    """The quantities once the given decisions are made."""

    def replace(node: Quantity) -> Quantity:
        if isinstance(node, Table) and node.decision in choices:
            return Constant(float(node.values[choices[node.decision]]))
        return node

    return rewrite(roots, replace)


def with_inputs(roots: Sequence[Quantity], inputs: Mapping[str, float]) -> list[Quantity]:
    """The quantities with every uncertain input at its given value, or else at its mean."""

    def replace(node: Quantity) -> Quantity:
        if isinstance(node, Uncertain):
            return Constant(float(inputs.get(node.name, node.distribution.mean)))
        return node

    return rewrite(roots, replace)


def decisions_in(roots: Iterable[Quantity]) -> list[str]:
    return list(dict.fromkeys(node.decision for node in in_order(roots) if isinstance(node, Table)))


def uncertain_in(roots: Iterable[Quantity]) -> list[Uncertain]:
    return list({node.name: node for node in in_order(roots) if isinstance(node, Uncertain)}.values())
