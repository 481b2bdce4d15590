import csv
import itertools
import math
from xml.etree import ElementTree

import pytest

import keelwise

PRICES, FACTORS = [100, 230, 410, 850, 1700], [0.9, 0.8, 0.66, 0.45, 0.2]


@pytest.fixture
def ladder(write):
    """Five independent measures, so the front can be worked out here."""
    measures = "".join(
        f'[measures.m{i}]\noptions = [{{ name = "on", annual = {price}, factors = {{ fire = {factor} }} }}]\n'
        for i, (price, factor) in enumerate(zip(PRICES, FACTORS, strict=True))
    )
    return write(f"[accidents.fire]\nrate = 0.01\n{measures}[max]\nfrequency = 0.004\n")


def true_front():
    designs = sorted(
        (sum(itertools.compress(PRICES, on)), 0.01 * math.prod(itertools.compress(FACTORS, on)))
        for on in itertools.product([0, 1], repeat=5)
    )
    return [(c, r) for place, (c, r) in enumerate(designs) if all(r < other for _, other in designs[:place])]


def costs(document):
    return [point["metrics"]["cost"] for point in document["points"]]


def test_the_whole_front_ignores_the_cases_own_target(run_json, ladder):
    found = run_json("pareto", ladder, "--all")
    assert found["complete"]
    assert found["target"] == {"metric": "frequency", "side": "max", "value": 0.004}
    assert costs(found) == [cost for cost, _ in true_front()]


def test_a_limit_on_the_command_line_is_imposed(run_json, ladder):
    found = run_json("pareto", ladder, "--all", "--max", "frequency=0.004")
    assert costs(found) == [cost for cost, risk in true_front() if risk <= 0.004]


@pytest.mark.parametrize("points", [3, 4, 7])
def test_a_selection_holds_both_ends_and_the_optimum(run_json, ladder, points):
    whole, found = true_front(), run_json("pareto", ladder, "--points", points)
    optimum = next(cost for cost, risk in whole if risk <= 0.004)
    assert not found["complete"]
    assert len(found["points"]) <= points
    assert costs(found) == sorted(set(costs(found)))
    assert {whole[0][0], optimum, whole[-1][0]} <= set(costs(found)) <= {cost for cost, _ in whole}


def test_a_front_of_hfq_rises_and_its_floor_is_only_marked(write):
    case = write("[human_factors]\nallow_cuts = true\nallow_unpriced = true\n[min]\nhfq = 0.9\n")
    front = keelwise.pareto(case, risk="hfq", points=4)
    quotients = [point.metrics["hfq"] for point in front.points]
    assert quotients == sorted(quotients)
    assert quotients[0] < 0.9 <= quotients[-1]


def test_the_text_has_a_plot_and_a_table(run, coastal_ferry):
    text = run("pareto", coastal_ferry).stdout
    plot = "".join(line for line in text.splitlines() if line.endswith(("│", "┤")))
    assert (plot.count("T"), plot.count("*"), plot.count("o")) == (1, 1, 2)
    assert "2 5,260 0.0086 radar: arpa" in " ".join(text.split())
    assert max(map(len, text.splitlines())) <= 80


def test_an_empty_front_explains_itself_and_writes_nothing(run, coastal_ferry, tmp_path):
    text = run("pareto", coastal_ferry, "--max", "loss=1", "-o", tmp_path / "front.csv", code=3).stdout
    assert "lowest expected loss reachable" in text
    assert not (tmp_path / "front.csv").exists()


def test_the_front_is_written_as_a_table_and_as_pictures(run_json, coastal_ferry, tmp_path):
    table, svg, png = (tmp_path / f"front.{kind}" for kind in ("csv", "svg", "PNG"))
    found = run_json("pareto", coastal_ferry, "-o", table, "-o", svg, "-o", png)
    rows = list(csv.DictReader(table.read_text(encoding="utf-8-sig").splitlines()))
    assert [float(row["cost"]) for row in rows] == costs(found)
    assert [row["radar"] for row in rows] == ["none", "arpa", "none", "arpa"]
    assert {"Coastal ferry", "Today", "Target"} <= set(ElementTree.parse(svg).getroot().itertext())
    assert png.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        (["--points", "1"], "at least 2"),
        (["--points", "5", "--all"], "not both"),
        (["--risk", "cost"], "other axis"),
        (["-o", "front.docx"], ".csv"),
        (["-o", "no/such/folder/front.csv"], "no folder"),
    ],
)
def test_a_bad_flag_is_refused(run, coastal_ferry, flags, named):
    assert named in run("pareto", coastal_ferry, *flags, code=2).stderr
