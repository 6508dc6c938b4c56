"""Finds the shape of a tree in the text format: a line leads to the next, and `case` blocks branch."""

from collections import Counter, deque
from collections.abc import Sequence
from typing import NamedTuple

from qpref_asp import budget
from qpref_asp.errors import quote, suggest
from qpref_asp.formats.text.lines import CaseLine, GotoLine, Line, StatementLine, SubtreeLine, at, error_at, name_at
from qpref_asp.formats.text.tokens import Token
from qpref_asp.formats.text.vocabulary import TextVocabulary
from qpref_asp.model.checked_statements import refuse_derived_parent


class Draft:
    """A node whose statements are still lines. A target is another draft, or the name after a `goto`."""

    def __init__(self, line: StatementLine, variable: str) -> None:
        self.mark = line.mark
        self.variable = variable
        self.id = "" if line.label is None else name_at(line.label)
        self.lines: list[StatementLine] = []
        self.covered: set[str] = set()
        """The values that have a case."""
        self.targets: dict[str | None, Draft | Token] = {}
        """By value, or under None the one for all values."""

    @property
    def child(self) -> str | None:
        """The id of the node that follows whatever the value is, if there is one."""
        return _id_of(self.targets[None]) if None in self.targets else None

    @property
    def children(self) -> dict[str, str] | None:
        """The id of the node that follows each value, if it branches."""
        return {value: _id_of(target) for value, target in self.targets.items() if value is not None} or None


def _id_of(target: Draft | Token) -> str:
    """Return the id of the node that a branch leads to."""
    return target.id if isinstance(target, Draft) else name_at(target)


class _End(NamedTuple):
    """Branches of a node that lead to whatever comes next. None stands for all values."""

    node: Draft
    values: Sequence[str | None]


class _Block:
    """Lines between braces that are being read. If it `passes_on`, its open `ends` continue after the last brace."""

    def __init__(self, lines: Sequence[Line], ends: Sequence[_End] = (), *, passes_on: bool = False) -> None:
        self.lines = iter(lines)
        self.ends = deque(ends)
        self.passes_on = passes_on
        self.latest: Draft | None = None
        """The node that a statement or a case may continue."""

    def link(self, target: Draft | Token) -> None:
        """Lead all open ends to the target."""
        for end in self.ends:
            end.node.targets.update(dict.fromkeys(end.values, target))
        self.ends.clear()

    def take_over(self, inner: "_Block") -> None:
        """Add the open ends of an inner block. The fewer are moved, or each level of a deep tree would copy all."""
        if len(self.ends) >= len(inner.ends):
            self.ends.extend(inner.ends)
        else:
            inner.ends.extendleft(reversed(self.ends))
            self.ends = inner.ends


def lay_out(lines: Sequence[Line], words: TextVocabulary) -> list[Draft]:
    """Return the nodes in order of appearance. An explicit stack of blocks lets them nest to any depth."""
    drafts: list[Draft] = []
    blocks = [_Block(lines)]
    while blocks:
        block = blocks[-1]
        line = next(block.lines, None)
        if line is None:
            blocks.pop()
            if block.passes_on:
                blocks[-1].take_over(block)
        elif isinstance(line, StatementLine):
            _add_statement(line, words.variable(line.variable), block, drafts)
        elif isinstance(line, CaseLine):
            blocks.append(_opened_case(line, block, words))
        elif isinstance(line, SubtreeLine):
            blocks.append(_Block(line.block))
        elif isinstance(line, GotoLine):
            if not block.ends:
                raise error_at("no path leads to this goto", line.mark)
            block.link(line.mark)
            block.latest = None
        elif len(blocks) > 1:
            raise error_at("only statements, cases and goto can stand inside a tree's braces", line.mark)
    _check_gotos(drafts)
    _name_nodes(drafts)
    return drafts


def _add_statement(line: StatementLine, variable: str, block: _Block, drafts: list[Draft]) -> None:
    """Add a statement to the block's latest node, or to a new one that follows it."""
    node = block.latest
    if node is None or node.variable != variable or node.covered or line.label is not None:
        node = Draft(line, variable)
        drafts.append(node)
        block.link(node)
        block.ends.append(_End(node, [None]))
        block.latest = node
    node.lines.append(line)


def _opened_case(line: CaseLine, outer: _Block, words: TextVocabulary) -> _Block:
    """Return the block of a case, which branches on the latest node."""
    node = outer.latest
    if node is None:
        raise error_at("a case must follow the statements of the variable that it branches on", line.mark)
    with at(line.mark):
        refuse_derived_parent(node.variable, words.vocabulary)
    if not node.covered:
        outer.ends.clear()
    values = _listed_values(node, line, words) if line.values else _remaining_values(node, line, words)
    return _Block(line.block, [_End(node, values)], passes_on=True)


def _listed_values(node: Draft, line: CaseLine, words: TextVocabulary) -> list[str]:
    """Return the values that a `case` names, and mark them as covered."""
    values: dict[str, None] = {}
    for token in line.values:
        for value in words.tested_values(node.variable, token):
            if value in node.covered:
                raise error_at(f"{node.variable} = {value} already has a case", token)
            values[value] = None
    node.covered.update(values)
    return list(values)


def _remaining_values(node: Draft, line: CaseLine, words: TextVocabulary) -> list[str]:
    """Return the values that an `otherwise` stands for, and mark them as covered."""
    domain = words.domains[node.variable]
    with at(line.mark):
        budget.spend_values(len(domain))
    values = [value for value in domain if value not in node.covered]
    if not values:
        raise error_at(f"every value of {node.variable} already has a case", line.mark)
    node.covered.update(values)
    return values


def _check_gotos(drafts: Sequence[Draft]) -> None:
    """Refuse a `goto` whose label no node has."""
    labels = {draft.id for draft in drafts if draft.id}
    for draft in drafts:
        for target in draft.targets.values():
            if isinstance(target, Token) and name_at(target) not in labels:
                raise error_at(f"no node has the label {quote(target)}{suggest(target, sorted(labels))}", target)


def _name_nodes(drafts: Sequence[Draft]) -> None:
    """Call each node without a label after its variable: `wine`, then `wine_2`, and so on."""
    taken = {draft.id for draft in drafts if draft.id}
    tries = Counter[str]()
    for draft in drafts:
        while not draft.id:
            tries[draft.variable] += 1
            number = tries[draft.variable]
            candidate = draft.variable if number == 1 else f"{draft.variable}_{number}"
            if candidate not in taken:
                draft.id = candidate
                taken.add(candidate)
