"""Cells from a web page, which other systems often export under the name .xls.

The page is one sheet, as a spreadsheet would open it: each line of text outside a table is a row.
"""

import re
from contextlib import suppress
from html.parser import HTMLParser

from keelwise.formats.numerals import is_number
from keelwise.formats.tables.grid import MAX_CELLS, Grid, Merge, sheet_grid, too_many_cells
from keelwise.formats.tables.number_formats import shown_as
from keelwise.formats.tables.xml_scan import Runs, Scan, Style

_BLOCKS = ("p", "div", "br", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6")
_UNSEEN = ("script", "style", "title", "xml", "comment")
_NEVER_CLOSED = ("br", "col", "hr", "img", "input", "link", "meta")
_DEEPEST = 200


def page_grid(text: str, file: str) -> Grid:
    page = _Page(Scan(file))
    page.feed(text)
    page.close()
    page.end_row()
    return sheet_grid(file, "", page.scan.shown([]), page.scan.merges, hidden=False)


class _Page(HTMLParser):
    def __init__(self, scan: Scan) -> None:
        super().__init__()
        self.scan = scan
        self._row = self._column = self._covered = 0
        self._cell: dict[str, str] | None = None
        self._text, self._in_row = Runs(), False
        self._open: list[tuple[str, bool]] = []
        """Each open tag, and whether it strikes its text through."""
        self._struck_classes: set[str] = set()
        self._taken_until: dict[int, int] = {}
        """The last row that a cell from above covers, by column."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        about = {key: value or "" for key, value in attrs}
        if tag in ("td", "th", "tr"):  # their closing tags may be left out
            for earlier in ("td", "th", tag):
                self._close(earlier)
        self._part(tag)
        if tag in ("td", "th"):
            self._cell = about
        elif tag == "tr":
            self._in_row = True
        if tag not in _NEVER_CLOSED and len(self._open) < _DEEPEST:
            by_class = self._struck_classes.intersection(about.get("class", "").split())
            is_struck = tag in ("s", "del", "strike") or "line-through" in about.get("style", "")
            self._open.append((tag, is_struck or bool(by_class)))

    def handle_endtag(self, tag: str) -> None:
        self._part(tag)
        self._close(tag)
        if tag == "table":
            self._taken_until.clear()

    def handle_data(self, data: str) -> None:
        if self._open and self._open[-1][0] == "style":
            for rule in data.split("}"):
                selectors, _, properties = rule.rpartition("{")
                if "line-through" in properties:
                    self._struck_classes.update(re.findall(r"\.([\w-]+)", selectors))
        elif not any(tag in _UNSEEN for tag, _ in self._open):
            tags = [tag for tag, _ in self._open]
            position = ("sup" in tags) - ("sub" in tags)
            self._text.add(data, any(is_struck for _, is_struck in self._open), position)

    def _close(self, tag: str) -> None:
        for depth in reversed(range(len(self._open))):
            if self._open[depth][0] == tag:
                del self._open[depth:]
                return

    def _part(self, tag: str) -> None:
        if tag in ("td", "th"):
            self._end_cell()
        elif tag in ("tr", "table") or (tag in _BLOCKS and self._cell is None):
            self.end_row()
        elif tag in _BLOCKS:
            self._text.add(" / " if tag == "br" and is_number(self._text.whole[-80:]) else " ", None)

    def end_row(self) -> None:
        self._end_cell()
        if self._column or self._in_row:
            self._row, self._column, self._in_row = self._row + 1, 0, False

    def _end_cell(self) -> None:
        cell, text, self._cell, self._text = self._cell, self._text, None, Runs()
        shown = text.whole.strip().removesuffix(" /")
        if cell is None and not shown:
            return
        cell = cell or {}
        while self._taken_until.get(self._column, -1) >= self._row:
            self._column += 1
        at, height, width = (self._row, self._column), _span(cell, "rowspan"), _span(cell, "colspan")
        self._column += width
        self._covered += height * width
        if self._covered > MAX_CELLS:
            raise too_many_cells(self.scan.place)
        if height * width > 1:
            self.scan.merges.append(Merge(*at, at[0] + height - 1, at[1] + width - 1))
            self._taken_until |= dict.fromkeys(range(at[1], self._column), at[0] + height - 1)
        if shown:
            self.scan.fill(at[0] + 1, at[1] + 1)
            self.scan.replaced[at] = shown
            with suppress(ValueError):  # Excel and LibreOffice keep the number beside its rounded text
                if not re.search(r"[0-9][-/:][0-9]|[0-9]\.[0-9]{1,2}\.", shown):
                    self.scan.replaced[at] = shown_as(
                        float(cell.get("x:num") or cell.get("sdval", "")), shown
                    )
            self.scan.dress(at, Style(), text)


def _span(cell: dict[str, str], key: str) -> int:
    return max(1, int(found[0])) if (found := re.search("[0-9]{1,7}", cell.get(key, ""))) else 1
