"""Standard streams that are closed, full, or no longer read."""

import errno
import io
import os
import sys
from contextlib import suppress

FAILED, PIPE_CLOSED = 1, 141


def prepare_streams() -> None:
    _open_closed_streams()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows code page lacks most of Unicode
            stream.reconfigure(errors="replace")


def is_output_failure(error: BaseException) -> bool:
    """Files have messages of their own, so one of these that comes this far is about standard output."""
    full = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    return isinstance(error, BrokenPipeError) or (isinstance(error, OSError) and error.errno in full)


def abandon_output(error: BaseException) -> int:
    """The exit code. A reader such as `head` that has had enough needs no message."""
    if not (is_closed := isinstance(error, BrokenPipeError)):
        with suppress(OSError):
            print("The output is not complete, as the disk is full; free some space.", file=sys.stderr)
    for stream in (sys.stdout, sys.stderr):  # or Python would try again as it ends, and complain
        with suppress(OSError, ValueError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    return PIPE_CLOSED if is_closed else FAILED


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
