"""`[scales]`: a company's own levels of likelihood and severity, which stand for an accident's numbers."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from pydantic import Field, create_model

from keelwise.cases.reading import Reading
from keelwise.cases.sections.harms import Harms
from keelwise.cases.validation import validated
from keelwise.cases.values import Estimate, Name, NonNegative, Schema, about, mean_of
from keelwise.core.distributions import Uniform
from keelwise.formats.toml_layout import Keys
from keelwise.ship.metrics import HARMS
from keelwise.ship.parts import Ship
from keelwise.ship.scales import ASPECT_KEYS, ASPECTS, LEVEL_KEYS, Likelihood, Score, match_level
from keelwise.words import listed

MAX_LEVELS = 100

_harms: dict[str, Any] = {
    name: (Harms.model_fields[name].annotation, Harms.model_fields[name]) for name in HARMS
}
SeverityLevel = create_model("SeverityLevel", __base__=Schema, **_harms)


class ScalesSection(Schema):
    likelihood: dict[Name, NonNegative] = Field(default_factory=dict, max_length=MAX_LEVELS)
    severity: dict[Name, SeverityLevel] = Field(default_factory=dict, max_length=MAX_LEVELS)  # type: ignore[valid-type]


def _about_aspect(aspect: str) -> Any:
    harms = listed([HARMS[name].noun for name in ASPECTS[aspect]])
    also = f"{aspect} severity, severity ({aspect})"
    return about(f"In place of Severity, for the {harms} alone.", f"Severity: {aspect}", also=also)


class ScoredHarms(Harms):
    severity: Annotated[
        Name | None,
        about(
            "A level on the sheet Scales, in place of the harms. A harm given beside it replaces that one."
        ),
    ] = None
    severity_people: Annotated[Name | None, _about_aspect("people")] = None
    severity_assets: Annotated[Name | None, _about_aspect("assets")] = None
    severity_environment: Annotated[Name | None, _about_aspect("environment")] = None


Scored = TypeVar("Scored", bound=Harms)


@dataclass(frozen=True)
class Levels:
    """The scales as the case states them. `is_sound` is false if a level may have been lost to a fault."""

    stated: ScalesSection
    is_sound: bool
    ship: Ship
    reading: Reading

    def in_numbers(self, entry: Scored, *keys: str) -> Scored:
        """An accident or an outcome as it would be with its levels' numbers typed into it."""
        found = {key: self._find(entry, key, keys) for key in LEVEL_KEYS if getattr(entry, key, None)}
        numbers: dict[str, object] = {}
        if likelihood := found.get("likelihood"):
            numbers["rate"] = self.stated.likelihood[likelihood]
        own = entry.model_fields_set | ({"fatalities"} if entry.severity_index is not None else set())
        for key, aspect in ASPECT_KEYS.items():
            if title := found.get(key) or found.get("severity"):
                level = self.stated.severity[title]
                numbers |= {harm: getattr(level, harm) for harm in ASPECTS[aspect] if harm not in own}
        self.ship.scales.stated |= {".".join((*keys, key)): title for key, title in found.items() if title}
        if any(found.values()):
            accident, *outcome = keys[1:]
            score = Score() if outcome else Score(likelihood, found.get("severity"))
            self.ship.scales.scores.setdefault(accident, score)
        if outcomes := getattr(entry, "outcomes", None):
            numbers["outcomes"] = {
                n: self.in_numbers(end, *keys, "outcomes", n) for n, end in outcomes.items()
            }
        return entry.model_copy(update=numbers)

    def _find(self, entry: Harms, key: str, keys: Keys) -> str | None:
        scale, typed = LEVEL_KEYS[key], getattr(entry, key)
        titles = list(getattr(self.stated, scale))
        if (title := match_level(typed, titles)) is None and self.is_sound:
            mend = f"choose from {', '.join(titles)}" if titles else f"list its levels under 'scales.{scale}'"
            self.reading.faults.add(
                self.reading.place(*keys, key), f"the {scale} scale has no level '{typed}'; {mend}"
            )
        return title


def read_scales(value: object, ship: Ship, reading: Reading) -> Levels:
    known = len(reading.faults.found)
    stated = validated(ScalesSection, {} if value is None else value, reading, "scales") or ScalesSection()
    for title, frequency in stated.likelihood.items():
        band = (frequency.low, frequency.high) if isinstance(frequency, Uniform) else None
        ship.scales.likelihood[title] = Likelihood(mean_of(frequency), band)
    for title, level in stated.severity.items():
        ship.scales.severity[title] = {harm: _total(getattr(level, harm)) for harm in HARMS}
    return Levels(stated, len(reading.faults.found) == known and not reading.lost_a_sheet, ship, reading)


def _total(harm: Estimate | Mapping[str, Estimate]) -> float:
    return sum(map(mean_of, harm.values())) if isinstance(harm, Mapping) else mean_of(harm)
