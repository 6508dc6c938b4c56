"""How values appear in Python: a `repr` that fits on a screen, and one hook to the display."""

import importlib
from collections.abc import Iterable
from typing import Any, NoReturn, TypeVar

T = TypeVar("T")

SCREEN = 1_500
"""The most characters in a `repr`, but for a count of what is left out."""


class Shown:
    """Has `print` and notebooks show the value in the commands' words."""

    __slots__ = ()

    def __str__(self) -> str:
        return _rendered(self, "text") or repr(self)

    def _repr_html_(self) -> str | None:
        return _rendered(self, "html")


def _rendered(value: Shown, medium: str) -> str | None:
    """Ask the display for the value as text or HTML. None if it has no words for it.

    This is the model's only way to the display, which is not loaded until something is shown.
    """
    display = importlib.import_module("qpref_asp.display.render")
    rendered: str | None = display.render(value, medium)
    return rendered


class Brief:
    """Cuts the `repr` of the class that follows it among the bases."""

    __slots__ = ()

    def __repr__(self) -> str:
        whole = super().__repr__()
        if len(whole) <= SCREEN:
            return whole
        closing_bracket = whole[-1]
        return f"{whole[:SCREEN]}...{closing_bracket}"


def _listed(items: Iterable[str], size: int) -> str:
    """Join as many items as fit on a screen, and count the others.

    Those are never spelled out, as they can run to millions of characters.
    """
    room = SCREEN
    shown: list[str] = []
    for item in items:
        room -= len(item) + len(", ")
        if room < 0:
            if not shown:
                shown.append(f"{item[:SCREEN]}...")
            break
        shown.append(item)
    if size > len(shown):
        shown.append(f"... {size - len(shown):,} more")
    return ", ".join(shown)


class BriefTuple(tuple[T, ...]):
    """A tuple whose `repr` fits on a screen. It is pickled as a plain one."""

    def __repr__(self) -> str:
        items = _listed(map(repr, self), len(self))
        return f"({items},)" if len(self) == 1 else f"({items})"

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (tuple(self),)


class BriefDict(dict[str, T]):
    """A dictionary whose `repr` fits on a screen. It is pickled as a plain one."""

    def __repr__(self) -> str:
        entries = (f"{key!r}: {value!r}" for key, value in self.items())
        return "{" + _listed(entries, len(self)) + "}"

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


class FrozenDict(BriefDict[T]):
    """A dictionary that can't be changed. A mapping proxy would do, but notebooks spell that out in full."""

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("an instance never changes")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)
