"""Estimates in sentences and tables, always with their sampling error."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from keelwise import words
from keelwise.core.problem import Design, Limit, Problem
from keelwise.decide.uncertainty.estimates import Estimate
from keelwise.decide.uncertainty.propagation import RANKED_SAMPLES, Spread
from keelwise.decide.uncertainty.regret import Gaps, Reoptimization
from keelwise.exhibits import Cell, Column, Exhibit
from keelwise.presentation import phrases
from keelwise.ship.case import Case

_NOTABLE_CLIPPING = 0.05


def chance_text(chance: Estimate) -> str:
    """To as many figures as the sampling error warrants."""
    places = 0 if chance.error > 0.02 else 1 if chance.error > 0.001 else 2 if chance.error > 0.0001 else 4
    low, value, high = (
        f"{round(100 * share, places):g}" for share in (chance.low, chance.value, chance.high)
    )
    return f"{value} % ({low} to {high} %)"


def sampled_limit_text(case: Case, limit: Limit) -> str:
    if limit.share is None:
        return phrases.limit_text(case, limit)
    side = "at most" if limit.side == "max" else "at least"
    return f"{phrases.metric_name(case, limit.metric)} {side} {limit.stated}"


def printed_limit_text(case: Case, limit: Limit) -> str:
    """A share of today's as the plain number that it is at the means."""
    return phrases.limit_text(case, limit if limit.share is None else replace(limit, stated=""))


def chance_sentences(case: Case, subject: str, spread: Spread) -> list[str]:
    """The chance for the numbers that are printed, and then for any share of today's read as a share."""
    limits, chance = list(spread.chances), chance_text(spread.chance_of_all_as_printed)
    if not limits:
        return [f"{subject} has no limit to meet."]
    met = "its limit" if len(limits) == 1 else "all its limits"
    if not (shares := [sampled_limit_text(case, limit) for limit in limits if limit.share is not None]):
        return [f"{subject} meets {met} with a chance of {chance}."]
    printed = words.listed([printed_limit_text(case, limit) for limit in limits], 3)
    return [
        f"{subject} meets {met}, {printed}, with a chance of {chance}.",
        f"Today's figure is uncertain too. Asking instead for {words.listed(shares, 3)}, whatever that turns "
        f"out to be, the chance is {chance_text(spread.chance_of_all)}.",
    ][: 1 + (spread.chance_of_all != spread.chance_of_all_as_printed)]


def limits_word(problem: Problem) -> str:
    return "its limit" if len(problem.limits) == 1 else "all its limits"


def spread_exhibits(case: Case, spread: Spread, input_name: Callable[[str], str] = str) -> list[Exhibit]:
    tables = [_intervals(case, spread), _chances(case, spread), *_drivers(case, spread, input_name)]
    return [table for table in tables if table.rows]


def clipping_warnings(clipped: Mapping[str, float]) -> list[str]:
    notable = [f"{name} ({words.percent(s)})" for name, s in clipped.items() if s >= _NOTABLE_CLIPPING]
    if not notable:
        return []
    return [
        f"Some samples of {words.listed(notable, 4)} fell outside what the input can be and were moved to "
        "the edge, so their mean is not the stated one. A beta or triangular distribution stays inside."
    ]


def reoptimization_sentences(case: Case, objective: str, reoptimized: Reoptimization) -> list[str]:
    def sized(gaps: Gaps) -> str:
        mean, largest = (phrases.rounded_value(case, objective, v) for v in (gaps.mean.value, gaps.largest))
        error = f" (± {words.rounded(gaps.mean.error, 2)})" if gaps.mean.error else ""
        return mean if gaps.samples == 1 else f"{mean} on average{error} and {largest} at most"

    lines = [
        f"Re-optimised in {words.counted(reoptimized.samples, 'sample')}, as if the inputs were known, "
        f"it is the best in {reoptimized.still_best:,}."
    ]
    if regret := reoptimized.regret:
        size = f"its regret is {sized(regret)}" if regret.largest else "it has no regret"
        lines.append(f"In the {regret.samples:,} where it meets the limits, {size}.")
    if shortfall := reoptimized.shortfall:
        change = f"{phrases.metric_name(case, objective)} by {sized(shortfall)}"
        lines.append(f"In {shortfall.samples:,} it misses a limit; meeting it would worsen {change}.")
    if reoptimized.infeasible:
        lines.append(f"In {reoptimized.infeasible:,} no design meets the limits.")
    if reoptimized.unproven:
        lines.append(f"{reoptimized.unproven:,} reached the time limit before proof and are left out.")
    return lines


def choices_exhibit(problem: Problem, design: Design, reoptimized: Reoptimization) -> Exhibit:
    """Decisions that stay as today in every sample, and in the design, are left out."""
    rows: list[list[Cell]] = []
    for name, chosen in reoptimized.chosen.items():
        decision = problem.decisions[name]
        if set(chosen) == {decision.today}:
            continue
        for place, option in enumerate(sorted(chosen, key=lambda option: -chosen[option].value)):
            label = phrases.option_name(decision, option) + (" *" if option == design[name] else "")
            estimate = chosen[option]
            heading = "" if place else phrases.decision_name(decision)
            rows.append([heading, label, estimate.value, estimate.low, estimate.high])
    columns = [Column("Decision"), Column("Option"), *_chance_columns("Chosen")]
    note = (
        f"* in this design. Shares of the {words.counted(reoptimized.solved, 'sample')} with a best design. "
        "Other decisions always stay as today."
    )
    return Exhibit("How often each option is chosen", columns, rows, note)


def _series_name(case: Case, series: str) -> str:
    if series in case.problem.metrics:
        return phrases.metric_name(case, series)
    return f"{phrases.metric_name(case, series.removesuffix('/today'))} over today's"


def _series_heading(case: Case, series: str) -> str:
    if series in case.problem.metrics:
        return phrases.metric_heading(case, series)
    return words.capitalised(_series_name(case, series))


def _chance_columns(name: str) -> list[Column]:
    return [Column(name, "share"), Column("From", "share"), Column("To", "share")]


def _intervals(case: Case, spread: Spread) -> Exhibit:
    rows: list[list[Cell]] = []
    for series, interval in spread.intervals.items():
        figures = [interval.mean, *interval.percentiles.values()]
        repeats_cost = series == "total" and interval == spread.intervals["cost"]
        if series == "cost" or (any(figure.value for figure in figures) and not repeats_cost):
            error = max((f.error / abs(f.value) for f in figures if f.value), default=0.0)
            rows.append([_series_heading(case, series), *(f.value for f in figures), round(error, 6)])
    columns = [Column(name, "number") for name in ("Mean", "5 %", "Median", "95 %")]
    note = "Error is the largest sampling error in the row, as a share of its figure."
    return Exhibit("Intervals", [Column("Metric"), *columns, Column("Error", "share")], rows, note)


def _chances(case: Case, spread: Spread) -> Exhibit:
    chances = {printed_limit_text(case, limit): chance for limit, chance in spread.chances_as_printed.items()}
    moving = {
        sampled_limit_text(case, x): chance for x, chance in spread.chances.items() if x.share is not None
    }
    if len(chances) > 1:
        chances["all of them together"] = spread.chance_of_all_as_printed
    rows: list[list[Cell]] = [[text, c.value, c.low, c.high] for text, c in (chances | moving).items()]
    note = "A share of today's is judged against today's design in the same sample." if moving else ""
    return Exhibit("Chance of meeting each limit", [Column("Limit"), *_chance_columns("Chance")], rows, note)


def _drivers(case: Case, spread: Spread, input_name: Callable[[str], str]) -> list[Exhibit]:
    error = 2 / min(spread.sampling.samples, RANKED_SAMPLES) ** 0.5
    note = f"Rank correlation runs from -1 to 1; its sampling error is at most {words.number(error, 1)}."
    return [
        Exhibit(
            f"Inputs that matter most: {_series_name(case, series)}",
            [Column("Input"), Column("Rank correlation", "number")],
            [[input_name(name), round(correlation, 2)] for name, correlation in drivers.items()],
            note if place == len(spread.drivers) else "",
        )
        for place, (series, drivers) in enumerate(spread.drivers.items(), 1)
    ]
