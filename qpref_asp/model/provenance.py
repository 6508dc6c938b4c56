"""What an instance remembers of its file, so that it can be written again without loss."""

from collections.abc import Mapping

import msgspec


class OtherFacts(msgspec.Struct, frozen=True):
    """An .lp instance's facts of one predicate that qpref doesn't know. They are for the user's own encodings.

    A `helper` is a predicate that the file's own rules read.
    """

    name: str
    arity: int
    facts: tuple[str, ...]
    helper: bool
    file: str
    place: str

    def as_written(self) -> "OtherFacts":
        """Return the facts as ones that a writer keeps. A helper gets an idle rule, so that it is still read."""
        if not self.helper:
            return self
        idle_rule = f":- {self.name}({','.join('_' * self.arity)}), #false."
        return msgspec.structs.replace(self, facts=(*self.facts, idle_rule), helper=False)


class Reference(msgspec.Struct, frozen=True):
    """A `use` line: a file, perhaps one `sheet` of it, and an `alias` that goes before the names of its columns."""

    file: str
    sheet: str | None = None
    alias: str | None = None

    def __str__(self) -> str:
        """Return the name that its constraints go by."""
        sheet = "" if self.sheet is None else f" sheet {self.sheet}"
        alias = "" if self.alias is None else f" as {self.alias}"
        return f"{self.file}{sheet}{alias}"

    def with_file(self, file: str) -> "Reference":
        """Return the reference with another path to its file."""
        return Reference(file, self.sheet, self.alias)


class Origin(msgspec.Struct, frozen=True):
    """The `catalogues` that an instance's file names, and the variables, attributes and constraints that it adds."""

    catalogues: tuple[Reference, ...]
    variables: tuple[str, ...]
    attributes: Mapping[str, tuple[str, ...]]
    constraints: int


class Identifiers(msgspec.Struct, frozen=True):
    """What an .lp instance calls its statements and constraints, as ASP terms. Its other facts may refer to them."""

    statements: Mapping[str | None, tuple[str, ...]]
    """By node, or under None those of a net."""
    constraints: tuple[str, ...] = ()
    conflicts: frozenset[int] = frozenset()
    """The numbers of the constraints that were given as conflict/5."""
