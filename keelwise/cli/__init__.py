"""The command line: parses arguments, calls the library, prints.

Nothing heavy is imported until a command runs, so that `keelwise --help` starts at once.
"""

import gc
import io
import os
import sys
from typing import Annotated

import typer

import keelwise
from keelwise.cli import commands
from keelwise.cli.flags import app

__all__ = ["app", "commands", "main"]


def _print_version(asked: bool) -> None:
    if asked:
        print(f"keelwise {keelwise.__version__}")
        raise typer.Exit


@app.callback()
def _keelwise(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Find the cheapest ship design that meets a risk target, and prove it."""


def _open_closed_streams() -> None:
    """After `2>&-` Python has no stream, and the next file opened would take its number and its output."""
    for number, name in enumerate(("stdin", "stdout", "stderr")):
        if getattr(sys, name) is None or (number and _is_read_only(number)):
            if (nowhere := os.open(os.devnull, os.O_RDWR)) != number:
                os.dup2(nowhere, number)
                os.close(nowhere)
            os.set_inheritable(number, True)
            stream = open(number, "w" if number else "r", encoding="utf-8", closefd=False)  # noqa: SIM115
            setattr(sys, name, stream)
            setattr(sys, f"__{name}__", stream)


def _is_read_only(number: int) -> bool:
    """A shell script that starts the command may leave its own file in a closed stream's place."""
    if sys.platform == "win32":
        return False
    import fcntl

    return fcntl.fcntl(number, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY


def main() -> None:
    _open_closed_streams()
    gc.set_threshold(100_000)  # collecting during the imports takes a tenth of a short command
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows code page lacks most of Unicode
            stream.reconfigure(errors="replace")
    # On Windows the parser would otherwise expand a pattern such as '*=excellent' against files.
    app(prog_name="keelwise", windows_expand_args=False)
