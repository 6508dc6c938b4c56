"""`qpref schema`."""

import json

from qpref_asp.api import instances
from qpref_asp.cli.shared import terminal


def schema() -> None:
    """Print the JSON Schema of an instance.

    \b
    Example:
      qpref schema
    """
    terminal.say(json.dumps(instances.json_schema(), indent=2))
