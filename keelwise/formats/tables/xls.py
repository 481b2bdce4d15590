"""Cells from the old xls format, through xlrd, which tells a cell with an error from an empty one."""

import io
import struct
from collections.abc import Iterator
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from keelwise.formats.tables.grid import (
    MAX_CELLS,
    UNCALCULATED,
    Broken,
    Grid,
    Merge,
    sheet_grid,
    struck,
    too_many_cells,
)
from keelwise.formats.tables.number_formats import formatted
from keelwise.formats.tables.xml_scan import Runs

_FORMULA, _WRITER, _SHEET, _ROW_INDEX = 0x06, 0x5C, 0x85, 0x20B
_POSITIONS = {1: 1, 2: -1}  # by a font's escapement
_EMPTY_TEXT = b"\x03\0\0\0\0\0\xff\xff"
_ARITHMETIC = b"\x03\x04\x05\x06\x07"
_DOUBTFUL = Broken(
    "a formula's 0, which in an xls from LibreOffice may stand for text (xlsx has no such doubt)"
)


class XlsBook:
    def __init__(self, content: bytes, file: str) -> None:
        self._file, self._doubtful = file, dict(_doubtful_results(_workbook_stream(content)))
        self._book = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            formatting_info=True,
            ragged_rows=True,
            on_demand=True,
        )
        self.names: list[str] = self._book.sheet_names()

    def grid(self, name: str) -> Grid:
        page = self._book.sheet_by_name(name)
        if sum(map(page.row_len, range(page.nrows))) > MAX_CELLS:
            raise too_many_cells(f"{self._file}, sheet {name}")
        cells = [
            [self._shown(page, row, column) for column in range(page.row_len(row))]
            for row in range(page.nrows)
        ]
        merges = [Merge(top, left, below - 1, beyond - 1) for top, below, left, beyond in page.merged_cells]
        self._book.unload_sheet(name)
        return sheet_grid(self._file, name, cells, merges, bool(page.visibility))

    def _shown(self, page: Any, row: int, column: int) -> object:
        cell = page.cell(row, column)
        value = self._doubtful.get((page.number, row, column)) or self._value(cell)
        # Each run of a text has its start and its font.
        runs = [(0, self._book.xf_list[cell.xf_index].font_index)]
        runs += page.rich_text_runlist_map.get((row, column), [])
        fonts = [self._book.font_list[font] for _, font in runs]
        if not any(font.struck_out or font.escapement for font in fonts):
            return value
        text, ends = Runs(), [*(start for start, _ in runs[1:]), None]
        for (start, _), end, font in zip(runs, ends, fonts, strict=True):
            text.add(str(value)[start:end], bool(font.struck_out), _POSITIONS.get(font.escapement, 0))
        if not (text.is_shifted or any(font.struck_out for font in fonts)):
            return value
        return text.kept(cell_struck=False).strip() or struck(value)

    def _value(self, cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Broken(xlrd.error_text_from_code.get(cell.value, "an error"))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
            return moment.time() if cell.value < 1 else moment if cell.value % 1 else moment.date()
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            style = self._book.format_map[self._book.xf_list[cell.xf_index].format_key]
            return formatted(cell.value, style.format_str or "")
        return cell.value


def _workbook_stream(content: bytes) -> bytes:
    """xlrd looks for loops in every chain of sectors but the short ones, which it would follow for ever."""
    document = CompDoc(content, logfile=io.StringIO())
    seen: set[int] = set()
    for entry in document.dirlist:
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < document.min_size_std_stream:
            sector = entry.first_SID
            while sector >= 0:
                if sector in seen:
                    raise ValueError("it is damaged")
                seen.add(sector)
                sector = document.SSAT[sector]
    return bytes(document.get_named_stream("Workbook") or b"")


def _doubtful_results(stream: bytes) -> Iterator[tuple[tuple[int, int, int], Broken]]:
    """The sheet, row and column of each formula whose saved result may not be its own.

    LibreOffice may save a formula's text, even "", as 0. A factor left blank would then remove a risk.
    Programs that cannot calculate save "" as every result. Unlike Excel, they write no index of rows.
    """
    starts: dict[int, int] = {}
    position, sheet, from_calc, indexed = 0, -1, False, False
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        record, sheet = stream[position + 4 : position + 4 + size], starts.get(position, sheet)
        indexed |= kind == _ROW_INDEX
        if kind == _WRITER:
            from_calc = record[3:].rstrip() == b"Calc"
        elif kind == _SHEET and record[5] == 0:  # a worksheet, not a chart
            starts[int.from_bytes(record[:4], "little")] = len(starts)
        elif kind == _FORMULA:
            row, column = struct.unpack_from("<HH", record)
            result, arithmetic = record[6:14], record[-1] in _ARITHMETIC
            if from_calc and not any(result) and not arithmetic:
                yield (sheet, row, column), _DOUBTFUL
            elif result == _EMPTY_TEXT and not (from_calc or indexed):
                yield (sheet, row, column), UNCALCULATED
        position += 4 + size
