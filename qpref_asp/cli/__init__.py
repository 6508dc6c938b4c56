"""The `qpref` command: typer commands and what they print. No reasoning happens here."""

import importlib
import os
import signal
import sys
import warnings
from typing import Annotated

import typer

from qpref_asp import __version__, watch
from qpref_asp.cli.shared import terminal
from qpref_asp.cli.shared.terminal import Exit
from qpref_asp.errors import InputWarning, QprefError, TimeLimitError

COMMANDS = (
    "solve", "dominates", "compare", "check", "subsumes", "explain",
    "options", "elicit", "choose", "reduce", "convert", "draw",
    "encode", "schema", "generate", "batch", "crosscheck", "experiment",
)  # fmt: skip
"""Each is the function of that name in the module of that name."""


def _show_version(wanted: bool) -> None:
    if wanted:
        terminal.say(f"qpref {__version__}")
        raise typer.Exit


def _qpref(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Find the best feasible outcomes under qualitative preferences: CP-nets, CP-theories, CPR-nets and LP-trees.

    \b
    Example:
      qpref solve instances/laptop.qpref -n 3
    """


def application(wanted: str | None = None) -> typer.Typer:
    """With every command, or with only the wanted one, which starts faster."""
    app = typer.Typer(
        name="qpref",
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
        add_completion=wanted not in COMMANDS,
    )
    app.callback()(_qpref)
    for command in [wanted] if wanted in COMMANDS else COMMANDS:
        function = getattr(importlib.import_module(f"{__name__}.{command}"), command)
        app.command(short_help=(function.__doc__ or "").partition("\n")[0])(function)
    return app


def main() -> None:
    watch.own_the_process()
    terminal.prepare_streams()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    warnings.simplefilter("always", InputWarning)
    warnings.showwarning = lambda message, *_, **__: terminal.tell(f"warning: {message}")
    code = Exit.INTERRUPTED.value
    try:
        code = _run()
    finally:
        failure = sys.exception()
        if failure is None or isinstance(failure, KeyboardInterrupt):
            terminal.finish()
            # An ordinary exit would free every object, and could crash in a thread that is still grounding.
            os._exit(code)


def _run() -> int:
    try:
        application(sys.argv[1] if sys.argv[1:] else None)(prog_name="qpref", windows_expand_args=False)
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
