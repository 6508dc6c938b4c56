"""Finds the shape of a tree in the text format: a line leads to the next, and `case` blocks branch."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from lark import Token

from qpref_asp import budget
from qpref_asp.errors import InputError, quote, suggest
from qpref_asp.formats.text.grammar import Line, error_at
from qpref_asp.formats.text.vocabulary import at
from qpref_asp.model.names import Domains, name


class Draft:
    """A node whose statements are still lines. A target is another draft, or the name after a `goto`."""

    def __init__(self, token: Token, variable: str, label: str) -> None:
        self.token, self.variable, self.id = token, variable, label
        self.lines: list[list[Any]] = []
        self.covered: set[str] = set()
        self.targets: dict[str | None, Draft | Token] = {}

    def links(self) -> tuple[str | None, dict[str, str] | None]:
        """The node's `child` and `children`."""
        ids = {value: each.id if isinstance(each, Draft) else _name(each) for value, each in self.targets.items()}
        return ids.get(None), {value: target for value, target in ids.items() if value is not None} or None


_End = tuple[Draft, Sequence[str | None]]
"""Branches of a node that lead to whatever comes next; None stands for all values."""


class _Block(NamedTuple):
    lines: Iterator[Line]
    ends: deque[_End]
    passes_on: bool


def _name(token: Token) -> str:
    try:
        return name(token)
    except InputError as error:
        raise error_at(error.cause, token) from None


def lay_out(
    lines: Sequence[Line],
    variable_of: Callable[[Token], str],
    values_of: Callable[[str, Sequence[Token]], Sequence[str]],
    domains: Domains,
) -> list[Draft]:
    """The nodes in order of appearance. An explicit stack of blocks lets them nest to any depth."""
    drafts: list[Draft] = []
    blocks = [_Block(iter(lines), deque(), passes_on=False)]
    latest: list[Draft | None] = [None]  # in each open block, the node that a statement or a case may continue
    while blocks:
        block, node = blocks[-1], latest[-1]
        if (line := next(block.lines, None)) is None:
            del blocks[-1], latest[-1]
            if block.passes_on:
                blocks[-1] = blocks[-1]._replace(ends=_joined(blocks[-1].ends, block.ends))
        elif line.rule == "statement":
            label, token = line.parts[:2]
            variable = variable_of(token)
            if node is None or node.variable != variable or node.covered or label is not None:
                node = latest[-1] = Draft(label or token, variable, "" if label is None else _name(label))
                drafts.append(node)
                _link(block.ends, node)
                block.ends.append((node, [None]))
            node.lines.append(line.parts)
        elif line.rule == "case":
            if node is None:
                raise error_at("a case must follow the statements of the variable that it branches on", line)
            if not node.covered:
                block.ends.clear()
            values = _case_values(node, line.parts[0], values_of, domains)
            blocks.append(_Block(iter(line.parts[1]), deque([(node, values)]), passes_on=True))
            latest.append(None)
        elif line.rule == "subtree":
            blocks.append(_Block(iter(line.parts[1]), deque(), passes_on=False))
            latest.append(None)
        elif line.rule == "goto":
            if not block.ends:
                raise error_at("no path leads to this goto", line)
            _link(block.ends, line.parts[0])
            latest[-1] = None
        elif len(blocks) > 1:
            raise error_at("only statements, cases and goto can stand inside a tree's braces", line)
    _name_nodes(drafts)
    return drafts


def _joined(first: deque[_End], second: deque[_End]) -> deque[_End]:
    """Return both in order. The shorter is moved, or every level of a deep tree would copy all the ends below it."""
    if len(first) >= len(second):
        first.extend(second)
        return first
    second.extendleft(reversed(first))
    return second


def _link(ends: deque[_End], target: Draft | Token) -> None:
    for node, values in ends:
        node.targets.update(dict.fromkeys(values, target))
    ends.clear()


def _case_values(
    node: Draft, head: Token | list[Token], values_of: Callable[[str, Sequence[Token]], Sequence[str]], domains: Domains
) -> Sequence[str]:
    values: Sequence[str]
    if isinstance(head, Token):
        with at(head):
            budget.spend_values(len(domains[node.variable]))
        if not (values := [value for value in domains[node.variable] if value not in node.covered]):
            raise error_at(f"every value of {node.variable} already has a case", head)
    else:
        values = values_of(node.variable, head)
        for value, token in zip(values, head, strict=True):
            if value in node.covered:
                raise error_at(f"{node.variable} = {value} already has a case", token)
    node.covered.update(values)
    return values


def _name_nodes(drafts: Sequence[Draft]) -> None:
    """A node without a label is called after its variable: `wine`, then `wine_2`, and so on."""
    labels = {draft.id for draft in drafts if draft.id}
    taken, uses = set(labels), dict.fromkeys((draft.variable for draft in drafts), 0)
    for draft in drafts:
        for target in draft.targets.values():
            if isinstance(target, Token) and _name(target) not in labels:
                raise error_at(f"no node has the label {quote(target)}{suggest(target, sorted(labels))}", target)
        while not draft.id:
            use = uses[draft.variable] = uses[draft.variable] + 1
            if (candidate := draft.variable + (f"_{use}" if use > 1 else "")) not in taken:
                draft.id = candidate
                taken.add(candidate)
