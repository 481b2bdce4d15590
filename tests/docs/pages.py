"""The manual's pages, cut into prose and fenced blocks."""

import re
from dataclasses import dataclass
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
_FENCE = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
_SHEET = re.compile(r"^<!-- (\S+\.xlsx#.+) -->\n((?:\|.*\n)+)", re.MULTILINE)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


@dataclass(frozen=True)
class Block:
    language: str
    file: str
    text: str


def blocks(page):
    text = page.read_text(encoding="utf-8")
    found = {match.start(): Block(*match.groups("")) for match in _FENCE.finditer(text)}
    assert text.count("```") == 2 * len(found), "a fence is indented, unclosed or oddly marked"
    found |= {match.start(): Block("sheet", *match.groups()) for match in _SHEET.finditer(text)}
    return [found[start] for start in sorted(found)]


def prose(page):
    return _FENCE.sub("", page.read_text(encoding="utf-8"))
