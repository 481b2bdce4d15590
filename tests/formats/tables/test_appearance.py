"""Number formats, merged cells and struck text, in each format that has them."""

from dataclasses import dataclass
from xml.sax.saxutils import quoteattr

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import number, opendocument, style, table, text
from openpyxl.styles import Font

from keelwise.errors import InputError
from keelwise.formats.tables import Book, Wanted
from keelwise.formats.tables.unread import unread_in

WANTED = Wanted(("item",), ("capital", "annual"), money=("capital", "annual"))
TOP = ["Item", "Capital", "Annual"]


@dataclass
class Cell:
    value: object = None
    code: str = "General"
    struck: bool = False
    down: int = 0
    across: int = 0


def placed(rows):
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            if cell is not None:
                yield r, c, cell if isinstance(cell, Cell) else Cell(cell)


def save_xlsx(path, rows):
    book = openpyxl.Workbook()
    for r, c, cell in placed(rows):
        made = book.active.cell(r + 1, c + 1, cell.value)
        made.number_format, made.font = cell.code, Font(strike=cell.struck)
        if cell.down or cell.across:
            book.active.merge_cells(None, r + 1, c + 1, r + 1 + cell.down, c + 1 + cell.across)
    book.save(path)


def save_xls(path, rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    for r, c, cell in placed(rows):
        look = xlwt.easyxf(f"font: struck_out {cell.struck}", num_format_str=cell.code)
        sheet.write_merge(r, r + cell.down, c, c + cell.across, cell.value, look)
    book.save(str(path))


def save_xml(path, rows):
    styles, lines = "", [""] * len(rows)
    for r, c, cell in placed(rows):
        styles += f'<Style ss:ID="s{r}.{c}"><Font ss:StrikeThrough="{cell.struck:d}"/>'
        styles += f"<NumberFormat ss:Format={quoteattr(cell.code)}/></Style>"
        kind = "String" if isinstance(cell.value, str) else "Number"
        lines[r] += (
            f'<Cell ss:Index="{c + 1}" ss:StyleID="s{r}.{c}" ss:MergeDown="{cell.down}" '
            f'ss:MergeAcross="{cell.across}"><Data ss:Type="{kind}">'
            f"{cell.value}</Data><Comment><Data>7</Data></Comment></Cell>"
        )
    body = "".join(f"<Row>{line}</Row>" for line in lines)
    path.write_text(
        f'<?xml version="1.0"?><Workbook xmlns:ss="urn:x"><Styles>{styles}</Styles>'
        f'<Worksheet ss:Name="S"><Table>{body}</Table></Worksheet></Workbook>',
        encoding="utf-16",
    )


def covered(rows):
    spans = [(r, c, range(cell.down + 1), range(cell.across + 1)) for r, c, cell in placed(rows)]
    return {(r + i, c + j) for r, c, down, across in spans for i in down for j in across if i or j}


def save_html(path, rows):
    cells = {(r, c): cell for r, c, cell in placed(rows)}
    page = "<html><head><title>In M€</title><style>.old {text-decoration: line-through}</style><table>"
    for r, row in enumerate(rows):
        page += "<tr>"
        for cell in (cells.get((r, c), Cell("")) for c in range(len(row)) if (r, c) not in covered(rows)):
            page += f'<td rowspan={cell.down + 1} colspan={cell.across + 1} class="{"old" * cell.struck}">'
            page += f"{cell.value}&nbsp;"
    path.write_text(page + "</table>", encoding="utf-8")


def save_ods(path, rows, *number_parts):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="S")
    book.styles.addElement(struck := style.Style(name="struck", family="table-cell"))
    struck.addElement(style.TextProperties(textlinethroughtype="single"))
    book.automaticstyles.addElement(style.Style(name="old", family="table-cell", parentstylename="struck"))
    book.automaticstyles.addElement(style.Style(name="new", family="table-cell", datastylename="N"))
    book.automaticstyles.addElement(code := number.NumberStyle(name="N"))
    for part in number_parts:
        code.addElement(part)
    sheet.addElement(table.TableColumn(defaultcellstylename="new", numbercolumnsrepeated=9))
    cells = {(r, c): cell for r, c, cell in placed(rows)}
    for r, row in enumerate(rows):
        sheet.addElement(line := table.TableRow())
        for c in range(len(row)):
            if (r, c) in covered(rows):
                made = table.CoveredTableCell(valuetype="float", value=999)
            elif cell := cells.get((r, c)):
                about = (
                    {"valuetype": "string"}
                    if isinstance(cell.value, str)
                    else {"valuetype": "float", "value": cell.value}
                )
                about |= {"stylename": "old"} if cell.struck else {}
                made = table.TableCell(
                    numberrowsspanned=cell.down + 1, numbercolumnsspanned=cell.across + 1, **about
                )
                made.addElement(text.P(text=cell.value))
            else:
                made = table.TableCell()
            line.addElement(made)
    book.spreadsheet.addElement(sheet)
    book.save(str(path))


def entries(path):
    return [(r.text("item"), r.number("capital"), r.number("annual")) for r in Book(path).table(WANTED).rows]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xls"


in_every_format = pytest.mark.parametrize("save", [save_xlsx, save_xls, save_ods, save_xml, save_html])


@pytest.mark.parametrize("save", [save_xlsx, save_xls, save_xml])
@pytest.mark.parametrize(
    ("heading", "stored", "code", "value", "currency"),
    [
        ("Capital", 45, '0" k€"', 45_000, "€"),
        ("Capital", 45, r"#,##0\k", 45_000, None),
        ("Capital", 45, "0.0 [$TEUR];[Red]-0.0 [$TEUR]", 45_000, "EUR"),
        ("Capital", -45, '"£"0"k";("£"0"k")', -45_000, "£"),
        ("Capital", 45_400, '#,##0,"k"', 45_400, None),
        ("Capital", 45_400, "#,##0,", 45_400, None),
        ("Capital (k€)", 45_400, "#,##0,", 45_400, "€"),
        ("Capital (M€)", 4_500_000, "0.0,,", 4_500_000, "€"),
        ("Capital (k€)", 45, '0" k€"', 45_000, "€"),
        ("Capital (k€)", 45, "[$€-407] #,##0", 45_000, "€"),
        ("Capital", 45_000, '[>=1000000]0.0,,"M";[>=1000]0,"k";0', 45_000, None),
        ("Capital", 450, '[>=1000000]0.0,,"M";[>=1000]0,"k";0', 450, None),
        ("Capital", 45, '_("$"* #,##0.0_);_("$"* (#,##0.0);_("$"* "-"_);_(@_)', 45, "$"),
        ("Capital", 45, "[$-409]#,##0_€", 45, None),
        ("Capital", 45, '#,##0",-"', 45, None),
        ("Capital", 45, r"0\%", 0.45, None),
        ("Capital (%)", 45, "0_%", 0.45, None),
        ("Capital (%)", 0.45, "0%", 0.45, None),
    ],
)
def test_a_number_is_what_its_format_shows(path, save, heading, stored, code, value, currency):
    save(path, [["Item", heading], ["a", Cell(stored, code)]])
    (row,) = Book(path).table(WANTED).rows
    assert row.number("capital") == value
    assert {stated.unit.currency for stated in row.currencies("capital")} == {currency} - {None}


def test_a_format_that_may_hold_a_scale_is_refused(path):
    save_xlsx(path, [TOP, ["a", Cell(45, '0" mil €"')]])
    with pytest.raises(InputError, match=r"cell B2.*number format"):
        entries(path)


@pytest.mark.parametrize(("factor", "value"), [(1, 45_000_000), (1000, 45_000)])
def test_a_columns_format_in_an_ods(path, factor, value):
    save_ods(path, [TOP, ["a", 45_000]], number.Number(displayfactor=factor), number.Text(text=" k€"))
    assert entries(path) == [("a", value, None)]


@in_every_format
def test_a_merged_value_holds_for_each_of_its_rows(path, save):
    tall = [Cell(value, down=1) for value in ("c", 7, 8)]
    save(path, [TOP, ["a", Cell(45, down=1), 1], ["b", None, 2], tall, [None] * 3, ["d", None, 3]])
    assert entries(path) == [("a", 45, 1), ("b", 45, 2), ("c", 7, 8), ("d", None, 3)]


@in_every_format
def test_merged_headings_and_titles(path, save):
    upper = [Cell("Item", down=1), Cell("Cost (k€)", across=1), None]
    save(path, [upper, [None, "Capital", "Annual"], [Cell("Bridge", across=2), None, None], ["a", 45, 2]])
    assert entries(path) == [("a", 45_000, 2_000)]


@in_every_format
def test_a_struck_row_is_left_out_with_a_warning(path, save):
    whole = [Cell(value, struck=True) for value in ("b", 9, 9)]
    title = [Cell("Prices in k€", struck=True)]
    save(path, [title, TOP, ["a", 45, 2], whole, [Cell("c", struck=True), 9, 9]])
    assert entries(path) == [("a", 45, 2)]
    unread = [entry.text for entry in unread_in(Book(path).table(WANTED).grid)]
    assert unread[-2:] == ["b | 9 | 9", "c | 9 | 9"]


@in_every_format
@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["a", Cell(45, across=1), None]], "cell B2.*merged over capital and annual"),
        ([["a", Cell(45, struck=True), 2]], "cell B2.*struck through, but its row is not"),
        ([["a", 1, 1], [Cell("b", struck=True), 2, 2], [None, 3, 3]], "cell A4.*continues 'b'"),
    ],
)
def test_what_cannot_be_told_names_its_cell(path, save, rows, message):
    save(path, [TOP, *rows])
    with pytest.raises(InputError, match=message):
        entries(path)


def test_a_price_that_is_struck_and_typed_again_in_one_cell(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, TOP)
        sheet.write_rich_string(1, 1, book.add_format({"font_strikeout": True}), "50", " 450")
    assert entries(path) == [("", 450, None)]
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    sheet.write(0, 0, "Item"), sheet.write(0, 1, "Capital")
    sheet.write_rich_text(1, 1, [("50", xlwt.easyfont("struck_out on")), (" 450", xlwt.Font())])
    book.save(str(path))
    assert entries(path) == [("", 450, None)]
    path.write_text("<table><tr><th>Item<th>Capital<tr><td><td><del>50</del> 450</table>")
    assert entries(path) == [("", 450, None)]


def test_a_web_page_keeps_its_caption_its_code_page_and_its_exact_numbers(path):
    page = (
        '<html><meta charset="windows-1250"><h1>Prices in k€</h1>'
        "<table><tr><th>Item</th><th>Capital</th></tr>"
        '<tr><td>Čerpadlo</td><td x:num="45.4">45</td></tr></table>'
    )
    path.write_bytes(page.encode("cp1250"))
    assert entries(path) == [("Čerpadlo", 45_400, None)]


@pytest.mark.parametrize(
    "page",
    [
        "<html><p>Sign in</html>",
        '<?xml version="1.0"?><!DOCTYPE w [<!ENTITY a "b">]><Workbook/>',
        "<Workbook><Row>",
    ],
)
def test_other_markup_is_refused(path, page):
    path.write_text(page)
    with pytest.raises(InputError, match="cannot be read as a workbook"):
        entries(path)


def test_an_xls_formula_with_no_result_is_not_an_empty_cell(path):
    save_xls(path, [TOP, ["a", xlwt.Formula("SUM(1,2)")]])
    with pytest.raises(InputError, match=r"cell B2.*never calculated"):
        entries(path)


def test_a_book_is_opened_once_for_all_its_sheets(path):
    book = openpyxl.Workbook()
    for name in ("Deck", "Engine"):
        book.create_sheet(name).append(["Item"])
        book[name].append([name.lower()])
    book.save(path)
    opened = Book(path)
    path.unlink()
    assert [opened.table(WANTED, name).rows[0].text("item") for name in opened.sheets[1:]] == [
        "deck",
        "engine",
    ]
