"""Parsing a user's XML file. No entity is expanded and nothing is fetched."""

import codecs
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from xml.parsers import expat

from keelwise.errors import InputError
from keelwise.formats.text import MEGABYTE, decoded, read_bytes

MAX_BYTES = 30 * MEGABYTE

_DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^>]{0,100}encoding\s*=\s*[\"']([\w.-]{1,30})[\"']")
_OUTER_TAG = re.compile(rb"\s*(?:(?:<!--.*?-->|<[?!][^<>]*>?|\]\s*>)\s*)*+<([\w:.-]+)", re.DOTALL)
_OPENING_BYTES = 20_000
_DECLARATION = re.compile(r"\A(\s*)<\?xml\s[^>]*\?>")


def parse_xml(
    path: Path,
    start: Callable[[str, dict[str, str], int], None],
    end: Callable[[str], None],
    text: Callable[[str], None],
) -> None:
    """Call `start` with each element's tag, attributes and line, `text` with its text, and then `end`."""
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True

    def entity(name: str, *_: object) -> None:
        raise InputError.at(
            f"{path}, line {parser.CurrentLineNumber}",
            f"entities such as '{name}' are never expanded; write their text out in full",
        )

    def doctype(_name: str, system: str | None, _public: str | None, _subset: bool) -> None:
        # Where a DTD is not read, the parser drops an unknown entity from a value without a word.
        if system and (used := re.search(r"&(?!(?:lt|gt|amp|quot|apos);)(\w[\w.-]*);", content)):
            entity(used[1])

    parser.StartElementHandler = lambda tag, attributes: start(tag, attributes, parser.CurrentLineNumber)
    parser.EndElementHandler, parser.CharacterDataHandler = end, text
    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    parser.StartDoctypeDeclHandler = doctype
    parser.specified_attributes = True
    content = _DECLARATION.sub(r"\1", decoded(xml_bytes(path), str(path)))
    try:
        parser.Parse(content.encode(errors="replace"), True)
    except expat.ExpatError as error:
        raise InputError.at(
            f"{path}, line {error.lineno}",
            f"this is not well-formed XML ({expat.ErrorString(error.code)} at column {error.offset + 1})",
        ) from None


def outer_tag(path: Path) -> str:
    """That of the outermost element, or nothing if the file is not XML."""
    start = read_bytes(path, MAX_BYTES)[:_OPENING_BYTES].translate(None, b"\0\xef\xbb\xbf\xfe\xff")
    found = _OUTER_TAG.match(start)
    return found[1].decode() if found else ""


def xml_bytes(path: Path) -> bytes:
    """An editor that saves in another encoding leaves the declaration behind, so UTF-8 overrules it."""
    content = read_bytes(path, MAX_BYTES)
    declared = _DECLARED_ENCODING.match(content)
    if declared and content.decode(errors="ignore").encode() != content:
        with suppress(LookupError, ValueError):
            if not codecs.lookup(encoding := declared[1].decode()).name.startswith("utf"):
                content = content.decode(encoding).encode()
    return content
