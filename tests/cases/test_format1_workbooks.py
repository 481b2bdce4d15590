"""Workbooks and results that the first release with them wrote give the same answers in every later one.

`format1_workbooks/` has the blank workbook with every sheet filled in, and each shipped case. Beside each is
its saved optimum. They are a record, not independent checks. Add to that folder, but change nothing in it.
"""

import json
from functools import cache
from pathlib import Path

import pytest

import keelwise

STORED = Path(__file__).parent / "format1_workbooks"
NAMES = sorted(path.stem for path in STORED.glob("*.xlsx"))


def saved(name):
    return json.loads((STORED / f"{name}.json").read_text(encoding="utf-8"))


@cache
def case(name):
    return keelwise.load_case(STORED / f"{name}.xlsx")


@pytest.mark.parametrize("name", NAMES)
def test_a_stored_workbook_keeps_its_optimum(name):
    then, now = saved(name), keelwise.optimize(case(name))
    assert (now.status, now.design) == (then["status"], then["design"])
    for found, expected in ((now.today, then["today"]), (now.metrics, then["metrics"])):
        # What today's design adds to its own spending was saved with a rounding error.
        expected = {m: round(v, 6) if m.startswith("added_") else v for m, v in expected.items()}
        found = {m: round(found[m], 6) if m.startswith("added_") else found[m] for m in expected}
        assert found == pytest.approx(expected, rel=1e-9, abs=0)
    assert then.keys() <= now.to_dict().keys()
    changes = keelwise.compare(STORED / f"{name}.json", now)
    assert not changes.inputs and not changes.design


@pytest.mark.parametrize("name", saved("plans"))
def test_a_stored_workbook_keeps_its_plan(name):
    then, now = saved("plans")[name], keelwise.plan(case(name))
    assert now.present_value == pytest.approx(then["present_value"], rel=1e-9)
    assert {decision: change["year"] for decision, change in now.schedule.items()} == then["years"]
