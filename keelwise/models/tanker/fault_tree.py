"""Brown and Haugene's equations as one fault tree, whose exact probability takes the place of their sums."""

from collections.abc import Mapping
from dataclasses import replace

from keelwise.core.quantities import Quantity
from keelwise.core.trees.compile import top_probability
from keelwise.core.trees.gates import Gate
from keelwise.models.tanker.grounding import DRIFT_CAUSES, KINDS, SLIPS, TOTAL, Step
from keelwise.ship.parts import Ship
from keelwise.ship.quantities import add_model_events
from keelwise.words import folded

# Derived from equations 2 to 15, since the paper's drawings are not to hand.
_GATES = SLIPS | {
    TOTAL: Gate("or", KINDS),
    "powered_grounding": Gate("or", ("unsafe_route", "unsafe_course")),
    "unsafe_route": Gate("and", ("route_wrong", "master_approves_route")),
    "route_wrong": Gate("or", ("information_wrong", "plan_meets_hazard")),
    "plan_meets_hazard": Gate("and", ("planning_error", "hazard_on_track")),
    "planning_error": Gate("and", ("faulty_plan", "mate_misses_error", "master_misses_plan")),
    "unsafe_course": Gate("and", ("course_deviates", "hazard_on_track")),
    "course_deviates": Gate("or", ("deviates_on_straight", "deviates_in_turn")),
    "drift_grounding": Gate("and", DRIFT_CAUSES),
    # It feeds no gate: a transit has a hundred fixes, so it enters through `deviates_on_straight`.
    "piloting_error": Gate("and", ("piloting_slip", "master_misses_error")),
}
_LABELS = {
    TOTAL: "Grounding in one transit",
    "deviates_on_straight": "A piloting error on a straight leg passes the master",
    "deviates_in_turn": "A missed turn passes the master",
    "master_misses_plan": "The master misses a faulty track",
    "master_approves_route": "The master approves a wrong route",
    "route_wrong": "The route leads to a hazard",
    "plan_meets_hazard": "A faulty plan meets a hazard",
    "chart_out_of_date": "The chart is out of date",
    "notices_mishandled": "Changes do not reach the chart",
    "course_deviates": "The course deviates",
    "piloting_slip": "The watch errs at one fix",
}


def add_fault_tree(
    steps: Mapping[str, Step], basic: Mapping[str, Quantity], ship: Ship, place: str
) -> dict[str, Step]:
    """Add the gates, and return the steps with the tree's probabilities.

    `basic` has the errors and conditions, with the measures that act on them.
    """
    repeated = {name: steps[name].value for name in ("deviates_on_straight", "deviates_in_turn")}
    # The paper takes each of the master's checks as independent, so each is an event of its own.
    checks = dict.fromkeys(("master_misses_plan", "master_approves_route"), basic["master_misses_error"])
    events = {**basic, **add_model_events(repeated | checks, ship, place)}
    # Measures act on events alone. The two kinds share no cause, so either may stand as one event.
    acted_on = {kind: top_probability(kind, _GATES, events) for kind in KINDS if _has_measure(kind, ship)}
    events |= add_model_events(acted_on, ship, place)
    gates = {name: gate for name, gate in _GATES.items() if name not in acted_on}
    for name, gate in gates.items():
        ship.add_gate(name, gate, place)
    values = {name: top_probability(name, gates, events) for name in steps if name in gates} | events
    ship.labels |= {name: step.label for name, step in steps.items() if name in values} | _LABELS
    return {name: replace(step, value=values.get(name, step.value)) for name, step in steps.items()}


def _has_measure(event: str, ship: Ship) -> bool:
    targets = [effect.target for effect in ship.factors]
    targets += [setter.event for setter in ship.replacements]
    targets += [setter.event for setter in ship.joint_replacements]
    return folded(event) in map(folded, targets)
