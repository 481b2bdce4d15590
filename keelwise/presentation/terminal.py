"""Text and tables for the terminal. Users' text is never read as markup or as control codes."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from keelwise.exhibits import Answer, Exhibit
from keelwise.presentation.glossary import Explainer
from keelwise.words import printable

_WIDEST_PROSE = 100
_GAP = 2
_ROOM_FOR_HEADING = 9
_GLUE = "\ue000"  # stands in for a space inside a figure, as Rich breaks lines even at a no-break space


def say(text: str = "", style: str = "") -> None:
    console = Console(highlight=False)
    for line in _wrapped(console, text, 0):
        console.print(Text(line, style=style), soft_wrap=True)


def say_each(notes: Iterable[str], mark: str = "-", style: str = "") -> None:
    """A list, each item hanging from its mark."""
    console = Console(highlight=False)
    for note in notes:
        for number, line in enumerate(_wrapped(console, note, 2)):
            console.print(Text.assemble((" " if number else mark, style), " ", line), soft_wrap=True)


def show(exhibit: Exhibit) -> None:
    console = Console(highlight=False)
    rows = exhibit.text_rows()
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, padding=(0, 1, 0, 0))
    for column, width in zip(exhibit.columns, _widths(exhibit, rows, console.width), strict=True):
        justify = "left" if column.kind == "text" else "right"
        table.add_column(Text(printable(column.name)), justify=justify, width=width, overflow="fold")  # type: ignore[arg-type]
    for row in rows:
        table.add_row(*map(Text, row))
    say(f"\n{exhibit.title}", "bold")
    console.print(table, crop=False)
    if exhibit.note:
        say(exhibit.note, "dim")


def show_answer(answer: Answer, title: str = "", picture: Callable[[], None] | None = None) -> None:
    """The verdict, any picture, the tables, then the warnings and the small print."""
    explainer = Explainer()
    show_summary(answer, title, explainer)
    if picture:
        picture()
    for exhibit in answer.exhibits:
        cells = (cell for row in exhibit.rows for cell in row if isinstance(cell, str))
        above = [exhibit.title, *(column.name for column in exhibit.columns), *cells]
        show(replace(exhibit, note=explainer.explained(exhibit.note, *above)))
    show_notes(answer)


def show_summary(answer: Answer, title: str = "", explainer: Explainer | None = None) -> None:
    verdict, *rest = map((explainer or Explainer()).explained, answer.summary)
    if title:
        say(title, "dim")
    say(verdict, "bold")
    for line in rest:
        say(line)


def show_notes(answer: Answer) -> None:
    warnings, footnotes = answer.warnings, answer.footnotes
    if warnings or footnotes:
        say()
    say_each(warnings, "!", "bold yellow")
    for line in footnotes:
        say(line, "dim")


def _wrapped(console: Console, text: str, indent: int) -> list[str]:
    width = max(min(console.width, _WIDEST_PROSE) - indent, 10)
    lines = Text(re.sub(" (?=%)|(?<=±) ", _GLUE, printable(text))).wrap(console, width)
    return [line.plain.rstrip().replace(_GLUE, " ") for line in lines]


def _widths(exhibit: Exhibit, rows: list[list[str]], room: int) -> list[int]:
    """Column widths that fit, taken from wherever that adds the fewest lines. A number is never broken."""
    texts = list(zip([column.name for column in exhibit.columns], *rows, strict=True))
    lengths = [Counter(map(cell_len, column)) for column in texts]
    widths = [max(1, min(max(counts), room)) for counts in lengths]
    whole_words = [max(map(cell_len, " ".join(column).split()), default=1) for column in texts]
    for place, column in enumerate(exhibit.columns):
        if column.kind != "text":
            figures = (
                row[place]
                for row, raw in zip(rows, exhibit.rows, strict=True)
                if not isinstance(raw[place], str)
            )
            whole_words[place] = max([whole_words[place], *map(cell_len, figures)])
    split_words = [
        min(4, w) if c.kind == "text" else w for c, w in zip(exhibit.columns, whole_words, strict=True)
    ]

    # A heading over short figures keeps some room, or it would stand a word to a line.
    roomy = [
        max(w, min(cell_len(c.name) // 2 + 1, _ROOM_FOR_HEADING))
        for c, w in zip(exhibit.columns, whole_words, strict=True)
    ]

    def lines_added(place: int) -> float:
        width = widths[place]
        wrapping = sum(length * count for length, count in lengths[place].items() if length >= width)
        heading = cell_len(texts[place][0])  # the headings share their lines, so each counts for less
        return (wrapping - 0.75 * heading * (heading >= width)) / width**2

    for floors in (roomy, whole_words, split_words):
        while sum(widths) + _GAP * (len(widths) - 1) > room:
            if not (loose := [place for place, floor in enumerate(floors) if widths[place] > floor]):
                break
            widths[min(loose, key=lines_added)] -= 1
    return widths
