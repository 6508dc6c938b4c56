"""Reads the text format."""

import functools
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from lark import Token

from qpref_asp import budget, limits
from qpref_asp.errors import InputError, Location, quote, suggest, warn
from qpref_asp.formats.common import (
    Context,
    Declarations,
    check_format,
    constraints_as_instance,
    placing,
    warn_if_empty,
)
from qpref_asp.formats.notations import StatedNotation
from qpref_asp.formats.text.conditions import Case, Covered, pay_for_copies
from qpref_asp.formats.text.grammar import Line, error_at, parse_file, place
from qpref_asp.formats.text.trees import lay_out
from qpref_asp.formats.text.vocabulary import TextVocabulary, at
from qpref_asp.model.constraints import Constraint, ConstraintFile
from qpref_asp.model.derived.aims import DIRECTIONS
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds import KINDS, kinds_with
from qpref_asp.model.names import checked_domains, enforce_domain_size, name
from qpref_asp.model.nodes import Node
from qpref_asp.model.provenance import Reference
from qpref_asp.model.sizes.notation import parse_notation
from qpref_asp.model.statements import Importance, Statement
from qpref_asp.model.sums import checked_attributes
from qpref_asp.model.vocabulary import Vocabulary
from qpref_asp.source import Source

if TYPE_CHECKING:
    from qpref_asp.formats.uses import Uses


def open_references(source: Source) -> list[str]:
    return [str(line.parts[0]) for line in parse_file(source.text()) if line.rule == "use"]


def gather_uses(uses: "Uses", source: Source) -> None:
    _gather_uses(uses, parse_file(source.text()))


def _gather_uses(uses: "Uses", lines: Sequence[Line]) -> None:
    from qpref_asp.formats.text.uses import add_lines

    add_lines(uses, lines)


def read_instance(source: Source, context: Context) -> Instance:
    reader = _Reader(source)
    with placing(reader.marks, place):
        return reader.instance(context)


def read_constraints(source: Source, context: Context) -> ConstraintFile:
    warn_if_empty(source)
    reader = _Reader(source)
    for line in reader.lines:
        if line.rule not in ("format", "declaration", "attribute", "constraint"):
            cause = "this belongs in an instance; a constraint file has only variables, attributes and constraints"
            raise error_at(cause, line)
    with placing(reader.marks, place):
        variables = checked_domains(reader.variables())
        vocabulary = context.vocabulary(variables)
        known = context.known_attributes(vocabulary, own := reader.attributes())
    constraints = reader.constraints(TextVocabulary(vocabulary, known))
    return ConstraintFile(variables, constraints, {attribute: known[attribute] for attribute in own})


class _Reader:
    """It leaves `marks` for the faults that only the whole model shows."""

    def __init__(self, source: Source) -> None:
        self.lines, self._file = parse_file(source.text()), source.name
        self.marks: dict[Location, Token] = {}
        for (version,) in self._all("format"):
            with at(version):
                check_format(version)

    def _all(self, rule: str) -> list[list[Any]]:
        return [line.parts for line in self.lines if line.rule == rule]

    def variables(self) -> dict[str, list[str]]:
        self._check_sizes()
        declared: dict[str, list[str]] = {}
        for token, *listed in self._all("declaration"):
            with at(token):
                if (variable := name(token)) in declared:
                    raise InputError(f"the variable {quote(variable)} is repeated")
            values = declared[variable] = []
            self.marks["variables", variable] = token
            for value in listed:
                self.marks["variables", variable, len(values)] = value
                values += map(str, _range(value) if value.type == "RANGE" else [value])
        return declared

    def _check_sizes(self) -> None:
        """Check the limits on values before any range is spelled out."""
        total = 0
        for token, *listed in self._all("declaration"):
            size = sum(len(_range(value)) if value.type == "RANGE" else 1 for value in listed)
            total += size
            with at(token):
                enforce_domain_size(size, total)
                budget.spend_values(size)

    def attributes(self) -> dict[str, dict[str, dict[str, str]]]:
        attributes: dict[str, dict[str, dict[str, str]]] = {}
        for token, variable, *pairs in self._all("attribute"):
            with at(token):
                amounts = attributes.setdefault(attribute := name(token), {}).setdefault(str(variable), {})
            self.marks["attributes", attribute, variable] = variable
            for value, amount in zip(pairs[::2], pairs[1::2], strict=True):
                if value in amounts:
                    raise error_at(f"the value {quote(value)} is repeated", value)
                amounts[str(value)], self.marks["attributes", attribute, variable, value] = str(amount), value
        return attributes

    def constraints(self, words: TextVocabulary) -> list[Constraint]:
        return [words.constraint(*parts) for parts in self._all("constraint")]

    def instance(self, context: Context) -> Instance:
        kind = self._kind()
        for line in self.lines:
            if line.rule == "importance" and "importance" not in kind.parts:
                raise error_at(f"only {kinds_with('importance')} has importance", line)
            labelled = line.rule == "statement" and line.parts[0] is not None
            if "nodes" not in kind.parts and (labelled or line.rule in ("case", "goto", "subtree")):
                raise error_at(f"only {kinds_with('nodes')} has labels, cases, goto and subtrees", line)
        context.declare(self.variables(), self.attributes(), self._declarations())
        vocabulary = Vocabulary(context.domains)
        self._words = TextVocabulary(vocabulary, checked_attributes(context.attributes, vocabulary))
        constraints, rest = self.constraints(self._words), self._spell_out_others()
        if "nodes" in kind.parts:
            return context.build(kind, {"nodes": self._nodes()}, constraints)
        statements = self._statements(self._all("statement"), ())
        chains = self._chains()
        if rest:
            with at(self._all("statement")[-1][1]):  # the copies of `others` come last
                chains = _above_the_rest(chains, statements, rest, transitive=not getattr(kind, "tolerant", False))
        return context.build(kind, {"preferences": statements, "importance": chains}, constraints)

    def _declarations(self) -> Declarations:
        """Return the `use` and `column` lines."""
        catalogues = []
        for file, *others in self._all("use"):
            sheet, alias = (None if token is None else str(token) for token in others)
            catalogues.append((Reference(str(file), sheet, alias), functools.partial(place, file)))
        notations = []
        for column, words in self._all("column"):
            with at(words):
                notations.append(StatedNotation(str(column), parse_notation(words), functools.partial(place, column)))
        return Declarations(catalogues, notations, lambda uses: _gather_uses(uses, self.lines))

    def _kind(self) -> type[Instance]:
        tokens = [parts[0] for parts in self._all("kind")]
        for token in tokens:
            if token.lower() not in KINDS:
                advice = '; a TCP-net is a "cp-theory"' if token.lower() == "tcp-net" else suggest(token, KINDS)
                raise error_at(f"a word on its own names the kind, and {quote(token)} is none{advice}", token)
        if len(tokens) > 1:
            raise error_at("the kind is already given", tokens[1])
        if not tokens and not self._all("statement"):
            if self._all("constraint") and not self._all("use"):
                raise constraints_as_instance()
            raise InputError("this file states no preference, such as `wine: red > white`", place="1:1")
        self.marks[()] = tokens[0] if tokens else self._all("statement")[0][1]
        return KINDS[tokens[0].lower() if tokens else "cp-theory"]

    def _spell_out_others(self) -> list[str]:
        """A statement on `others` is one on each variable that has its values, and that no other preference names."""
        domains = self._words.domains
        lines = [line for line in self.lines if line.rule == "statement" and line.parts[1] == "others" not in domains]
        nested = list(_nested_statements(self.lines))
        for parts in (parts for parts in nested if parts[1] == "others" not in domains):
            raise error_at("a statement on `others` must stand outside all braces", parts[1])
        if not lines:
            return []
        named = {x for chain in self._chains() for x in (*chain.order, *chain.when)}
        for _, variable, _, _, condition, regardless in [*self._all("statement"), *nested]:
            named.update(map(self._words.known_as, [variable, *regardless]), *self._words.cases(condition))
        listed = {str(value) for line in lines for tier in line.parts[2] for value in tier} - {"others"}

        only_directions = listed.intersection(DIRECTIONS)
        plain = listed - only_directions

        def fits(variable: str) -> bool:
            values = self._words.sets[variable]
            return plain <= values and (only_directions <= values or self._words.is_numeric(variable))

        if not (rest := [x for x in domains if x not in named and fits(x)]):
            raise error_at("no other variable has these values", lines[0].parts[1])
        for line in lines:
            with at(line.parts[1]):
                budget.spend_terms(len(rest))
                budget.spend_values(len(rest) * (_order_size(line.parts[2]) + len(line.parts[5])))
        copies = [
            Line("statement", [None, each.parts[1].update(value=x), *each.parts[2:]]) for x in rest for each in lines
        ]
        spelled_out = set(map(id, lines))
        self.lines = [line for line in self.lines if id(line) not in spelled_out] + copies
        return rest

    def _chains(self) -> list[Importance]:
        chains: list[Importance] = []
        for *keyword, tokens, condition in self._all("importance"):
            mark = (keyword or tokens)[0]
            cases = self._words.cases(condition)
            order = self._words.variables(tokens)
            with at(mark):
                pay_for_copies(cases, len(order))
            for case in cases:
                self.marks["importance", len(chains)] = mark
                chains.append(Importance(order, case))
        return chains

    def _statements(self, lines: Sequence[list[Any]], holder: Location) -> list[Statement]:
        """The statements of a net or a node, one for each case of a line's condition."""
        variables = [self._words.variable(parts[1]) for parts in lines]
        orders = [self._words.order(variable, parts[2]) for variable, parts in zip(variables, lines, strict=True)]
        statements: list[Statement] = []
        for variable, order, parts, cases in zip(variables, orders, lines, self._cases(variables, lines), strict=True):
            regardless = self._words.variables(parts[5]) if parts[5] and cases else ()
            if len(cases) > 1:
                with at(parts[1]):
                    pay_for_copies(cases, _order_size(parts[2]) + len(regardless))
            for case in cases:
                self.marks[*holder, "preferences", len(statements)] = parts[1]
                statements.append(Statement(variable, order, case, regardless))
        return statements

    def _cases(self, variables: Sequence[str], lines: Sequence[list[Any]]) -> list[list[Case]]:
        """An `otherwise if` gets what the `if`s and those before it leave, and a plain `otherwise` all the rest."""
        found = [self._words.cases(parts[4]) for parts in lines]
        if not any(parts[3] for parts in lines):
            return found
        covered = {variable: Covered(variable, self._words.domains) for variable in set(variables)}
        for index in sorted(range(len(lines)), key=lambda index: (bool(lines[index][3]), not lines[index][4])):
            variable, (otherwise, condition), stated = variables[index], lines[index][3:5], found[index]
            if otherwise:
                with at(otherwise):
                    found[index] = covered[variable].left_of(stated)
                if not found[index]:
                    warn(
                        "this line never applies: the conditions before it cover all its cases",
                        self._file,
                        place(otherwise),
                    )
            if condition:
                covered[variable].add(stated)
        return found

    def _nodes(self) -> list[Node]:
        nodes, words = [], self._words
        for index, draft in enumerate(lay_out(self.lines, words.variable, words.tested_values, words.domains)):
            self.marks["nodes", index] = draft.token
            nodes.append(
                Node(draft.id, draft.variable, self._statements(draft.lines, ("nodes", index)), *draft.links())
            )
        return nodes


def _nested_statements(lines: Sequence[Line]) -> Iterator[list[Any]]:
    """Those inside a tree's braces."""
    blocks = [lines]
    for block in blocks:
        blocks += [line.parts[1] for line in block if line.rule in ("case", "subtree")]
        yield from (line.parts for line in block if line.rule == "statement" and block is not lines)


def _order_size(tiers: Sequence[Sequence[Token]]) -> int:
    return sum(map(len, tiers))


def _range(token: Token) -> range:
    with at(token):
        low, high = (int(end) if len(end) < 100 else 10**100 for end in token.split(".."))
        if low > high or max(-low, high) == 10**100:
            raise InputError("a range goes from a smaller whole number to a larger one")
        limits.enforce(high - low + 1, limits.DOMAIN_VALUES, "values in a domain")
    return range(low, high + 1)


def _above_the_rest(
    chains: list[Importance], statements: Sequence[Statement], rest: list[str], *, transitive: bool
) -> list[Importance]:
    """Every other variable with a preference matters more than the rest, which matter in the order of their files."""
    below = set(rest)
    own = {statement.variable: None for statement in statements if statement.variable not in below}
    for index, chain in enumerate(chains):
        if not chain.when and own.keys() <= set(chain.order):
            return [*chains[:index], Importance([*chain.order, *rest]), *chains[index + 1 :]]
    if not transitive:
        budget.spend_values(len(own) * len(rest))
    above = [Importance([x, *(rest[:1] if transitive else rest)]) for x in own]
    return [*chains, *above, *[Importance(rest)] * (transitive or not above)]
