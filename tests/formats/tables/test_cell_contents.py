"""Raised digits, words among a format's digits, and what a file keeps in a cell without showing it there."""

import re
from zipfile import ZipFile

import pytest
import xlsxwriter
import xlwt
from odf import number

from keelwise.errors import InputError
from keelwise.formats.numerals import read_number
from keelwise.formats.tables import Book
from tests.formats.tables.test_appearance import TOP, WANTED, Cell, entries, save_ods, save_xls, save_xlsx


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xls"


def rewrite(path, part, change):
    with ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    changed = change(parts[part].decode()).encode()
    assert changed != parts[part]
    with ZipFile(path, "w") as archive:
        for name, content in (parts | {part: changed}).items():
            archive.writestr(name, content)


def rich_xlsx(path, line, off, script="super"):
    with xlsxwriter.Workbook(path) as book:
        sheet, look = book.add_worksheet(), book.add_format({"font_script": 1 + (script == "sub")})
        sheet.write_row(0, 0, TOP)
        sheet.write(1, 0, "Radar")
        sheet.write_rich_string(1, 1, line, look, off)


def rich_xls(path, line, off, script="super"):
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    for column, heading in enumerate(TOP):
        sheet.write(0, column, heading)
    sheet.write(1, 0, "Radar")
    sheet.write_rich_text(1, 1, [line, (off, xlwt.easyfont(f"escapement {script}script"))])
    book.save(str(path))


def rich_ods(path, line, off, script="super"):
    save_ods(path, [TOP, ["Radar", "HERE"]])
    height = {"super": "33%", "sub": "sub"}[script]
    look = f'<style:style style:name="T"><style:text-properties style:text-position="{height} 58%"/>'
    span = f'{line}<text:span text:style-name="T"><text:span>{off}</text:span></text:span>'
    end = "</office:automatic-styles>"
    rewrite(
        path, "content.xml", lambda xml: xml.replace("HERE", span).replace(end, f"{look}</style:style>{end}")
    )


def rich_html(path, line, off, script="super"):
    path.write_text(
        f"<table><tr><td>Item<td>Capital<tr><td>Radar<td>{line}<{script[:3]}>{off}</{script[:3]}></table>",
        encoding="utf-8",
    )


def rich_xml(path, line, off, script="super"):
    tag = script[:3].title()
    rows = [["Item", "Capital"], ["Radar", f"{line}<{tag}>{off}</{tag}>"]]
    body = "".join(
        "<Row>" + "".join(f"<Cell><Data>{c}</Data></Cell>" for c in row) + "</Row>" for row in rows
    )
    path.write_text(f'<Workbook><Worksheet Name="S">{body}</Worksheet></Workbook>', encoding="utf-8")


in_rich_text = pytest.mark.parametrize("save", [rich_xlsx, rich_xls, rich_ods, rich_html, rich_xml])


@in_rich_text
@pytest.mark.parametrize(
    ("line", "off", "value"),
    [("45000", "1", 45_000), ("45 €", "b", 45), ("2.10", "-3", 0.002), ("4.5 x 10", "4", 45_000)],
)
def test_raised_text_is_a_footnote_or_a_power(path, save, line, off, value):
    save(path, line, off)
    assert entries(path) == [("Radar", value, None)]


@in_rich_text
@pytest.mark.parametrize(("line", "off", "script"), [("45", "99", "super"), ("45000", "1", "sub")])
def test_digits_off_the_line_never_join_a_number(path, save, line, off, script):
    save(path, line, off, script)
    with pytest.raises(InputError, match=r"B2.*raised digits"):
        entries(path)


@in_rich_text
@pytest.mark.parametrize(("line", "off", "script"), [("CO", "2", "sub"), ("1", "st", "super")])
def test_names_keep_their_spelling(path, save, line, off, script):
    save(path, line, off, script)
    assert Book(path).table(WANTED).rows[0].text("capital") == line + off


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *((text, 45_000) for text in ("45000¹", "45 000 ²⁾", "45000⁽³⁾", "45000¹,²", "45 k€¹", "45000①")),
        *((text, 0.002) for text in ("2.10⁻³", "2·10⁻³", "2 10⁻³", "2e⁻³", "0,2.10⁻²", "2.10^-3")),
        ("10⁻³", 0.001), ("0.10¹", 0.1), ("110²", 110), ("20.10⁶", 2e7), ("2 x 10³", 2_000), ("10ᵃ", 10),
    ],
)  # fmt: skip
def test_unicode_raised_digits(text, value):
    assert read_number(text) == value


@pytest.mark.parametrize("text", ["10²", "2.10³", "20.10³", "5⁻³", "45⁰⁰", "4¹5", "500 M³", "2^3"])
def test_raised_digits_with_two_meanings_are_refused(text):
    with pytest.raises(ValueError, match=re.escape(text)):
        read_number(text)


def test_footnotes_and_powers_in_headings_and_ranges(path):
    save_xlsx(path, [["Item¹", "Capital (10³ €)²", "Annual⁽³⁾"], ["Radar", 45, "1.10⁻³ - 2.10⁻³"]])
    (row,) = Book(path).table(WANTED).rows
    assert (row.number("capital"), row.ends("annual")) == (45_000, (0.001, 0.002))


@pytest.mark.parametrize("save", [save_xlsx, save_xls])
@pytest.mark.parametrize(
    ("code", "value"),
    [
        ('0"万"0000', 45_000),  # 4万5000
        ('#"億"####"万"###0"円"', 45_000),
        ('0"万"0,"千"', 45_000),  # 4万5千
        ('0"万"0,', 45_000),
        (r'0\.0,"万"', 45_000),  # 4.5万
        ('0!.0000"万"', 45_000),
        ('0"k"000', 45_000),
        ('#"."##0" €"', 45_000),
        ('0"億"0000"万円"', 450_000_000),  # 4億5000万円
        ('0" "000" k€"', 45_000_000),
        ('0" x 10⁻³"', 45),
    ],
)
def test_words_among_the_digits_of_a_format(path, save, code, value):
    save(path, [TOP, ["Radar", Cell(45_000, code)]])
    assert entries(path) == [("Radar", value, None)]


@pytest.mark.parametrize("code", ['0"€"00', '0"万"00"千"', '#"."##0" k€"', '"1 in "0'])
def test_a_format_with_no_one_meaning_is_refused(path, code):
    save_xlsx(path, [TOP, ["Radar", Cell(45_000, code)]])
    with pytest.raises(InputError, match="number format"):
        entries(path)


@pytest.mark.parametrize(("position", "value"), [(4, 45_000), (0, 450_000_000)])
def test_words_among_the_digits_in_ods(path, position, value):
    digits = number.Number(minintegerdigits=5)
    digits.addElement(number.EmbeddedText(position=position, text="万"))
    save_ods(path, [TOP, ["Radar", 45_000]], digits)
    assert entries(path) == [("Radar", value, None)]


@pytest.mark.parametrize("shown", ["4万5000", "4万5千"])
def test_words_among_the_digits_in_a_web_page(path, shown):
    page = f'<table><tr><td>Item<td>Capital<tr><td>Radar<td sdval="45000">{shown}</table>'
    path.write_text(page, encoding="utf-8")
    assert entries(path) == [("Radar", 45_000, None)]


def alternatives(element, branches):
    inner = "".join(f"<mc:{branch}>{element}</mc:{branch}>" for branch in branches)
    return f'<mc:AlternateContent xmlns:mc="urn:mc">{inner}</mc:AlternateContent>'


@pytest.mark.parametrize("branches", [["Choice", "Fallback"], ["Choice"], ["Choice", "Choice", "Fallback"]])
@pytest.mark.parametrize(
    ("part", "pattern"),
    [("styles", r"<xf [^>]*/>"), ("styles", "<font>.*?</font>"), ("sharedStrings", "<t>.*?</t>")],
)
def test_alternative_content_counts_once(path, branches, part, pattern):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, TOP, book.add_format({"num_format": "yyyy-mm-dd"}))
        sheet.write(1, 0, "Tug", book.add_format({"font_strikeout": True}))
        sheet.write(2, 0, "Radar", book.add_format({"bold": True}))
        sheet.write(2, 1, 45, book.add_format({"num_format": '0" k€"'}))
        sheet.write(2, 2, 300, book.add_format({"num_format": "0.0"}))
    rewrite(path, f"xl/{part}.xml", lambda xml: re.sub(pattern, lambda m: alternatives(m[0], branches), xml))
    assert entries(path) == [("Radar", 45_000, 300)]


WORDS = "<text:p>Ask the yard</text:p>"


@pytest.mark.parametrize(
    "drawing",
    [
        f"<draw:custom-shape>{WORDS}<draw:enhanced-geometry/></draw:custom-shape>",
        f"<draw:frame><draw:text-box>{WORDS}{WORDS}</draw:text-box></draw:frame><draw:line/>",
        f"<draw:g><draw:rect>{WORDS}</draw:rect></draw:g>",
        f"<draw:frame><table:table><table:table-row><table:table-cell>{WORDS}</table:table-cell>"
        "</table:table-row></table:table></draw:frame>",
    ],
)
def test_a_drawing_is_no_part_of_the_cell_that_it_is_anchored_to(path, drawing):
    save_ods(path, [TOP, ["Radar", 45_000, "300"]])
    rewrite(
        path, "content.xml", lambda xml: xml.replace("</table:table-cell>", f"{drawing}</table:table-cell>")
    )
    assert entries(path) == [("Radar", 45_000, 300)]
