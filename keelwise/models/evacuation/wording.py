"""The evacuation model's own tables for one design."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from keelwise.core.arrays import Floats
from keelwise.core.evaluation import evaluate
from keelwise.core.problem import Design, Problem
from keelwise.exhibits import Cell, Column, Exhibit
from keelwise.models.evacuation import panic
from keelwise.models.evacuation.panic import DRILLS, PANIC, SMOKE, Crowd
from keelwise.ship.parts import Ship
from keelwise.ship.quantities import event_probabilities


@dataclass(frozen=True, eq=False, repr=False)
class EvacuationTables:
    ship: Ship
    crowd: Crowd
    drills: tuple[int, ...]
    distance: float
    speeds: Floats
    threshold: float

    def __call__(self, problem: Problem, design: Design) -> list[Exhibit]:
        designs = {"Today": problem.today} | ({} if design == problem.today else {"This design": design})
        return [self._safety(designs), self._times(designs), self._who_panics()]

    def _mean(self, values: Floats, design: Design) -> float:
        return float(evaluate([self.crowd.mean(values, self.drills[design[DRILLS]])], {})[0])

    def _safety(self, designs: dict[str, Design]) -> Exhibit:
        events = event_probabilities(self.ship)  # read late, so that the case's own measures count
        _, comprehension, action, _ = np.indices(panic.panics(self.threshold).shape)
        columns: list[list[Cell]] = []
        for design in designs.values():
            panicked, smoky = map(float, evaluate([events[PANIC], events[SMOKE]], design))
            death = panicked * smoky
            scripts = [self._mean(1.0 * (level == 0), design) for level in (comprehension, action)]
            columns.append([*scripts, panicked, smoky, death, 1 / death if death else "unbounded"])
        names = (
            "Share with a high comprehending script",
            "Share with a high action script",
            "Probability of panic",
            "Probability of smoke",
            "Probability of death in a fire",
            "Safety level",
        )
        return Exhibit(
            "Fire safety level",
            [Column("Figure"), *(Column(name, "number") for name in designs)],
            list(zip(names, *columns, strict=True)),
            "The safety level is 1 / (probability of panic x probability of smoke).",
        )

    def _times(self, designs: dict[str, Design]) -> Exhibit:
        rows: list[list[Cell]] = []
        for distance in (self.distance * quarters / 4 for quarters in (1, 2, 3, 4)):
            times = panic.walking_times(distance, self.speeds, self.threshold)
            means = [self._mean(times, design) for design in designs.values()]
            rows.append([distance, float(times.min()), *means, float(times.max())])
        names = ("Metres", "Fastest", *(f"Mean, {name.lower()}" for name in designs), "Slowest")
        return Exhibit(
            "Evacuation time in seconds",
            [Column(name, "number") for name in names],
            rows,
            "People walk at a tenth of their speed for as long as they panic.",
        )

    def _who_panics(self) -> Exhibit:
        cells = panic.panics(self.threshold).reshape(len(panic.GRADES), -1).T
        people = product(panic.COMPREHENSION_SHIFT, panic.ACTION_STIFFNESS, panic.MONITORING_DAMPING)
        return Exhibit(
            "Who panics, by stimulus grade",
            [Column(name) for name in ("Comprehension", "Action", "Monitoring", *panic.GRADES)],
            [
                [*levels, *("panic" if cell else "calm" for cell in row)]
                for levels, row in zip(people, cells, strict=True)
            ],
            "I: the alarm. II: smoke down to 1.5 m. III: smoke down to 0.9 m. IV: that and flames.",
        )
