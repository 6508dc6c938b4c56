"""Builds the lines of a file while the parser reduces."""

from typing import Any

import msgspec

from qpref_asp.formats.text import lines
from qpref_asp.formats.text.formula_builder import FormulaBuilder, addends_of, as_formula
from qpref_asp.formats.text.lines import If, ImportanceLine, StatementLine, TableSyntax, error_at
from qpref_asp.formats.text.tokens import Token
from qpref_asp.model.derived.aims import nearest
from qpref_asp.watch import checkpoint

_LISTS = frozenset(["file", "block", "words", "names", "values", "order", "tier", "row", "chain", "marked_chain"])
_PLAIN_LINES = {
    "kind": lines.KindLine,
    "format": lines.FormatLine,
    "use": lines.UseLine,
    "column": lines.ColumnLine,
    "goto": lines.GotoLine,
    "subtree": lines.SubtreeLine,
    "importance": ImportanceLine,
}
"""The lines whose fields are just the parts of their rule."""


class _Scope(msgspec.Struct, frozen=True):
    """Where a line applies."""

    otherwise: Token | None
    condition: If | None


class LineBuilder(FormulaBuilder):
    """Has a method for each further rule of text.lark."""

    def build(self, rule: str, parts: list[Any]) -> Any:
        """Return what the parts of a rule mean. Lists and plain lines need no method of their own."""
        method = getattr(self, rule, None)
        if method is not None:
            return method(parts)
        checkpoint()
        return parts if rule in _LISTS else _PLAIN_LINES[rule](*parts)

    def declaration(self, parts: list[Any]) -> lines.VariableLine:
        """Return a `variable` line."""
        variables, *values = parts
        return lines.VariableLine(variables, values)

    def attribute(self, parts: list[Token]) -> lines.AttributeLine:
        """Return an `attribute` line."""
        attribute, variable, *pairs = parts
        return lines.AttributeLine(attribute, variable, values=pairs[::2], amounts=pairs[1::2])

    def let(self, parts: list[Any]) -> lines.LetLine:
        """Return a `let` line."""
        variable, expression = parts
        return lines.LetLine(variable, addends_of(expression))

    def marked_importance(self, parts: list[Any]) -> ImportanceLine:
        """Return a chain that has no keyword."""
        variables, condition = parts
        return ImportanceLine(variables[0], variables, condition)

    def statement(self, parts: list[Any]) -> StatementLine:
        """Return a statement. Its scope and `regardless of` may come in either order."""
        label, variable, tiers, *endings = parts
        scope = _Scope(None, None)
        regardless = []
        for ending in endings:
            if isinstance(ending, _Scope):
                scope = ending
            else:
                regardless = ending
        return StatementLine(label, variable, tiers, scope.otherwise, scope.condition, regardless)

    def nearest(self, parts: list[Token]) -> list[list[Token]]:
        """Return `nearest 50` as an order of one word, as a value may have that name."""
        keyword, target = parts
        return [[keyword.with_text(nearest(target))]]

    def regardless(self, parts: list[list[Token]]) -> list[Token]:
        """Return the variables after `regardless of`."""
        return parts[0]

    def condition(self, parts: list[Any]) -> If:
        """Return an `if` with its formula."""
        keyword, expression = parts
        return If(keyword, as_formula(expression))

    def scope(self, parts: list[Any]) -> _Scope:
        """Return `if C`, `otherwise if C` or `otherwise`."""
        otherwise = parts[0] if isinstance(parts[0], Token) else None
        condition = parts[-1] if isinstance(parts[-1], If) else None
        return _Scope(otherwise, condition)

    def premise(self, parts: list[Any]) -> _Scope:
        """Return what stands before `then`."""
        otherwise, *condition = parts
        return _Scope(otherwise, self.condition(condition))

    def conditional(self, parts: list[Any]) -> StatementLine | ImportanceLine:
        """Return `if C then LINE` as that line with the condition at its end."""
        premise: _Scope = parts[0]
        line: StatementLine | ImportanceLine = parts[1]
        if line.condition is not None:
            raise error_at('this line already has a condition; join the two with "and"', line.condition.keyword)
        if isinstance(line, ImportanceLine):
            if premise.otherwise is not None:
                raise error_at("importance has no `otherwise`; write its condition out", premise.otherwise)
            return msgspec.structs.replace(line, condition=premise.condition)
        if line.otherwise is not None:
            raise error_at("write `otherwise if ... then`, or give `otherwise` a line of its own", line.otherwise)
        return msgspec.structs.replace(line, otherwise=premise.otherwise, condition=premise.condition)

    def case(self, parts: list[Any]) -> lines.CaseLine:
        """Return a `case`, or an `otherwise` with its braces."""
        head, block = parts
        if isinstance(head, Token):
            return lines.CaseLine(head, [], block)
        return lines.CaseLine(head[0], head, block)

    def constraint(self, parts: list[Any]) -> lines.ConstraintLine:
        """Return a `constraint` line."""
        keyword, label, body = parts
        checkpoint()
        return lines.ConstraintLine(keyword, label, body if isinstance(body, TableSyntax) else as_formula(body))

    def table(self, parts: list[Any]) -> TableSyntax:
        """Return what follows `allow` or `forbid`."""
        keyword, scope, *rows = parts
        return TableSyntax(keyword, scope, rows)
