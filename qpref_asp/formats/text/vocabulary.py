"""Checks each name of a text file where it stands."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from qpref_asp.errors import InputError, Location, quote, warn
from qpref_asp.formats.text.lines import Marks, StatementLine, at, error_at, name_at, place
from qpref_asp.formats.text.tokens import Token
from qpref_asp.model.absences import Absences
from qpref_asp.model.vocabulary import Vocabulary
from qpref_asp.source import Source

_PHRASES = ("PHRASE", "FORMULA_PHRASE")
_CUTS_A_NAME = r" *[-+*/]| +(and|or|if|then|contains|between|otherwise|regardless)\b"


class TextVocabulary:
    """Does what the model's `vocabulary` does, but for tokens, so that each error and warning has its place."""

    def __init__(self, vocabulary: Vocabulary, source: Source, marks: Marks) -> None:
        self.vocabulary = vocabulary
        self.domains = vocabulary.domains
        self.sets = vocabulary.sets
        self.absences = Absences(vocabulary, self._warn_at)
        self._source = source
        self._marks = marks

    # Variables

    def variable(self, token: Token) -> str:
        """Return the variable that a word names."""
        word = str(token)
        return word if word in self.domains else self.variables([token])[0]

    def variables(self, tokens: Sequence[Token]) -> tuple[str, ...]:
        """Return the variables that some words name, which must all differ."""
        with self.advising(tokens, self.domains), at(tokens):
            return self.vocabulary.variables(map(str, tokens))

    def known_as(self, token: Token) -> str:
        """Return the variable that a word stands for, or else the word."""
        word = name_at(token)
        return self.vocabulary.find_variable(word) or word

    def check_openings(self, lines: Sequence[StatementLine]) -> None:
        """Refuse a line such as `varaible soup: leek`, which looks like a statement, before what follows from it."""
        for line in lines:
            token = line.variable
            if token.terminal == "PHRASE" and self.vocabulary.find_variable(name_at(token)) is None:
                from qpref_asp.formats.excerpts import with_excerpt
                from qpref_asp.formats.text.advice import misspelled_opening

                cause = misspelled_opening(token.split()[0])
                if cause is not None and "did you mean" not in self.vocabulary.no_such_variable(token):
                    raise with_excerpt(error_at(cause, token), self._source.text())

    def is_numeric(self, variable: str) -> bool:
        """Tell whether a variable's values are plain numerals, or would be but for a doubt about a decimal mark."""
        column = self.vocabulary.column(variable)
        if column.numeral_scale or not column.has_header:
            return column.numeral_scale is not None
        found = column.interpretation
        has_remedies = found.fault is not None and bool(found.fault.remedies)
        return found.notation.type == "number" and has_remedies and not found.odd

    # Values

    def value(self, variable: str, token: Token) -> str:
        """Return the value that a word names. One that no row has keeps its name, and gets a warning."""
        return self.tested_values(variable, token)[0]

    def tested_values(self, variable: str, token: Token) -> tuple[str, ...]:
        """Return the same, and in a column any other value of the same size."""
        if self.is_absent(variable, token):
            return (name_at(token),)
        with self.advising([token], self.domains[variable]), at(token):
            return self.vocabulary.matching(variable, str(token))

    def is_absent(self, variable: str, token: Token) -> bool:
        """Tell whether a word is a value that no row of a spreadsheet has, and if so warn of that."""
        if not self.vocabulary.may_lack_values(variable):
            return False
        with at(token):
            word = self.absences.absent_word(variable, name_at(token))
        if word is None:
            return False
        self._refuse_cut_name(token, self.vocabulary.domain(variable))
        if token.terminal in _PHRASES:
            self._refuse_slip_in(token)
            self._refuse_values_in_a_row(variable, token)
        cause = self.absences.warning(variable, word)
        if cause is not None:
            self.warn(cause, token)
        return True

    def _refuse_values_in_a_row(self, variable: str, phrase: Token) -> None:
        """Refuse words without quotes that are no value, but are each one: a sign between them is missing."""
        if all(map(self.vocabulary.column(variable).named, phrase.split())):
            advice = "put a sign between the values, or double quotes round one name"
            raise error_at(f"{variable} has no value {quote(phrase)}; {advice}", phrase)

    # Messages

    @contextmanager
    def advising(self, tokens: Sequence[Token], known: Iterable[str]) -> Iterator[None]:
        """Give advice for an unknown name, if a slip has made it of several words, or has cut a known one short."""
        try:
            yield
        except InputError as error:
            for token in tokens:
                if quote(token) in error.cause:
                    self._refuse_cut_name(token, known)
                    if token.terminal in _PHRASES:
                        self._refuse_slip_in(token)
            raise

    def _refuse_cut_name(self, token: Token, known: Iterable[str]) -> None:
        """Refuse the start of a name that goes on with a keyword or a sign, as `bed and breakfast` does."""
        text = self._source.text()
        if token.terminal == "STRING" or not re.match(_CUTS_A_NAME, self._after(token)):
            return
        for whole in known:
            if len(whole) > len(token) and text.startswith(whole, token.start):
                raise error_at(f"the name {quote(whole)} needs its double quotes here", token) from None

    def _refuse_slip_in(self, phrase: Token) -> None:
        """Refuse words that name nothing, if one of them is meant as a keyword, as in `red when main`."""
        from qpref_asp.formats.text.slips import slip_in_phrase

        error = slip_in_phrase(phrase, self._source.text())
        if error is not None:
            raise error from None

    def _after(self, token: Token) -> str:
        """Return the few characters that follow a token."""
        end = token.end
        return self._source.text()[end : end + 20]

    def rest_of_line(self, token: Token) -> str:
        """Return the text from a token to the end of its line."""
        text = self._source.text()
        end = text.find("\n", token.start)
        return text[token.start : None if end < 0 else end]

    def warn(self, cause: str, token: Token) -> None:
        """Warn of something at a token."""
        warn(cause, self._source.name, place(token))

    def _warn_at(self, cause: str, location: Location) -> None:
        """Warn of something at the mark that is nearest to a location."""
        while location and location not in self._marks:
            location = location[:-1]
        mark = self._marks.get(location)
        warn(cause, self._source.name, "" if mark is None else place(mark))

    def location_of(self, token: Token) -> Location:
        """Return a location that stands for a token, for the warnings of `absences`."""
        location = ("tokens", place(token))
        self._marks[location] = token
        return location
