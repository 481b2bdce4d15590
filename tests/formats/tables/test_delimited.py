import pytest

from keelwise.errors import InputError
from keelwise.formats.tables import read_table
from keelwise.formats.tables.grid import MAX_CELLS, MAX_FILE_BYTES


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        path = tmp_path / "t.csv"
        path.write_bytes(text.encode(encoding))
        sheet = read_table(path, ("item",), ("capital", "share"))
        return [(row.text("item"), row.number("capital"), row.number("share")) for row in sheet.rows]

    return read


@pytest.mark.parametrize(
    "text",
    [
        "item,capital,share\nNone,60000,0.38\ncafé,,1.125\n",
        "Item;Capital;Share\r\nNone;60.000;0,38\r\ncafé;;1,125\r\n",
        'item,capital,share\nNone,"$60,000" ,38%\ncafé, $-  ,112.5%\n',
        'item,capital,share\nNone,"60.000","0,38"\ncafé,,"1,125"',
        "A, b; c\n\n\t ITEM \tCapital (EUR)\tshare [%]\n\n\tNone \t60 000\t38\n\t\t\t\n\tcafé\t\t112.5\n",
        "sep=;\nshare;item;supplier;capital;# old price\n0.38;None;Acme, Ltd;60000;5\n1.125;café\n",
        "No.,item,capital,share,note\n1,None,60000,0.38,7\n2,café,-,1.125\n",
        "item|capital|share\nNone|60000|0.38\n# a remark\nitem|capital|share\ncafé||1.125\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_table_as_people_save_it_reads_as_the_clean_one(read, text, encoding):
    assert read(text, encoding) == [("None", 60000, 0.38), ("café", None, 1.125)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("item;capital\na;60.000\n", r"line 2, cell B2 \(capital\): '60.000' could mean 60 or 60000"),
        ("item;capital;share\na;60.000;0.4\n", "could mean"),
        ('item,capital\na,0.5\nb,"0,5"\nc,1.500\n', "cell B4.*could mean"),
        ("item,capital\n\na,60,000\n", "line 3: has more cells than the header"),
        ("item,capital,\na,60,000\n", "line 2: has more cells than the header"),
        ("item,capitol\na,\n", "cell B1.*did you mean 'capital'"),
        ("item,price\na,5\n", "no column 'price'.*start its heading with #"),
        ("item,capital (k€)\na,5\n", "head the column 'capital'"),
        ("item,capital,Capital\na,1,2\n", "two columns 'capital'"),
        ('item,capital\n"a,1\nb,2\n', "line 2: a quotation mark is left open"),
        ("name,capital\na,1\n", "lacks 'item'"),
        ("a,1\nb,2\n", "no header"),
        ("", "is empty"),
    ],
)
def test_a_doubtful_table_names_the_cell_and_the_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_other_columns_keep_their_headings(write):
    sheet = read_table(write("Scan\nExpert,Q 1,Q 2\nA,3,5\n", "t.csv"), ("expert",), other_columns=True)
    assert sheet.columns == ("expert", "Q 1", "Q 2")
    assert sheet.rows[0].number("Q 2") == 5


def test_limits_on_size(read):
    with pytest.raises(InputError, match="limit of 20 MB"):
        read("x" * (MAX_FILE_BYTES + 1))
    with pytest.raises(InputError, match="limit of 2,000,000 cells"):
        read("item,capital\n" + "a,1\n" * (MAX_CELLS // 2))
    with pytest.raises(InputError, match="limit of 2,000 columns"):
        read("item" + ",x" * 2000)
