"""Draws a study: a cactus plot, and a scaling plot for each axis of numbers.

Each family of instances and each question gets a row of plots, as a median over different ones would say nothing.
"""

import itertools
import statistics
import textwrap
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from qpref_asp.display.csv_lines import cell_text
from qpref_asp.errors import printable, shortened, warn
from qpref_asp.experiments import figures
from qpref_asp.experiments.studies.rows import Row
from qpref_asp.experiments.studies.study import Contender, Run, Study
from qpref_asp.experiments.studies.summary import Done, longest_limit
from qpref_asp.source import FilePath

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PANEL_INCHES = (4.6, 3.4)
_LEGEND_INCHES = 1.8
_SHORTEST_SECONDS = 1e-4
"""A logarithmic axis has no place for a time that was rounded to 0."""
_MOST_MARKERS = 20
_MOST_TICKS = 8
_MOST_ROWS = 24
_LONGEST_NAME = 30
_TITLE_WIDTH = 45


def plot_study(study: Study, done: Done, path: FilePath) -> None:
    """Write the plots of the finished runs, as one picture."""
    groups = by_family(study, done)
    if len(groups) > _MOST_ROWS:
        warn(f"only the first {_MOST_ROWS} of {len(groups):,} rows of plots are drawn; a list makes a setting an axis")
        groups = dict(itertools.islice(groups.items(), _MOST_ROWS))
    axes_of = {title: _numeric_axes(study.axes, runs) for title, runs in groups.items()}
    columns = 1 + max(map(len, axes_of.values()))
    width, height = _PANEL_INCHES
    with figures.saved(path, width * columns + _LEGEND_INCHES, height * len(groups)) as figure:
        panels = figure.subplots(len(groups), columns, sharey="row", squeeze=False)
        for (title, runs), (cactus, *others) in zip(groups.items(), panels, strict=True):
            cactus.set(yscale="log")
            _draw_cactus(cactus, study.contenders, runs)
            cactus.set_title(textwrap.fill(printable(title), _TITLE_WIDTH), loc="left", parse_math=False)
            for panel, axis in itertools.zip_longest(others, axes_of[title]):
                if axis is None:
                    panel.remove()
                else:
                    _draw_scaling(panel, study.contenders, runs, axis)

        # The first lines of a cactus plot are the contenders', and the next is a time limit.
        names = [printable(shortened(contender.name, _LONGEST_NAME)) for contender in study.contenders]
        figures.add_legend(figure, panels[0][0].get_lines()[: len(names) + 1], [*names, "time limit"])


def by_family(study: Study, done: Done) -> dict[str, Done]:
    """Return the runs for each family of instances and each question, under a title.

    The instances of a family have one kind, and differ only in their seeds and along the axes.
    """
    by_kind: dict[str, list[tuple[Run, Row]]] = defaultdict(list)
    for run, row in done:
        by_kind[run.task.settings.get("kind", "tasks")].append((run, row))

    fixed = [column for column in study.columns if column not in (*study.axes, "seed")]
    groups: dict[str, list[tuple[Run, Row]]] = defaultdict(list)
    for kind, runs in by_kind.items():
        telling = [column for column in fixed if len(_values_of(column, runs)) > 1]
        for run, row in runs:
            settings = run.task.settings
            words = [f"{column}={cell_text(settings[column])}" for column in telling if settings[column] is not None]
            family = " ".join([kind, *words])
            groups[f"{family}: {run.task.question}"].append((run, row))
    return dict(groups)


def _values_of(setting: str, done: Done) -> set[object]:
    return {run.task.settings.get(setting) for run, _ in done}


def _numeric_axes(axes: Sequence[str], done: Done) -> list[str]:
    """Return the axes that take several numbers among these runs. The seed only repeats a measurement."""
    numeric = []
    for axis in axes:
        numbers = [value for value in _values_of(axis, done) if type(value) in (int, float)]
        if axis != "seed" and len(numbers) > 1:
            numeric.append(axis)
    return numeric


def cactus_times(contender: Contender, done: Done) -> list[float]:
    """Return the times of the contender's answers, quickest first."""
    return sorted(row.seconds for run, row in done if run.contender is contender and row.status == "answered")


def median_times(contender: Contender, done: Done, axis: str, limit: float) -> dict[float, float]:
    """Return the contender's median time at each value of an axis. A timeout or an error counts as the `limit`."""
    times = defaultdict(list)
    for run, row in done:
        value = run.task.settings.get(axis)
        if run.contender is contender and value is not None and row.status != "refused":
            times[value].append(row.seconds if row.status == "answered" else limit)
    return {value: statistics.median(times[value]) for value in sorted(times)}


def _draw_cactus(panel: "Axes", contenders: Sequence[Contender], done: Done) -> None:
    """Draw how many tasks each contender answers if it gets a certain time for each."""
    for number, contender in enumerate(contenders):
        times = cactus_times(contender, done)
        _draw_line(panel, number, range(1, len(times) + 1), times)
    tasks = len({run.task.name for run, _ in done})
    panel.set(xlabel=f"tasks answered, of {tasks:,}", ylabel="seconds for each", xlim=(0, tasks + 0.5))
    panel.locator_params(axis="x", integer=True)
    _draw_limits(panel, contenders)


def _draw_scaling(panel: "Axes", contenders: Sequence[Contender], done: Done, axis: str) -> None:
    """Draw each contender's median time against an axis."""
    values: set[float] = set()
    for number, contender in enumerate(contenders):
        medians = median_times(contender, done, axis, longest_limit(contenders))
        values.update(medians)
        _draw_line(panel, number, list(medians), list(medians.values()))
    if len(values) <= _MOST_TICKS:
        panel.set_xticks(sorted(values))
    panel.set(xlabel=axis, ylabel="median seconds")
    _draw_limits(panel, contenders)


def _draw_line(panel: "Axes", number: int, positions: Sequence[Any], times: Sequence[float]) -> None:
    """Draw the times of the contender with this number."""
    shown = [max(seconds, _SHORTEST_SECONDS) for seconds in times]
    panel.plot(positions, shown, markevery=1 + len(shown) // _MOST_MARKERS, **figures.line_style(number))


def _draw_limits(panel: "Axes", contenders: Sequence[Contender]) -> None:
    for limit in {contender.time_limit for contender in contenders}:
        figures.draw_time_limit(panel, limit)
