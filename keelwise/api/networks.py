"""`tree` for a Bayesian network, alone or in a case."""

from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING

from keelwise import words
from keelwise.cases.tops import states_meant, tops_named, tops_of
from keelwise.core.networks.events import NetworkEvents
from keelwise.core.networks.network import event_name
from keelwise.core.networks.variables import decision_variable
from keelwise.core.problem import Decision, Design, Problem
from keelwise.decide.causes import probabilities_at
from keelwise.decide.networks import network_findings
from keelwise.errors import TooDense
from keelwise.formats.networks import read_network
from keelwise.presentation.networks import NetworkAnalysis, opening_sentences
from keelwise.presentation.trees import TreeAnalysis, case_analysis
from keelwise.ship.case import Case

if TYPE_CHECKING:
    from keelwise.cases.request import Pins


def analyse_file(
    path: Path, typed: Sequence[str], pins: "Pins | None", cut_sets: int, drawing: Path | None
) -> NetworkAnalysis:
    """Each decision node is in its first state, unless `pins` says otherwise."""
    found = read_network(path)
    network = found.network
    decisions = {
        name: Decision(name, node.states) for name, node in network.nodes.items() if node.is_decision
    }
    problem = Problem(decisions, {})
    design = problem.today
    if pins:
        from keelwise.cases.request import read_pins  # slow to import

        design |= read_pins(problem, pins)
    decided = {n: decision_variable(d, range(len(d.options)), len(d.options)) for n, d in decisions.items()}
    networks = NetworkEvents((network,), decisions, decided)
    tops = tops_named(states_meant(typed, networks), networks.states, "state")
    with TooDense.placed(str(path)):
        findings = network_findings(networks, design, tops, {}, {}, cut_sets=cut_sets, every_state=not tops)
    if drawing:
        from keelwise.presentation.drawings import draw_network

        draw_network(network, {networks.states[top][0] for top in tops}, findings.marginals, drawing)
    choices = words.listed([event_name(*choice) for choice in problem.named(design).items()])
    return NetworkAnalysis(
        findings.every_top,
        network.labels,
        design=problem.named(design) or None,
        remarks=[f"This is with {choices}; change a decision with --set."] if choices else [],
        cautions=found.notes,
        findings=findings,
        opening=[] if tops else opening_sentences(findings),
    )


def analyse_case(case: Case, design: Design, typed: Sequence[str], cut_sets: int) -> NetworkAnalysis:
    tops, probabilities = tops_of(case, typed), probabilities_at(case, design)
    with TooDense.placed(case.source):
        findings = network_findings(
            case.networks, design, tops, case.gates, probabilities, cut_sets=cut_sets, every_state=not typed
        )
    plain = case_analysis(case, design, findings.every_top, every_top=not typed)
    return NetworkAnalysis(
        **{each.name: getattr(plain, each.name) for each in fields(TreeAnalysis)},
        findings=findings,
        opening=[] if tops else opening_sentences(findings),
    )
