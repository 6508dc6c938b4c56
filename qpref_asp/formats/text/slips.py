"""Syntax errors: the line with a caret, what can stand there, and the usual slips."""

import re
import unicodedata

import lark

from qpref_asp.errors import InputError, printable, quote, suggest
from qpref_asp.source import place_at

_KEYWORDS = [
    "variable",
    "importance",
    "constraint",
    "attribute",
    "use",
    "column",
    "case",
    "otherwise",
    "goto",
    "subtree",
    "format",
]
_SPELLING = {
    "WORD": "a name", "COLON": '":"', "COMMA": '","', "_BETTER": '">"', "EQUAL": '"="', "_UNEQUAL": '"!="',
    "RELATION": '"<="', "PLUS": '"+"', "_TIMES": '"*"', "LPAR": '"("', "RPAR": '")"', "LBRACE": '"{"', "RBRACE": '"}"',
    "RSQB": '"]"', "IF": '"if"', "OTHERWISE": '"otherwise"', "_REGARDLESS": '"regardless of"', "_OF": '"of"',
    "_IN": '"in"', "_SHEET": '"sheet"', "_AS": '"as"', "NOTATION": "a type such as number or date",
    "_AND": '"and"', "_OR": '"or"', "_NOT": '"not"', "_IMPLIES": '"->"', "_IFF": '"<->"', "_NL": "the end of the line",
}  # fmt: skip
_SLIPS = [
    # What stands before the place, what stands at it, the tokens that must fit there, and the advice.
    (r"=", r"=", "WORD", 'write "=" once'),
    (r"=", r">", "WORD", 'write "->" for "implies", or ">=" for "at least"'),
    (r"=", r"<", "WORD", 'write "<=" for "at most"'),
    (r"<", r">", "WORD", 'write "!=" for "is not"'),
    (r"\bregardless\s+of\b.*", r"and\b", "COMMA", 'put "," between the variables'),
    (r"\bin\s+", r"[\w\"(\[]", "LBRACE", "list the values in braces, or compare with <= and >="),
    (r"", r"&", "_AND", 'write "and"'),
    (r"", r"\|", "_OR", 'write "or"'),
    (r"", r"!", "_NOT", 'write "not"'),
    (r"", r"!?=|≠", "RELATION PLUS", 'a sum is compared with <, <=, > or >=; for "equal", use both <= and >='),
    (r"[<>≤≥]=?[^<>=≤≥:]+", r"[<>≤≥]", "_AND", 'write two comparisons, joined by "and"'),
    (r"", r"/(?![/*])", "PLUS", "there is no division; multiply by a decimal, or multiply the other side"),
    (r"(\*|\s[-+]|[<>]=?)\s*", r"\(", "_SUM", "a sum has no parentheses; multiply each term"),
    (r"", r"(?i:and|or|if|in|otherwise)\b", "", "keywords are in lower case, and come after a whole test or order"),
    (r"", r"(when|where|given|unless)\b", "IF", 'a condition begins with "if"'),
    (r"", r"else\b", "OTHERWISE", 'write "otherwise"'),
    (r"", r"is\b", "_UNEQUAL", 'write "=" or "!="'),
    (r"", r"not\s+in\b", "_IN", 'write "not x in {...}"'),
    (r"", r",", "_AND", 'join tests with "and" or "or"'),
    (r"", r"[$%€£]", "", "a name with such a sign needs double quotes, unless it is a number"),
    (r"", r"-\d", "PLUS", "put a space after the minus"),
    (r"", r"<", "_BETTER IF", 'an order goes from best to worst, with ">" between the values'),
    (r"", r"[,≥]|>=", "_BETTER IF", 'put ">" between the values of an order, or "=" between tied ones'),
    (r"", r"=", "COLON", 'write ":" after the name'),
    (r"^\s*variable\s.*", r"\.\.", "", "a range goes between two whole numbers, as in 1..10; list any other values"),
    (r"^\s*[^\s:]+\s*", r"[>≻]", "COLON", 'write "VARIABLE:" before values, or "importance" before variables'),
    (r"(?i:^\s*(cpr?|lp) +)", r"(?i:net|theory|tree)\s*$", "", 'a kind has a hyphen, as in "cp-theory"'),
    (r"", r"\.\.", "", "a range of whole numbers stands only in a declaration; elsewhere, compare with <= and >="),
    (r"", r"//|/\*|--", "", 'a comment begins with "#"'),
    (r"", r"[;.]\s*$", "_NL", "a line needs no sign at its end"),
    (r":\s*", r"[\[{(]", "WORD", "values need no brackets"),
    (r"[>,]\s*", r"\s*$", "WORD", "the line ends too soon"),
    (r"", r"'", "", "a name with an apostrophe, or in quotes, needs double quotes"),
]
_WIDEST = 100


def syntax_error(text: str, error: lark.UnexpectedToken | lark.UnexpectedCharacters, *, whole_file: bool) -> InputError:
    ended = isinstance(error, lark.UnexpectedToken) and error.token.type == "$END"
    position = len(text.rstrip()) if ended else error.pos_in_stream or 0
    start = text.rfind("\n", 0, position) + 1
    before, after = text[start:position], text[position:].partition("\n")[0]
    expected = set(error.interactive_parser.accepts()) - (set() if whole_file else {"_NL"})
    opening = re.fullmatch(r"\s*(\w+)\s*", before) if whole_file and ":" not in after[:1] else None
    if after.startswith(tuple('"“„‘')) and isinstance(error, lark.UnexpectedCharacters):
        cause = "this string is not closed"
    elif opening and opening[1] not in _KEYWORDS and _is_near(opening[1]):
        cause, position = f"a line can't begin with {quote(opening[1])}{suggest(opening[1], _KEYWORDS)}", start
    else:
        if ended and "RBRACE" in expected:
            expected = {"RBRACE"}
        # After a connective a line may break, but that is not what is missing.
        words = [
            word for kind, word in _SPELLING.items() if kind in expected and (kind != "_NL" or "WORD" not in expected)
        ]
        found = re.match(r"\w+|[!<>]=|\.\.|.", after)
        spelled = quote(found[0]) if found else "the end" if ended or not whole_file else _SPELLING["_NL"]
        listed = " or ".join(filter(None, [", ".join(words[:-1]), *words[-1:]])) or "the end"
        cause = f"expected {listed}, but found {spelled}{_advice(before, after, expected)}"
    failure = InputError(cause, place=place_at(text, position))
    failure.excerpt = _excerpt(before + after, position - start)
    return failure


def _is_near(word: str) -> bool:
    import difflib

    return bool(difflib.get_close_matches(word.lower(), _KEYWORDS, 1, 0.7)) or word.lower() in ("var", "import")


def _advice(before: str, after: str, expected: set[str]) -> str:
    for left, right, needed, advice in _SLIPS:
        if re.search(rf"(?:{left})\Z", before[-50:]) and re.match(right, after) and expected.issuperset(needed.split()):
            return f"; {advice}"
    first, rest = (
        re.search(r"[\w.-]+ +\Z", before[-80:]),
        re.match(r"\w[\w.-]*(?: +(?!if\b|and\b|or\b)\w[\w.-]*)*", after),
    )
    if first and rest and "WORD" not in expected and first[0].strip() not in ("otherwise", "regardless"):
        colon = ', or a ":" is missing' * ("COLON" in expected and ":" not in after)
        return f"; a name with a space needs double quotes, as in {quote(first[0] + rest[0])}{colon}"
    return ""


def _excerpt(line: str, column: int) -> tuple[str, str]:
    start = max(0, column - _WIDEST + 20)
    before, after = (
        printable(part.replace("\t", " ")) for part in (line[start:column], line[column : start + _WIDEST])
    )
    width = sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in before)
    return f"  | {before}{after}", f"  | {' ' * width}^"
