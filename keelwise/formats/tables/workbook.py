"""The sheets of xlsx, xls and ods workbooks, and of the XML and web pages that pass for them."""

import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from keelwise.errors import InputError
from keelwise.formats.tables.grid import MAX_UNPACKED_BYTES, XLS_MARK, Grid, sheet_grid
from keelwise.formats.tables.ods_scan import scan_ods
from keelwise.formats.tables.spreadsheet_xml import xml_grids
from keelwise.formats.tables.unseen_parts import without_unseen_parts
from keelwise.formats.tables.web_page import page_grid
from keelwise.formats.tables.xlsx_scan import XlsxScanner
from keelwise.formats.text import MEGABYTE

Sheets = dict[str, Callable[[], Grid]]
"""How to read each sheet, by its name."""


@contextmanager
def refusing_damage(file: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a damaged file can raise anything, even a Rust panic
        raise InputError.at(
            file,
            f"cannot be read as a workbook ({str(error)[:80] or type(error).__name__}); "
            "save it again as xlsx, xls, ods or CSV, with no password",
        ) from None


def workbook_sheets(content: bytes, file: str) -> Sheets:
    if not content.startswith(XLS_MARK):
        return _zipped_sheets(content, file)
    from keelwise.formats.tables.xls import XlsBook

    book = XlsBook(content, file)
    return {name: partial(book.grid, name) for name in book.names}


def markup_grids(text: str, file: str) -> list[Grid]:
    if re.search(r"<(?:\w+:)?Workbook\b", text[:5_000]):
        return list(xml_grids(text.strip(), file))
    if re.search(r"<table[\s>]", text, re.IGNORECASE):
        return [page_grid(text, file)]
    raise ValueError("it is XML or a web page with no table in it")


def _zipped_sheets(content: bytes, file: str) -> Sheets:
    archive = ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError.at(
            file,
            f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB; "
            "copy the table to a new workbook",
        )
    if archive.testzip():
        raise ValueError("it is damaged")
    if repacked := without_unseen_parts(archive):
        content, archive = repacked, ZipFile(io.BytesIO(repacked))
    if "content.xml" in archive.namelist():
        scan = scan_ods(archive, file).__getitem__
    elif (scanner := XlsxScanner(archive, file)).parts:
        scan = scanner.scan
    else:
        raise ValueError("it has no sheets in a known format")
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def grid(name: str, hidden: bool) -> Grid:
        found = scan(name)
        cells = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        return sheet_grid(file, name, found.shown(cells), found.merges, hidden)

    return {
        about.name: partial(grid, about.name, about.visible != SheetVisibleEnum.Visible)
        for about in book.sheets_metadata
        if about.typ == SheetTypeEnum.WorkSheet
    }
