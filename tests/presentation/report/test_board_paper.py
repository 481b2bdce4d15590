import re

import pytest

import keelwise
from keelwise.presentation.report.naming import input_name
from tests.presentation.report.reading import text_of

# The target counts accidents, so it buys fenders, while boats would save more lives for less.
HARBOUR = {
    "currency": "USD",
    "economics": {"years": 10, "discount_rate": 0},
    "people": {"on_board": 100},
    "accidents": {
        "dent": {"rate": {"range": [0.5, 1.5]}, "fatalities": 0.001},
        "sinking": {"rate": 0.001, "fatalities": 50},
    },
    "measures": {
        "K2": {
            "label": "Fenders",
            "options": [{"name": "fitted", "capital": 123_456, "annual": 1_000, "factors": {"dent": 0.5}}],
        },
        "Z9": {
            "label": "Boats",
            "options": [{"name": "new", "capital": 50_000, "mitigates": {"sinking": 0.2}}],
        },
    },
    "max": {"frequency": "60%"},
}


@pytest.fixture
def paper(tmp_path):
    def paper(case=HARBOUR, brief=True, **flags):
        keelwise.report(case, tmp_path / "r.html", brief=brief, **flags)
        return text_of((tmp_path / "r.html").read_text(encoding="utf-8"))

    return paper


def test_the_paper_asks_for_a_decision_and_says_that_the_money_could_save_more_lives(paper):
    text = paper()
    opening = text.partition("Risk before and after")[0]
    assert "Approve 1 safety measure, for 123,000 USD now and 1,000 USD a year to run." in opening
    assert "come to 133,000 USD" in opening
    assert "The same money could save more lives" in opening
    assert "Boats" in opening
    assert "1. Fenders: fitted 123,000 1,000 0.005 26,700,000 26,700,000 fails" in text
    assert "Boats: new 50,000 0 0.4 125,000 125,000 passes" in text
    assert "The assessment" not in text


def test_the_chance_is_that_of_the_printed_limit(paper):
    # Half of a rate between 0.5 and 1.5, with 0.001, is under 0.6006 while the rate is under 1.1992.
    assert re.search(r"stated above is about (69|70|71) %", paper())


def test_no_code_key_or_flag_comes_before_the_annexes_and_terms_are_explained_at_once(paper):
    text = paper(HARBOUR | {"fn": {"fatalities": 10, "frequency": 0.01}}, brief=False).partition(" Annexes ")[
        0
    ]
    assert not re.findall(r"K2|Z9|--\w+|\w+_\w+|\w+=\w+|\[\w+\]|accidents\.\w+", text)
    meanings = {
        "GCAF": "gross cost of averting",
        "NCAF": "the net cost",
        "ALARP": "as low as reasonably practicable",
        "FN": "N or more deaths",
    }
    for term, meaning in meanings.items():
        assert meaning in text[text.index(term) :][:600]


def test_a_budget_is_spent_on_lives_and_the_target_is_marked(paper):
    text = paper(budget=60_000)
    assert "for 50,000 USD now" in text
    assert "within a budget of 60,000 USD" in text
    assert "at most 0.601: missed" in text


def test_an_unreachable_target_gets_a_paper_that_says_how_near_it_can_come(paper):
    text = paper(max={"frequency": 0.1})
    assert "No design meets what is asked" in text
    assert "reachable is 0.501" in text
    assert "The best value on offer" in text
    assert not re.search("Approve|Recommended", text)


def test_a_pin_leaves_the_other_decisions_free_and_is_stated(paper):
    text = paper(set={"Z9": "new"})
    assert "Approve 2 safety measures, for 173,000 USD now" in text
    assert "Fixed in advance: Boats (new)" in text


def test_a_plan_gives_each_years_outlay(paper):
    text = paper(HARBOUR | {"plan": {"start": 2030, "budgets": [60_000, 130_000]}}, brief=False)
    assert "2030 2031 Budget 60,000 130,000 Outlay 50,000 123,456" in text
    assert "their outlays are not added" in text
    assert "Plan over years" in text


def test_a_cheaper_design_that_costs_lives_is_not_passed_off_as_a_safety_measure(paper):
    options = [{"name": "kept", "annual": 100}, {"name": "dropped", "factors": {"fall": 1.2}}]
    case = {
        "accidents": {"fall": {"rate": 1, "fatalities": 0.1}},
        "measures": {"watch": {"options": options}},
    }
    text = paper(case | {"people": {"on_board": 10}})
    assert "Approve 1 change, with no outlay. Running costs fall by 100 a year. It concerns: watch." in text
    assert "the expected deaths rise by 0.5." in text
    assert "risk of death for crew is intolerable" in text


def test_an_input_is_named_in_words():
    case = keelwise.load_case(HARBOUR)
    assert input_name(case, "measures.K2.fitted.factors.dent") == "Fenders, fitted: effect on dent"
