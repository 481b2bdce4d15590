"""What brings a top event about: its probability, leading cut sets and important events."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from keelwise import defaults
from keelwise.core.evaluation import evaluate
from keelwise.core.problem import Design
from keelwise.core.trees.bounds import bounded
from keelwise.core.trees.compile import CompiledTree, TreeTooLargeError, compiled
from keelwise.core.trees.cut_sets import CutSet, leading_cut_sets, proven_minimal
from keelwise.core.trees.gates import Gate, constant_gates, names_under
from keelwise.core.trees.importance import Importance, importances
from keelwise.progress import Step, report_progress
from keelwise.ship.case import Case

# The diagram nodes that may be built to find the importance of constant events, and what a gate counts as.
_RESOLVING_BUDGET, _NODES_PER_GATE = 5_000_000, 50
# With every event as likely as the next, the likeliest cut sets are the shortest.
_ANY_PROBABILITY = 0.1


@dataclass(frozen=True)
class Causes:
    top: str
    probability: float | None
    """None if the tree's events have no probabilities, and an estimate if there are `bounds`."""
    cut_sets: list[CutSet]
    more_cut_sets: bool
    cut_short: bool
    """The search for cut sets met its limit. Those listed are minimal, but others may be likelier."""
    importance: dict[str, Importance]
    """The event with the highest Fussell-Vesely importance comes first."""
    negates: bool
    bounds: tuple[float, float] | None = None
    """The proven lower and upper bound of a top event that is too large to solve exactly."""
    constants: tuple[str, ...] = ()
    """Events of probability 0 or 1 that were folded into the gates, and so are in no cut set."""


def causes_of(
    top: str, gates: Mapping[str, Gate], probabilities: Mapping[str, float], cut_sets: int = defaults.CUT_SETS
) -> Causes:
    """`probabilities` holds every event under `top`, or none of them."""
    events = [name for name in names_under([top], gates) if name not in gates]
    if events and probabilities.keys().isdisjoint(events):
        found = causes_of(top, gates, dict.fromkeys(events, _ANY_PROBABILITY), cut_sets)
        sets = [CutSet(cut_set.events, None) for cut_set in found.cut_sets]
        return replace(found, probability=None, cut_sets=sets, importance={}, bounds=None)
    constants = constant_gates({name: probabilities[name] for name in events})
    if constants:
        with suppress(TreeTooLargeError):
            return _exact(top, compiled(top, gates, quick=True), probabilities, cut_sets)
    folded = {**gates, **constants}
    try:
        tree = compiled(top, folded)
    except TreeTooLargeError:
        return replace(_estimated(top, folded, probabilities, cut_sets), constants=tuple(constants))
    found = _exact(top, tree, probabilities, cut_sets)
    if not constants:
        return found
    work = sum(module.diagram.size for module in tree.modules)
    work += _NODES_PER_GATE * len(names_under([top], gates))
    affordable = list(constants)[: _RESOLVING_BUDGET // work]
    importance = _importance_with_constants(found, folded, probabilities, affordable)
    return replace(found, importance=_ranked(importance), constants=tuple(constants))


def _exact(top: str, tree: CompiledTree, probabilities: Mapping[str, float], cut_sets: int) -> Causes:
    probability, events = importances(tree, probabilities)
    found, finished = leading_cut_sets(tree, probabilities, cut_sets + 1)
    return Causes(
        top,
        probability,
        found[:cut_sets],
        more_cut_sets=len(found) > cut_sets or not finished,
        cut_short=not finished,
        importance=_ranked(events),
        negates=tree.negates,
    )


def _estimated(
    top: str, gates: Mapping[str, Gate], probabilities: Mapping[str, float], cut_sets: int
) -> Causes:
    bounds = bounded(top, gates, probabilities)
    if not bounds.below.modules:  # the part that is too large has no say in it
        return _exact(top, bounds.below, probabilities, cut_sets)
    found, _ = leading_cut_sets(bounds.below, probabilities, cut_sets)
    return Causes(
        top,
        (bounds.lower + bounds.upper) / 2,
        proven_minimal(found, top, gates),
        more_cut_sets=True,
        cut_short=True,
        importance={},
        negates=bounds.below.negates,
        bounds=(bounds.lower, bounds.upper),
    )


def _importance_with_constants(
    found: Causes, folded: Mapping[str, Gate], probabilities: Mapping[str, float], constants: Sequence[str]
) -> dict[str, Importance]:
    """The tree is solved again for each of `constants`, with that one alone as an event."""
    chance = found.probability or 0.0
    events = [*(name for name in names_under([found.top], folded) if name not in folded), *constants]
    importance = {name: Importance(chance, chance, chance, 0.0, probabilities[name]) for name in events}
    for name in constants:
        gates = {other: gate for other, gate in folded.items() if other != name}
        try:
            tree = compiled(found.top, gates, quick=True)
        except TreeTooLargeError:
            del importance[name]
        else:
            importance[name] = importances(tree, probabilities)[1].get(name, importance[name])
    return importance | found.importance


def _ranked(events: Mapping[str, Importance]) -> dict[str, Importance]:
    """Rounded, so that events that matter equally are listed by name."""
    ranked = sorted(events, key=lambda name: (-float(f"{events[name].fussell_vesely or 0:.9e}"), name))
    return {name: events[name] for name in ranked}


def causes_of_each(
    tops: Sequence[str], gates: Mapping[str, Gate], probabilities: Mapping[str, float], cut_sets: int
) -> dict[str, Causes]:
    found = {}
    for number, top in enumerate(tops):
        report_progress(Step.ANALYSING, number / len(tops) if len(tops) > 1 else None, top=top)
        found[top] = causes_of(top, gates, probabilities, cut_sets)
    return found


def probabilities_at(case: Case, design: Design) -> dict[str, float]:
    """Each event's probability, with uncertain inputs at their means."""
    values = evaluate(list(case.events.values()), design)
    return {name: min(float(value), 1.0) for name, value in zip(case.events, values, strict=True)}
