"""Scales, currencies and layouts in text tables, wherever people put them."""

import pandas as pd
import pytest

from keelwise.cases.load import load_case
from keelwise.errors import InputError

TOP = "Measure;Option;Capital;Annual\n"
PLAIN = "Radar;arpa;45000;2000\nHull;ice;30000;1000\n"
THOUSANDS = "Radar;arpa;45;2\nHull;ice;30;1\n"
MIXED = "Radar;arpa;45;2000\nHull;ice;30;1000\n"


@pytest.fixture
def load(tmp_path):
    def load(table, currency="EUR", encoding="utf-8", **keys):
        if isinstance(table, str):
            (tmp_path / "m.csv").write_bytes(table.encode(encoding))
            table = tmp_path / "m.csv"
        economics = {"years": 10, "discount_rate": 0}
        return load_case(
            {"currency": currency, "economics": economics, "tables": {"measures": table}, **keys}
        )

    return load


def prices(case):
    """The capital and the annual cost with every measure at its last option."""
    decisions = case.problem.decisions
    found = case.problem.measure({name: len(decisions[name].options) - 1 for name in decisions})
    return pytest.approx((found["capital"], found["cost"] - found["capital"] / 10))


@pytest.mark.parametrize(
    ("currency", "texts"),
    [
        ("EUR", ["45 k€", "€45k", "EUR 45K", "45 kEUR", "45 TEUR", "T€ 45", "45 Tsd. €", "0,045 Mio. EUR"]),
        (
            "EUR",
            ["€0.045m", "45 thousand euros", "45.000,-", "€ 45.000,--", "45.000,\u2013 €", "45 mila euro"],
        ),
        ("EUR", ["40-50 k€", "€40-50k", "40k to 50k", "€40k\u201350", "40 bis 50 TEUR", "40.000-50.000 €"]),
        ("EUR", ["between 40 and 50 kEUR", "500-89,5k", "20k - 0,07M", "€40.000 - €50.000", "40 à 50 k€"]),
        ("NOK", ["45 tkr", "kr 45.000,-", "0,045 MNOK", "NOK 0,045 mill.", "45 000 kroner", "45 000:-"]),
        ("JPY", ["45千円", "4.5万円", "4\uff5e5万円", "¥45,000"]),
        ("USD", ["US$45,000", "$0.045MM", "45k USD", "45 000 US dollars", "$45,000 USD"]),
        ("INR", ["Rs. 45,000", "₹0.45 lakh"]),
        ("THB", ["฿45,000", "45 kTHB", "45000 baht"]),
        ("PLN", ["45 tys. zł"]),
    ],
)
def test_a_price_with_its_own_unit(load, currency, texts):
    for text in texts:
        assert prices(load(f"{TOP}Radar;arpa;{text};\n", currency)) == (45_000, 0), text


@pytest.mark.parametrize("text", ["€2400/yr", "2400 p.a.", "2,4 k€ per year", "200 €/month", "2-2,8k/a"])
def test_an_annual_cost_with_its_period(load, text):
    assert prices(load(f"{TOP}Radar;arpa;;{text}\n")) == (0, 2400)


@pytest.mark.parametrize(
    "table",
    [
        f"Measure;Option;Capital (k€);Annual [kEUR/yr]\n{THOUSANDS}",
        f"Measure;Option;Capital, EUR '000;Annual in TEUR\n{THOUSANDS}",
        f"Measure;Option;capital_keur;Annual (€000s)\n{THOUSANDS}",
        f"Measure;Option;Capital (x 1.000 €);Annual (thousands)\n{THOUSANDS}",
        f"RCO;Option;CAPEX/k€;OPEX EUR p.a.\n{MIXED}",
        f"Measure;Option;Cost (kEUR, excl. VAT);Cost (EUR/yr)\n{MIXED}",
        "Measure;Option;Capital (k€);Annual\nRadar;arpa;45k;2000\nHull;ice;0,03 M€;1000\n",
        f"{TOP};;kEUR;EUR/yr\n{MIXED}",
        f"{TOP}[-];[-];[k€];[€]\n{MIXED}",
        f";;k€;€\n{TOP}{MIXED}",
        f"Measure;Option;Cost (kEUR);\n;;Capital;Annual\n{THOUSANDS}",
        f"Measure;Option;Capital;Annual\n;;cost (k€);cost (k€)\n{THOUSANDS}",
        f"Refit 2027 (kEUR)\n{TOP}{THOUSANDS}",
        f"All amounts in thousands of euros, excl. VAT\n\n{TOP}{THOUSANDS}",
        f"Alle Preise in TEUR\n{TOP}{THOUSANDS}",
        f"Montants en milliers d'euros\n{TOP}{THOUSANDS}",
        f"Currency:;EUR\nUnit:;'000\n{TOP}{THOUSANDS}",
        f"Prices in kEUR/ship*;;3\n{TOP}{THOUSANDS}",
        f"Prices in 1000 EUR\n{TOP}{THOUSANDS}",
        f"# prices in k€\n{TOP}{THOUSANDS}",
        f"Capital in kEUR, annual costs in EUR\n{TOP}{MIXED}",
        f"CAPEX in k€ and OPEX in €\n{TOP}{MIXED}",
        f"Prices in kEUR unless stated otherwise\nMeasure;Option;Capital;Annual (EUR)\n{MIXED}",
        f"{TOP}{THOUSANDS}\nNote: all prices in kEUR\n",
        f"{TOP}Bridge (kEUR)\nRadar;arpa;45;2\nDeck (EUR)\nHull;ice;30000;1000\n",
        "Measure;Option;Capital;Annual;Unit\nRadar;arpa;45;2;kEUR\nHull;ice;30000;1000;€\n",
        "Measure;Option;Unit;Capital;Annual\nRadar;arpa;k€;45;2\nHull;ice;M€;0,03;0,001\n",
        "Measure;Option;Capital;;Annual;\nRadar;arpa;45;k€;2000;€/yr\nHull;ice;30;k€;1000;€/yr\n",
        "Measure;Option;Capital (k€);Annual (k€);Ccy\nRadar;arpa;45;2;EUR\nHull;ice;30;1;eur\n",
        "Measure;Option;Capital;Annual;Scale;Currency\nRadar;arpa;45;2;k;EUR\nHull;ice;30;1;1000;EUR\n",
        # Words about money that state no unit.
        f"Budget: 500 kEUR\nExchange rate 1 USD = 0,92 EUR\n{TOP}{PLAIN}",
        f"Budget (kEUR);500\nBudget 1000 EUR\n{TOP}{PLAIN}",
        f"Prices in EUR, converted from USD\nM/V Million Dollar Baby, TOP SECRET\n{TOP}{PLAIN}",
        f"Losses in MEUR\n{TOP}{PLAIN}",
        f"Quoted in USD, converted at 0,92\n{TOP}{PLAIN}",
        # Numbering, totals, titles and notes.
        "Ref;Measure;Option;Capital;Annual\n101;Radar;arpa;45000;2000\n205;Hull;ice;30000;1000\n",
        ";Measure;Option;Capital;Annual\n1.1;Radar;arpa;45000;2000\n2.1.1;Hull;ice;30000;1000\n",
        "Measure;RCO no.;Option;Capital;Annual\nRadar;4;arpa;45000;2000\nHull;7;ice;30000;1000\n",
        f"{TOP}Radar;arpa;45000;2000\nBridge total;;45000;2000\nHull;ice;30000;1000\nSumme;;75000;3000\n",
        f"{TOP}{PLAIN}Deck;Subtotal;75000;3000\nTotal, all measures;;75000;3000\n",
        f"{TOP}{PLAIN};;75000;3000\n",
        f"{TOP}Bridge\nRadar\n;arpa;45000;2000\nTotal flooding;CO2;30000;1000\n",
        f"{TOP}{PLAIN}Notes:\n1);Valid until May\n* the yard's own figure\n",
        f"{TOP}{PLAIN}\nAsk the yard again\nPrepared by:;the office\nRate:;1,08\n",
        f"{TOP}Radar;arpa;45000;2000\n# Pump;spare;9;9\n#;;;\nHull;ice;30000;1000\n",
    ],
)
def test_a_table_as_its_author_reads_it(load, table):
    assert prices(load(table)) == (75_000, 3_000)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (f"{TOP}Radar;arpa;45 kUSD;\n", "cell C2.*is in USD, but the case is in EUR"),
        (f"{TOP}Radar;arpa;€40 - $50;\n", r"cell C2.*is in \$"),
        (f"{TOP}Radar;arpa;45000 MYR;\n", "is in MYR"),
        (f"Measure;Option;Capital MNOK;Annual\n{PLAIN}", r"is in NOK \(by .*cell C1"),
        (f"Costs in US dollars\n{TOP}{PLAIN}", r"is in US dollars \(by .*cell A1"),
        (f"Currency;GBP\n{TOP}{PLAIN}", "is in GBP"),
        (f"Prices in USD, to be converted\n{TOP}{PLAIN}", "is in USD"),
        (f"{TOP}{PLAIN}\nAll prices are in SEK.\n", "is in SEK"),
        ("Measure;Option;Capital;Währung\nRadar;arpa;45;CHF\n", r"is in CHF \(by .*cell D2"),
        (f"Precios en mil euros\n{TOP}{THOUSANDS}", "cell C3.*not understood"),
        (f"Prices in tisuća EUR\n{TOP}{THOUSANDS}", "cell A1 names a scale"),
        (f"Prices in hundreds of thousands\n{TOP}{THOUSANDS}", "cell A1 names a scale"),
        (f"In kEUR\nIn MEUR\n{TOP}{THOUSANDS}", "another scale"),
        (f"Radar is quoted in kEUR\n{TOP}{THOUSANDS}", "one row or for all"),
        (f"In kEUR\nMeasure;Option;Capital;Annual (EUR)\n{MIXED}", "cell D3.*make the two agree"),
        ("Measure;Option;Capital;Unit;Annual\nRadar;arpa;45;k€;2\n", "cell E2.*this column too"),
        ("Measure;Option;Capital;Unit\nRadar;arpa;45;k€\nHull;ice;30;\n", "cell C3.*this row too"),
        (f"{TOP}Bridge (kEUR)\nRadar;arpa;45;2\nDeck\nHull;ice;30000;1000\n", "cell C5.*this group"),
        (f"{TOP}Radar;arpa;900 €/yr;\n", "cell C2.*per year"),
        (f"{TOP}Radar;arpa;;90 €/day\n", "cell D2.*give the amount for a year"),
        ("Measure;Option;Cost\nRadar;arpa;45\n", "once or each year"),
        ("Measure;Option;CAPEX;Installation cost\nRadar;arpa;45;3\n", "two columns 'capital'"),
        ("Measure;Option;Capital;CAPEX\nRadar;arpa;45;3\n", "no column 'CAPEX'"),
        ("Measure;Option;Capital;\nRadar;arpa;45;2 k€\n", "cell D1.*no heading"),
        ("Measure;Option;Capital;No.\nRadar;arpa;45;2\nHull;ice;30;6\n", "no column 'No.'"),
        *(
            (f"Measure;Option;Capital;Upkeep\nRadar;arpa;45;{text}\n", "cell D1.*no column 'Upkeep'")
            for text in ("800-900", "€900/yr", "approx. 900", "2-3 k€", "900 per year")
        ),
        ("Measure;Option;Capital;Service fee\nRadar;arpa;45;900 a ship\n", "no column 'Service fee'"),
        (f"{TOP}Radar;arpa;45;2\nTotal flooding;;30;\n", "name the option"),
        (f"{TOP}Radar;arpa;45;2\n# Hull;none;;\n;ice;30;1\n", "cell A4.*continues 'Hull'.*commented"),
        *(
            (f"{TOP}{error};arpa;45;2\n", f"cell A2.*holds {error}")
            for error in ("#NV", "#BEZUG!", "Err:502")
        ),
    ],
)
def test_a_doubt_names_its_cell(load, table, message):
    with pytest.raises(InputError, match=message):
        load(table)


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        ("Measure;Option;Capital;Supplier\nRadar;arpa;45;Acme, plus €900 a visit\n", "the column 'Supplier'"),
        ("Measure;Option;Capital;;\nRadar;arpa;45;;900\n", "line 2, cell E2"),
        ("Measure;Option;Capital\nBridge\nRadar;arpa;45\n", "no effect: 'Bridge'"),
        ("The yard counts in kEUR\nMeasure;Option;Capital\nRadar;arpa;45\n", "in units of 1,000"),
        ("Measure;Option;Capital\n#Radar;arpa;45\n", "put a space after the #"),
    ],
)
def test_what_is_not_read_is_told(load, table, warning):
    (note,) = load(table).notes
    assert warning in note


def test_columns_of_words_are_listed_unless_they_start_with_a_hash(load):
    case = load("Measure;Option;Capital;# OPEX;Weeks;Season;Drills\nRadar;arpa;45;9;2-3;2027-28;monthly\n")
    assert (prices(case), list(case.unread.values())) == ((45, 0), ["Weeks", "Season", "Drills"])


def test_one_dollar_is_not_another(load):
    assert prices(load(f"{TOP}Radar;arpa;HK$45;$2\n", "HKD")) == (45, 2)
    for table in (f"{TOP}Radar;arpa;S$45;\n", "Measure;Option;Capital (AUD)\nRadar;arpa;$45\n"):
        with pytest.raises(InputError, match="but the case is in USD"):
            load(table, "USD")


@pytest.mark.parametrize("table", [TOP + THOUSANDS, f"In kEUR\n{TOP}{THOUSANDS}", f"{TOP};;€;€\n{PLAIN}"])
def test_a_case_that_counts_in_thousands(load, table):
    assert prices(load(table, "kEUR")) == (75, 3)


def test_a_data_frame_with_units(load):
    columns = pd.MultiIndex.from_tuples([("RCO", ""), ("Option", ""), ("CAPEX", "k€"), ("OPEX", "€/month")])
    assert prices(load(pd.DataFrame([["Radar", "arpa", 45, 100]], columns=columns))) == (45_000, 1_200)


@pytest.mark.parametrize(
    "table",
    [
        "Basic event;Probability in %\nleak;2\n",
        "Event;Probability\n;%\nleak;2\n",
        "Probabilities in per cent\nEvent;Probability\nleak;2\n",
        "Event;Probability;Unit\nleak;2;%\n",
        "Losses in kEUR\nEvent;Probability\nleak;0,02\n\nSource: the class society\n",
    ],
)
def test_per_cent_wherever_it_stands(write, table):
    case = load_case(
        {"tables": {"events": write(table, "e.csv")}, "accidents": {"a": {"top": "leak", "rate": 1}}}
    )
    assert case.problem.measure({})["frequency"] == pytest.approx(0.02)


@pytest.mark.parametrize(
    ("encoding", "event"),
    [
        ("cp1250", "pożar_w_siłowni"), ("cp1254", "yangın"), ("cp1257", "sūknis"), ("cp1251", "Люк"),  # noqa: RUF001
        ("cp932", "ﾚｰﾀﾞｰ"), ("cp950", "火災"), ("cp850", "Kühlung"), ("mac_roman", "dérive"),
    ],
)  # fmt: skip
def test_the_cases_names_settle_the_code_page(load, encoding, event):
    table = f"Measure;Option;Capital;Affects;Factor\nm;x;1;{event};0,5\n"
    case = load(table, encoding=encoding, events={event: 0.2}, accidents={"a": {"top": event, "rate": 1}})
    assert case.problem.measure({"m": 1})["frequency"] == pytest.approx(0.1)


def test_a_scale_settles_the_code_page(load):
    assert prices(load(f"単位\uff1a千円\n{TOP}{THOUSANDS}", "JPY", "cp932")) == (75_000, 3_000)
