"""What the commands that write a file share."""

from qpref_asp.api import instances
from qpref_asp.cli.shared import terminal
from qpref_asp.cli.shared.run import Run
from qpref_asp.model.instance import Instance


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
