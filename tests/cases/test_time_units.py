"""A length of time in another unit than its column's."""

import datetime as dt

import pytest
import xlsxwriter

import keelwise


@pytest.fixture
def metrics(tmp_path):
    """Those of a measure of 1,000, at 100 a day off hire. A cell is a value, or a value and its format."""

    def metrics(heading="Off-hire days", cell=0, years=("years", 10)):
        sheets = {
            "Hazards": [["Hazard", "Frequency", "Fatalities"], ["Fire", 0.01, 1]],
            "Measures": [["Measure", "Option", "Capital", heading], ["Mist", "fitted", 1_000, cell]],
            "Economics": [
                ["Setting", "Value", "Unit"],
                years,
                ["off_hire_rate", 100],
                ["discount_rate", 0.05],
            ],
        }
        with xlsxwriter.Workbook(tmp_path / "case.xlsx") as book:
            for title, rows in sheets.items():
                sheet = book.add_worksheet(title)
                for r, row in enumerate(rows):
                    for c, each in enumerate(row):
                        value, code = each if isinstance(each, tuple) else (each, "General")
                        sheet.write(r, c, value, book.add_format({"num_format": code}))
        return keelwise.evaluate(tmp_path / "case.xlsx", set={"Mist": "fitted"}).metrics

    return metrics


@pytest.mark.parametrize(
    ("cell", "days"),
    [
        ((48, '0" hours"'), 2), ((48, r"0\ \h"), 2), ((48, '0" Std."'), 2), ((2, '0" week(s)"'), 14),
        ((3, '0" days"'), 3), ((3, '0" working days"'), 3), ((dt.timedelta(hours=36), "[h]:mm"), 1.5),
        ("48 hours", 2), ("48h", 2), ("1,5 weeks", 10.5), ("3 d", 3), ("24-72 hrs", 2),
        ("12 hours to 2 days", 1.25), ("triangular(24 h; 2 days; 72 h)", 2), ("2 to 4 days", 3),
    ],
)  # fmt: skip
def test_time_off_hire(metrics, cell, days):
    assert metrics(cell=cell)["capital"] == pytest.approx(1_000 + 100 * days)


def test_the_cell_overrules_the_heading(metrics):
    assert metrics("Off-hire (hours)", 48)["capital"] == 1_200
    assert metrics("Off-hire (hours)", "3 days")["capital"] == 1_300


@pytest.mark.parametrize("cell", [(48, '0" working hours"'), (230, '0"h"00'), "1 day 12 hours", "48 shifts"])
def test_a_time_of_no_certain_length_is_refused(metrics, cell):
    with pytest.raises(keelwise.InputError, match="cell D2"):
        metrics(cell=cell)


@pytest.mark.parametrize(
    ("heading", "cell"), [("Life (years)", (30, '0" months"')), ("Life", "30 months"), ("Life (months)", 30)]
)
def test_a_life_in_months(metrics, heading, cell):
    assert metrics(heading, cell) == metrics("Life", 2.5) != metrics("Life", 30)


@pytest.mark.parametrize(
    "row",
    [("years", "60 months"), ("years", (60, '0" mo"')), ("years", 60, "months"), ("years (months)", 60)],
)
def test_a_setting_in_months(metrics, row):
    assert metrics(years=row) == metrics(years=("years", 5)) != metrics()
