"""Relations in extension: `supports`, `conflicts`, and soft ones that are hard in all but name."""

import itertools
import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

from qpref_asp import budget, limits
from qpref_asp.errors import InputError, count, quote, suggest, warn
from qpref_asp.formats.xcsp.variables import INTEGER, expanded, spellings
from qpref_asp.formats.xml_syntax import Document
from qpref_asp.model.constraints import TableConstraint
from qpref_asp.model.vocabulary import Vocabulary
from qpref_asp.watch import checkpoint, lazy

_Rows = tuple[tuple[str, ...], ...]
_FOREIGN = re.compile(r"[(){}\[\],;:]|\.\.|^[<>≤≥≠]")


class Relation:
    """`ceiling` is the least cost that counts as infinite; it is negative where the file maximises."""

    def __init__(self, document: Document, element: Element, file: str, ceiling: float) -> None:
        checkpoint()
        self._label = f"relation {quote(element.get('name', ''))}"
        semantics, text = document.attribute(element, "semantics"), document.content(element)
        text = unicodedata.normalize("NFC", text).strip("| \t\n")
        tuples = text.count("|") + bool(text)
        with document.at(element):
            limits.enforce(tuples, limits.CONSTRAINT_ROWS, "tuples in a constraint")
            self._allowed = semantics == "supports"
            if semantics == "soft":
                self._allowed = self._forbids(document.attribute(element, "defaultCost"), ceiling)
                text = "|".join(self._exceptions(text, ceiling))
            elif semantics not in (known := ["supports", "conflicts", "soft"]):
                raise InputError(f"unknown semantics {quote(semantics)}{suggest(semantics, known)}")
            self._columns = self._split(text, element.get("arity", "").strip())
        if element.get("nbTuples", str(tuples)).strip().lstrip("+0") != str(tuples).lstrip("0"):
            cause = f"{self._label} has {count(tuples, 'tuple')}, not the number that nbTuples gives"
            warn(cause, file, document.place(element))
        self._words = list(map(set, self._columns))
        self._rows: dict[object, _Rows] = {}

    def _forbids(self, cost: str, ceiling: float) -> bool:
        amount = int(cost) if INTEGER.fullmatch(cost) else {"infinity": math.inf, "-infinity": -math.inf}.get(cost)
        if amount != 0 and (amount is None or (amount < ceiling if ceiling > 0 else amount > ceiling)):
            cause = f"{self._label} has the cost {quote(cost)}, which is neither 0 nor infinite"
            raise InputError(f"soft constraints are not supported: {cause}")
        return amount != 0

    def _exceptions(self, text: str, ceiling: float) -> Iterator[str]:
        """The tuples whose cost is not the default. A cost holds until the next one is given."""
        forbids = None
        for each in text.split("|") if text else ():
            cost, colon, values = each.rpartition(":")
            if (forbids := self._forbids(cost.strip(), ceiling) if colon else forbids) is None:
                raise InputError(f"the first tuple of {self._label} has no cost")
            if forbids != self._allowed:
                yield values

    def _split(self, text: str, stated: str) -> list[list[str]]:
        words, tuples = text.replace("|", " | ").split(), text.count("|") + 1
        arity = (
            int(stated) if re.fullmatch(r"\+?0*[1-9][0-9]{0,5}", stated) else len(text.partition("|")[0].split()) or 1
        )
        if words and (len(words) + 1 != tuples * (arity + 1) or set(words[arity :: arity + 1]) - {"|"}):
            sizes = enumerate(map(len, map(str.split, text.split("|"))), 1)
            number, size = next((number, size) for number, size in sizes if size != arity)
            raise InputError(f"tuple {number} of {self._label} has {count(size, 'value')}, but its arity is {arity}")
        return [words[index :: arity + 1] for index in range(arity)] if words else []

    def on(self, scope: Sequence[str], vocabulary: Vocabulary, label: str | None) -> TableConstraint:
        """Return the constraint on a scope, where a variable may stand twice. Those over equal domains share rows."""
        if self._columns and len(self._columns) != len(scope):
            has, needs = count(len(scope), "variable"), count(len(self._columns), "value")
            raise InputError(f"the scope has {has}, but the tuples of {self._label} have {needs}")
        variables = tuple(dict.fromkeys(scope))
        firsts = None
        if len(variables) < len(scope):
            first_places: dict[str, int] = {}
            firsts = tuple(first_places.setdefault(variable, place) for place, variable in enumerate(scope))
        key = (firsts, *map(vocabulary.sets.__getitem__, scope))
        rows = self._rows.get(key)
        if rows is None:
            rows = self._tuples(scope, vocabulary) if self._columns else ()
            if firsts:
                rows = _without_repeats(rows, firsts)
            self._rows[key] = rows
        budget.spend_shared_cells(len(rows) * len(scope))
        return TableConstraint(variables, rows, self._allowed, label)

    @lazy
    def _as_written(self) -> _Rows:
        return tuple(zip(*self._columns, strict=True))

    def _tuples(self, scope: Sequence[str], vocabulary: Vocabulary) -> _Rows:
        """Return the tuples of values that the written ones stand for. They are counted before any is made."""
        if all(words <= vocabulary.sets[variable] for words, variable in zip(self._words, scope, strict=True)):
            return self._as_written
        budget.spend_values(len(self._as_written))
        meanings = [self._meanings(words, vocabulary.domains[x]) for words, x in zip(self._words, scope, strict=True)]
        total = 0
        for row in self._as_written:
            total += math.prod(map(len, map(dict.__getitem__, meanings, row)))
            limits.enforce(total, limits.CONSTRAINT_ROWS, "tuples in a constraint")
        budget.spend_tuples(total, len(scope))
        products = (itertools.product(*map(dict.__getitem__, meanings, row)) for row in self._as_written)
        return tuple(itertools.chain.from_iterable(products))

    def _meanings(self, words: set[str], values: Sequence[str]) -> dict[str, Sequence[str]]:
        """Return the values that each word stands for.

        Relations are shared between domains, so a value outside this one is ordinary; it never matches.
        """
        budget.spend_values(len(values))
        meanings: dict[str, Sequence[str]] = {word: [value] for word, value in spellings(words, values).items()}
        for word in sorted(words - meanings.keys()):
            listed = expanded(word)
            if _FOREIGN.search(listed[0]):
                raise InputError(f"{self._label} has {quote(word)}, which is not a value, a range or *")
            if word == "*":
                meanings[word] = values
            elif ".." in word:
                budget.spend_values(len(listed) + len(values))
                meanings[word] = list(spellings(listed, values).values())
            else:
                meanings[word] = []
        return meanings


def _without_repeats(rows: _Rows, firsts: Sequence[int]) -> _Rows:
    """Return the rows that give a repeated variable one value, with its first place only. `firsts` has those places."""
    kept = sorted(set(firsts))
    budget.spend_tuples(len(rows), len(firsts))
    agreeing = (row for row in rows if row == tuple(row[place] for place in firsts))
    return tuple(tuple(row[place] for place in kept) for row in agreeing)
