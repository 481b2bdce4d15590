"""What `[ferries]` adds to the ship."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import BeforeValidator, Field

from keelwise.cases.reading import Reading
from keelwise.cases.registry import ModelSection
from keelwise.cases.values import Name, NonNegative, Schema, described
from keelwise.core.quantities import product
from keelwise.errors import InputError
from keelwise.models.ferries.calibration import CalibrationError, Record
from keelwise.models.ferries.collisions import COEFFICIENTS
from keelwise.models.ferries.damage import RESPONSES
from keelwise.models.ferries.risk import ACCIDENT, CANCELLED, URGENT, Risk
from keelwise.models.ferries.scenarios import Surroundings, surroundings
from keelwise.models.ferries.settings.coefficients import read_coefficients
from keelwise.models.ferries.settings.defaults import MODEL_INPUTS, default_inputs
from keelwise.models.ferries.settings.interventions import Intervention, Interventions
from keelwise.models.ferries.settings.schema import Observed
from keelwise.models.ferries.settings.waterway import WaterwaySection, read_waterway
from keelwise.models.ferries.size_limit import excess
from keelwise.models.ferries.study import Study, run_study
from keelwise.models.ferries.waterway import Waterway
from keelwise.models.ferries.wording import FerryResults
from keelwise.ship.parts import Accident, Outcome, Ship
from keelwise.words import counted, percent


class Toll(Schema):
    fatalities: NonNegative = 0.0
    loss: NonNegative = 0.0


class Consequences(Schema):
    under_1h: Toll = Field(default_factory=Toll)
    under_6h: Toll = Field(default_factory=Toll)
    over_6h: Toll = Field(default_factory=Toll)


def _files(value: object) -> object:
    if not isinstance(value, str | dict):
        raise ValueError(f'expected a file\'s name, or {{ steering = "file.csv" }}, not {described(value)}')
    return value


class Section(WaterwaySection, ModelSection):
    weighted_items = tuple((name, "") for name in COEFFICIENTS)
    weighted_by_regression = True

    observed: Observed
    coefficients: Annotated[dict[str, str] | str, BeforeValidator(_files)] = Field(default_factory=dict)
    consequences: Consequences = Field(default_factory=Consequences)
    interventions: dict[Name, Intervention] = Field(default_factory=dict)

    def add_to(self, ship: Ship, reading: Reading) -> None:
        with reading.faults.gather():
            coefficients = read_coefficients(self.coefficients, ship, reading)
        waterway = read_waterway(self, reading)
        changes = Interventions(waterway.tracks, self.ferries, ship, reading)
        for name, intervention in self.interventions.items():
            with reading.faults.gather():
                changes.add(name, intervention)
        reach = surroundings(waterway, changes.measures)
        if too_big := excess(waterway, reach):
            raise InputError.at(reading.place("ferries"), too_big)
        reading.faults.raise_if_any()  # a slip anywhere in the case is reported before the wait, not after
        record = Record(**self.observed.model_dump(exclude={"level"}))
        try:
            study = run_study(waterway, reach, coefficients, record)
        except CalibrationError as error:
            raise InputError.at(reading.place("ferries", "observed"), str(error)) from None
        risk = Risk(study, changes.effects)
        self._add_collisions(risk, changes, ship, reading)
        ship.detailers.append(FerryResults(risk).exhibits)
        ship.advisers.append(FerryResults(risk).warnings)
        ship.notes += _notes(waterway, reach, study, self.weather.record)
        self._list_inputs(ship)

    def _add_collisions(self, risk: Risk, changes: Interventions, ship: Ship, reading: Reading) -> None:
        level = reading.estimate(self.observed.level, "ferries", "observed", "level")
        every, by_response = risk.rates()
        outcomes = []
        for (key, toll), rate in zip(self.consequences, by_response, strict=True):
            harms = {name: reading.estimate(v, "ferries", "consequences", key, name) for name, v in toll}
            harms["fatalities"] = product([harms["fatalities"], *changes.survival[key]])
            outcomes.append(Outcome(f"response {RESPONSES[key]}", harms, rate=level * rate))
        ship.add_accident(
            Accident(ACCIDENT, rate=level * every, outcomes=tuple(outcomes)), reading.place("ferries")
        )
        ship.outcome_metrics[URGENT] = (ACCIDENT, outcomes[0].name)
        ship.metrics[CANCELLED] = risk.cancelled()
        ship.labels |= {
            URGENT: "yearly urgent collisions",
            CANCELLED: "yearly cancelled sailings",
        }

    def _list_inputs(self, ship: Ship) -> None:
        tables: dict[str, Sequence[Schema]] = {
            "ferries": [self],
            "ferries.observed": [self.observed],
            "ferries.weather": [] if self.weather.record else [self.weather],
            "ferries.classes.*": list(self.classes.values()),
            "ferries.vessels.*": list(self.vessels.values()),
            "ferries.traffic.*": list(self.traffic.values()),
        }
        ship.inputs += [
            *MODEL_INPUTS,
            *(i for name, found in tables.items() for i in default_inputs(name, found)),
        ]


def _notes(
    waterway: Waterway, reach: Sequence[Surroundings], study: Study, weather_file: str | None
) -> list[str]:
    reached = {track for around in reach for track in around.tracks}
    notes = [
        f"The traffic in '{track.name}' never nears a ferry route, so it adds no risk; check its waypoints."
        for number, track in enumerate(waterway.tracks)
        if number not in reached
    ]
    if abs(study.calibration.ferry_share - study.record.ferry_share) > 0.01:
        notes.append(
            f"With the scale given, {percent(study.calibration.ferry_share)} of collisions are between two "
            f"ferries, where the record has {percent(study.record.ferry_share)}."
        )
    recorded = len(waterway.tracks[0].weather.wind_speed) // 24
    if weather_file and recorded < min(waterway.days, 365):
        notes.append(
            f"{weather_file} covers only {counted(recorded, 'day')}, which repeat; the sampling error "
            "does not allow for that."
        )
    if (stale := max(track.weather.stale for track in waterway.tracks)) > 0.1:
        notes.append(
            f"{weather_file} has gaps: {percent(stale)} of its hours take a reading over six hours old."
        )
    return notes
