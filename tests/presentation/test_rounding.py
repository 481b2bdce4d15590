"""One figure has one rounding, whichever command shows it."""

import re

import pytest

import keelwise
from keelwise import words
from keelwise.exhibits import shown as shown_cell

CASE = {
    "currency": "EUR",
    "economics": {"years": 10, "discount_rate": 0},
    "accidents": {"fire": {"rate": 0.1, "fatalities": 1, "loss": 1_234_567}},
    "measures": {"mist": {"options": [{"name": "fitted", "annual": 87_654, "factors": {"fire": 0.4}}]}},
    "max": {"fatalities": "50%"},
    "plan": {"start": 2027, "budgets": [45_678]},
}


def shown(result):
    cells = [cell for table in result.exhibits for row in table.text_rows() for cell in row]
    return set(re.findall(r"\d[\d,]*\d", " ".join([*result.summary, *cells])))


@pytest.mark.parametrize("study", [keelwise.optimize, keelwise.pareto, keelwise.justify, keelwise.plan])
def test_a_yearly_cost_has_three_digits(study):
    figures = shown(study(CASE))
    assert "87,700" in figures
    assert "87,654" not in figures


@pytest.mark.parametrize("value", [1244.9999999999998, 1245, 1245.0000000000002])
def test_a_half_goes_up_whatever_the_noise_of_a_sum(value):
    assert (words.rounded(value), shown_cell(value, "money")) == ("1,250", "1,250")


def test_a_plans_outlay_reads_the_same_when_it_is_paid_at_once():
    option = {"name": "fitted", "capital": 123_456, "factors": {"fire": 0.4}}
    plan = {"start": 2027, "budgets": [0, 200_000]}
    text = " ".join(keelwise.plan(CASE | {"measures": {"mist": {"options": [option]}}, "plan": plan}).summary)
    assert "an outlay of 123,456 EUR" in text and "would take 123,456 EUR at once" in text


def test_a_budget_stands_as_it_was_typed():
    assert "45,678" in shown(keelwise.plan(CASE))
    assert "45,700" not in shown(keelwise.plan(CASE))


def test_a_front_keeps_the_digits_that_tell_its_costs_apart():
    options = [{"name": f"make {n}", "annual": 87_650 + n, "factors": {"fire": 0.5 / n}} for n in (1, 2)]
    front = keelwise.pareto(CASE | {"measures": {"mist": {"options": options}}, "max": {}})
    assert {"87,651", "87,652"} <= shown(front)
