"""The `qpref` command: typer commands and what they print. No reasoning happens here."""

import importlib
import sys
from typing import TYPE_CHECKING

from qpref_asp import watch

if TYPE_CHECKING:
    import typer

COMMANDS = (
    "solve", "dominates", "compare", "check", "subsumes", "explain",
    "options", "columns", "elicit", "choose", "reduce", "convert", "draw",
    "encode", "schema", "generate", "batch", "crosscheck", "experiment",
)  # fmt: skip
"""Each is the function of that name in the module of that name."""


def application(wanted: str | None = None) -> "typer.Typer":
    """Return the program with every command, or with only the wanted one, which starts faster."""
    import typer

    from qpref_asp.cli import process

    app = typer.Typer(
        name="qpref",
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
        add_completion=wanted not in COMMANDS,
    )
    app.callback()(process.qpref)
    for command in [wanted] if wanted in COMMANDS else COMMANDS:
        function = getattr(importlib.import_module(f"{__name__}.{command}"), command)
        app.command(short_help=(function.__doc__ or "").partition("\n")[0])(function)
    return app


def main() -> None:
    # This comes before the imports, as the garbage collector would spend a twentieth of a short run on them.
    watch.own_the_process()
    from qpref_asp.cli import process

    wanted = sys.argv[1] if sys.argv[1:] else None
    process.run_and_exit(lambda: application(wanted))
