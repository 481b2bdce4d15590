"""A company's own scales of likelihood and severity, and the levels at which its hazards are scored."""

import re
import statistics
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from keelwise.ship.metrics import HARMS
from keelwise.words import counted, folded, listed, match_name, rounded

ASPECTS: dict[str, tuple[str, ...]] = {
    aspect: tuple(name for name, harm in HARMS.items() if harm.aspect == aspect)
    for aspect in dict.fromkeys(harm.aspect for harm in HARMS.values())
}
"""What a register may score apart, with the harms of each."""
ASPECT_KEYS = {f"severity_{aspect}": aspect for aspect in ASPECTS}
LEVEL_KEYS = {"likelihood": "likelihood", "severity": "severity", **dict.fromkeys(ASPECT_KEYS, "severity")}
"""The scale of each key of an accident that holds a level."""

_JOINT = " - "
_PAIRS = (
    re.compile(r"(?P<score>\d{1,2}|[A-Za-z]{1,3}\d?) ?[-\u2013\u2014:=.)] ?(?P<name>.+)"),
    re.compile(r"(?P<score>\d{1,2}|[A-Za-z]{1,3}\d?) ?\((?P<name>.+)\)"),
    re.compile(r"\(?(?P<score>\d{1,2})\)? (?P<name>.+)"),
    re.compile(r"(?P<name>.+?) ?[-\u2013\u2014:=(] ?(?P<score>\d{1,2}|[A-Za-z]{1,3}\d?)\)?"),
)


@dataclass(frozen=True)
class Likelihood:
    """Accidents a ship-year. `band` holds the ends of a range."""

    frequency: float
    band: tuple[float, float] | None = None


class Score(NamedTuple):
    """A hazard's levels; None where it has a number in place of one."""

    likelihood: str | None = None
    severity: str | None = None


@dataclass
class Scales:
    """Each level by its title, at the means of its numbers."""

    likelihood: dict[str, Likelihood] = field(default_factory=dict)
    severity: dict[str, Mapping[str, float]] = field(default_factory=dict)
    scores: dict[str, Score] = field(default_factory=dict)
    """By accident. A case is made from scores if there are any."""
    stated: dict[str, str] = field(default_factory=dict)
    """The level under each key that holds one, such as `accidents.fire.likelihood`."""

    def coarseness(self, hazards: int) -> list[str]:
        """The sentence that every result of a study made from scores carries."""
        if not (scored := len(self.scores)):
            return []
        some = f"the figures of {scored:,} of its {counted(hazards, 'hazard')}"
        steps = [f"{rounded(step, 2)} in {scale}" for scale, step in self._steps().items() if step]
        size = f"one step on the scales is a factor of about {listed(steps)}"
        return [
            f"This study is made from scores, so {some if scored < hazards else 'its figures'} are coarse: "
            f"{size if steps else 'a level is a wide band'}. Read them as orders of magnitude, and check the "
            "scores of the leading hazards before spending."
        ]

    def _steps(self) -> dict[str, float | None]:
        """The usual factor between neighbouring levels: in severity, for the harm that rises fastest."""
        by_harm = (_step(level[harm] for level in self.severity.values()) for harm in HARMS)
        return {
            "likelihood": _step(level.frequency for level in self.likelihood.values()),
            "severity": max(filter(None, by_harm), default=None),
        }


def _step(values: Iterable[float]) -> float | None:
    ratios = [high / low for low, high in pairwise(sorted(set(filter(None, values))))]
    return statistics.geometric_mean(ratios) if ratios else None


def level_title(score: str, name: str) -> str:
    """A level that has both a score and a name is titled `3 - Possible`."""
    return _JOINT.join(dict.fromkeys(filter(None, (score, name))))


def title_parts(title: str) -> tuple[str, str]:
    """The score and the name, which is empty for a level that has only one of them."""
    score, _, name = title.partition(_JOINT)
    return score, name


def match_level(typed: str, titles: Iterable[str]) -> str | None:
    """The one level that `3`, `Possible` or `3 - Possible` means. A pair must not contradict the scale."""
    parts = {title: set(map(folded, filter(None, title_parts(title)))) for title in titles}
    if title := match_name(typed, parts):
        return title
    pairs = filter(None, (pair.fullmatch(typed) for pair in _PAIRS))
    for said in ({folded(typed)}, *({folded(pair["score"]), folded(pair["name"])} for pair in pairs)):
        found = [title for title, own in parts.items() if own & said]
        if len(found) == 1 and (said <= parts[found[0]] or parts[found[0]] <= said):
            return found[0]
    return None
