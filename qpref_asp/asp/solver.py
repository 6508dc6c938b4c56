"""The one wrapper round clingo: ground once, then ask under assumptions."""

import time
import weakref
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any, TypeVar, cast

import clingo

from qpref_asp import watch
from qpref_asp.asp.ground import GroundRules, Lookout, Recording, Rule
from qpref_asp.asp.library import Setup
from qpref_asp.asp.messages import Messages
from qpref_asp.asp.settings import configured
from qpref_asp.asp.terms import name_of, symbol
from qpref_asp.errors import InputError
from qpref_asp.model.names import Domains, Outcome

T = TypeVar("T")
Key = TypeVar("Key", bound=Hashable)
Model = clingo.Model
Literals = dict[str, dict[str, int]]
"""A program literal for each variable and value."""

_TOP_PRIORITY = 2**31 - 1


class BudgetSpent(Exception):
    """The solver met as many conflicts as it was allowed, without an answer."""


class Solver:
    """Some encodings with facts. It has clingo's options by `defaults`, and keeps its `rules` if they are `recorded`.

    With `users_rules` among the facts, as with a user's encodings, nobody knows whether the grounding will ever end.
    """

    def __init__(
        self,
        names: Iterable[str],
        facts: Iterable[str],
        setup: Setup,
        *,
        defaults: Sequence[str] = (),
        recorded: bool = False,
        users_rules: bool = False,
    ) -> None:
        self.core: Sequence[int] = ()
        """After a question without a model: the assumptions to blame."""
        self.steps = 0
        self.values: Literals = {}
        """Literals for value/2 that need no look-up. Some have no symbol, and those may be negative."""
        self._spent: list[int] = []
        self._options = setup.options
        self.has_options = bool(setup.options.solver_arguments())
        self._messages = Messages()
        self._blamed = setup.library.folder or ""
        self._budget: int | None = None
        self._optimal = False
        self._has_open_top_level = False
        self._control = self._configured_control(defaults)
        self._recording = Recording()
        if recorded:
            self._control.register_observer(cast(clingo.Observer, self._recording))
        lookout = Lookout()
        if (users_rules or setup.library.files) and watch.must_stop_when_abandoned():
            self._control.register_observer(cast(clingo.Observer, lookout))
        texts = setup.library.texts(names)
        for path, text in texts.items():
            with self._messages.blaming(path):
                self._control.add(text)
        self._ground("\n".join(facts), [("base", [])])
        lookout.on = False  # the solver is kept from here on, and half a step would spoil it

    @property
    def atoms(self) -> clingo.SymbolicAtoms:
        return self._control.symbolic_atoms

    @property
    def rules(self) -> Sequence[Rule]:
        return self._recording.rules

    def _configured_control(self, defaults: Sequence[str]) -> clingo.Control:
        control = configured(self._options, defaults, self._messages)
        control.enable_cleanup = False
        self._settings = cast(Any, control.configuration.solve)
        self._settings.models, self._settings.opt_mode = "1", "ignore"
        return control

    def ground_steps(self, horizon: int) -> None:
        """Ground the `step` parts up to the horizon."""
        while self.steps < horizon:
            self._ground("", [("step", [clingo.Number(self.steps + 1)])])
            self.steps += 1

    def _ground(self, program: str, parts: list[tuple[str, list[clingo.Symbol]]]) -> None:
        watch.checkpoint()
        started = time.perf_counter()
        with self._messages.blaming(self._blamed):
            if program:
                self._control.add(program)
            self._recording.on = True
            self._control.ground(parts)
            self._recording.on = False
        if statistics := self._options.statistics:
            statistics.ground_seconds += time.perf_counter() - started

    @contextmanager
    def ground_rules(self) -> Iterator[GroundRules]:
        """What is added here is part of the program, as if it had been grounded."""
        started, self._recording.on = time.perf_counter(), True
        with self._control.backend() as backend:
            yield GroundRules(backend)
        self._recording.on = False
        if statistics := self._options.statistics:
            statistics.ground_seconds += time.perf_counter() - started

    def literal(self, predicate: str, *arguments: str | int) -> int:
        """An atom's program literal. Text arguments are users' names."""
        if predicate == "value" and (own := self.values.get(str(arguments[0]))):
            return own.get(str(arguments[1])) or self.false
        terms = [symbol(each) if isinstance(each, str) else clingo.Number(each) for each in arguments]
        atom = self._control.symbolic_atoms[clingo.Function(predicate, terms)]
        return (0 if atom is None else atom.literal) or self.false

    def literals(self, predicate: str, domains: Domains) -> Literals:
        known = self.values if predicate == "value" else {}
        return {x: known.get(x) or {v: self.literal(predicate, x, v) for v in values} for x, values in domains.items()}

    def literals_by_term(self, predicate: str) -> dict[str, int]:
        """Return the literals of a predicate with one argument, by that argument as program text."""
        atoms = self._control.symbolic_atoms.by_signature(predicate, 1)
        return {str(atom.symbol.arguments[0]): atom.literal or self.false for atom in atoms}

    @cached_property
    def false(self) -> int:
        """Stands for the atoms that no rule derives. Clingo would ignore an assumption about one."""
        self.forbid([atom := self._free_atom()])
        return atom

    @contextmanager
    def activation_literal(self) -> Iterator[int]:
        """A free atom. Nogoods that hold it bind only the questions that assume it, and are dropped afterwards."""
        atom = self._free_atom()
        try:
            yield atom
        finally:
            # An abandoned iterator may get here in any thread, so the solver is left alone until its next question.
            self._spent.append(atom)

    def backend(self) -> clingo.Backend:
        return self._control.backend()

    def any_of(self, literals: Iterable[int]) -> int:
        with self._control.backend() as backend:
            atom: int = backend.add_atom()
            for literal in literals:
                backend.add_rule([atom], [literal])
        return atom

    def all_of(self, literals: Sequence[int]) -> int:
        """Return an atom that holds if all the literals do."""
        with self._control.backend() as backend:
            atom: int = backend.add_atom()
            backend.add_rule([atom], literals)
        return atom

    def weighing(self, terms: Sequence[tuple[int, int]], least: int) -> int:
        """Return an atom that holds if the weights of the true literals add up to at least so much."""
        with self._control.backend() as backend:
            atom: int = backend.add_atom()
            backend.add_weight_rule([atom], least, terms)
        return atom

    def minimise(self, terms: Sequence[tuple[int, int]]) -> None:
        """Have optimal models be those in which the true literals weigh least, whatever was minimised before."""
        self._control.remove_minimize()
        with self._control.backend() as backend:
            backend.add_minimize(0, terms)
        self._has_open_top_level = False

    def _free_atom(self) -> int:
        with self._control.backend() as backend:
            atom: int = backend.add_atom()
            backend.add_rule([atom], choice=True)
        return atom

    def forbid(self, *nogoods: Sequence[int]) -> None:
        with self._control.backend() as backend:
            for nogood in nogoods:
                backend.add_rule([], nogood)

    def register(self, propagator: object) -> None:
        self._control.register_propagator(cast(clingo.Propagator, propagator))

    def satisfiable(self, assumptions: Sequence[int], budget: int | None = None) -> bool:
        return bool(self.find(assumptions, lambda _: True, budget))

    def find(
        self,
        assumptions: Sequence[int],
        read: Callable[[Model], T],
        budget: int | None = None,
        *,
        optimal: bool = False,
    ) -> T | None:
        """What `read` makes of a model, or None if there is none. `budget` limits the number of conflicts."""
        if budget != self._budget:
            self._settings.solve_limit = "umax" if budget is None or budget >= 2**31 else str(budget)
            self._budget = budget
        if optimal != self._optimal:
            self._settings.models, self._settings.opt_mode = ("0", "opt") if optimal else ("1", "ignore")
            self._optimal = optimal
        if optimal and not self._has_open_top_level:
            self._open_top_level()
        found: list[T] = []

        def keep_model(model: Model) -> None:
            found[:] = [read(model)]

        # An optimisation may pass through hundreds of models, and reading one takes longer than finding it.
        result = self._solve(assumptions, **{"on_last" if optimal else "on_model": keep_model})
        if result.unsatisfiable:
            return None
        if found and (result.exhausted or not optimal):
            return found[0]
        raise BudgetSpent

    def _open_top_level(self) -> None:
        """Put a level that no assumption can settle above all others of the `#minimize`. It changes no optimum.

        If the assumptions settle the top level, clingo 5.8's core-guided search goes on to the next one before it has
        an upper bound. With a negative weight there, it then never ends, or reports that there is no model.
        """
        atom = self._free_atom()
        with self._control.backend() as backend:
            backend.add_minimize(_TOP_PRIORITY, [(atom, 1)])
        self._has_open_top_level = True

    def project(self, atoms: Sequence[int]) -> None:
        """Have `each` tell models apart by these atoms alone."""
        with self._control.backend() as backend:
            backend.add_project(atoms)
        self._settings.project = "project"

    def each(self, assumptions: Sequence[int], read: Callable[[Model], Key], most: int = 0) -> list[Key]:
        """What `read` makes of each model, or of so many. It must tell them apart."""
        found: dict[Key, None] = {}

        def keep_model(model: Model) -> bool:
            found[read(model)] = None
            return len(found) != most

        self._enumerate("auto", assumptions, on_model=keep_model)
        return list(found)

    def possible(self, assumptions: Sequence[int]) -> list[clingo.Symbol]:
        """All that some model shows."""
        found: list[clingo.Symbol] = []
        self._enumerate("brave", assumptions, on_last=lambda model: found.extend(model.symbols(shown=True)))
        return found

    def _enumerate(self, mode: str, assumptions: Sequence[int], **callbacks: Any) -> None:
        """Go through the models, with no budget and no optimisation."""
        self._settings.enum_mode, self._settings.models = mode, "0"
        self._settings.solve_limit, self._settings.opt_mode, self._budget, self._optimal = "umax", "ignore", None, False
        try:
            self._solve(assumptions, **callbacks)
        finally:
            self._settings.enum_mode, self._settings.models = "auto", "1"

    def _solve(self, assumptions: Sequence[int], **callbacks: Any) -> clingo.SolveResult:
        def keep_core(core: Sequence[int]) -> None:
            self.core = core

        while self._spent:
            self.forbid([self._spent.pop()])
        # Clingo keeps its last callbacks. That cycle would hold the ground program until Python next collects.
        weak: dict[str, Any] = {name: weakref.proxy(each) for name, each in {**callbacks, "on_core": keep_core}.items()}
        # An interrupt that was meant for abandoned work can arrive late, and must not end this question.
        result: clingo.SolveResult | None = None
        while result is None or result.interrupted:
            self.core, started = (), time.perf_counter()
            with watch.interruptible(self._control.interrupt), self._messages.blaming(self._blamed):
                result = self._control.solve(assumptions, **weak)
            self._count(time.perf_counter() - started)
        return result

    def _count(self, seconds: float) -> None:
        if statistics := self._options.statistics:
            figures = self._control.statistics
            size = figures["problem"]["lp"]
            statistics.solve_seconds += seconds
            statistics.calls += 1
            statistics.conflicts += int(figures["solving"]["solvers"]["conflicts"])
            statistics.atoms = max(statistics.atoms, int(size["atoms"]))
            statistics.rules = max(statistics.rules, int(size["rules"]))


def read_outcome(model: Model, literals: Literals, guess: Outcome | None = None) -> Outcome:
    """The values in a model. A good guess at them saves most of the calls into clingo."""
    is_true = model.is_true
    outcome = {}
    for variable, choices in literals.items():
        if guess and variable in guess and is_true(choices[guess[variable]]):
            outcome[variable] = guess[variable]
            continue
        value = next((value for value, literal in choices.items() if is_true(literal)), None)
        if value is None:
            raise InputError(f"the encodings give {variable} no value")
        outcome[variable] = value
    return outcome


def shown(model: Model, predicate: str) -> list[list[str]]:
    """The arguments of a predicate's shown atoms, as names."""
    return [list(map(name_of, atom.arguments)) for atom in model.symbols(shown=True) if atom.name == predicate]
