"""Ways to stop a search at each stage of its work, none of which depends on the machine's speed."""

import itertools
import math
import sys
import time
from dataclasses import replace

import pytest

from keelwise.solver import epsilon_constraint, optimum

# So long that HiGHS, which has a clock of its own, is given either no time or all that it needs.
TICK = 1e6


def at_each_time_limit(ask, most=12):
    """The answers of `ask(time_limit)` under a clock that moves only when it is read. The last is unhurried.

    Up to `most` limits are spread evenly over the readings that the whole search takes.
    """
    readings = itertools.count()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(time, "monotonic", lambda: TICK * next(readings))
        unhurried = ask(1e9 * TICK)
        needed = next(readings)
        return [*(ask((n + 0.5) * TICK) for n in range(0, needed, math.ceil(needed / most))), unhurried]


def timed_by_calls(ask, seconds_per_call):
    """The answer of `ask()` and the time that it took, under a clock that each function call moves on."""
    calls = 0

    def count(_, event, __):
        nonlocal calls
        calls += event in ("call", "c_call")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(time, "monotonic", lambda: seconds_per_call * calls)
        sys.setprofile(count)
        try:
            return ask(), seconds_per_call * calls
        finally:
            sys.setprofile(None)


def no_design(search, space, *rest):
    """What a search knows when it is stopped at once."""
    return replace(search(space, *rest), point=None, value=math.inf, bound=-math.inf)


def worst_design(search, space, *rest):
    """The true bound, with the worst design that meets the limits."""
    best = search(space, *rest)
    if best.point is None:
        return best
    worst = search(replace(space, goals=(-space.goals[0], *space.goals[1:])), *rest)
    return replace(best, point=worst.point, value=-worst.value)


def with_each_search_stopped(ask, leaving):
    """The answers of `ask()` as each of its searches in turn gives only what `leaving` does.

    That happens where one search uses up its share of the time, or HiGHS gives up, and the others go on.
    """
    real, answers = optimum.best_point, []
    for stopped in itertools.count():
        calls = itertools.count()

        def search(*arguments, stopped=stopped, calls=calls):
            return leaving(real, *arguments) if next(calls) == stopped else real(*arguments)

        with pytest.MonkeyPatch.context() as patch:
            for module in (optimum, epsilon_constraint):
                patch.setattr(module, "best_point", search)
            answers.append(ask())
        if next(calls) <= stopped:
            break
    return answers
