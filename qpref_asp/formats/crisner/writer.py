"""Writes an instance as CRISNER's XML."""

import itertools
import math
from collections.abc import Iterable, Iterator
from html import escape

from msgspec.structs import replace

from qpref_asp import limits
from qpref_asp.errors import InputError, quote
from qpref_asp.formats.crisner.nets import NET, STATEMENT, VARIABLE
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net, flip_net
from qpref_asp.model.statements import Statement, order_of


def write(instance: Instance) -> str:
    net = flip_net(instance)
    if net is None:
        lost = "tree" if instance.nodes else "importance"
        raise InputError(f"CRISNER XML holds only CP-nets and theories, so this {instance.kind} would lose its {lost}")
    if instance.has_ties or instance.attributes:
        raise InputError("CRISNER XML holds neither ties nor attributes, so they would be lost")
    if instance.derived:
        raise InputError(f"CRISNER XML holds no derived variables, so {next(iter(instance.derived))} would be lost")
    statements = list(_statements(net))
    if instance.constraints:
        raise InputError("CRISNER XML holds no constraints, so they would be lost")
    for text in itertools.chain(instance.variables, *instance.variables.values()):
        if set(text) & set(":=\ufffe\uffff") or text != text.strip():
            cause = 'CRISNER XML has no names with ":" or "=" or with space at an end'
            raise InputError(f"{cause}, so {quote(text)} would be lost")
    added = sum(math.prod(map(len, each.condition.values())) - 1 for each in statements)
    limits.enforce(added, limits.TABLE_ROWS, "rows that CRISNER XML may add, as it can't say `one of`")
    return "\n".join([f"<{NET}>", *_elements(instance, statements), f"</{NET}>", ""])


def _statements(net: Net) -> Iterator[Statement]:
    """With the copies that chains of importance add."""
    yield from (replace(each, order=order_of(each.chain(net.variables))) for each in net.preferences)
    for variable in net.variables:
        for chain, condition, frees, because in net.leaps(variable):
            if len(because) > 1:
                yield Statement(variable, order_of(chain), {x: list(own) for x, own in condition.items()}, frees)


def _elements(net: Instance, statements: Iterable[Statement]) -> Iterator[str]:
    for variable, values in net.variables.items():
        yield _element(VARIABLE, [("VARIABLE-NAME", variable), *(("DOMAIN-VALUE", value) for value in values)])
    numbers = itertools.count(1)
    for statement in statements:
        pairs = [":".join(pair) for pair in itertools.pairwise(statement.order)] or statement.order
        for values in itertools.product(*statement.condition.values()):
            parts = [("STATEMENT-ID", f"p{next(numbers)}"), (VARIABLE, statement.variable)]
            parts += [("CONDITION", f"{parent}={value}") for parent, value in zip(statement.when, values, strict=True)]
            parts += [("PREFERENCE", pair) for pair in pairs]
            yield _element(STATEMENT, parts + [("REGARDLESS-OF", other) for other in statement.regardless])


def _element(tag: str, parts: list[tuple[str, str]]) -> str:
    lines = "".join(f"    <{part}>{escape(text, quote=False)}</{part}>\n" for part, text in parts)
    return f"  <{tag}>\n{lines}  </{tag}>"
