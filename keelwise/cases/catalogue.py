"""The cases that come with Keelwise, and finding the case that a user means."""

import os
import tomllib
from os import PathLike
from pathlib import Path

from keelwise.errors import InputError
from keelwise.words import match_name, unknown_name

SHIPPED = Path(__file__).parent / "shipped"
WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")


def shipped_cases() -> dict[str, Path]:
    """Each case's file by its name. Any other files of a case are in the folder of that name."""
    paths = sorted(SHIPPED.glob("*.toml"), key=lambda path: (path.stem != "ropax", path.stem))
    return {path.stem: path for path in paths}


def shipped_title(name: str) -> str:
    return str(tomllib.loads(shipped_cases()[name].read_text(encoding="utf-8"))["title"])


def case_path(source: str | PathLike[str]) -> Path:
    """A file of that name, or else the shipped case, or else the file with .toml or .xlsx added."""
    typed = os.fspath(source)
    if os.path.isfile(typed):
        return Path(typed)
    typed = os.path.expanduser(typed.strip().strip("'\""))
    shipped = shipped_cases()
    if name := match_name(typed, shipped):
        return shipped[name]
    for path in (typed, f"{typed}.toml", f"{typed}.xlsx"):
        if os.path.isfile(path):
            return Path(path)
    if os.path.isdir(typed):
        raise InputError.at(typed, "this is a folder; name the case's .toml file or workbook")
    folder = os.path.dirname(typed)
    nearby = sorted(str(p) for p in Path(folder).glob("[!~]*.*") if p.suffix in (".toml", *WORKBOOKS))
    known = [*nearby, *([] if folder and nearby else shipped)]
    raise InputError.at(typed, unknown_name("case file or shipped case", typed, known))
