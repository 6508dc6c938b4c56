"""The facts of an .lp instance, by predicate, and errors that point at one of them."""

import difflib
import re
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import contextmanager

from clingo import Symbol

from qpref_asp.asp.grounding import facts_of
from qpref_asp.asp.includes import ProgramFiles
from qpref_asp.asp.terms import name_of, term
from qpref_asp.errors import InputError, warn
from qpref_asp.model.provenance import OtherFacts
from qpref_asp.source import Places
from qpref_asp.watch import lazy

ARITIES = {
    "format": [1], "kind": [1], "domain": [2], "listed": [2, 3], "prefer": [4], "when": [4], "importance": [3],
    "root": [1], "node": [2], "child": [2, 3], "name": [2], "allowed": [1], "forbidden": [1], "scope": [3],
    "cell": [4], "member": [3], "conflict": [5], "require": [2], "constant": [2], "among": [3], "negation": [2],
    "conjunction": [2], "disjunction": [2], "implication": [3], "equivalence": [3], "auxiliary": [1],
}  # fmt: skip


class Fact:
    __slots__ = ("arguments", "symbol")

    def __init__(self, symbol: Symbol) -> None:
        self.symbol, self.arguments = symbol, symbol.arguments


class Facts:
    def __init__(self, files: ProgramFiles) -> None:
        self._files = files
        self._groups: dict[tuple[str, int], list[Fact]] = {}
        symbols, self._read = facts_of(files)
        self._slips: set[str] = set()
        self._adopted: set[tuple[str, int]] = set()
        for symbol in sorted(symbols):
            fact = Fact(symbol)
            self._groups.setdefault(("-" * symbol.negative + symbol.name, len(fact.arguments)), []).append(fact)
        for (predicate, arity), (fact, *_) in self._groups.items():
            if (predicate, arity) == ("value", 2):
                raise self.error(
                    "value/2 is the outcome, so an instance can't use it; give rules with --constraints", fact
                )
            if predicate in ARITIES and arity not in ARITIES[predicate]:
                raise self.error(f"{predicate} takes {' or '.join(map(str, ARITIES[predicate]))} arguments", fact)
            near = difflib.get_close_matches(predicate, ARITIES, 1, 0.8)
            if near and predicate not in (*ARITIES, "importance_when"):
                doubt = self.error(f"{predicate}/{arity} is no fact of an instance; did you mean {near[0]}?", fact)
                warn(doubt.cause, doubt.file, doubt.place)
                self._slips.add(predicate)

    def others(self, names: Container[str]) -> Iterator[OtherFacts]:
        """An argument that is one of the instance's names is spelled as in our own facts."""
        for (predicate, arity), facts in self._groups.items():
            if predicate not in ARITIES and (predicate, arity) not in self._adopted:
                listed = ([term(name_of(a)) if name_of(a) in names else str(a) for a in f.arguments] for f in facts)
                texts = tuple(f"{predicate}({','.join(arguments)})." for arguments in listed)
                helper = (predicate, arity) in self._read or predicate in self._slips
                yield OtherFacts(predicate, arity, texts, helper, *self._find(facts[0]))

    def of(self, predicate: str) -> list[Fact]:
        """In clingo's order of terms."""
        arities = ARITIES.get(predicate) or [arity for name, arity in self._adopted if name == predicate]
        return [fact for arity in arities for fact in self._groups.get((predicate, arity), [])]

    def any_of(self, predicate: str, arity: int) -> list[Fact]:
        """Return the facts of a predicate, whether or not it is one that qpref reads."""
        return self._groups.get((predicate, arity), [])

    def adopt(self, predicate: str, arity: int, fits: Callable[..., bool] = lambda *_: True) -> None:
        """Read a predicate that files of the first release could use as a helper, if some fact's arguments fit."""
        if any(fits(*fact.arguments) for fact in self._groups.get((predicate, arity), ())):
            self._adopted.add((predicate, arity))

    def grouped(self, predicate: str, width: int = 1) -> dict[tuple[Symbol, ...], list[Fact]]:
        """By their first arguments."""
        groups: dict[tuple[Symbol, ...], list[Fact]] = {}
        for fact in self.of(predicate):
            groups.setdefault(tuple(fact.arguments[:width]), []).append(fact)
        return groups

    @contextmanager
    def at(self, fact: Fact) -> Iterator[None]:
        """Point an error that has no place yet at the fact."""
        try:
            yield
        except InputError as error:
            if error.place:
                raise
            raise self.error(error.cause, fact) from None

    def refuse(self, facts: Iterable[Fact], cause: str) -> None:
        for fact in facts:
            raise self.error(cause, fact)

    def place(self, fact: Fact) -> str:
        return self._find(fact)[1]

    def file(self, fact: Fact) -> str:
        return self._find(fact)[0]

    def _find(self, fact: Fact) -> tuple[str, str]:
        """Return the file and the place where the fact is written out, or else the first rule that may derive it."""
        name = fact.symbol.name
        spelled = r"\s*,\s*".join(re.escape(str(argument)) for argument in fact.arguments)
        for pattern in [rf"{re.escape(name)}\(\s*{spelled}\s*\)", rf"{re.escape(name)}\b"]:
            matches = re.compile(pattern).match
            for number, position in self._words.get(name.partition("'")[0], ()):
                file, text = self._files[number]
                if matches(text, position):
                    return file, self._places[number].at(position)
        return self._files[0][0], "1:1"

    @lazy
    def _words(self) -> dict[str, list[tuple[int, int]]]:
        """Return where the predicates' names stand: the number of the file, and the position. One pass finds all."""
        words: dict[str, list[tuple[int, int]]] = {name.lstrip("-").partition("'")[0]: [] for name, _ in self._groups}
        for number, (_, text) in enumerate(self._files):
            for word in re.finditer(r"\w+", text):
                if word[0] in words:
                    words[word[0]].append((number, word.start()))
        return words

    @lazy
    def _places(self) -> list[Places]:
        return [Places(text) for _, text in self._files]

    def error(self, cause: str, fact: Fact) -> InputError:
        return InputError(f"{str(fact.symbol)[:200]}: {cause}", (), *self._find(fact))
