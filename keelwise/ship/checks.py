"""Checks that an assembled ship makes sense as a whole. Its names must be settled first."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from keelwise.core.evaluation import decisions_in, in_order, with_choices, with_inputs
from keelwise.core.quantities import Quantity, Table
from keelwise.core.ranges import ranges
from keelwise.core.trees.gates import names_under
from keelwise.errors import Faults
from keelwise.ship.metrics import HARMS, PRICES
from keelwise.ship.parts import Ship
from keelwise.ship.quantities import is_zero, reserved_names
from keelwise.words import capitalised, folded, listed

_MOST_SPLITS = 2_000


def check_shares(ship: Ship, faults: Faults) -> None:
    """Two shares of one event tree are not independent, so no probability may rest on both.

    The gates must have no loop.
    """
    under = {event: {start: event} for event, start in ship.shares.items()}

    def joined(names: Iterable[str | None], place: str) -> dict[str, str]:
        found: dict[str, str] = {}
        for start, event in (item for name in names for item in under.get(name or "", {}).items()):
            if (first := found.setdefault(start, event)) != event:
                faults.add(
                    place,
                    f"this joins the sequences '{first.removesuffix('.share')}' and "
                    f"'{event.removesuffix('.share')}', which is not supported where they use "
                    "<collect-expression>; give each its own accident, or collect formulas instead",
                )
        return found

    for name in names_under(ship.gates, ship.gates) if ship.shares else ():
        if name in ship.gates:
            under[name] = joined(ship.gates[name].inputs, ship.places[name])
    for name, accident in ship.accidents.items():
        for outcome in accident.outcomes:
            joined((accident.top, outcome.when), ship.places[f"accident {name}"])


def check_metric_names(ship: Ship, faults: Faults) -> None:
    """Accidents and resources are metrics too, so each needs a name of its own."""
    taken = {folded(name): "a metric" for name in reserved_names(ship)}
    for name in ship.accidents:
        if owner := taken.get(folded(name)):
            faults.add(
                ship.places[f"accident {name}"], f"'{name}' already names {owner}; rename the accident"
            )
        taken[folded(name)] = "an accident"
    for use in ship.resources:
        if owner := taken.get(folded(use.target)):
            faults.add(use.place, f"'{use.target}' already names {owner}; rename the resource")


def check_probabilities(ship: Ship, events: dict[str, Quantity], faults: Faults) -> None:
    """No design pushes an event's probability above 1, with uncertain inputs at their means."""
    places: defaultdict[str, list[tuple[float, str]]] = defaultdict(list)
    for effect in ship.factors:
        if effect.target in events:
            (factor,) = with_inputs([effect.factor], {})
            places[effect.target].append((ranges([factor])[factor][1], effect.place))
    for name, factors in places.items():
        if max(factors)[0] <= 1:
            continue
        if (highest := _above_one(ship, with_inputs([events[name]], {})[0])) is not None:
            acting = listed(decisions_in([events[name]]), 5)
            faults.add(
                max(factors)[1],
                f"{f'some choices of {acting}' if acting else 'the factors'} take the probability of "
                f"'{name}' to {highest:.6g}, above 1; lower it or the factors on it",
            )


def _above_one(ship: Ship, probability: Quantity) -> float | None:
    """A value above 1 that some design gives, if there is one.

    A range is too wide where a decision enters twice, as in a combination, so those are tried in turn.
    """
    waiting, splits = [probability], 0
    while waiting:
        case = waiting.pop()
        if (highest := ranges([case])[case][1]) <= 1 + 1e-12:
            continue
        entering = Counter(node.decision for node in in_order([case]) if isinstance(node, Table))
        name, times = max(entering.items(), key=lambda item: item[1], default=("", 0))
        if times < 2 or (splits := splits + 1) > _MOST_SPLITS:
            return highest
        waiting += [with_choices([case], {name: o})[0] for o in range(len(ship.decisions[name].options))]
    return None


def idle_notes(ship: Ship, metrics: Mapping[str, Quantity]) -> list[str]:
    """What each model says if it is switched on, and acts on no risk."""
    if not ship.notes_if_idle:
        return []
    acting = set(decisions_in(metrics[name] for name in ("frequency", *HARMS) if name in metrics))
    return [note for note, decisions in ship.notes_if_idle.items() if acting.isdisjoint(decisions)]


def unpriced_notes(ship: Ship) -> list[str]:
    """What the case states but gives no price for, so that it counts for nothing."""
    economics, notes = ship.economics, []
    if economics.off_hire_rate is None and not all(is_zero(terms.off_hire_days) for terms in ship.terms):
        notes.append("Days off hire cost nothing until `off_hire_rate` is set under [economics]")
    for harm, price in PRICES.items():
        if harm in economics.counted and economics.price(harm) is None:
            notes.append(
                f"{capitalised(HARMS[harm].plural)} are unpriced, so they count in neither the total nor "
                f"NCAF; set `{price.key}` under [economics]"
            )
    return notes
