"""An assignment as one argument: `main=meat,wine=red`, or a JSON object."""

import json
import re
from collections.abc import Iterator, Sequence

from qpref_asp.errors import InputError, quote
from qpref_asp.formats.json import syntax as json_syntax
from qpref_asp.model.names import Choices, name
from qpref_asp.model.vocabulary import Vocabulary

# Nothing here gives back what it has matched, as many ways to share out spaces would take exponential time.
_STRING = r'"(?:[^"\\]|\\.)*+"'
_END = r"\s*+(?:,\s*+|\Z)"
_WITH_STRINGS = rf'(?:[^,"|]*+\|\s*+)?{_STRING}(?:\s*+\|\s*+(?:{_STRING}|[^,"|]++))*+'
# A comma before a digit belongs to the value, as in £1,000, unless another pair begins there.
_BARE = r"[^,]++(?:,(?=[0-9])[^,=]++(?!=))*+"
_PAIR = rf"({_STRING}(?:\s*+!)?|[^=,]++)\s*+=\s*+({_WITH_STRINGS}|{_BARE}){_END}"


def parse_assignment(text: str) -> dict[str, str]:
    """A name with a comma or an equals sign in it is written as a JSON string."""
    text = text.strip()
    if text.startswith("{"):
        data = json_syntax.typed(json_syntax.parse(text), dict[str, json_syntax.Name])
        return {variable: name(value) for variable, value in data.items()}
    assignment: dict[str, str] = {}
    for pair in _pairs(text):
        variable, value = map(_unquoted, pair)
        if variable in assignment:
            raise InputError(f"the variable {quote(variable)} is repeated")
        assignment[variable] = value
    return assignment


def parse_choices(text: str, vocabulary: Vocabulary) -> Choices:
    """An assignment that may also say `X!=v`, and `X=v|w` for "one of". A declared name is taken as it stands."""
    if (text := text.strip()).startswith("{"):
        data = json_syntax.typed(json_syntax.parse(text), dict[str, json_syntax.Name | list[json_syntax.Name]])
        return {x: list(map(name, own)) if isinstance(own, list) else name(own) for x, own in data.items()}
    chosen: dict[str, Sequence[str]] = {}
    excluded: dict[str, set[str]] = {}
    for left, right in _pairs(text):
        is_variable = vocabulary.find_variable(name(left)) is not None
        if left.endswith(("<", ">")) and not is_variable:
            raise InputError(f'a choice can\'t compare; give `--where "{left}= {right}"`')
        negated = left.endswith("!") and not is_variable
        variable = vocabulary.variable(_unquoted(left[:-1].rstrip() if negated else left))
        if vocabulary.total(variable):
            if negated:
                raise InputError(f'{variable} is derived, so give `--where "{variable} != {right}"`')
            values = [_unquoted(word.strip()) for word in right.split("|")]
        else:
            values = _values(variable, right, vocabulary, negated)
        if variable in chosen and not negated:
            raise InputError(f"the variable {quote(variable)} is repeated")
        before = chosen.pop(variable, vocabulary.domain(variable))
        chosen[variable] = before if negated else values
        if negated:
            excluded.setdefault(variable, set()).update(values)
    return {x: [value for value in values if value not in excluded.get(x, ())] for x, values in chosen.items()}


def _values(variable: str, text: str, vocabulary: Vocabulary, negated: bool) -> list[str]:
    """Return the values in `v|w`, or the one value that has the whole text as its name."""
    words = [text]
    if "|" in text and not vocabulary.column(variable).named(name(_unquoted(text))):
        words = re.findall(rf"{_STRING}|[^|\s](?:[^|]*[^|\s])?", text) or words
    find = vocabulary.matching if negated else vocabulary.described
    return [value for word in words for value in find(variable, _unquoted(word))]


def _pairs(text: str) -> Iterator[tuple[str, str]]:
    position = 0
    while position < len(text):
        if not (pair := re.compile(_PAIR).match(text, position)):
            raise InputError(f"expected VARIABLE=VALUE, not {quote(text[position:].partition(',')[0])}")
        yield pair[1].rstrip(), pair[2].rstrip()
        position = pair.end()


def _unquoted(word: str) -> str:
    try:
        return str(json.loads(word)) if re.fullmatch(_STRING, word) else word
    except ValueError:
        raise InputError(f"the string {word} has a bad escape") from None
