"""Cutting out of a workbook's XML what is no part of its cells, before either of its readers sees it.

An xlsx may hold a style or a text twice, as the branches of `mc:AlternateContent`, which would shift every
later style by one. An ods keeps a text box or a chart inside the cell to which it is anchored.
"""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from zipfile import ZipFile

from keelwise.formats.tables.xml_scan import safe_parser

_MARKS = {
    "xl/styles.xml": re.compile(b"AlternateContent"),
    "xl/sharedstrings.xml": re.compile(b"AlternateContent"),
    "content.xml": re.compile(b"<(?:draw|dr3d):"),
}


def without_unseen_parts(archive: ZipFile) -> bytes | None:
    """The workbook packed again, or None if it has no such parts."""
    cut = {
        name: b"".join(_kept(content))
        for name in archive.namelist()
        if (mark := _MARKS.get(name.lower().replace("\\", "/")))
        and mark.search(content := archive.read(name))
    }
    if not cut:
        return None
    packed = io.BytesIO()
    with ZipFile(packed, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, cut.get(name) or archive.read(name))
    return packed.getvalue()


@dataclass
class _Element:
    tag: str
    start: int
    end: int = 0
    is_empty: bool = True
    branch: "_Element | None" = None
    """The latest of its alternatives that holds anything."""


def _kept(content: bytes) -> Iterator[bytes]:
    position = 0
    for element in sorted(_unseen(content), key=lambda element: element.start):
        yield content[position : element.start]
        position = max(position, element.end)
    yield content[position:]


def _unseen(content: bytes) -> list[_Element]:
    parser = safe_parser()
    unseen: list[_Element] = []
    open_elements, closed = [_Element("", 0)], list[_Element]()

    def reached(*_: object) -> None:
        """The parser says only where something starts, which is where the element before it ends."""
        if closed:
            closed.pop().end = parser.CurrentByteIndex

    def start(tag: str, _: object) -> None:
        reached()
        open_elements[-1].is_empty = False
        open_elements.append(_Element(tag, parser.CurrentByteIndex))

    def end(tag: str) -> None:
        reached()
        closed.append(element := open_elements.pop())
        if tag.startswith(("draw:", "dr3d:")):
            unseen.append(element)
        elif tag.endswith(("Choice", "Fallback")) and not element.is_empty:
            if earlier := open_elements[-1].branch:  # the fallback comes last, and needs no extension
                unseen.append(earlier)
            open_elements[-1].branch = element

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, reached
    parser.Parse(content, True)
    return unseen
