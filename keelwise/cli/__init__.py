"""The command line: parses arguments, calls the library, prints.

Nothing heavy is imported until a command runs, so that `keelwise --help` starts at once. Even the parser is
imported inside `main`, where Ctrl-C is caught.
"""

import gc
import os
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from typer import Typer


def main() -> None:
    sys.unraisablehook = _end_if_interrupted
    try:
        _run()
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(130)


def _run() -> None:
    from keelwise.cli.streams import abandon_output, is_output_failure, prepare_streams

    prepare_streams()
    gc.set_threshold(100_000)  # collecting during the imports takes a tenth of a short command
    app = _app()
    try:
        try:
            # On Windows the parser would otherwise expand a pattern such as '*=excellent' against files.
            app(prog_name="keelwise", windows_expand_args=False)
        finally:
            sys.stdout.flush()
    except OSError as error:
        if not is_output_failure(error):
            raise
        sys.exit(abandon_output(error))
    except SystemExit as ending:
        # The parser and the printer both end with code 1 when they meet a closed pipe.
        if isinstance(ending.__context__, BrokenPipeError):
            sys.exit(abandon_output(ending.__context__))
        raise


def _app() -> "Typer":
    from keelwise.cli import commands, flags  # noqa: F401 (the commands add themselves to the app)

    return flags.app


def _end_if_interrupted(raised: "sys.UnraisableHookArgs") -> None:
    """Ctrl-C that lands in a finaliser, as it may during an import, would be printed and then forgotten."""
    if raised.exc_type is KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr, flush=True)
        os._exit(130)
    sys.__unraisablehook__(raised)


def __getattr__(name: str) -> object:
    if name != "app":
        raise AttributeError(f"module 'keelwise.cli' has no attribute '{name}'")
    return _app()
