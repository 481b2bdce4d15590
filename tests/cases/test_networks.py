"""Bayesian networks in a case, and in each command."""

import json
import pickle

import numpy as np
import pytest
import xlsxwriter

import keelwise
from keelwise.api.trees import export
from keelwise.cases.export import export_case
from keelwise.core.evaluation import evaluate, uncertain_in
from keelwise.core.networks import elimination
from keelwise.errors import InputError
from tests.core.networks import reference
from tests.core.networks.random_cases import RandomCase

WATCH = """
node Hours { states = ("short" "long"); }
node Fatigue { label = "Fatigue on watch"; states = ("low" "some" "high"); }
decision Pilot { states = ("yes" "no"); }
node Contact { states = ("yes" "no"); }
utility Damage { }
utility Fee { }
potential (Hours) { data = (0.6 0.4); }
potential (Fatigue | Hours) { data = ((0.8 0.15 0.05) (0.2 0.4 0.4)); }
potential (Contact | Pilot Fatigue) { data = (((0 1) (0.01 0.99) (0.02 0.98)) ((0 1) (0.1 0.9) (1 0))); }
potential (Damage | Contact) { data = (-1000 0); }
potential (Fee | Pilot) { data = (-50 0); }
"""
NO_PILOT = {"Pilot": "no"}


@pytest.fixture
def watch(write):
    return write(WATCH, "watch.net")


@pytest.fixture
def case(watch):
    def case(top="Contact=yes", **options):
        measures = {name: {"options": [{"name": "on", **option}]} for name, option in options.items()}
        return {"networks": [str(watch)], "accidents": {"a": {"top": top}}, "measures": measures}

    return case


def states_of(case, node, **choices):
    tops = keelwise.tree(case, set=choices).tops
    return [causes.probability for name, causes in tops.items() if name.startswith(f"{node}=")]


def test_a_factor_scales_a_state_in_every_row_and_leaves_the_parents(case):
    halved = case(rest={"factors": {"fatigue = HIGH": 0.5}})
    rows = np.array(
        [[0.8 * 0.975 / 0.95, 0.15 * 0.975 / 0.95, 0.025], [0.2 * 0.8 / 0.6, 0.4 * 0.8 / 0.6, 0.2]]
    )
    assert states_of(halved, "Fatigue", rest="on") == pytest.approx([0.6, 0.4] @ rows)
    assert states_of(halved, "Hours", rest="on") == pytest.approx([0.6, 0.4])


def test_a_row_whose_other_states_are_impossible_stays(case):
    fixed = case(alarm={"sets": {"Contact=yes": 0.5}})
    assert states_of(fixed, "Contact", alarm="on", **NO_PILOT)[0] == pytest.approx(0.81 * 0.5 + 0.19)


def test_a_factor_may_raise_a_state_but_not_past_one(case):
    assert states_of(case(cut={"factors": {"Fatigue=high": 2.5}}), "Fatigue", cut="on")[2] == pytest.approx(
        0.475
    )
    with pytest.raises(InputError, match=r"measures\.cut.*'Fatigue=high' to 1\.2, above 1"):
        keelwise.load_case(case(cut={"factors": {"Fatigue=high": 3}}))


def test_measures_on_different_states_each_get_their_way_in_any_order(case):
    options = {"one": {"factors": {"Fatigue=high": 0.5}}, "two": {"sets": {"Fatigue=some": 0.1}}}
    for ordered in (options, dict(reversed(options.items()))):
        assert states_of(case(**ordered), "Fatigue", one="on", two="on") == pytest.approx([0.805, 0.1, 0.095])
    alone = states_of(case(one=options["one"]), "Fatigue", one="on")
    assert states_of(case(**options), "Fatigue", one="on") == pytest.approx(alone)


@pytest.mark.parametrize("factors", [[1], [0.5, 2], [0.999999999]])
def test_factors_that_come_to_one_still_hold_their_state(case, factors, tmp_path):
    holding = {f"m{n}": {"factors": {"fatigue=some": factor}} for n, factor in enumerate(factors)}
    both = case(rest={"factors": {"Fatigue=high": 0.5}}, **holding)
    copy = tmp_path / "copy.xlsx"
    export_case(both, copy)
    for source in (both, copy):
        chosen = dict.fromkeys(holding, "on")
        assert states_of(source, "Fatigue", rest="on", **chosen) == pytest.approx([0.655, 0.25, 0.095])
    alone = states_of(case(rest={"factors": {"Fatigue=high": 0.5}}), "Fatigue", rest="on")
    assert states_of(both, "Fatigue", rest="on") == pytest.approx(alone)


def test_a_combination_with_a_factor_of_one_holds_its_state(case):
    both = case(rest={"factors": {"Fatigue=high": 0.5}}, rota={})
    both["combinations"] = [{"when": ["rest", "rota"], "factors": {"Fatigue=some": 1}}]
    assert states_of(both, "Fatigue", rest="on", rota="on")[1] == pytest.approx(0.25)
    assert states_of(both, "Fatigue", rest="on")[1] > 0.3


@pytest.mark.parametrize("also", [{}, {"Fatigue=some": 0.5}])
def test_an_uncertain_factor_acts_in_each_sample(case, also):
    def problem(factor):
        return keelwise.load_case(case(rest={"factors": {"Fatigue=high": factor, **also}})).problem

    design, samples = {"rest": 1, "Pilot": 1}, np.array([0.2, 0.9, 1.4])
    frequency = pickle.loads(pickle.dumps(problem({"range": [0.1, 1.5]}))).metrics["frequency"]
    (factor,) = uncertain_in([frequency])
    expected = [problem(sample).measure(design)["frequency"] for sample in samples.tolist()]
    assert evaluate([frequency], design, {factor.name: samples})[0] == pytest.approx(expected)


def test_the_states_of_one_node_may_be_an_accidents_outcomes(case):
    ends = {state: {"when": {f"Fatigue={state}": True}} for state in ("low", "some", "high")}
    whole = case() | {"accidents": {"a": {"top": "Contact=yes", "outcomes": ends}}}
    metrics = keelwise.evaluate(whole, set=NO_PILOT).metrics
    assert [metrics[f"a.{state}"] for state in ends] == pytest.approx([0, 0.025, 0.19])
    del ends["some"]
    with pytest.raises(InputError, match=r"no outcome has the path .*Fatigue=some = true"):
        keelwise.load_case(whole)
    ends["some"] = {"when": {"Fatigue=low": False}}
    with pytest.raises(InputError, match="could end as both"):
        keelwise.load_case(whole)


@pytest.mark.parametrize(
    ("listed", "options"), [(["yes"], ("no", "yes")), (["No", "Yes"], ("No", "Yes")), (["no"], ("yes", "no"))]
)
def test_a_measure_prices_a_decision_node(case, listed, options):
    prices = [{"name": name, "annual": 70 * (name.lower() == "yes")} for name in listed]
    loaded = keelwise.load_case(case() | {"measures": {"Pilot": {"options": prices}}})
    assert loaded.problem.decisions["Pilot"].options == options
    result = keelwise.optimize(loaded, max={"frequency": 0.1})
    assert result.design["Pilot"].lower() == "yes"
    assert (result.metrics["cost"], result.metrics["frequency"]) == pytest.approx(
        (70 * (listed != ["no"]), 0.0063)
    )


def test_an_unpriced_decision_node_is_free_and_says_so(case):
    assert any("No measure prices the decision Pilot" in note for note in keelwise.evaluate(case()).warnings)


def test_a_sheet_of_measures_acts_on_states_and_prices_decisions(case, write):
    sheet = write("measure,option,annual,affects,factor\nPilot,yes,70,,\nrest,on,5,Fatigue=high,0\n", "m.csv")
    result = keelwise.optimize(case() | {"tables": {"measures": str(sheet)}}, max={"frequency": 0.1})
    assert result.design == {"Pilot": "no", "rest": "on"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"accidents": {"a": {"top": "Contact=yse"}}}, "did you mean 'Contact=yes'"),
        ({"measures": {"m": {"options": [{"name": "on", "sets": {"Fatigue=hihg": 0}}]}}}, "'Fatigue=high'"),
        (
            {"measures": {"m": {"options": [{"name": "on", "sets": {"Pilot=no": 0}}]}}},
            "'Pilot' is a decision",
        ),
        ({"measures": {"Pilot": {"options": [{"name": "maybe"}]}}}, "no state 'maybe'"),
        ({"events": {"Hours=long": 0.1}}, "already defined"),
        ({"networks": ["missing.net"]}, "there is no file"),
    ],
)
def test_faults(case, change, message):
    with pytest.raises(InputError, match=message):
        keelwise.load_case(case() | change)


def test_two_networks_are_independent_and_share_no_name(case, watch, write):
    other = write(
        "variable Sea { type discrete[2] {calm, rough}; } probability (Sea) { table .7 .3; }", "s.bif"
    )
    joined = case("both") | {"gates": {"both": {"and": ["Sea=rough", "Hours=long", "Fatigue=high"]}}}
    assert keelwise.evaluate(joined | {"networks": [str(watch), str(other)]}).metrics["a"] == pytest.approx(
        0.048
    )
    with pytest.raises(InputError, match="the node 'Hours' is already defined"):
        keelwise.load_case(joined | {"networks": [str(watch)] * 2})


def test_tree_gives_every_state_and_the_utilities(watch, run):
    document = json.loads(run("tree", str(watch), "--set", "Pilot=no", "--json").stdout)
    assert len(document["tops"]) == 9
    assert document["tops"]["Contact=yes"]["probability"] == pytest.approx(0.215)
    assert document["utilities"] == pytest.approx({"Damage": -215, "Fee": 0})
    assert document["decisions"][0] == {"design": {"Pilot": "yes"}, "expected_utility": pytest.approx(-56.3)}
    assert document["design"] == NO_PILOT
    assert "It is highest with Pilot=yes, at -56.3." in " ".join(run("tree", str(watch)).stdout.split())


def test_tree_takes_a_state_or_a_node_as_its_top(watch, run):
    nodes = keelwise.tree(watch, top="Contact=yes", set=NO_PILOT).to_dict()["tops"]["Contact=yes"]["nodes"]
    assert list(nodes) == ["Fatigue", "Pilot", "Hours"]
    assert nodes["Hours"]["if_forced"] == pytest.approx({"short": 0.065, "long": 0.44})
    assert list(keelwise.tree(watch, top="hours").tops) == ["Hours=short", "Hours=long"]
    assert "did you mean 'Hours=long'" in run("tree", str(watch), "--top", "Hours=lng", code=2).stderr
    assert "no decision 'Hours'" in run("tree", str(watch), "--set", "Hours=long", code=2).stderr


@pytest.mark.parametrize("seed", range(4))
def test_the_causes_of_a_gate_on_states_match_enumeration(seed, tmp_path):
    sample = RandomCase(seed)
    design = {name: options[-1] for name, options in sample.measures.items()}
    choices = {name: option["name"] for name, option in design.items()}
    causes, network = (
        keelwise.tree(sample.case(tmp_path / "n.bif"), set=choices).tops["top"],
        sample.at(design),
    )
    assert causes.probability == pytest.approx(sample.chance(network, "top"))
    assert causes.nodes and causes.cut_sets and set(causes.importance) == set(sample.events)
    for name, node in causes.nodes.items():
        forced = {
            state: sample.chance(reference.forced(network, name, state), "top") for state in node.if_forced
        }
        assert node.if_forced == pytest.approx(forced)
    for name, event in causes.importance.items():
        forced = [sample.chance(reference.forced(network, name, state), "top") for state in "ab"]
        assert [event.if_certain, event.if_impossible] == pytest.approx(forced)
    for cut_set in causes.cut_sets:
        assert cut_set.probability == pytest.approx(sample.chance(network, *cut_set.events))


@pytest.mark.parametrize("seed", range(3))
def test_an_export_is_an_exact_fault_tree(seed, tmp_path, run):
    sample, path = RandomCase(seed), tmp_path / "trees.xml"
    design = {name: options[-1] for name, options in sample.measures.items()}
    choices = {name: option["name"] for name, option in design.items()}
    export(sample.case(tmp_path / "n.net"), path, set=choices)
    tops, network = keelwise.tree(path, cut_sets=1).tops, sample.at(design)
    assert tops["top"].probability == pytest.approx(sample.chance(network, "top"))
    assert tops["joined-bad"].probability == pytest.approx(sample.chance(network, "top", sample.branch))


def test_a_dense_network_is_refused_with_its_place(write, monkeypatch):
    monkeypatch.setattr(elimination, "MAX_CELLS", 300)
    path = write(reference.as_bif(reference.grid(6)), "grid.bif")
    with pytest.raises(InputError, match=r"grid\.bif: the network is too dense .* limit of 300 numbers"):
        keelwise.tree(path)
    light = keelwise.tree({"networks": [str(path)], "accidents": {"a": {"top": "G0_1=a"}}})
    assert list(light.tops) == ["G0_1=a"]
    assert "too dense to give the probability of every state" in light.warnings[0]


def test_the_report_draws_the_network_and_marks_the_chosen_measures(case, watch, tmp_path):
    watch.write_text(WATCH.replace("Fatigue on watch", "<b>Tired</b> & worn"))
    priced = case(
        rest={"annual": 5, "factors": {"Fatigue=high": 0.1}}, spare={"annual": 9, "sets": {"Hours=long": 0.3}}
    )
    keelwise.report(priced, tmp_path / "r.html", max={"frequency": "70%"}, set={"Pilot": "yes"})
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert page.count('<g class="node') == 6
    assert [group.split("<title>")[1].split("\n")[0] for group in page.split('class="node marked"')[1:]] == [
        "Fatigue"
    ]
    assert "<b>Tired" not in page
    assert "&lt;b&gt;Tired" in page


def test_flags_take_names_and_states_that_hold_an_equals_sign(write, run):
    write(WATCH.replace('Pilot { states = ("yes" "no")', 'Pilot { states = (">=1" "no")'), "watch.net")
    path = write('networks = ["watch.net"]\naccidents."Contact=yes".top = "Contact=yes"')
    result = run("optimize", str(path), "--max", "Contact=yes=0.01", "--set", "Pilot=>=1", "--json")
    assert json.loads(result.stdout)["metrics"]["Contact=yes"] == pytest.approx(0.0063)


@pytest.mark.parametrize("name", ["copy.xlsx", "elsewhere/copy.xlsx", "elsewhere/copy.toml"])
def test_a_copy_of_the_case_keeps_its_network(write, run, tmp_path, name):
    write(WATCH, "watch.net")
    path = write("""
        networks = ["watch.net"]
        gates.tired = { or = ["Fatigue=high", "Fatigue=some"] }
        accidents.a.top = "Contact=yes"
        accidents.a.outcomes = { x = { when = { "Hours=long" = true }, loss = 9 }, y = {} }
        accidents.b = { top = "tired" }
        measures.Pilot.options = [{ name = "yes", annual = 70 }]
        measures.rest.options = [{ name = "on", annual = 5, factors = { "Fatigue=high" = 0.1 } }]
        measures.hours.options = [{ name = "cut", annual = 2, sets = { "Hours=long" = 0.1 } }]
        max = { a = 0.03 }
    """)
    (tmp_path / "elsewhere").mkdir()
    run("export", str(path), "-o", str(tmp_path / name))
    original, copy = keelwise.optimize(path), keelwise.optimize(tmp_path / name)
    assert copy.design == original.design == {"Pilot": "no", "rest": "on", "hours": "cut"}
    assert copy.metrics == pytest.approx(original.metrics)
    assert keelwise.tree(tmp_path / name).tops["tired"].probability == pytest.approx(0.44)


@pytest.mark.parametrize(
    ("when", "expected"),
    [
        ("Hours=long", 0.4),
        ("Hours = long = no", 0.6),
        ("not Hours=long; Fatigue=high", 0.03),
        ("Contact=yes", 0.0063),
        ("Contact=no", 0.9937),
        ("not Contact=yes", 0.9937),
        ("Contact=no = no", 0.0063),
    ],
)
def test_a_workbook_branches_on_states_as_they_are_typed(watch, when, expected):
    sheets = {
        "Case": [["Setting", "Value"], ["Networks", watch.name]],
        "Hazards": [["Hazard", "Rate"], ["a", 1]],
        "Outcomes": [["Hazard", "Outcome", "When", "Fatalities"], ["a", "x", when, 1], ["a", "y", None, 0]],
    }
    with xlsxwriter.Workbook(path := watch.with_name("case.xlsx")) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    assert keelwise.evaluate(path).metrics["a.x"] == pytest.approx(expected)
