"""The front of cost against risk: what each step of safety costs."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from keelwise import defaults, words
from keelwise.decide.front import TracedFront
from keelwise.exhibits import Answer, Cell, Column, Exhibit
from keelwise.presentation import caveats, phrases
from keelwise.presentation.caveats import conflict_document, limit_document
from keelwise.presentation.optimum import Result
from keelwise.presentation.overrides import overrides, overrides_sentences
from keelwise.ship.case import Case
from keelwise.ship.metrics import MONEY_METRICS

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Point:
    """One design on the front: each decision's option, and its exact metrics."""

    design: dict[str, str]
    metrics: dict[str, float]


@dataclass(frozen=True, eq=False, repr=False)
class Front(Answer):
    """Designs from the cheapest to the safest."""

    case: Case
    traced: TracedFront

    @property
    def risk(self) -> str:
        return self.traced.risk

    @cached_property
    def points(self) -> list[Point]:
        designs = map(self.traced.problem.named, self.traced.frontier.designs)
        return list(map(Point, designs, self.traced.metrics))

    @cached_property
    def failure(self) -> Result | None:
        """Why there is no point, if there is none."""
        return Result(self.case, self.traced.failure) if self.traced.failure else None

    @property
    def complete(self) -> bool:
        """Whether the front is proven to have no other point."""
        return self.traced.frontier.complete

    @property
    def status(self) -> str:
        """`optimal` if every point is proven, `feasible` if not, else `infeasible` or `unknown`."""
        if not self.traced.frontier.designs:
            return "infeasible" if self.traced.frontier.proven else "unknown"
        return "optimal" if self.traced.frontier.proven else "feasible"

    @property
    def interrupted(self) -> bool:
        return self.traced.interrupted

    @cached_property
    def today(self) -> dict[str, float]:
        return self.traced.problem.measure(self.traced.problem.today)

    @property
    def summary(self) -> list[str]:
        return self.sentences("; --all gives the rest")

    def sentences(self, hint: str) -> list[str]:
        if not self.points:
            if self.failure and self.failure.solution.design is None:
                return self.failure.summary
            return ["Unknown: the search stopped before it found a point. Allow more with --time-limit."]
        name, count = phrases.metric_name(self.case, self.risk), words.counted(len(self.points), "design")
        if not self.traced.frontier.proven:
            cause = "interrupted" if self.interrupted else "stopped at the time limit"
            verdict = f"{count} towards the front of cost against {name}: {cause} before proof."
        elif self.complete:
            verdict = f"The whole front of cost against {name}: {count}, proven."
        else:
            if (gap := self.traced.gap) > defaults.GAP:
                hint = f"; with this gap, steps in risk of up to {words.percent(gap)} are left out"
            verdict = f"{count} from the front of cost against {name}, each proven{hint}."
        lines = [verdict, *self._against_target()]
        if len(self.points) > 1 and self.traced.frontier.proven:
            lines += [f"Cheapest: {self._place(0)}.", f"Safest: {self._place(-1)}."]
        elif len(self.points) > 1:
            lines += [f"Cheapest found: {self._place(0)}.", f"Safest found: {self._place(-1)}."]
        if kept := [phrases.limit_text(self.case, limit) for limit in self.traced.problem.limits]:
            lines.append(f"Every point keeps {words.listed(kept)}.")
        return lines

    @cached_property
    def exhibits(self) -> list[Exhibit]:
        if not self.points:
            return []
        designs = self.traced.frontier.designs
        steps = [
            phrases.named_choices(self.traced.problem, self.traced.problem.changes_in(after, before), 2)
            or "today's design"
            for before, after in pairwise([self.traced.problem.today, *designs])
        ]
        rows: list[list[Cell]] = [
            [number, point.metrics["cost"], point.metrics[self.risk], step]
            for number, (point, step) in enumerate(zip(self.points, steps, strict=True), 1)
        ]
        costs = {point.metrics["cost"] for point in self.points}
        too_close_to_round = len(set(map(words.rounded, costs))) < len(costs)
        columns = [
            Column("Point", "exact"),
            Column(phrases.metric_heading(self.case, "cost"), "money", in_full=too_close_to_round),
            Column(phrases.metric_heading(self.case, self.risk), "number"),
            Column("Step from the point before"),
        ]
        return [Exhibit("The front", columns, rows, "The first step is from today's design.")]

    @property
    def warnings(self) -> list[str]:
        return [
            *caveats.design_warnings(self.case, self.traced.problem, None),
            *caveats.unconverted_life(
                self.case, [self.risk, *(x.metric for x in self.traced.problem.limits)]
            ),
            *caveats.held_back(self.case, self.traced.problem),
            *caveats.assumed_inputs(self.case),
        ]

    @property
    def footnotes(self) -> list[str]:
        economics = caveats.economics_text(self.case, with_life=self.risk == "total")
        return [*overrides_sentences(self.overrides), economics]

    @property
    def overrides(self) -> list[str]:
        """The flags that overrode the case, as they could be typed."""
        return overrides(self.case, self.traced.problem)

    def in_full(self) -> Exhibit:
        """A row for each point, with every metric and then every decision under its own name."""
        metrics, decisions = self.traced.problem.metrics, self.traced.problem.decisions
        columns = [Column("point number" if "point" in {*metrics, *decisions} else "point", "exact")]
        columns += [Column(name, "money" if name in MONEY_METRICS else "number") for name in metrics]
        columns += [Column(f"{name} (option)" if name in metrics else name) for name in decisions]
        rows: list[list[Cell]] = [
            [number, *point.metrics.values(), *point.design.values()]
            for number, point in enumerate(self.points, 1)
        ]
        return Exhibit("Designs on the front", columns, rows, " ".join(self.case.coarseness))

    def to_frame(self) -> "pd.DataFrame":
        """A row for each point, with a column for each metric and each decision."""
        frame = self.in_full().to_frame()
        return frame.set_index(frame.columns[0])

    def to_dict(self) -> dict[str, Any]:
        document = {
            "format": 1,
            "status": self.status,
            "complete": self.complete,
            "risk": self.risk,
            "points": [{"design": point.design, "metrics": point.metrics} for point in self.points],
            "warnings": self.warnings,
            "today": self.today,
            "target": limit_document(self.traced.target) if self.traced.target else None,
            "economics": caveats.economics_document(self.case),
            "overrides": self.overrides,
        }
        if self.failure and self.failure.solved.conflict:
            document["conflict"] = conflict_document(self.traced.problem, self.failure.solved.conflict)
        return document

    def _place(self, index: int) -> str:
        metrics = self.points[index].metrics
        risk = phrases.rounded_value(self.case, self.risk, metrics[self.risk])
        cost = phrases.rounded_value(self.case, "cost", metrics["cost"])
        return f"{cost}, with {phrases.metric_name(self.case, self.risk)} {risk}"

    def _against_target(self) -> list[str]:
        if not self.traced.target:
            return []
        target = f"The target is {phrases.limit_text(self.case, self.traced.target)}."
        if (first := self.traced.first_on_target) is None:
            if self.traced.frontier.proven:
                return [f"{target} No point meets it."]
            return [f"{target} No point found meets it."]
        cost = phrases.rounded_value(self.case, "cost", self.points[first].metrics["cost"])
        if self.traced.target_proven:
            return [f"{target} Point {first + 1} is the cheapest design that meets it, at {cost}."]
        return [f"{target} Point {first + 1} is the first here to meet it, at {cost}."]
