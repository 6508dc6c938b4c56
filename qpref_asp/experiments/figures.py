"""What all plots of measurements share: the file, the legend, and the look of a line. They need matplotlib."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from qpref_asp.errors import InputError
from qpref_asp.formats.common import extension
from qpref_asp.formats.output import check_writable, write_whole
from qpref_asp.source import FilePath

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_FORMATS = ("png", "svg", "pdf")
_COLOURS = 10
"""How many colours matplotlib names C0, C1 and so on."""
_MARKERS = "os^DvPX"


def check_plottable(path: FilePath) -> None:
    """Fail now if a plot could not be written there after the long work."""
    check_writable(path)
    extension(path, _FORMATS)
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise InputError('a plot needs matplotlib: install the extra with `pip install ".[plot]"`') from None


@contextmanager
def saved(path: FilePath, width: float, height: float) -> Iterator["Figure"]:
    """Give an empty figure of so many inches, and write it at the end of the block."""
    check_plottable(path)
    import matplotlib
    from matplotlib.figure import Figure

    # In SVG, text stays text. And nothing that a user has named may reach TeX.
    with matplotlib.rc_context({"svg.fonttype": "none", "text.usetex": False}):
        figure = Figure(figsize=(width, height), layout="constrained")
        yield figure
        picture = io.BytesIO()
        figure.savefig(picture, format=extension(path, _FORMATS), dpi=100)
    write_whole(path, picture.getvalue())


def line_style(number: int) -> dict[str, Any]:
    """Return a colour and a marker for the line with this number, so that lines differ in grey too."""
    return {"color": f"C{number % _COLOURS}", "marker": _MARKERS[number % len(_MARKERS)], "markersize": 4}


def draw_time_limit(panel: "Axes", seconds: float) -> None:
    """Draw a dashed line at the time limit."""
    panel.axhline(seconds, color="grey", linestyle="--", linewidth=0.8, label="time limit")


def add_legend(figure: "Figure", lines: Sequence["Artist"], names: Sequence[str]) -> None:
    """Add a legend with the names as they are. Matplotlib would hide one that starts with _, and typeset $x$."""
    legend = figure.legend(lines, ["-"] * len(lines), loc="outside right center")
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=name, parse_math=False)
