"""What a result keeps of its case and its answer, so that it can be compared with another."""

from collections.abc import Mapping
from dataclasses import dataclass

Value = float | str | bool | None


@dataclass(frozen=True)
class SavedResult:
    """`inputs` is None for a result from a release that did not save them. `terms` is what all have saved."""

    name: str
    status: str
    design: Mapping[str, Value]
    metrics: Mapping[str, float]
    today: Mapping[str, float]
    inputs: Mapping[str, Value] | None
    terms: Mapping[str, Value]
    overrides: tuple[str, ...]
    is_scored: bool = False
