"""The elements of a network that is saved as XML."""

from dataclasses import dataclass, field
from pathlib import Path

from keelwise.errors import InputError
from keelwise.formats.networks.numbers import Numbers
from keelwise.formats.xml import parse_xml

MAX_ELEMENTS = 500_000
MAX_NESTING = 100


@dataclass(eq=False, slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    file: str
    line: int
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def place(self) -> str:
        return f"{self.file}, line {self.line}"

    @property
    def id(self) -> str:
        return self.attributes.get("id", "").strip()

    def all(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]

    def content(self, tag: str) -> Numbers:
        """The text of the child `tag`, which is empty if there is none."""
        first, *others = self.all(tag) or [Element(tag, {}, self.file, self.line)]
        if others:
            raise InputError.at(others[0].place, f"'{self.id or self.tag}' has <{tag}> twice; keep one")
        return Numbers("".join(first.pieces), self.file, first.line)

    def words(self, tag: str) -> list[str]:
        return self.content(tag).text.split()


def root_element(path: Path) -> Element:
    open_elements, count = [Element("", {}, str(path), 0)], 0

    def start(tag: str, attributes: dict[str, str], line: int) -> None:
        nonlocal count
        element, count = Element(tag, attributes, open_elements[0].file, line), count + 1
        if count > MAX_ELEMENTS or len(open_elements) > MAX_NESTING:
            raise InputError.at(
                element.place, f"the file passes the limit of {MAX_ELEMENTS:,} elements, {MAX_NESTING} deep"
            )
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def end(_tag: str) -> None:
        open_elements.pop()

    parse_xml(path, start, end, lambda text: open_elements[-1].pieces.append(text))
    return open_elements[0].children[0]
