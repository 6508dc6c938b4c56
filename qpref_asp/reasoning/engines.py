"""The engines of one instance: ground programs and the like, each built when a question first needs it."""

from collections.abc import Callable
from typing import Any, TypeVar

from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Condition
from qpref_asp.model.projection import with_matching_rows, without_columns
from qpref_asp.reasoning.plan import Plan, make_plan
from qpref_asp.watch import lazy

Engine = TypeVar("Engine")


class Engines:
    """An instance with its plan, and what has been built for it so far.

    Questions take it as their first argument. Their input is checked, and they keep neither a lock nor a clock.
    """

    def __init__(self, instance: Instance, plan: Plan) -> None:
        self.instance = instance
        self.plan = plan
        self._built: dict[Callable[[Engines], Any], Any] = {}
        self._last_narrowed: tuple[Condition, Engines] | None = None

    def get(self, build: Callable[["Engines"], Engine]) -> Engine:
        """Return the engine that a class or a function builds. It is built once."""
        if build not in self._built:
            self._built[build] = build(self)
        engine: Engine = self._built[build]
        return engine

    def for_instance(self, instance: Instance) -> "Engines":
        """Return engines for another instance, under the same options and encodings."""
        return Engines(instance, make_plan(instance, self.plan.options, self.plan.setup.library))

    @property
    def net(self) -> Net:
        """The instance, for engines that work only on nets and theories."""
        assert isinstance(self.instance, Net)
        return self.instance

    @lazy
    def projection(self) -> Instance:
        """The instance as solvers get it: without the columns that the plan hides."""
        return without_columns(self.instance, self.plan.hidden_columns)

    def narrowed(self, given: Condition) -> "tuple[Engines, Condition]":
        """Return the engines for a question under these choices, and the choices that their solvers must assume.

        No solver knows a hidden column. So a choice on one picks rows, and makes a smaller instance.
        """
        hidden = self.plan.hidden_columns
        on_rows = {variable: values for variable, values in given.items() if variable in hidden}
        if not on_rows:
            return self, given
        if self._last_narrowed is None or self._last_narrowed[0] != on_rows:
            self._last_narrowed = on_rows, Engines(with_matching_rows(self.instance, on_rows), self.plan)
        rest = {variable: values for variable, values in given.items() if variable not in hidden}
        return self._last_narrowed[1], rest
