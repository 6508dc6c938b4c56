"""What happens once for an instance, before its first question."""

from qpref_asp.model.instance import Instance
from qpref_asp.model.options import Options
from qpref_asp.reasoning.doubts import warn_of_doubts
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.plan import make_plan


def prepared(instance: Instance, options: Options) -> Engines:
    """Check the options, make the plan, warn of what the user should know, and return the instance's engines."""
    check_options(options)
    plan = make_plan(instance, options)
    warn_of_doubts(instance, plan)
    return Engines(instance, plan)


def check_options(options: Options) -> None:
    """Fail now for an option of clingo that would fail in the middle of an answer."""
    if options.clingo:
        from qpref_asp.asp.settings import configured

        configured(options)
