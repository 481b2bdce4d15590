"""A new harm is one row of the table: a copy of the package gets such a row and nothing else."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import keelwise
from keelwise.ship.metrics import METRICS

ROW = """
    Harm(
        "containers",
        unit="TEU",
        noun="lost containers",
        plural="lost containers",
        amount="containers overboard",
        caption="TEU lost",
        note="Containers lost in one such accident.",
        heading="Containers (TEU)",
        synonyms="boxes lost",
        unit_pattern="TEU",
        reduction="container_reduction",
        price=Price("cost_per_container", "a container", "The price of a lost container.", "box price"),
    ),
"""
CASE = """
currency = "EUR"
economics = { years = 10, discount_rate = 0, cost_per_container = 5_000 }
events = { heavy_roll = 0.5 }
accidents.stack = { top = "heavy_roll", rate = 0.2, containers = { range = [30, 50] }, loss = 10_000 }
measures.lashing.options = [{ name = "rods", annual = 900, mitigates_containers = { stack = 0.25 } }]
measures.routing.options = [{ name = "service", annual = 100, mitigates = { stack = 0.8 } }]
"""
STUDIES = """
import json, sys
from pathlib import Path
import openpyxl
import keelwise
from keelwise.cli import app
from typer.testing import CliRunner

def printed(*arguments):
    return " ".join(CliRunner().invoke(app, arguments, catch_exceptions=False).output.split())

printed("export", "ship.toml", "-o", "ship.xlsx")
printed("tree", "ship.toml", "-o", "ship.svg")
book = openpyxl.load_workbook("ship.xlsx")
cells = {cell.value: cell for sheet in book for row in sheet.iter_rows() for cell in row}
exported = keelwise.evaluate("ship.xlsx", set={"lashing": "rods"}).metrics
heading = next(cell for cell in book["Hazards"][1] if cell.value == "Containers (TEU)")
heading.value, heading.offset(1).value = "Boxes lost", "80 TEU"
book.save("typed.xlsx")
Path("unpriced.toml").write_text(Path("ship.toml").read_text().replace(", cost_per_container = 5_000", ""))
found = {
    "today": keelwise.evaluate("ship.toml").to_dict(),
    "limited": keelwise.optimize("ship.toml", max={"containers": "50%"}).to_dict(),
    "spread": keelwise.uncertainty("ship.toml", samples=64).to_dict(),
    "budget": keelwise.justify("ship.toml", max={"containers": "50%"}).to_dict(),
    "exported": exported,
    "cells": [value for value in cells if isinstance(value, str)],
    "typed": keelwise.evaluate("typed.xlsx").metrics,
    "scored": keelwise.evaluate(
        {"scales": {"severity": {"3": {"containers": 40}}}, "accidents": {"a": {"rate": 0.1, "severity": 3}}}
    ).metrics,
    "check": printed("check", "ship.toml"),
    "optimize": printed("optimize", "ship.toml", "--max", "containers=2"),
    "unpriced": printed("check", "unpriced.toml"),
    "drawing": Path("ship.svg").read_text(encoding="utf-8"),
}
json.dump(found, sys.stdout)
"""


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    folder = tmp_path_factory.mktemp("new_harm")
    shutil.copytree(Path(keelwise.__file__).parent, folder / "keelwise")
    table = folder / "keelwise" / "ship" / "metrics.py"
    before, after = table.read_text().split("\n)\n\nMETRICS =")
    table.write_text(f"{before}{ROW})\n\nMETRICS ={after}")
    (folder / "ship.toml").write_text(CASE)
    environment = os.environ | {"PYTHONPATH": str(folder), "COLUMNS": "200"}
    run = subprocess.run([sys.executable, "-c", STUDIES], cwd=folder, env=environment, capture_output=True)
    assert run.returncode == 0, run.stderr.decode()
    return json.loads(run.stdout)


def test_a_new_harm_is_read_and_priced(found):
    assert found["today"]["metrics"]["containers"] == pytest.approx(0.1 * 40)
    assert found["today"]["metrics"]["total"] == pytest.approx(0.1 * (10_000 + 40 * 5_000))
    assert found["scored"]["containers"] == pytest.approx(0.1 * 40)
    assert found["today"]["economics"]["cost_per_container"] == 5_000
    assert "Lost containers are unpriced" in found["unpriced"]
    assert "set `cost_per_container`" in found["unpriced"]


def test_a_new_harm_is_limited_and_mitigated_alone(found):
    assert found["limited"]["design"] == {"lashing": "rods", "routing": "none"}
    assert found["limited"]["metrics"]["containers"] == pytest.approx(1)
    assert found["limited"]["metrics"]["loss"] == pytest.approx(1_000)


def test_a_new_harm_counts_in_a_budget_case_and_has_a_spread(found):
    assert found["budget"]["package"]["benefit_npv"] == pytest.approx(10 * 3 * 5_000)
    assert found["spread"]["intervals"]["containers"]["mean"]["value"] == pytest.approx(4, rel=0.1)


def test_a_new_harm_has_its_columns_in_a_workbook(found):
    assert {"Containers (TEU)", "Container reduction", "cost_per_container"} <= set(found["cells"])
    assert found["exported"] == pytest.approx(found["limited"]["metrics"])
    assert found["typed"]["containers"] == pytest.approx(0.1 * 80)


def test_a_new_harm_is_shown_in_its_own_words(found):
    assert "Cuts the lost containers from stack by 75 %" in found["check"]
    assert "a container at 5,000 EUR" in found["check"]
    assert "Containers (TEU a year) 4 1 -75 % 2" in found["optimize"]
    assert "TEU lost 40" in found["drawing"]


def test_the_table_says_which_way_is_safer(monkeypatch):
    case = {"accidents": {"fire": {"rate": 0.1}}}
    assert keelwise.load_case(case).problem.sense("frequency") == 1
    monkeypatch.setitem(METRICS, "frequency", replace(METRICS["frequency"], safer="higher"))
    assert keelwise.load_case(case).problem.sense("frequency") == -1
