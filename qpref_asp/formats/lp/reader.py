"""Reads an instance from ASP facts, or from rules that ground to them."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

from clingo import Symbol

from qpref_asp import budget
from qpref_asp.asp import rules
from qpref_asp.asp.includes import program_files
from qpref_asp.asp.terms import name_of
from qpref_asp.errors import InputError, Location, suggest
from qpref_asp.formats.common import Context, Declarations, chains, check_format, placing, warn_if_empty
from qpref_asp.formats.lp.constraints import stated_constraints
from qpref_asp.formats.lp.facts import Fact, Facts
from qpref_asp.formats.lp.sums import Sums
from qpref_asp.model.constraint_files import ConstraintFile
from qpref_asp.model.constraints import RulesConstraint
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds import KINDS, kind_named, kinds_with
from qpref_asp.model.names import Domains
from qpref_asp.model.nodes import Node
from qpref_asp.model.orders import tiers_of
from qpref_asp.model.provenance import Identifiers
from qpref_asp.model.statements import Importance, Statement
from qpref_asp.source import Source
from qpref_asp.watch import lazy

_Key = tuple[Symbol, ...]
"""A table and one of its statements."""


def open_references(source: Source) -> list[str]:
    program_files(source, {})
    return []


def read_constraints(source: Source, context: Context) -> ConstraintFile:
    warn_if_empty(source)
    (_, program), *included = program_files(source, context.constants)
    return ConstraintFile(
        {}, [rules.checked(RulesConstraint(program, context.label, tuple(included)), context.vocabulary({}))]
    )


def read_instance(source: Source, context: Context) -> Instance:
    reader = _Reader(Facts(program_files(source, context.constants)))
    with placing(reader.marks, reader.facts.place, reader.facts.file):
        instance = reader.instance(context)
    names = {name for x, values in instance.variables.items() for name in (x, *values)} | {n.id for n in instance.nodes}
    return instance.replace(other_facts=tuple(reader.facts.others(names)), identifiers=reader.identifiers(instance))


class _Reader:
    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.marks: dict[Location, Fact] = {}
        self.name: Callable[[Symbol], str] = functools.cache(name_of)

    def instance(self, context: Context) -> Instance:
        facts = self.facts
        for fact in facts.of("format"):
            self.marks[()] = fact
            check_format(str(fact.arguments[0]))
        kind = self._kind()
        facts.refuse(facts.of("auxiliary"), "only a constraint file can declare auxiliary variables")
        if "importance" not in kind.parts:
            facts.refuse(facts.of("importance"), f"only {kinds_with('importance')} has importance")
        self._sums = sums = Sums(facts, self.name)
        self._derived = sums.derived(self.marks)
        context.declare(self._variables(), sums.attributes(), Declarations(derived=self._derived))
        variables, constraints = context.domains, stated_constraints(facts, sums, self.name, self.marks)
        if "nodes" in kind.parts:
            return context.build(kind, {"nodes": self._nodes(variables)}, constraints)
        facts.refuse(
            [*facts.of("root"), *facts.of("node"), *facts.of("child")], f"only {kinds_with('nodes')} has nodes"
        )
        stated = sorted(self._stated(), key=lambda key: key[1])
        parts: dict[str, Sequence[Any]] = {
            "preferences": self._statements(stated, (), None, variables),
            "importance": self._importance(),
        }
        return context.build(kind, parts, constraints)

    def identifiers(self, instance: Instance) -> Identifiers:
        """Return what the facts call the statements and the constraints of the instance that was read from them."""

        def of_statements(holder: Location, size: int) -> tuple[str, ...]:
            return tuple(str(self.marks[*holder, "preferences", index].arguments[1]) for index in range(size))

        statements: dict[str | None, tuple[str, ...]] = {None: of_statements((), len(instance.preferences))}
        for index, node in enumerate(instance.nodes):
            statements[node.id] = of_statements(("nodes", index), len(node.preferences))
        heads = [self.marks["constraints", index] for index in range(len(instance.constraints))]
        conflicts = frozenset(number for number, head in enumerate(heads, 1) if head.symbol.name == "conflict")
        return Identifiers(statements, tuple(str(head.arguments[0]) for head in heads), conflicts)

    def _kind(self) -> type[Instance]:
        if not (kinds := self.facts.of("kind")):
            raise InputError("a fact that gives the kind, such as kind(cp_net), is missing", place="1:1")
        self.facts.refuse(kinds[1:], "the kind is already given")
        self.marks[()] = kinds[0]
        if (kind := self.name(kinds[0].arguments[0]).replace("_", "-")) not in KINDS:
            hint = suggest(kind, [each.replace("-", "_") for each in KINDS])
            raise self.facts.error(f"there is no such kind{hint}", kinds[0])
        return kind_named(kind)

    def _variables(self) -> dict[str, list[str]]:
        places = {tuple(fact.arguments[:-1]): fact.arguments[-1:] for fact in self.facts.of("listed")}
        variables: dict[str, list[str]] = {}
        for key, group in sorted(self.facts.grouped("domain").items(), key=lambda item: places.get(item[0], [])):
            if (variable := self.name(key[0])) in variables:
                raise self.facts.error("the variable is repeated, once as a string", group[0])
            group.sort(key=lambda fact: places.get(tuple(fact.arguments), []))
            variables[variable] = [self.name(fact.arguments[1]) for fact in group]
            self.marks["variables", variable] = group[0]
        return variables

    @lazy
    def _groups(self) -> dict[str, dict[_Key, list[Fact]]]:
        """The facts of each statement. Older files may use `tie` and `regardless` as helpers, so those must fit."""
        facts = self.facts
        values = {fact.arguments[1] for fact in facts.of("domain")}
        tables = {fact.arguments[0] for fact in [*facts.of("domain"), *facts.of("node")]}
        facts.adopt("tie", 4, lambda table, _, *tied: not values or (table in tables and values.issuperset(tied)))
        if self._kind().kind == "cp-theory":
            facts.adopt("regardless", 3)
            facts.adopt("importance_when", 3)
        if self._derived:
            facts.adopt("aim", 3)
        return {predicate: facts.grouped(predicate, 2) for predicate in ["prefer", "tie", "aim", "when", "regardless"]}

    def _stated(self) -> list[_Key]:
        return sorted({key for groups in self._groups.values() for key in groups})

    def _statements(
        self, stated: Sequence[_Key], holder: Location, node_variable: str | None, variables: Domains
    ) -> list[Statement]:
        statements: list[Statement] = []
        for key in stated:
            prefer, tie, aims, when, regardless = (groups.get(key, []) for groups in self._groups.values())
            variable = node_variable or self.name(key[0])
            for fact in when:
                self.marks[*holder, "preferences", len(statements), "when", self.name(fact.arguments[2])] = fact
            others = [self.name(fact.arguments[2]) for fact in regardless]
            condition = self._condition(when)
            mark = (prefer or tie or aims or when or regardless)[0]
            with self.facts.at(mark):
                # Without a pair it only names parents, as a statement that lists one value does.
                by_size = [self._sums.order(variable, fact) for fact in aims]
                orders: list[Any] = [*self._orders(prefer, tie), *by_size] or [
                    list(variables.get(variable, [variable])[:1])
                ]
                budget.spend_values((len(orders) - 1) * (len(when) + len(others)))
            for order in orders:
                self.marks[*holder, "preferences", len(statements)] = mark
                statements.append(Statement(variable, order, condition, others))
        return statements

    def _condition(self, facts: Sequence[Fact]) -> dict[str, list[str]]:
        condition: dict[str, list[str]] = {}
        for fact in facts:
            condition.setdefault(self.name(fact.arguments[-2]), []).append(self.name(fact.arguments[-1]))
        return condition

    def _orders(self, prefer: Sequence[Fact], tie: Sequence[Fact]) -> list[list[Any]]:
        pairs, ties = (
            [(self.name(f.arguments[2]), self.name(f.arguments[3])) for f in facts] for facts in (prefer, tie)
        )
        tiers = tiers_of(list({value: None for pair in ties for value in pair}), ties) if ties else {}
        if tiers:  # each pair repeats the whole tiers of its values
            budget.spend_values(sum(len(tiers.get(value, ())) for pair in pairs for value in pair))
        orders = chains(_end_to_end([[tiers.get(value, value) for value in pair] for pair in pairs]))
        ordered = {value for pair in pairs for value in pair}
        by_first = {tier[0]: tier for tier in tiers.values()}
        return orders + [[tier] for tier in by_first.values() if ordered.isdisjoint(tier)]

    def _importance(self) -> list[Importance]:
        result: list[Importance] = []
        conditions = self.facts.grouped("importance_when")
        for key, group in self.facts.grouped("importance").items():
            places = [str(fact.arguments[1]) for fact in group]
            first = int(places[0]) if places[0].isdecimal() else 0
            wrong = [fact for i, fact in enumerate(group) if places[i] != str(first + i)]
            self.facts.refuse(wrong, "the places in a chain must be consecutive numbers, each used once")
            self.marks["importance", len(result)] = group[0]
            order = [self.name(fact.arguments[2]) for fact in group]
            result.append(Importance(order, self._condition(conditions.pop(key, []))))
        self.facts.refuse((group[0] for group in conditions.values()), "no importance/3 has this chain")
        return result

    def _nodes(self, variables: Domains) -> list[Node]:
        facts = self.facts
        if not (roots := facts.of("root")):
            raise InputError("an lp_tree needs a fact root(Node)")
        facts.refuse(roots[1:], "a tree has one root")
        declared = {fact.arguments[0] for fact in facts.of("node")}
        users = [*roots, *facts.of("child"), *(own[0] for groups in self._groups.values() for own in groups.values())]
        facts.refuse((fact for fact in users if fact.arguments[0] not in declared), "no node/2 declares this node")
        links: dict[Symbol, dict[str | None, str]] = {node: {} for node in declared}
        for fact in facts.of("child"):
            node, *value, child = fact.arguments
            if links[node].setdefault(self.name(value[0]) if value else None, self.name(child)) != self.name(child):
                raise facts.error("this branch already has a child", fact)
        stated: dict[Symbol, list[_Key]] = {node: [] for node in declared}
        for each in self._stated():
            stated[each[0]].append(each)
        nodes = []
        for index, fact in enumerate(sorted(facts.of("node"), key=lambda f: f.arguments[0] != roots[0].arguments[0])):
            node, variable = fact.arguments[0], self.name(fact.arguments[1])
            self.marks["nodes", index] = fact
            statements = self._statements(stated[node], ("nodes", index), variable, variables)
            children = {value: child for value, child in links[node].items() if value is not None}
            nodes.append(Node(self.name(node), variable, statements, links[node].get(None), children or None))
        return nodes


def _end_to_end(pairs: list[list[Any]]) -> list[list[Any]]:
    """The pairs in the order of the chain that they form, if they form one."""
    following = {pair[0]: pair for pair in pairs}
    heads = following.keys() - {pair[-1] for pair in pairs}
    if len(heads) != 1 or len(following) < len(pairs):
        return pairs
    chain = [following.pop(heads.pop())]
    while chain[-1][-1] in following:
        chain.append(following.pop(chain[-1][-1]))
    return chain + list(following.values())
