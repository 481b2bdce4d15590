"""The answer of `keelwise tree` for a Bayesian network, alone or in a case."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from keelwise import words
from keelwise.core.networks.network import event_name
from keelwise.decide.causes import Causes
from keelwise.decide.networks import NetworkCauses, NetworkFindings
from keelwise.exhibits import Cell, Column, Exhibit
from keelwise.presentation.trees import TreeAnalysis, described

NODES_EXPLAINED = (
    "Each node is forced into each of its states in turn, as a perfect measure would force it: its parents "
    "are not affected. Removable is the share of the probability that goes with the best state."
)
_NODES_SHOWN = 10
_TOPS_RANKED = 4
_FIGURES = 6


@dataclass(frozen=True, repr=False)
class NetworkAnalysis(TreeAnalysis):
    """`tops` also holds every `NODE=STATE`, unless some were named. `utilities` holds the expected ones."""

    findings: NetworkFindings = field(default_factory=NetworkFindings)
    opening: Sequence[str] = ()
    """Sentences in place of those on the top events, if none was named."""

    @property
    def utilities(self) -> Mapping[str, float]:
        return self.findings.utilities

    @property
    def summary(self) -> list[str]:
        sentences = [*self.opening, *self.remarks] if self.opening else self._of_tops.summary
        if self.utilities:
            sentences.append(
                f"The expected utility is {words.number(self.findings.total_utility, _FIGURES)}."
            )
        for choices, value in (rows[0] for rows in self.findings.by_decisions.values()):
            best = words.listed([event_name(*choice) for choice in choices.items()])
            sentences.append(f"It is highest with {best}, at {words.number(value, _FIGURES)}.")
        return sentences

    @property
    def exhibits(self) -> list[Exhibit]:
        rankings = (node_exhibits(causes, causes.top, self.labels) for causes in self._ranked[:_TOPS_RANKED])
        return [
            *([] if self.opening else self._of_tops.exhibits),
            *(exhibit for some in rankings for exhibit in some),
            *self._utility_exhibits(),
            *([self._marginals()] if self.findings.marginals else []),
        ]

    @property
    def warnings(self) -> list[str]:
        unlisted = "The network is too dense to give the probability of every state; name some with --top."
        return [*self._of_tops.warnings, *([unlisted] if self.findings.too_dense else [])]

    @property
    def footnotes(self) -> list[str]:
        notes = [*self._of_tops.footnotes, *([NODES_EXPLAINED] if self._ranked else [])]
        if self.opening:
            notes.append("To rank the nodes that matter to any state, name it: --top NODE=STATE.")
        return notes

    def to_dict(self) -> dict[str, Any]:
        document = super().to_dict()
        for causes in self._ranked:
            document["tops"][causes.top]["nodes"] = {
                name: {"removable": node.reduction, "if_forced": dict(node.if_forced)}
                for name, node in causes.nodes.items()
            }
        if self.utilities:
            choices = [row for rows in self.findings.by_decisions.values() for row in rows]
            document |= {
                "utilities": dict(self.utilities),
                "expected_utility": self.findings.total_utility,
                "decisions": [{"design": design, "expected_utility": value} for design, value in choices],
            }
        return document

    @property
    def _of_tops(self) -> TreeAnalysis:
        """The analysis without the states that are only listed."""
        shared = {each.name: getattr(self, each.name) for each in fields(TreeAnalysis)}
        return replace(TreeAnalysis(**shared), tops=self.findings.tops)

    @property
    def _ranked(self) -> list[NetworkCauses]:
        return [c for c in self.findings.tops.values() if isinstance(c, NetworkCauses) and c.nodes]

    def _utility_exhibits(self) -> list[Exhibit]:
        value = Column("Expected utility", "number")
        rows: list[list[Cell]] = [[described(name, self.labels), u] for name, u in self.utilities.items()]
        return [
            *([Exhibit("Utilities", [Column("Utility node"), value], rows)] if rows else []),
            *(
                Exhibit(
                    f"Decisions in {network}",
                    [*map(Column, choices[0][0]), value],
                    [[*states.values(), utility] for states, utility in choices],
                )
                for network, choices in self.findings.by_decisions.items()
            ),
        ]

    def _marginals(self) -> Exhibit:
        rows: list[list[Cell]] = [
            [described(node, self.labels), state, probability]
            for node, states in self.findings.marginals.items()
            for state, probability in states.items()
        ]
        columns = [Column("Node"), Column("State"), Column("Probability", "number")]
        return Exhibit("Probability of every state", columns, rows)


def opening_sentences(findings: NetworkFindings) -> list[str]:
    """For a network in which no top event was named."""
    states = words.counted(sum(map(len, findings.marginals.values())), "state")
    ends = [
        f"{top} at {words.number(causes.probability or 0, _FIGURES)}" for top, causes in findings.tops.items()
    ]
    size = f"The network has {words.counted(len(findings.marginals), 'node')}, with {states}."
    which = "state of its final node is" if len(ends) == 1 else "states of its main final nodes are"
    return [size, f"The rarest {which} {words.listed(ends)}."] if ends else [size]


def node_exhibits(causes: Causes, subject: str, labels: Mapping[str, str]) -> list[Exhibit]:
    """Nothing for a top event that rests on no node."""
    if not (isinstance(causes, NetworkCauses) and causes.nodes):
        return []
    rows: list[list[Cell]] = [
        [
            described(name, labels),
            node.reduction,
            node.best if node.best != node.worst else "any",
            node.if_forced[node.best],
            node.if_forced[node.worst],
        ]
        for name, node in list(causes.nodes.items())[:_NODES_SHOWN]
    ]
    columns = [
        Column("Node"),
        Column("Removable", "share"),
        Column("Best state"),
        Column("At best", "number"),
        Column("At worst", "number"),
    ]
    note = f"The first {len(rows)} of {len(causes.nodes):,} nodes." if len(causes.nodes) > len(rows) else ""
    return [Exhibit(f"Nodes that matter most to {subject}", columns, rows, note)]
