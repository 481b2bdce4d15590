"""An Open-PSA file as elements that know their line, each under the tag that the standard has for it."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

from keelwise.errors import InputError
from keelwise.formats.xml import parse_xml
from keelwise.words import unknown_name

MAX_ELEMENTS = 1_000_000
MAX_NESTING = 200

# How other tools, XFTA and OpenPRA above all, spell the format's elements.
_TAGS = {
    "open-psa": "opsa-mef",
    "mission-time": "system-mission-time",
    **{tag.lower(): tag for tag in ("Weibull", "GLM", "define-CCF-group")},
}
_TRUTHS = {**dict.fromkeys(("true", "1", "1.0"), True), **dict.fromkeys(("false", "0", "0.0"), False)}


@dataclass(eq=False, slots=True, repr=False)
class Element:
    """`children` leaves out the label and the attributes, which describe and change nothing."""

    tag: str
    attributes: dict[str, str]
    file: str
    line: int
    children: list["Element"]
    label: str = ""

    @property
    def place(self) -> str:
        return f"{self.file}, line {self.line}"

    def fault(self, message: str) -> InputError:
        return InputError.at(self.place, message)

    def get(self, attribute: str, among: Collection[str] = (), default: str = "") -> str:
        """An attribute that must be given, unless it has a default."""
        value = self.attributes.get(attribute, "").strip() or default
        if not value:
            raise self.fault(f'<{self.tag}> needs {attribute}="..."')
        if among and value not in among:
            raise self.fault(unknown_name(attribute, value, among))
        return value

    def whole(self, attribute: str) -> int:
        if not re.fullmatch(r"\+?[0-9]{1,9}", text := self.get(attribute)):
            raise self.fault(f"{attribute} must be a whole number, not '{text}'")
        return int(text)

    def truth(self) -> bool:
        """The value of a <constant>, or of what other tools write in its place."""
        self.checked("constant", "bool", "int", "float").expect(0)
        if (value := self.get("value").lower()) not in _TRUTHS:
            raise self.fault(unknown_name("value", value, ("true", "false")))
        return _TRUTHS[value]

    def beside(self, tag: str, *children: "Element", **attributes: str) -> "Element":
        """A new element with the same place."""
        return Element(tag, attributes, self.file, self.line, list(children))

    def descendants(self) -> Iterator["Element"]:
        pending = list(self.children)
        while pending:
            yield (inner := pending.pop())
            pending += inner.children

    def expect(self, least: int, most: int | None = -1) -> list["Element"]:
        """The children, of which there must be `least` to `most`: exactly `least` unless told."""
        most = least if most == -1 else most
        if (count := len(self.children)) < least or (most is not None and count > most):
            wanted = f"{least} or more" if most is None else least if least == most else f"{least} to {most}"
            raise self.fault(f"<{self.tag}> holds {count} elements and should hold {wanted}")
        return self.children

    def refusal(self, allowed: Collection[str], what: str) -> InputError:
        """The error for an element that is none of `allowed`."""
        hint = unknown_name(what, self.tag, allowed).partition("; ")[2]
        return self.fault(f"<{self.tag}> is not supported as {what}; {hint}")

    def checked(self, *allowed: str) -> "Element":
        if self.tag not in allowed:
            raise self.refusal(allowed, "an element here")
        return self


def read_elements(path: Path) -> Element:
    """The root element, which is <opsa-mef>."""
    file = str(path)
    document = Element("", {}, file, 0, [])
    open_elements, count = [document], 0

    def start(tag: str, attributes: dict[str, str], line: int) -> None:
        nonlocal count
        count += 1
        element = Element(tag, attributes, file, line, [])
        if count == 1 and tag in ("BIF", "smile"):
            raise InputError.at(
                file, "is a Bayesian network, not Open-PSA; in a case, name it under 'networks'"
            )
        if count == 1 and _TAGS.get(tag.lower(), tag) != "opsa-mef":
            raise InputError.at(
                file, "is not an Open-PSA model, whose outer element is <opsa-mef> or <open-psa>"
            )
        if len(open_elements) > MAX_NESTING:
            raise element.fault(
                f"elements nest past the limit of {MAX_NESTING} deep; name the inner ones as gates"
            )
        if count > MAX_ELEMENTS:
            raise element.fault(f"the file passes the limit of {MAX_ELEMENTS:,} elements; split it")
        open_elements.append(element)

    def end(tag: str) -> None:
        _standardise(element := open_elements.pop())
        if tag == "label" and not element.children:
            open_elements[-1].label = " ".join("".join(label).split())
            label.clear()
        elif tag != "attributes" or any(child.tag != "attribute" for child in element.children):
            open_elements[-1].children.append(element)

    def text(content: str) -> None:
        if (tag := open_elements[-1].tag) == "label":
            label.append(content)
        elif not content.isspace():
            raise open_elements[-1].fault(
                f"<{tag}> holds the text '{content.strip()[:40]}'; put words in a <label>"
            )

    label: list[str] = []
    parse_xml(path, start, end, text)
    return document.beside("opsa-mef", *document.children[0].children)


def _standardise(element: Element) -> None:
    """Give an element, whose children are read already, the tag that the standard has for it."""
    tag, children = element.tag.lower(), element.children
    if tag in ("true", "false"):
        element.tag, element.attributes = "constant", {"value": tag}
    elif tag == "exponential" and len(children) == 4:  # the standard's own table has this name for it
        element.tag = "GLM"
    else:
        element.tag = _TAGS.get(tag, element.tag)
    if element.tag == "Weibull" and len(children) == 3 and children[2].tag == "system-mission-time":
        children.insert(2, element.beside("float", value="0"))
    if element.tag == "define-house-event" and "value" in element.attributes:
        children.append(element.beside("constant", value=element.attributes["value"]))
