"""The tanker model's own tables for one design."""

from collections.abc import Mapping
from dataclasses import dataclass

from keelwise.core.evaluation import evaluate
from keelwise.core.problem import Design, Problem
from keelwise.core.quantities import Quantity
from keelwise.exhibits import Cell, Column, Exhibit
from keelwise.models.tanker.factors import FACTORS, LEVELS, STRESSED_BY_ISM_CODE, TASKS
from keelwise.models.tanker.grounding import Step


@dataclass(frozen=True, eq=False)
class TankerDetails:
    accident: str
    steps: tuple[Step, ...]
    events: Mapping[str, Quantity]

    def __call__(self, problem: Problem, design: Design) -> list[Exhibit]:
        return [self._ranking(problem, design), self._transit(design), self._errors(design)]

    def _ranking(self, problem: Problem, design: Design) -> Exhibit:
        trials = [{**design, factor: level} for factor in FACTORS for level in (0, len(LEVELS) - 1)]
        frequencies = problem.measure_all(trials)[self.accident].reshape(-1, 2).tolist()
        ranked = sorted(zip(FACTORS, frequencies, strict=True), key=lambda row: row[1][1] - row[1][0])
        rows: list[list[Cell]] = [
            [
                factor,
                LEVELS[design[factor]],
                worst,
                best,
                worst - best,
                "yes" if factor in STRESSED_BY_ISM_CODE else "",
            ]
            for factor, (worst, best) in ranked
        ]
        numbers = [Column(name, "number") for name in ("Inadequate", "Excellent", "Effect")]
        return Exhibit(
            "Management factors, strongest first",
            [Column("Factor"), Column("Level"), *numbers, Column("ISM")],
            rows,
            "Groundings a year with one factor inadequate, then excellent, and the others as in this design; "
            "the effect is the difference. ISM marks the factors that the ISM Code stresses.",
        )

    def _transit(self, design: Design) -> Exhibit:
        values = evaluate([step.value for step in self.steps], design)
        return Exhibit(
            "Grounding in one transit",
            [Column("Equation"), Column("Step"), Column("Probability", "number")],
            [[str(s.equation), s.label, float(v)] for s, v in zip(self.steps, values, strict=True)],
            "Equations are numbered as in Brown and Haugene. Factors on the accident itself come later.",
        )

    def _errors(self, design: Design) -> Exhibit:
        values = evaluate([self.events[name] for name in TASKS], design)
        return Exhibit(
            "Human error probabilities",
            [Column("Event"), Column("Error"), Column("Probability", "number")],
            [[name, task.label, float(v)] for (name, task), v in zip(TASKS.items(), values, strict=True)],
        )
