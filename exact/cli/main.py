"""The entry point, and the one place where a failure becomes a message and an exit code."""

import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence

from exact.cli import commands
from exact.cli.parser import build_parser
from exact.cli.terminal import Terminal
from exact.context import progress, unlimited
from exact.errors import InternalError, Notice, as_exact_error

_INTERRUPTED = 130
_BROKEN_PIPE = 141


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code."""
    # The matrices are small, so threads would only compete with --jobs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Levels come in millions of tuples that form no cycles, so collect rarely, and not at the end.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with Terminal() as terminal, warnings.catch_warnings(), progress(terminal.step):
        warnings.simplefilter("always", Notice)
        warnings.showwarning = lambda message, *_, **__: terminal.note(f"notice: {message}")
        try:
            options = build_parser().read(sys.argv[1:] if arguments is None else arguments)
            with unlimited(options.no_limit):
                return commands.COMMANDS[options.command](options, terminal)
        except KeyboardInterrupt:
            terminal.note("interrupted; no file was left half written")
            return _INTERRUPTED
        except BrokenPipeError:  # the reader, such as `head`, has seen enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return _BROKEN_PIPE
        except Exception as cause:
            error = as_exact_error(cause)
            if isinstance(error, InternalError):
                terminal.note(f"internal error: {error}; please report it with this command")
            else:
                terminal.note(f"error: {error}")
            return error.exit_code
