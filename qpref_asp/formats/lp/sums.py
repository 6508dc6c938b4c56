"""Reads attributes and comparisons from facts, where `unit(Q,100)` says that Q is in hundredths."""

from collections.abc import Callable
from fractions import Fraction

from clingo import Function, Symbol, SymbolType

from qpref_asp.asp.constraint_facts import CONNECTIVES
from qpref_asp.errors import Location
from qpref_asp.formats.lp.facts import Fact, Facts
from qpref_asp.model.addends import Addend, Definition
from qpref_asp.model.derived.aims import DIRECTIONS, nearest
from qpref_asp.model.numbers import number, numeral
from qpref_asp.model.sums import Attributes, Inequality


class Sums:
    """The sums of an .lp instance."""

    def __init__(self, facts: Facts, name: Callable[[Symbol], str]) -> None:
        self._facts, self._name = facts, name
        used = {each for name in ("require", *CONNECTIVES.values()) for f in facts.of(name) for each in f.arguments[1:]}
        undefined = used - {
            f.arguments[0] for name in ("among", "constant", *CONNECTIVES.values()) for f in facts.of(name)
        }
        # Older files may use let/2 as a helper, so its variable must have a sum.
        sums = {fact.arguments[0] for fact in [*facts.any_of("addend", 3), *facts.any_of("unit", 2)]}
        facts.adopt("let", 2, lambda variable, _: _total(variable) in sums)
        undefined |= {_total(fact.arguments[0]) for fact in facts.of("let")}
        for predicate, arity in [("at_most", 2), ("below", 2), ("addend", 3)]:
            facts.adopt(predicate, arity, lambda formula, *_: formula in undefined)
        for predicate, arity in [("amount", 4), ("unit", 2)]:
            facts.adopt(predicate, arity, lambda key, *_: key in undefined or _is_quantity(key))
        facts.refuse((f for f in facts.of("amount") if not _is_quantity(f.arguments[0])), _QUANTITIES)
        self._units = {fact.arguments[0]: self._integer(fact) for fact in facts.of("unit")}
        facts.refuse(
            (f for f in facts.of("unit") if self._integer(f) < 1 or 10**31 % self._integer(f)),
            "a unit divides a power of ten",
        )
        self._addends = facts.grouped("addend")

    def _integer(self, fact: Fact) -> int:
        if fact.arguments[-1].type != SymbolType.Number:
            raise self._facts.error("its last argument must be an integer", fact)
        return fact.arguments[-1].number

    def attributes(self) -> Attributes:
        """Any other amount must be what its quantity says."""
        found: dict[str, dict[str, dict[str, Fraction]]] = {
            self._name(key.arguments[0]): {} for key in self._units if key.match("sum", 1)
        }
        for fact in self._facts.of("amount"):
            key, variable, value, _ = fact.arguments
            amount = Fraction(self._integer(fact), self._units.get(key, 1))
            if key.name == "sum":
                found.setdefault(self._name(key.arguments[0]), {}).setdefault(self._name(variable), {})[
                    self._name(value)
                ] = amount
            elif (key, amount) not in [
                (Function("number", [variable]), number(self._name(value))),
                (Function("is", [variable, value]), 1),
            ]:
                raise self._facts.error(
                    "this amount is not what its quantity stands for; for others, use sum(Name)", fact
                )
        return found

    def addend_count(self, formula: Symbol) -> int:
        return len(self._addends.get((formula,), ()))

    def derived(self, marks: dict[Location, Fact]) -> dict[str, Definition]:
        """Return the derived variables, and mark the fact of each."""
        derived = {}
        for fact in self._facts.of("let"):
            variable, key = self._name(fact.arguments[0]), _total(fact.arguments[0])
            if variable in derived:
                raise self._facts.error("this variable is already derived", fact)
            addends = self._addends_of(key)
            constant = Fraction(self._integer(fact), self._units.get(key, 1))
            if constant or not addends:
                addends.append(Addend(constant))
            derived[variable] = Definition(tuple(addends))
            marks["derived", variable] = fact
        return derived

    def order(self, variable: str, fact: Fact) -> str:
        """Return the order that a fact of aim/3 gives a derived variable."""
        aim = fact.arguments[2]
        if str(aim) in DIRECTIONS:
            return str(aim)
        if not aim.match("nearest", 1) or aim.arguments[0].type != SymbolType.Number:
            raise self._facts.error("an aim is lowest, highest or nearest(Integer)", fact)
        units = (
            unit
            for key, unit in self._units.items()
            if key.match("total", 1) and self._name(key.arguments[0]) == variable
        )
        return nearest(numeral(Fraction(aim.arguments[0].number, next(units, 1))))

    def _addends_of(self, formula: Symbol) -> list[Addend]:
        """Return the terms of a formula's sum, or of a total's."""
        unit, addends = self._units.get(formula, 1), []
        for fact in self._addends.get((formula,), ()):
            if not _is_quantity(key := fact.arguments[1]):
                raise self._facts.error(_QUANTITIES, fact)
            factor, names = (
                Fraction(self._integer(fact) * self._units.get(key, 1), unit),
                list(map(self._name, key.arguments)),
            )
            value = names[1] if key.name == "is" else None
            addends.append(Addend(factor, attribute=names[0]) if key.name == "sum" else Addend(factor, names[0], value))
        return addends

    def inequality(self, head: Fact) -> Inequality:
        addends = self._addends_of(head.arguments[0])
        bound = Fraction(self._integer(head), self._units.get(head.arguments[0], 1))
        left = [each for each in addends if each.factor >= 0] + [Addend(-bound)] * (bound < 0)
        right = [each._replace(factor=-each.factor) for each in addends if each.factor < 0] + [Addend(bound)] * (
            bound > 0
        )
        zero = [Addend(Fraction())]
        return Inequality(tuple(left or zero), "<" if head.symbol.name == "below" else "<=", tuple(right or zero))


_QUANTITIES = "a quantity is number(Variable), is(Variable,Value) or sum(Attribute)"


def _total(variable: Symbol) -> Symbol:
    return Function("total", [variable])


def _is_quantity(key: Symbol) -> bool:
    return key.match("number", 1) or key.match("is", 2) or key.match("sum", 1)
