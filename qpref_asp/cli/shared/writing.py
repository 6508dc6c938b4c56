"""What the commands that write a file share."""

from collections.abc import Iterable
from pathlib import Path

from qpref_asp.api import instances
from qpref_asp.cli.shared import terminal
from qpref_asp.cli.shared.run import Run
from qpref_asp.errors import InputError
from qpref_asp.formats import files
from qpref_asp.model.instance import Instance
from qpref_asp.source import FilePath


def protect_inputs(output: str, inputs: Iterable[FilePath]) -> None:
    """Refuse an output that is one of the inputs, or a file that one of them names."""
    if output == "-" or not Path(output).is_file():
        return
    # A pipe can be read only once.
    on_disk = [path for path in map(Path, dict.fromkeys(inputs)) if path.is_file()]
    for given in on_disk:  # one at a time, as a batch may name more files than fit in memory
        for path, content in files.contents_behind([given]).items():
            if isinstance(content, bytes) and Path(output).samefile(path):
                raise InputError("the output would replace this file, which it comes from", file=output)


def deliver(run: Run, instance: Instance, output: str) -> None:
    """`-` is standard output, as text or JSON."""
    if output == "-":
        terminal.say(instances.dumps(instance, "json" if run.as_json else "qpref"), end="")
    else:
        instances.save(instance, output)


def announce(run: Run, output: str) -> None:
    if run.code:
        terminal.tell(f"{run.why_stopped}; nothing was written.")
        if run.as_json:
            terminal.say_json({"written": None})
    elif output != "-":
        terminal.say(terminal.to_json({"written": output}) if run.as_json else f"Wrote {output}.")
