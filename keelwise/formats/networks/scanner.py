"""Stepping through the text of a .net or .bif file."""

import re
from pathlib import Path

from keelwise.errors import InputError
from keelwise.formats.networks.numbers import Numbers
from keelwise.formats.text import MEGABYTE, decoded, read_bytes

MAX_BYTES = 30 * MEGABYTE
# An unclosed one runs to the end, so that the text is never searched twice for its close.
STRING = r'"(?:[^"\\]|\\[\s\S]?)*+(?:"|\Z)'

_SPACE = re.compile(r"\s*")
_WORD = re.compile(rf'{STRING}|[^\s(){{}}\[\];,|=:"]+', re.DOTALL)
_STATEMENT = re.compile(rf'(?:{STRING}|[^;"{{}}]+)*+', re.DOTALL)
_PUNCTUATION = str.maketrans("(),", "   ")


class Scanner:
    def __init__(self, path: Path, comment: str, free_text: str = STRING) -> None:
        """The patterns of the format's comments, and of any text besides strings in which none starts."""
        text = decoded(read_bytes(path, MAX_BYTES), str(path))
        self.file = str(path)
        self._text = re.sub(
            f"({STRING}|{free_text})|{comment}",
            lambda m: m[1] or " " + "\n" * m[0].count("\n"),
            text,
            flags=re.DOTALL,
        )
        self._at, self.line = 0, 1
        self._advance(0)

    @property
    def place(self) -> str:
        return f"{self.file}, line {self.line}"

    @property
    def finished(self) -> bool:
        return self._at == len(self._text)

    def takes(self, mark: str) -> bool:
        """Step over `mark`, if it comes next."""
        if found := self._text.startswith(mark, self._at):
            self._advance(self._at + len(mark))
        return found

    def expect(self, mark: str) -> None:
        if not self.takes(mark):
            raise self.unexpected(f"'{mark}'")

    def word(self, what: str = "a name") -> str:
        """The next word, or the text between the next quotes."""
        return unquoted(self.matching(_WORD, what))

    def matching(self, pattern: re.Pattern[str], what: str) -> str:
        if not (found := pattern.match(self._text, self._at)):
            raise self.unexpected(what)
        self._advance(found.end())
        return found[0]

    def statement(self) -> Numbers:
        """All up to the next semicolon, which is stepped over."""
        line = self.line
        text = self.matching(_STATEMENT, "a value")
        self.expect(";")
        return Numbers(text, self.file, line)

    def unexpected(self, wanted: str) -> InputError:
        ahead = self._text[self._at : self._at + 30].split()
        found = f"'{ahead[0]}'" if ahead else "the end of the file"
        return InputError.at(self.place, f"expected {wanted} here, and found {found}")

    def _advance(self, to: int) -> None:
        space = _SPACE.match(self._text, to)
        assert space is not None
        self.line += self._text.count("\n", self._at, space.end())
        self._at = space.end()


def unquoted(word: str) -> str:
    """Also on one line, as a label may be broken over several."""
    if len(word) > 1 and word[0] == word[-1] == '"':
        word = re.sub(r'\\(["\\n])', lambda escape: escape[1].replace("n", " "), word[1:-1])
    return " ".join(word.split())


def items(text: str) -> list[str]:
    """The names in a list, quoted or not."""
    return [unquoted(item) for item in re.findall(rf'{STRING}|[^\s,"]+', text, re.DOTALL)]


def bare(statement: Numbers) -> Numbers:
    """The numbers of a statement, without their brackets and commas."""
    return Numbers(statement.text.translate(_PUNCTUATION), statement.file, statement.line)
