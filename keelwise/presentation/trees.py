"""The answer of `keelwise tree`, and what `keelwise export` says."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from pathlib import Path
from typing import Any

from keelwise import words
from keelwise.core.problem import Design
from keelwise.decide.causes import Causes
from keelwise.exhibits import Answer, Cell, Column, Exhibit
from keelwise.presentation import phrases
from keelwise.ship.case import Case

_TOPS_IN_DETAIL = 4
_FIGURES, _BOUND_FIGURES = 6, 4
_CHANGES_NAMED = 8
MEASURES_EXPLAINED = (
    "Fussell-Vesely is the share of the probability that goes if the event never occurs. Birnbaum is the "
    "probability with the event less that without it. Risk achievement worth (RAW) is how many times "
    "likelier the top event is if the event is certain, and risk reduction worth (RRW) how many times "
    "rarer it is without the event."
)
_NETWORKS_EXPORTED = (
    "A network's states are written as gates over an event for each row of its tables. Their probabilities "
    "are exact, but their cut sets mean little."
)
_EVENTS_SHOWN = 10
_EVENTS_SHOWN_IN_A_SET = 15


@dataclass(frozen=True, repr=False)
class TreeAnalysis(Answer):
    """`tops` holds each top event's `probability`, `cut_sets` and `importance`."""

    tops: Mapping[str, Causes]
    labels: Mapping[str, str]
    starts: Mapping[str, str] = field(default_factory=dict)
    """The initiating event of each top that is an event tree's sequence."""
    accidents: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """For each top, the yearly frequency of the accidents that it heads."""
    design: Mapping[str, str] | None = None
    mission_time: float | None = None
    remarks: Sequence[str] = ()
    cautions: Sequence[str] = ()
    """What the reader of the files has to say about them."""

    @property
    def summary(self) -> list[str]:
        likeliest = max(self.tops.values(), key=lambda causes: causes.probability or 0)
        subject = described(likeliest.top, self.labels)
        if likeliest.probability is None:
            whose = subject if len(self.tops) == 1 else words.counted(len(self.tops), "top event")
            verdict = f"The events have no probabilities, so only the cut sets of {whose} are given."
        elif len(self.tops) == 1:
            verdict = f"The probability of {subject} is {_chance_text(likeliest)}."
        else:
            sequences = sum(name in self.starts for name in self.tops)
            counts = (len(self.tops) - sequences, "top event"), (sequences, "event-tree sequence")
            among = words.listed([words.counted(*count) for count in counts if count[0]])
            rivals = (
                c.bounds[1] if c.bounds else c.probability for c in self.tops.values() if c is not likeliest
            )
            least = likeliest.bounds[0] if likeliest.bounds else likeliest.probability
            sure = all(rival is not None and rival <= least for rival in rivals)
            verb = "is" if sure else "seems to be"
            verdict = f"Of {among}, the likeliest {verb} {subject}, at {_chance_text(likeliest)}."
        frequencies = [
            f"The frequency of {accident} is {words.number(frequency)} a year."
            for name in self.tops
            for accident, frequency in self.accidents.get(name, {}).items()
            if len(self.tops) == 1
        ]
        return [verdict, *frequencies, *self.remarks]

    @property
    def exhibits(self) -> list[Exhibit]:
        details = [
            table for causes in self._in_detail() for table in cause_exhibits(causes, causes.top, self.labels)
        ]
        return [*(self._overviews() if len(self.tops) > 1 else []), *details]

    @property
    def warnings(self) -> list[str]:
        return [
            *self.cautions,
            *(warning for causes in self.tops.values() for warning in _shortfalls(causes)),
        ]

    @property
    def footnotes(self) -> list[str]:
        notes = [MEASURES_EXPLAINED] if any(causes.importance for causes in self._in_detail()) else []
        if len(self.tops) > _TOPS_IN_DETAIL:
            quantified = any(causes.probability is not None for causes in self.tops.values())
            which = f"{_TOPS_IN_DETAIL} likeliest" if quantified else f"first {_TOPS_IN_DETAIL}"
            notes.append(f"Causes are shown for the {which}; name others with --top.")
        if folded := [causes.top for causes in self._in_detail() if causes.constants]:
            notes.append(
                f"To save room, events of probability 0 or 1 are taken as given in {words.listed(folded)}, "
                "so no cut set names them."
            )
        if self.mission_time is not None:
            notes.append(f"The mission time is {self.mission_time:,.10g} hours.")
        return notes

    def to_dict(self) -> dict[str, Any]:
        tops = {name: _document(causes) for name, causes in self.tops.items()}
        for key, extras in (("initiating_event", self.starts), ("accidents", self.accidents)):
            for name in tops.keys() & extras.keys():
                tops[name][key] = extras[name]
        known = {"design": self.design, "mission_time": self.mission_time}
        stated = {key: value for key, value in known.items() if value is not None}
        return {"format": 1, "tops": tops, **stated, "warnings": self.warnings}

    def _in_detail(self) -> list[Causes]:
        likeliest = sorted(self.tops, key=lambda name: -(self.tops[name].probability or 0))[:_TOPS_IN_DETAIL]
        return [causes for name, causes in self.tops.items() if name in likeliest]

    def _overviews(self) -> list[Exhibit]:
        groups: dict[str | None, list[list[Cell]]] = {}
        for name, causes in self.tops.items():
            row: list[Cell] = [described(name, self.labels), _chance_cell(causes)]
            ends: list[list[Cell]] = [list(end) for end in self.accidents.get(name, {}).items()]
            for end in ends or [[None, None] if self.accidents else []]:
                groups.setdefault(self.starts.get(name), []).append([*row, *end])
        columns = [Column("Probability", "number")]
        columns += [Column("Accident"), Column("Frequency (per year)", "number")] if self.accidents else []
        return [
            Exhibit(f"Sequences after {start}", [Column("Sequence"), *columns], rows)
            if start
            else Exhibit("Top events", [Column("Top event"), *columns], rows)
            for start, rows in groups.items()
        ]


def case_analysis(case: Case, design: Design, found: Mapping[str, Causes], every_top: bool) -> TreeAnalysis:
    metrics = case.problem.measure(design)
    accidents: dict[str, dict[str, float]] = {}
    for accident, top in case.tops.items():
        if top and top in found and not math.isnan(metrics[accident]):  # as it is if the tree is too large
            accidents.setdefault(top, {})[accident] = metrics[accident]
    remarks = [f"This is {design_text(case, design)}."]
    if every_top and (bare := [accident for accident, top in case.tops.items() if top is None]):
        remarks.append(f"There is no fault tree for {words.listed(bare, _CHANGES_NAMED)}.")
    return TreeAnalysis(
        found, case.labels, accidents=accidents, design=case.problem.named(design), remarks=remarks
    )


def export_sentences(case: Case, design: Design, tops: Sequence[str], path: Path) -> list[str]:
    return [
        f"Wrote {path}, with the trees of {words.listed(tops, _CHANGES_NAMED)}.",
        f"This is {design_text(case, design)}.",
        "The file holds probabilities. An accident's rate, and any factor on it, stay in the case.",
        *([_NETWORKS_EXPORTED] if case.networks.nodes else []),
    ]


def design_text(case: Case, design: Design, most: int | None = _CHANGES_NAMED) -> str:
    changes = phrases.choices_text(case.problem, case.problem.changes_in(design), most)
    return f"the design with {changes}" if changes else "today's design"


def _chance_text(causes: Causes) -> str:
    if causes.bounds:
        return "between {} and {}".format(*rounded_outwards(causes.bounds))
    return words.number(causes.probability or 0, _FIGURES)


def _chance_cell(causes: Causes) -> Cell:
    return "{} to {}".format(*rounded_outwards(causes.bounds)) if causes.bounds else causes.probability


def rounded_outwards(bounds: tuple[float, float]) -> list[str]:
    """So that the printed bounds hold too."""
    return [
        words.number(float(Context(_BOUND_FIGURES, way).create_decimal(repr(bound))), _BOUND_FIGURES)
        for bound, way in zip(bounds, (ROUND_FLOOR, ROUND_CEILING), strict=True)
    ]


def _shortfalls(causes: Causes) -> list[str]:
    """What is missing from the answer, and why."""
    name, found = causes.top, []
    if causes.probability is None:
        found.append(f"No event under {name} has a probability. If another file gives them, name it too.")
    if causes.bounds:
        return [
            f"{name} is too large to solve exactly. Its probability is proven to lie {_chance_text(causes)}. "
            "It has no importance measures, and likelier cut sets may be missing."
        ]
    if causes.cut_short:
        found.append(f"The search for the cut sets of {name} met its limit, so likelier ones may be missing.")
    if unranked := [event for event in causes.constants if event not in causes.importance]:
        events = words.listed(unranked, _CHANGES_NAMED)
        found.append(f"{name} is too large to give the importance of {events}, of probability 0 or 1.")
    return found


def _document(causes: Causes) -> dict[str, Any]:
    bounds = dict(zip(("lower", "upper"), causes.bounds or (), strict=False))
    return {
        "probability": causes.probability,
        "exact": not bounds,
        **bounds,
        "cut_sets": [{"events": list(s.events), "probability": s.probability} for s in causes.cut_sets],
        "more_cut_sets": causes.more_cut_sets,
        "importance": {
            name: {
                "probability": event.probability,
                "fussell_vesely": event.fussell_vesely,
                "birnbaum": event.birnbaum,
                "risk_achievement_worth": event.achievement_worth,
                "risk_reduction_worth": event.reduction_worth,
            }
            for name, event in causes.importance.items()
        },
    }


def cause_exhibits(causes: Causes, subject: str, labels: Mapping[str, str]) -> list[Exhibit]:
    """Nothing for a top event that no event can change."""
    if causes.importance:
        return [_cut_sets(causes, subject, labels), _importance(causes, subject, labels)]
    return [_cut_sets(causes, subject, labels)] if any(found.events for found in causes.cut_sets) else []


def _cut_sets(causes: Causes, subject: str, labels: Mapping[str, str]) -> Exhibit:
    rows: list[list[Cell]] = [[_together(found.events, labels)] for found in causes.cut_sets]
    columns, note = [Column("Events that together cause it")], ""
    if causes.probability is not None:
        columns.append(Column("Probability", "number"))
        rows = [[*row, found.probability] for row, found in zip(rows, causes.cut_sets, strict=True)]
    if causes.negates:
        note = "The tree uses negation, so a set counts while other events do not occur."
    elif causes.probability and not causes.bounds:
        columns.append(Column("Share", "share"))
        for row, found in zip(rows, causes.cut_sets, strict=True):
            row.append((found.probability or 0) / causes.probability)
        note = "Cut sets overlap, so their shares need not add up to 100 %." if len(rows) > 1 else ""
    leading = "Shortest minimal" if causes.probability is None else "Leading minimal"
    title = f"{leading if causes.more_cut_sets else 'Minimal'} cut sets of {subject}"
    return Exhibit(title, columns, rows, note)


def _importance(causes: Causes, subject: str, labels: Mapping[str, str]) -> Exhibit:
    rows: list[list[Cell]] = [
        [
            described(name, labels),
            event.probability,
            event.fussell_vesely,
            event.birnbaum,
            event.achievement_worth,
            "infinite" if event.top and event.reduction_worth is None else event.reduction_worth,
        ]
        for name, event in list(causes.importance.items())[:_EVENTS_SHOWN]
    ]
    columns = [
        Column("Event"),
        Column("Probability", "number"),
        Column("Fussell-Vesely", "share"),
        *(Column(name, "number") for name in ("Birnbaum", "RAW", "RRW")),
    ]
    count = len(causes.importance)
    note = f"The first {len(rows)} of {count:,} events." if count > len(rows) else ""
    return Exhibit(f"Importance of events to {subject}", columns, rows, note)


def described(name: str, labels: Mapping[str, str]) -> str:
    """A gate or event in words, with the name that the files use."""
    label = labels.get(name, name)
    return label if words.folded(label) == words.folded(name) or f"({name})" in label else f"{label} ({name})"


def _together(events: tuple[str, ...], labels: Mapping[str, str]) -> str:
    """Joined by plus signs, as labels hold commas and the word 'and'."""
    names = [labels.get(name, name) for name in events[:_EVENTS_SHOWN_IN_A_SET]]
    if len(events) > len(names):
        names.append(f"{len(events) - len(names):,} more")
    return " + ".join(names) or "(no event at all)"
