"""Which of clingo's options are passed on. Only those that steer the search are, so none can change an answer."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from qpref_asp.errors import InputError, quote, suggest

# Each list of options is a text of their names. One that ends in `=` needs a value, which may be the next word.
_STEERING = """configuration= share= learn-explicit eq= backprop no-backprop no-gamma eq-dfs parallel-mode=
    global-restarts= distribute= integrate= opt-strategy= opt-usc-shrink= opt-heuristic= restart-on-model
    no-restart-on-model lookahead heuristic= init-moms no-init-moms score-res= score-other= sign-def= sign-fix
    no-sign-fix berk-huang no-berk-huang vsids-acids no-vsids-acids vsids-progress= nant no-nant dom-mod= save-progress
    init-watches= update-mode= acyc-prop seed= partial-check sign-def-disj= rand-freq= rand-prob= forget-on-step=
    strengthen= otfs update-lbd= update-act reverse-arcs contraction= loops= restarts= reset-restarts= local-restarts
    no-local-restarts counter-restarts= block-restarts= shuffle= deletion= del-grow= del-cfl= del-init= del-estimate
    del-max= del-glue= del-on-restart= sat-prepro no-lookback stats const="""
"""The options that are passed on."""
_IGNORED = "models= enum-mode= opt-mode= warn= verbose"
"""The options that are accepted and left out, as each question needs its own settings for them."""
_REFUSED = {
    "supp-models no-ufs-check": "it changes what ASP rules mean",
    "project opt-stop= solve-limit= rewrite-minimize": "it would change or lose answers; for a limit, use --time-limit",
    "trans-ext= single-shot tester= parse-ext parse-maxsat": "qpref asks many questions of one ground program",
    "text output= output-debug= preserve-facts= reify-sccs reify-steps show-preds= quiet outf= pre mode= time-limit=": (
        "it is for the clingo program, which can run what `qpref encode` prints"
    ),
}
"""The options that are errors, with the reason."""
_SHORT_NAMES = {
    "t": "parallel-mode",
    "r": "restarts",
    "d": "deletion",
    "s": "stats",
    "c": "const",
    "n": "models",
    "e": "enum-mode",
    "W": "warn",
    "V": "verbose",
    "o": "output",
    "q": "quiet",
}
_CONFIGURATIONS = ["auto", "frumpy", "jumpy", "tweety", "handy", "crafty", "trendy", "many"]
"""The configurations that are built into clingo. It would read any other as the name of a file."""


class _Option(NamedTuple):
    """How one of clingo's options is treated. `refusal` is the reason why it can't be used, if there is one."""

    needs_value: bool
    passed_on: bool
    refusal: str | None


def _known_options() -> dict[str, _Option]:
    """Return the options of all the lists above, by their full names."""
    options = {}
    for group in [_STEERING, _IGNORED, *_REFUSED]:
        for word in group.split():
            name = word.removesuffix("=")
            options[name] = _Option(word.endswith("="), passed_on=group == _STEERING, refusal=_REFUSED.get(group))
    return options


_KNOWN = _known_options()


def parsed(words: Iterable[str]) -> Iterator[tuple[str, str | None]]:
    """Yield the full name and the value of each option to pass on. Raise an InputError for one that can't be used."""
    remaining = iter(words)
    for word in remaining:
        if word.isdecimal():  # clingo's short form for the number of models
            continue
        name, value = _name_and_value(word)
        option = _KNOWN[name]
        if option.refusal:
            raise InputError(f"clingo's option --{name} can't be used: {option.refusal}")
        if option.needs_value and value is None:
            value = next(remaining, None)
            if value is None:
                raise InputError(f"clingo's option --{name} needs a value")
        if name == "configuration" and str(value).lower() not in _CONFIGURATIONS:
            raise InputError(f"clingo's option --configuration can't name a file{suggest('', _CONFIGURATIONS)}")
        if option.passed_on:
            yield name, value


def _name_and_value(word: str) -> tuple[str, str | None]:
    """Return the full name of the option in a word such as `-t2` or `--conf=handy`, and its value if it has one."""
    if short := re.fullmatch(r"-(\w)(.*)", word, re.DOTALL):
        letter, value = short.groups()
        if letter in _SHORT_NAMES:
            return _SHORT_NAMES[letter], value or None

    prefix, equals, value = word.removeprefix("--").partition("=")
    names = _names_starting_with(prefix)
    is_long_form = word.startswith("--")
    if is_long_form and len(names) == 1:
        return names[0], value if equals else None
    fault = "ambiguous" if len(names) > 1 else "unknown"
    hint = suggest(prefix, names or _KNOWN) if is_long_form else ""
    raise InputError(f"{fault} option for clingo: {quote(word)}{hint}")


def _names_starting_with(prefix: str) -> list[str]:
    """Return the options that this may stand for. As in clingo, any start of a name will do if it fits only one."""
    if prefix in _KNOWN:
        return [prefix]
    return [name for name in _KNOWN if name.startswith(prefix)]
