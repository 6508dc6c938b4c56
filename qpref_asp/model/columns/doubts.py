"""Finds what a user should be told about how the cells of a column became values."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

import msgspec

from qpref_asp.errors import count, quote, some
from qpref_asp.model.columns.use import Use
from qpref_asp.model.numbers import EMPTY
from qpref_asp.model.sizes.notation import POINT, Doubt, Notation
from qpref_asp.model.spelling import text_name

if TYPE_CHECKING:
    from qpref_asp.model.sizes.interpretation import Interpretation

_QUOTED = 5
_CODE = re.compile(r"\n(0[0-9]+)\n")
_RELEASE = re.compile(r"[0-9]{1,2}\.[12]?[0-9]|")


def of_spellings(groups: Sequence[Sequence[str]], texts: Sequence[str]) -> Iterator[Doubt]:
    """Yield a doubt if several spellings were made one value."""
    if groups:
        listed = some((some(map(quote, group), _QUOTED, " = ") for group in groups), _QUOTED)
        text = next(text for text in texts if text_name(text) == groups[0][1])
        yield Doubt(text, f"has spellings that differ only in case, width or spacing, and are one value: {listed}")


def of_numerals(texts: Sequence[str], names: Sequence[str], *, is_sized: bool) -> Iterator[Doubt]:
    """Yield a doubt if what are taken as numbers may be codes, such as `01` beside `1`, or versions."""
    codes = [] if texts is names else _CODE.findall("\n\n".join(["", *texts, ""]))
    if codes:
        distinct = set(texts)
        for code in codes:
            numeral = code.lstrip("0") or "0"
            if numeral in distinct:
                predicate = f"holds numbers, so {quote(code)} and {quote(numeral)} are one value"
                yield Doubt(code, predicate, (Notation("text"), Notation("number")))
                break
    if is_sized and all(map(_RELEASE.fullmatch, texts)):
        yield from _of_releases(texts, names)


def _of_releases(texts: Sequence[str], names: Sequence[str]) -> Iterator[Doubt]:
    """Yield a doubt for `3.10` beside `3.9`. Numbers would have the same number of decimals, or no last 0."""
    with_one_decimal = {text.partition(".")[0] for text in texts if re.search(r"\.[0-9]$", text)}
    for text, name in zip(texts, names, strict=True):
        if re.search(r"\.[1-9]0$", text) and text.partition(".")[0] in with_one_decimal:
            predicate = f"has {quote(text)}, which is taken as the number {name}, but may be a version"
            yield Doubt(text, predicate, (Notation("version"), Notation("number")))
            return


def of_sizes(found: "Interpretation", counts: Mapping[str, int], use: Use) -> Iterator[Doubt]:
    """Yield the doubts about a column whose sizes count. One that can't be used gets an error instead."""
    if not found.is_usable or (found.fault and (use.compared or not found.styles_agree)):
        return
    # If only the order counts and both styles give the same, there remains only the name of a number to be wrong.
    is_plain = found.notation.style == POINT and not found.unit.name
    style_matters = use.compared or not found.styles_agree or (found.notation.type == "number" and not is_plain)
    of_style = [] if style_matters else [doubt for doubt in found.doubts if doubt.remedies and doubt.remedies[-1].style]
    yield from (doubt for doubt in found.doubts if doubt not in of_style)
    if style_matters and found.fault:
        predicate = f"{found.fault.predicate}; its order is the same either way"
        yield msgspec.structs.replace(found.fault, predicate=predicate)
    if found.odd:
        cells = count(sum(counts[text] for text in found.odd), "cell")
        quoted = some(map(quote, found.odd), _QUOTED)
        yield Doubt(found.odd[0], f"has {cells} without a size, counted as {EMPTY}: {quoted}")
    unit = found.unit
    if use.compared and unit.name in ("k", "K", "M", "bn"):
        text = next(iter(found.sizes))
        yield Doubt(text, f"counts in {unit.name}, as in {quote(text)}, and so does a bare number beside it")


def of_mere_names(found: "Interpretation") -> Iterator[Doubt]:
    """Yield a doubt if the values go by their texts only because it is unclear which numbers those are."""
    fault = found.fault
    if fault and fault.remedies and found.notation.type == "number" and not found.odd:
        yield msgspec.structs.replace(fault, predicate=f"{fault.predicate}, so its values go by their texts")


def of_idle_notation(found: "Interpretation", stated: Notation) -> Iterator[Doubt]:
    """Yield a doubt if a `column` line has no effect, as too many cells don't fit it."""
    if not found.is_usable:
        text = found.odd[0]
        yield Doubt(text, f"counts as text, as too many cells, such as {quote(text)}, don't fit `{stated}`")
