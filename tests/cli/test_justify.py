import pytest

import keelwise
from keelwise.decide.budget_case import searches
from keelwise.progress import watched_by
from keelwise.solver import Solution, Status

# The present value of 1 a year over 25 years at 5 %.
PRESENT = sum(1.05**-year for year in range(1, 26))
EVERYTHING = ("--set", "radar=arpa", "--set", "training=yearly", "--set", "sprinklers=fitted")


def text_of(result):
    return " ".join(result.stdout.split())


def edited(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))
    return path


def test_gcaf_and_ncaf_against_worked_arithmetic(run_json, coastal_ferry):
    collisions_averted = 4 * (0.001 - 0.0004) * 0.999
    cost, lives = 60_000 + 1_000 * PRESENT, collisions_averted * 2 * 25
    loss = collisions_averted * 3_000_000 * PRESENT
    document = run_json("justify", coastal_ferry)
    expected = {
        "cost_npv": cost,
        "capital": 60_000,
        "annual": 1_000,
        "lives_saved": lives,
        "loss_averted": loss,
    }
    expected |= {"gcaf": cost / lives, "ncaf": (cost - loss) / lives}
    assert document["format"] == 1
    for figures in (document["package"], *document["measures"]):
        assert {name: figures[name] for name in expected} == pytest.approx(expected)
    assert (round(cost / lives), round((cost - loss) / lives)) == (618_068, -227_569)


def test_shares_and_budget_lines_add_up_and_overlap_shows(run_json, coastal_ferry):
    edited(coastal_ferry, "[measures.training]", '[measures.training]\nbudget_line = "training"')
    document = run_json("justify", coastal_ferry, *EVERYTHING)
    package, measures = document["package"], {m["decision"]: m for m in document["measures"]}
    for parts in (measures.values(), document["budget_lines"].values()):
        assert sum(part["share"] for part in parts) == pytest.approx(1)
        for name in ("cost_npv", "lives_saved", "loss_averted"):
            assert sum(part[name] for part in parts) == pytest.approx(package[name])
    assert document["budget_lines"]["training"]["cost_npv"] == pytest.approx(9_000 * PRESENT)
    radar = measures["radar"]
    assert radar["alone"]["lives_saved"] == pytest.approx(200 * 0.0006 * 0.999)
    assert radar["dropped"]["lives_saved"] == pytest.approx(200 * 0.0006 * 0.7 * 0.9995)
    assert radar["lives_saved"] == pytest.approx(100 * 0.0006 * (0.999 + 0.7 * 0.9995))
    assert package["overlap"] > 0


@pytest.mark.parametrize(
    ("threshold", "verdict"), [(2_600_000, "passes"), (1_000_000, "passes on NCAF"), (600_000, "fails")]
)
def test_the_case_sets_the_threshold(run_json, coastal_ferry, threshold, verdict):
    edited(coastal_ferry, "[events]", f"[economics]\ncost_per_life = {threshold}\n[events]")
    document = run_json("justify", coastal_ferry, "--set", "sprinklers=fitted")
    assert (document["package"]["threshold"], document["package"]["verdict"]) == (threshold, verdict)
    assert not any("USD" in warning for warning in document["warnings"])


def test_the_default_threshold_in_another_currency_is_pointed_out(run_json, coastal_ferry):
    assert any("USD" in warning for warning in run_json("justify", coastal_ferry)["warnings"])


def test_a_given_design_that_misses_the_target_is_still_argued(run, coastal_ferry):
    text = text_of(run("justify", coastal_ferry, "--set", "sprinklers=fitted"))
    assert "does not meet: accident frequency at most 0.009" in text
    assert "costs 126,000 EUR less: radar (arpa) and sprinklers (none)." in text


def test_a_measure_that_saves_no_life_is_said_to(run, run_json, coastal_ferry):
    edited(coastal_ferry, "fatalities = 1.5", "")
    assert "The package saves no life" in text_of(run("justify", coastal_ferry, "--set", "sprinklers=fitted"))
    assert "sprinklers: fitted saves no life" in text_of(run("justify", coastal_ferry, *EVERYTHING, "--full"))
    sprinklers = run_json("justify", coastal_ferry, *EVERYTHING)["measures"][-1]
    assert [sprinklers[key] for key in ("decision", "lives_saved", "gcaf", "ncaf")] == [
        "sprinklers",
        0,
        None,
        None,
    ]


def test_a_measure_that_costs_lives_has_no_gcaf(run_json, coastal_ferry):
    edited(coastal_ferry, "fire = 0.3", "fire = 2")
    package = run_json("justify", coastal_ferry, "--set", "sprinklers=fitted")["package"]
    assert (package["gcaf"], package["verdict"]) == (None, "costs lives")


@pytest.mark.parametrize(("nudge", "kept"), [(-1, "arpa"), (1, "none")])
def test_the_choice_does_flip_at_the_flip_price(run_json, coastal_ferry, nudge, kept):
    (flip,) = run_json("justify", coastal_ferry)["questions"]["flips"]
    edited(coastal_ferry, "60_000", str(60_000 + flip["price_rise"] + nudge))
    assert run_json("optimize", coastal_ferry)["design"]["radar"] == kept


@pytest.mark.parametrize(("nudge", "taken"), [(-1, "none"), (1, "yearly")])
def test_a_rejected_option_does_win_after_its_price_cut(run_json, coastal_ferry, nudge, taken):
    asked, other = run_json("justify", coastal_ferry)["questions"]["why_not"]
    assert (asked["forced"], other["forced"]) == ({"training": "yearly"}, {"sprinklers": "fitted"})
    edited(coastal_ferry, "9_000", str(9_000 - (asked["price_cut"] + nudge) / PRESENT))
    assert run_json("optimize", coastal_ferry)["design"]["training"] == taken


def test_under_a_budget_the_budget_shrinks_and_sets_the_flip_price(run_json, coastal_ferry):
    questions = run_json("justify", coastal_ferry, "--minimize", "fatalities", "--max", "cost=15000")[
        "questions"
    ]
    assert questions["what_if"][1]["differences"] == {"radar": "none"}
    assert questions["flips"][0]["price_rise"] == pytest.approx((15_000 - 10_000) * PRESENT - 60_000)


def test_individual_risk_and_its_region_are_explained(run, coastal_ferry):
    edited(
        coastal_ferry, "[events]", '[people]\non_board = 100\nexposure = 0.5\ngroup = "passengers"\n[events]'
    )
    text = text_of(run("justify", coastal_ferry, "--full"))
    assert "from 1.02e-4 to 7.85e-5 a year, from the intolerable region to the ALARP region" in text
    assert "deaths a year / 100 people on board x 50 % of the year aboard" in text


def test_intolerable_risk_is_removed_whatever_it_costs(run_json, coastal_ferry):
    settings = (
        'economics = { cost_per_life = 1 }\npeople = { on_board = 200, group = "passengers" }\n[events]'
    )
    point = run_json("justify", edited(coastal_ferry, "[events]", settings))["ways"]["alarp"]
    assert point["compelled"]
    assert point["design"] == {"radar": "arpa", "training": "none", "sprinklers": "none"}


def test_an_empty_package(run, run_json, coastal_ferry):
    assert "nothing to justify" in text_of(run("justify", coastal_ferry, "--max", "frequency=1"))
    document = run_json("justify", coastal_ferry, "--max", "frequency=1")
    assert (document["package"]["cost_npv"], document["package"]["gcaf"], document["measures"]) == (
        0,
        None,
        [],
    )


def test_an_unreachable_target_says_what_can_be_reached(run, run_json, coastal_ferry):
    assert "lowest accident frequency" in text_of(
        run("justify", coastal_ferry, "--max", "frequency=1%", code=3)
    )
    document = run_json("justify", coastal_ferry, "--max", "frequency=1%", code=3)
    assert document["package"] is None
    assert document["ways"]["least_total"]["status"] == "optimal"


def test_a_case_with_no_accidents_shares_out_its_own_metric(run_json, write):
    path = write("[human_factors]\nallow_unpriced = true\n")
    document = run_json(
        "justify", path, "--set", "C1=" + keelwise.load_case(path).problem.decisions["C1"].options[0]
    )
    assert document["package"]["verdict"] == "saves no life"
    assert [measure["share"] for measure in document["measures"]] == [pytest.approx(1)]


def test_a_misspelt_why_not_names_its_flag(run, coastal_ferry):
    error = run("justify", coastal_ferry, "--why-not", "trainng=yearly", code=2).stderr
    assert "--why-not trainng=yearly" in error and "did you mean 'training'" in error


def test_what_time_did_not_allow_is_said(run_json, coastal_ferry, monkeypatch):
    monkeypatch.setattr(searches.Searches, "left", 0.0)
    document = run_json("justify", coastal_ferry)
    assert document["package"]["gcaf"] > 0
    assert "the flip prices" in document["skipped"]
    assert document["questions"]["flips"][0]["status"] == "skipped"
    assert "--time-limit" in document["warnings"][0]


def test_a_search_that_found_nothing_falls_back_on_the_optimums_neighbours(
    run_json, coastal_ferry, monkeypatch
):
    monkeypatch.setattr(searches, "solve", lambda *_, **__: Solution(Status.UNKNOWN))
    document = run_json("justify", coastal_ferry, "--why-not", "sprinklers=fitted")
    (asked,) = document["questions"]["why_not"]
    assert (asked["status"], asked["differences"]) == ("feasible", {"sprinklers": "fitted"})
    assert asked["price_cut"] is None
    assert "why not" in document["unproven"]
    assert not document["questions"]["near_optimal"]["proven"]


def test_ctrl_c_keeps_what_is_done_and_starts_no_more(run, coastal_ferry, monkeypatch):
    calls = []

    def interrupted(*arguments, **_):
        calls.append(arguments)
        raise KeyboardInterrupt

    monkeypatch.setattr(searches, "solve", interrupted)
    text = text_of(run("justify", coastal_ferry, code=130))
    assert len(calls) == 1
    assert "618,000" in text and "Interrupted" in text


def test_progress_names_each_question_and_only_rises():
    case, seen = keelwise.load_case("cruise-fire"), []
    with watched_by(lambda text, done: seen.append((text, done))):
        keelwise.justify(case)
    shares = [done for text, done in seen if text.startswith("Working out")]
    assert len(shares) > 5 and shares == sorted(shares)


def test_the_text_fits_80_columns_with_the_verdict_first(run):
    lines = run("justify", "cruise-fire").stdout.splitlines()
    assert lines[1].startswith("The package is not cost-effective")
    assert max(map(len, lines)) <= 80


def test_the_terminal_is_short_unless_asked_and_explains_its_terms(run):
    lines = run("justify", "ropax").stdout.splitlines()
    text = " ".join(lines)
    assert len(lines) <= 70 and "Candidate measures" in text and "Cash flow by year" not in text
    assert "(GCAF, the gross cost of averting a fatality)" in text or "GCAF is the gross" in text
    assert text.count("as low as reasonably practicable") == 1 and "K2" not in text


def test_full_and_why_not_add_their_tables(run, coastal_ferry):
    assert "Why not this option" in run("justify", coastal_ferry, "--why-not", "radar=none").stdout
    text = run("justify", coastal_ferry, "--full").stdout
    assert all(title in text for title in keelwise.justify(coastal_ferry).tables)
