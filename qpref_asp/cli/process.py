"""The process as a whole: `qpref --help` and `--version`, warnings, errors and the exit."""

import os
import signal
import sys
import warnings
from collections.abc import Callable
from typing import Annotated

import typer

from qpref_asp import __version__
from qpref_asp.cli.shared import terminal
from qpref_asp.cli.shared.terminal import Exit
from qpref_asp.errors import InputWarning, QprefError, TimeLimitError


def _show_version(wanted: bool) -> None:
    if wanted:
        terminal.say(f"qpref {__version__}")
        raise typer.Exit


def qpref(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Find the best feasible outcomes under qualitative preferences: CP-nets, CP-theories, CPR-nets and LP-trees.

    \b
    Example:
      qpref solve instances/laptop.qpref -n 3
    """


def run_and_exit(application: Callable[[], typer.Typer]) -> None:
    """Run the command line, and end the process with its exit code."""
    terminal.prepare_streams()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    warnings.simplefilter("always", InputWarning)
    warnings.showwarning = lambda message, *_, **__: terminal.tell(f"warning: {message}")
    code = Exit.INTERRUPTED.value
    try:
        code = _run(application)
    finally:
        failure = sys.exception()
        if failure is None or isinstance(failure, KeyboardInterrupt):
            terminal.finish()
            # An ordinary exit would free every object, and could crash in a thread that is still grounding.
            os._exit(code)


def _run(application: Callable[[], typer.Typer]) -> int:
    try:
        application()(prog_name="qpref", windows_expand_args=False)
    except SystemExit as stop:
        return int(stop.code or 0)
    except terminal.PipeClosed:
        return Exit.PIPE_CLOSED
    except (QprefError, OSError) as error:
        terminal.tell(f"error: {error}", *getattr(error, "excerpt", ()))
        return Exit.TIME_LIMIT if isinstance(error, TimeLimitError) else Exit.BAD_INPUT
    except MemoryError:
        terminal.tell("error: out of memory")
        return Exit.BAD_INPUT
    return Exit.ANSWERED
