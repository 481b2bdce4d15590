"""The question of what changed between two cases or results."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from keelwise import defaults
from keelwise.api import arguments
from keelwise.cases.load import Source, load_case
from keelwise.cases.saved_results import is_saved_result, read_saved_result, saved_result
from keelwise.decide.comparison import differences
from keelwise.errors import Faults
from keelwise.exhibits import Answer
from keelwise.presentation.comparison import Comparison
from keelwise.presentation.optimum import Result
from keelwise.ship.case import Case
from keelwise.ship.saved_result import SavedResult


def compare(
    old: Source | Answer,
    new: Source | Answer,
    *,
    gap: float = defaults.GAP,
    time_limit: float = defaults.TIME_LIMIT,
) -> Comparison:
    """What changed in the inputs, and what that did to the answer.

    old: A case, whose optimum is found, or a result: as returned, as a dictionary, or a saved file.
    new: The case or result to set against it.
    Returns: A `Comparison`, with what differs in the `inputs`, the `design` and the `metrics`.
    """
    faults, sides = Faults(), []
    for name, source in (("the old result", old), ("the new result", new)):
        with faults.gather():
            sides.append(_opened(source, name))
    faults.raise_if_any()
    before, after = (_solved(side, gap, time_limit) if isinstance(side, Case) else side for side in sides)
    cases = (getattr(given, "case", side) for given, side in zip((old, new), sides, strict=True))
    return Comparison(differences(before, after), tuple(case for case in cases if isinstance(case, Case)))


def _opened(source: Any, name: str) -> Case | SavedResult:
    if isinstance(source, Answer):
        return saved_result(source.to_dict(), name)
    if not is_saved_result(source):
        return load_case(source)
    return saved_result(source, name) if isinstance(source, Mapping) else read_saved_result(Path(source))


def _solved(case: Case, gap: float, time_limit: float) -> SavedResult:
    solved = arguments.goal(case.problem, None, None, gap, time_limit).optimum(case.problem)
    if solved.interrupted:
        raise KeyboardInterrupt
    return saved_result(Result(case, solved).to_dict(), case.source)
