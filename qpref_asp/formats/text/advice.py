"""Knows the usual slips in the text format, and what to write instead of each."""

import difflib
import re
from typing import NamedTuple

from qpref_asp.errors import quote, suggest
from qpref_asp.model.numbers import number
from qpref_asp.model.sums import Attributes
from qpref_asp.model.vocabulary import Vocabulary

_KEYWORDS = [
    "variable", "importance", "constraint", "attribute", "use", "column", "let", "case", "otherwise", "goto", "subtree",
    "format",
]  # fmt: skip
_FOREIGN_KEYWORDS = {"var": "variable", "import": "use", "define": "let", "def": "let", "set": "let"}
_NEARBY = 200
"""How many characters before an error are searched for its cause."""

_BETWEEN = 'write "x between 1 and 5"'
_COUNTING = 'write "at least 2 of (a = 1, b = 2, ...)", "at most 2 of (...)" or "exactly 2 of (...)", with digits'
_DIFFERENT = 'write "all different (a, b, c)"'
_MATTERS = 'write "a matters more than b", or "importance a > b > c"'
_LEADING_IF = 'write "if CONDITION then VARIABLE: ORDER"'
_NEAREST = 'write "VARIABLE: nearest 50", with nothing else in the order'


class _Slip(NamedTuple):
    """Patterns for what stands `before` an error and `at` it, the terminals that must be `expected`, and a remedy."""

    before: str
    at: str
    expected: str
    remedy: str


_SLIPS = [
    _Slip(r"=", r"=", "WORD", 'write "=" once'),
    _Slip(r"=", r">", "WORD", 'write "->" for "implies", or ">=" for "at least"'),
    _Slip(r"=", r"<", "WORD", 'write "<=" for "at most"'),
    _Slip(r"<", r">", "WORD", 'write "!=" for "is not"'),
    _Slip(r"(?i:^\s*(cpr?|lp) +(net|theory|tree)\s*)", r"$", "", 'a kind has a hyphen, as in "cp-theory"'),
    _Slip(r"(?i:\ball[ _-]?(diff\w*|distinct|unique)\b.*|\b(distinct|different|unique) *)", r"", "", _DIFFERENT),
    _Slip(r"(?i:\b(at ?least|at ?most|exactly|none|any|one|all|than)\b[\w ]*)", r"[({\[]", "", _COUNTING),
    _Slip(r"\b(least|most|exactly) +\d+ +of *", r"", "LPAR", "put the formulas in parentheses, with commas between"),
    _Slip(r"\bbetween\b(?:(?! and ).)*", r"", "", _BETWEEN),
    _Slip(r"", r"not +(between|contains)\b", "_IN", 'put "not" before the variable, as in `not x contains "a"`'),
    _Slip(r"\b(contain|includes?|has|like|matches|with) *", r"[\"“']", "", 'write `x contains "text"`'),
    _Slip(r"^\s*if\b.*", r"[:,]|$", "_THEN", _LEADING_IF),
    _Slip(r"^\s*(when|else|otherwise)\b[^:]*", r"", "", f'{_LEADING_IF}, or end a line with "otherwise"'),
    _Slip(r"\bthen\b[^:]*", r"", "COLON", f'{_LEADING_IF}; a constraint says "a -> b"'),
    _Slip(r"^\s*constraint\b.*", r"(then|if)\b", "", 'for "if a then b", a constraint says "a -> b"'),
    _Slip(r"\b(matters?|important|outweighs|beats)\b[^:]*", r"", "", _MATTERS),
    _Slip(r"\bnearest\b.*", r"[>≻=~(,]", "", _NEAREST),
    _Slip(r"^\s*let\b[^=]*", r"", "EQUAL", 'write "let NAME = SUM"'),
    _Slip(r"^\s*let\b.*", r"[<>=!≤≥]|(if|and|or)\b", "", "`let` names a sum; a comparison needs a `constraint`"),
    _Slip(r"^\s*[\w ]+", r"=", "COLON", 'write ":" after a variable; a sum needs "let", and a formula "constraint"'),
    _Slip(r"^\s*[\w ]+", r"[<≤≥]|[>!]=", "COLON", 'a formula on its own line needs "constraint" before it'),
    _Slip(r"\bcount *\([^)]*", r"[=<>!,]", "RPAR", f"count takes one value, as in count(true); else {_COUNTING}"),
    _Slip(r"\b(min|max|abs|avg|mean|round|sqrt|log) *", r"\(", "", "the only functions are sum and count"),
    _Slip(r"\bregardless\s+of\b.*", r"and\b", "COMMA", 'put "," between the variables'),
    _Slip(r"\bin\s*", r"[\w\"(\[]", "LBRACE", f"list the values in braces, or {_BETWEEN}"),
    _Slip(r"", r"&", "_AND", 'write "and"'),
    _Slip(r"", r"\|", "_OR", 'write "or"'),
    _Slip(r"", r"!(?!=)", "_NOT", 'write "not"'),
    _Slip(r"[<>≤≥]=?[^<>=≤≥:]+", r"[<>≤≥]", "_AND", f'{_BETWEEN}, or two comparisons joined by "and"'),
    _Slip(r"!=[^<>=≤≥:]+", r"!=", "_AND", _DIFFERENT),
    _Slip(r"", r"[×·]", "PLUS", 'write "*"'),
    _Slip(r"", r"÷", "PLUS", 'write "/"'),
    _Slip(r"", r"\^", "PLUS", "there are no powers; write x * x"),
    _Slip(r"", r"-[ (]", "WORD", "only a number has a minus of its own; write -1 * x"),
    _Slip(r"[\d)]\s*", r"\(", "PLUS", 'put "*" before the bracket'),
    _Slip(
        r"", r"(?i:and|or|if|in|otherwise)\b", "", "keywords are in lower case, and come after a whole test or order"
    ),
    _Slip(r"", r"not\s+in\b", "_IN", 'write "not x in {...}"'),
    _Slip(r"", r",", "_IFF", 'join tests with "and" or "or"'),
    _Slip(r"", r"[$%€£]", "", "a name with such a sign needs double quotes, unless it is a number"),
    _Slip(r"", r"-\w", "PLUS", "put a space after the minus"),
    _Slip(r"", r"<", "_BETTER IF", 'an order goes from best to worst, with ">" between the values'),
    _Slip(r"", r"[,≥]|>=", "_BETTER IF", 'put ">" between the values of an order, or "=" between tied ones'),
    _Slip(r"", r"=", "COLON", 'write ":" after the name'),
    _Slip(r"^\s*[^:]+", r",", "COLON _MATTERS_MORE", "a statement is on one variable; give each a line of its own"),
    _Slip(r"^\s*variable\s.*", r"\.\.", "", "a range goes between two whole numbers, as in 1..10; list any others"),
    _Slip(r"^[^:]+", r"[>≻]", "COLON", 'write "VARIABLE:" before values, or "importance" before variables'),
    _Slip(r"", r"\.\.", "", f"a range of whole numbers stands only in a declaration; elsewhere, {_BETWEEN}"),
    _Slip(r"", r"//|/\*|--", "", 'a comment begins with "#"'),
    _Slip(r"", r"[;.]\s*$", "_NL", "a line needs no sign at its end"),
    _Slip(r":\s*", r"[\[{(]", "WORD", "values need no brackets"),
    _Slip(r"[>,]\s*", r"\s*$", "WORD", "the line ends too soon"),
    _Slip(r"", r"'", "", "a name with an apostrophe, or in quotes, needs double quotes"),
]

_WORDS_IN_PHRASES = {
    r"when|where|given|unless": 'a condition begins with "if"',
    r"else": 'write "otherwise"',
    r"(?i:(?:is )?between)": _BETWEEN,
    r"(?:is )?(?:at least|at most|under|over|above|below|(?:less|more) than) \S*\d": 'write "<=", "<", ">" or ">="',
    r"is|equals": 'write "=" or "!="',
    r"contain|includes?|like|CONTAINS": 'write `x contains "text"`',
    r"AND|OR|IF|IN|NOT|THEN|OTHERWISE": "keywords are in lower case",
}
"""The words that are meant as keywords when they stand in a name that nothing has, each with its remedy."""


class Advice(NamedTuple):
    """What to write, and the `offset` of the slip in a phrase."""

    offset: int
    remedy: str


def at_syntax_error(before: str, after: str, expected: set[str]) -> str | None:
    """Return the remedy for a syntax error, given what stands before it in its line, and what from there on."""
    before = before[-_NEARBY:]
    last_words = re.search(r"\w[\w.-]*( +\w[\w.-]*)*\s*\Z", before)
    first_word = re.match(r"\w*", after)
    if last_words and first_word and not before.lstrip().startswith("variable "):
        found = _keyword_among(re.sub(r"^constraint +", "", last_words[0]) + first_word[0])
        if found is not None and not re.search(r"\b(matters?|important)\b", before):
            return found.remedy
    for slip in _SLIPS:
        fits = re.search(rf"(?:{slip.before})\Z", before) and re.match(slip.at, after)
        if fits and expected.issuperset(slip.expected.split()):
            return slip.remedy
    return _on_spaces(before, after, expected)


def _on_spaces(before: str, after: str, expected: set[str]) -> str | None:
    """Return the remedy for two words in a row, where a name with a space can't stand without quotes."""
    first = re.search(r"[\w.-]+ +\Z", before)
    rest = re.match(r"\w[\w.-]*(?: +(?!if\b|and\b|or\b)\w[\w.-]*)*", after)
    if not first or not rest or "WORD" in expected or first[0].strip() in ("otherwise", "regardless"):
        return None
    remedy = f"here a name with a space needs double quotes, as in {quote(first[0] + rest[0])}"
    if "COLON" in expected and ":" not in after:
        return f'{remedy}, or a ":" is missing'
    return f'{remedy}, or a "," is missing' if "COMMA" in expected else remedy


def in_phrase(phrase: str, before: str) -> Advice | None:
    """Return the advice for several words that were taken for a name, given what stands before them in their line."""
    joining = re.search(r" and ", phrase)
    if joining and re.search(r"\bregardless\s+of\b|\ball +different\b", before):
        return Advice(joining.start() + 1, 'put "," between the variables')
    if joining and re.search(r"\bmore +than\b|^\s*importance\b", before):
        return Advice(joining.start() + 1, "a chain ranks one variable after the other; give each its own chain")
    if re.match(r"(?i:all +different|distinct)\b", phrase):
        return Advice(0, _DIFFERENT)
    if re.match(r"(?i:at +least|at +most|exactly) +\w+ +of\b", phrase):
        return Advice(0, _COUNTING)
    if re.match(r"if\b", phrase) and re.match(r"\s*constraint\b", before):
        return Advice(0, 'for "if a then b", a constraint says "a -> b"')
    return _keyword_among(phrase)


def _keyword_among(words: str) -> Advice | None:
    """Return the advice for a word, other than the first, that is meant as a keyword."""
    for pattern, remedy in _WORDS_IN_PHRASES.items():
        found = re.search(rf"(?<= )(?:{pattern})\b", words)
        if found:
            return Advice(found.start(), remedy)
    return None


def misspelled_line(before: str, after: str) -> str | None:
    """Return the cause of a syntax error if that is the line's first word, which is nearly a keyword."""
    opening = re.match(r"\s*(\w+)(?: +\w[^:]*(:.*)?| *)\Z", before)
    if opening is None or after.startswith(":"):
        return None
    is_a_statement = opening[2] is not None and not after.startswith((",", ".."))
    return None if is_a_statement else misspelled_opening(opening[1])


def misspelled_opening(word: str) -> str | None:
    """Return the cause for a line that begins with a word which is nearly a keyword."""
    if word in _KEYWORDS:
        return None
    keyword = _FOREIGN_KEYWORDS.get(word.lower())
    if keyword is None and not difflib.get_close_matches(word.lower(), _KEYWORDS, 1, 0.75):
        return None
    return f"a line can't begin with {quote(word)}{suggest(keyword or word, _KEYWORDS)}"


def nearly_a_sum(word: str, vocabulary: Vocabulary, attributes: Attributes) -> str | None:
    """Return the cause for a term that is neither a variable nor a number, but was meant as a sum."""

    def is_variable(part: str) -> bool:
        return vocabulary.find_variable(part) is not None

    def are_terms(parts: list[str]) -> bool:
        return len(parts) > 1 and all(is_variable(part) or number(part) is not None for part in parts)

    if is_variable(word) or number(word) is not None or re.fullmatch(r"\d+[-/]\d+[-/]\d+", word):
        return None
    if word in attributes:
        return f"{quote(word)} is an attribute, so write sum({word})"
    product = re.fullmatch(r"([0-9.]+) ?(\D.*)", word)
    if word.startswith("-") and is_variable(word[1:]):
        remedy = f"write -1 * {word[1:]}"
    elif are_terms(word.split("-")):
        remedy = "put spaces round the minus"
    elif are_terms(word.split("/")):
        remedy = 'put spaces round the "/"'
    elif product and is_variable(product[2]):
        remedy = f"write {product[1]} * {product[2]}"
    else:
        return None
    return f"there is no variable {quote(word)}; {remedy}"
