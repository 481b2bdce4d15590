"""A package's cash flow by year, and its payback."""

from dataclasses import asdict
from typing import Any

from keelwise import words
from keelwise.decide.budget_case.cash_flow import CashFlow
from keelwise.exhibits import Cell, Column, Exhibit
from keelwise.ship.case import Case


def payback_sentence(case: Case, flow: CashFlow) -> str:
    years, rate = f"{case.economics.years:g}", words.percent(case.economics.discount_rate)
    if flow.payback is None and flow.discounted_payback is None:
        return f"In money alone it does not pay back within {years} years."
    plain, discounted = (
        f"not within {years} years" if year is None else f"in year {year}" if year else "from the start"
        for year in (flow.payback, flow.discounted_payback)
    )
    if plain == discounted:
        return f"In money alone it is expected to pay back {plain}."
    if flow.payback is None:
        return f"In money alone it is expected to pay back {discounted}, but only when discounted at {rate}."
    joint = "but" if flow.discounted_payback is None else "or"
    return (
        f"In money alone it is expected to pay back {plain}, {joint} {discounted} when discounted at {rate}."
    )


def cash_flow_exhibit(case: Case, flow: CashFlow) -> Exhibit:
    headings = ("Outlay", "Running cost", "Loss averted", "Net", "Net to date", "Present value to date")
    rows: list[list[Cell]] = [
        [y.year, y.outlay, y.running_cost, y.loss_averted, y.net, y.cumulative, y.cumulative_npv]
        for y in flow.years
    ]
    note = (
        f"{payback_sentence(case, flow)} Year 0 is the day of purchase, and later outlays are renewals. "
        "Loss averted is an average over years with and without an accident. Lives and other harms "
        "are given no price here."
    )
    columns = [Column("Year", "exact"), *(Column(heading, "money") for heading in headings)]
    return Exhibit("Cash flow by year", columns, rows, note)


def cash_flow_document(flow: CashFlow) -> dict[str, Any]:
    return {
        "years": [asdict(year) for year in flow.years],
        "payback_year": flow.payback,
        "discounted_payback_year": flow.discounted_payback,
    }
