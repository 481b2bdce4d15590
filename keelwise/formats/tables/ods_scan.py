"""The errors, formats, merges and struck text of an ods workbook."""

from collections.abc import Iterable
from itertools import chain, product
from zipfile import ZipFile

from keelwise.formats.tables.grid import MAX_COLUMNS, UNCALCULATED, Broken, Merge
from keelwise.formats.tables.number_formats import shown_as
from keelwise.formats.tables.xml_scan import Attributes, Position, Runs, Scan, Style, part_events

_NUMBER_STYLES = ("number-style", "currency-style", "percentage-style")
_NUMBERS = ("number", "scientific-number", "fraction")
_CELLS = ("table-cell", "covered-table-cell")
_DEFAULT_STYLE = "table:default-cell-style-name"
_MOST_ANCESTORS, _MOST_DIGITS = 20, 30


class _Styles:
    """A workbook's styles, with number formats put into Excel's notation."""

    def __init__(self) -> None:
        self._styles: dict[str, Attributes] = {}
        self._codes: dict[str, str] = {}
        self._cases: dict[str, list[tuple[str, str]]] = {}
        self._name = self._kind = self._latest = ""
        self._embedded: dict[int, str] = {}
        """Words among a number's digits, by how many digits follow them."""
        self._digits_after = self._thousands = 0

    def take(self, tag: str, about: Attributes) -> None:
        if tag in ("style", *_NUMBER_STYLES):
            self._kind, self._name = tag, about.get("style:name", "")
            if tag == "style":
                self._styles[self._name] = dict(about)
            else:
                self._codes[self._name], self._cases[self._name] = "", []
        elif tag == f"/{self._kind}":
            self._kind = ""
        elif self._kind == "style" and tag == "text-properties":
            self._styles[self._name] |= about
        elif self._kind in _NUMBER_STYLES:
            self._take_format(tag, about)
        self._latest = tag or self._latest

    def _take_format(self, tag: str, about: Attributes) -> None:
        if tag in _NUMBERS:
            self._embedded, self._thousands = {}, about.get("number:display-factor", "").count("0") // 3
        elif tag == "embedded-text":
            self._digits_after = min(max(int(about.get("number:position", 0)), 0), _MOST_DIGITS)
        elif tag[1:] in _NUMBERS:
            places = range(max(self._embedded, default=0), 0, -1)
            digits = "".join(f"{self._embedded.get(place, '')}0" for place in places)
            self._codes[self._name] += f"0{digits}{',' * self._thousands}{self._embedded.get(0, '')}"
        elif tag == "map":
            condition = about.get("style:condition", "").replace("value()", "").replace("!=", "<>")
            self._cases[self._name].append((condition, about.get("style:apply-style-name", "")))
        elif not tag and self._latest in ("text", "currency-symbol", "embedded-text"):
            words = about[""].replace('"', "")
            words = words.replace("%", '"%"') if self._kind == "percentage-style" else words
            if self._latest == "embedded-text":
                self._embedded[self._digits_after] = f'{self._embedded.get(self._digits_after, "")}"{words}"'
            else:
                self._codes[self._name] += f'"{words}"'

    def _inherited(self, name: str, key: str) -> str | None:
        for _ in range(_MOST_ANCESTORS):
            if (style := self._styles.get(name)) is None or key in style:
                return style[key] if style else None
            name = style.get("style:parent-style-name", "")
        return None

    def is_struck(self, name: str) -> bool | None:
        lines = {self._inherited(name, f"style:text-line-through-{key}") for key in ("style", "type")} - {
            None
        }
        return "none" not in lines if lines else None

    def position(self, name: str) -> Position | None:
        """The file says `super`, `sub` or a percentage by which the text is raised, and then its size."""
        if not (height := (self._inherited(name, "style:text-position") or "").partition(" ")[0]):
            return None
        return -1 if height.startswith(("sub", "-")) else int(bool(height.strip("0.%")))

    def number_format(self, name: str) -> str:
        name = self._inherited(name, "style:data-style-name") or ""
        cases = [f"[{when}]{self._codes.get(other, '')};" for when, other in self._cases.get(name, [])[:2]]
        return "".join(cases) + self._codes.get(name, "")


def scan_ods(archive: ZipFile, file: str) -> dict[str, Scan]:
    """Every sheet, since the reader loads them all. Rows and cells may each stand for many."""
    scans: dict[str, Scan] = {}
    scan, whole, styles = Scan(file), Scan(file), _Styles()
    row = rows = column = spaces = 0
    row_style, column_styles = "", list[str]()
    cell: Attributes = {}
    text, spans, in_remark = Runs(), list[tuple[bool | None, Position]](), False
    for tag, about in chain(part_events(archive, "styles.xml"), part_events(archive, "content.xml")):
        if not scans:
            styles.take(tag, about)
        if tag == "table":
            name, row, rows, column_styles = about.get("table:name", ""), 0, 0, []
            scan = scans.setdefault(name, Scan(f"{file}, sheet {name}"))
        elif tag == "/table":
            whole.fill(whole.height + scan.height * scan.width, 1, scan.characters)
        elif tag == "table-column":
            count = min(_count(about, "table:number-columns-repeated"), MAX_COLUMNS - len(column_styles))
            column_styles += [about.get(_DEFAULT_STYLE, "")] * count
        elif tag == "table-row":
            row, rows, column = row + rows, _count(about, "table:number-rows-repeated"), 0
            row_style = about.get(_DEFAULT_STYLE, "")
        elif tag in _CELLS:
            cell, text, spans, spaces = about, Runs(), [], len(about.get("office:string-value", ""))
        elif tag in ("annotation", "/annotation"):
            in_remark = tag == "annotation"
        elif tag in ("p", "span"):
            spans.append(
                _look(styles, about.get("text:style-name", ""), *(spans[-1] if spans else (None, 0)))
            )
        elif tag in ("/p", "/span", "s", "tab", "line-break", "") and spans:
            spaces += _count(about, "text:c") if tag == "s" else 0
            if not in_remark and tag != "/span":
                text.add(about.get("", " "), *spans[-1])
            if tag.startswith("/"):
                spans.pop()
        elif tag[1:] in _CELLS:
            columns = _count(cell, "table:number-columns-repeated")
            if any(key.startswith("office:") or key == "table:formula" for key in cell):
                scan.fill(row + rows, column + columns, (text.length + spaces) * rows * columns)
                for at in product(range(row, row + rows), range(column, column + columns)):
                    defaults = row_style, *column_styles[at[1] : at[1] + 1]
                    _note(scan, at, cell, text, _style(styles, (cell.get("table:style-name", ""), *defaults)))
            column += columns
    return scans


def _look(
    styles: _Styles, name: str, struck: bool | None, position: Position
) -> tuple[bool | None, Position]:
    """A span's own style, or else that of the span around it."""
    own_struck, own_position = styles.is_struck(name), styles.position(name)
    return struck if own_struck is None else own_struck, position if own_position is None else own_position


def _count(about: Attributes, key: str) -> int:
    return max(1, int(about.get(key, 1)))


def _style(styles: _Styles, names: Iterable[str]) -> Style:
    name = next(filter(None, names), "")
    return Style(styles.number_format(name), bool(styles.is_struck(name)))


def _note(scan: Scan, at: tuple[int, int], cell: Attributes, text: Runs, style: Style) -> None:
    kind = cell.get("office:value-type")
    height, width = _count(cell, "table:number-rows-spanned"), _count(cell, "table:number-columns-spanned")
    if height * width > 1:
        scan.merges.append(Merge(*at, at[0] + height - 1, at[1] + width - 1))
    if cell.get("calcext:value-type") == "error":
        scan.replaced[at] = Broken(text.whole.strip() or "an error")
    elif "table:formula" in cell and not kind and not text.parts:
        scan.replaced[at] = UNCALCULATED
    elif kind == "percentage" and "%" not in style.number_format:
        style = style._replace(number_format="0%")
    elif kind == "currency" and not style.number_format and "office:currency" in cell:
        style = style._replace(number_format=f"[${cell['office:currency']}]0")
    elif kind in ("float", "currency") and not style.number_format and "office:value" in cell:
        scan.replaced[at] = shown_as(float(cell["office:value"]), text.whole.strip())
    scan.dress(at, style, text)
