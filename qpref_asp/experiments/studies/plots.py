"""Draws a study: a cactus plot, and a scaling plot for each axis of numbers.

Each kind of instance and question gets a row of plots, as a median over different ones would say nothing.
"""

import itertools
import statistics
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from qpref_asp.errors import printable, shortened
from qpref_asp.experiments import figures
from qpref_asp.experiments.studies.rows import Row
from qpref_asp.experiments.studies.study import Contender, Run, Study
from qpref_asp.experiments.studies.summary import Done
from qpref_asp.source import FilePath

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PANEL_INCHES = (4.6, 3.4)
_LEGEND_INCHES = 1.8
_SHORTEST_SECONDS = 1e-4
"""A logarithmic axis has no place for a time that was rounded to 0."""
_MOST_MARKERS = 20
_MOST_TICKS = 8
_LONGEST_NAME = 30


def plot_study(study: Study, done: Done, path: FilePath) -> None:
    """Write the plots of the finished runs, as one picture."""
    groups = _by_sort_of_task(done)
    axes_of = {title: _numeric_axes(study.columns, runs) for title, runs in groups.items()}
    columns = 1 + max(map(len, axes_of.values()))
    width, height = _PANEL_INCHES
    with figures.saved(path, width * columns + _LEGEND_INCHES, height * len(groups)) as figure:
        panels = figure.subplots(len(groups), columns, sharey="row", squeeze=False)
        for (title, runs), (cactus, *others) in zip(groups.items(), panels, strict=True):
            cactus.set(yscale="log")
            _draw_cactus(cactus, study.contenders, runs)
            cactus.set_title(title, loc="left")
            for panel, axis in itertools.zip_longest(others, axes_of[title]):
                if axis is None:
                    panel.remove()
                else:
                    _draw_scaling(panel, study.contenders, runs, axis)

        # The first lines of a cactus plot are the contenders', and the next is a time limit.
        names = [printable(shortened(contender.name, _LONGEST_NAME)) for contender in study.contenders]
        figures.add_legend(figure, panels[0][0].get_lines()[: len(names) + 1], [*names, "time limit"])


def _by_sort_of_task(done: Done) -> dict[str, Done]:
    """Return the runs for each kind of instance and question, under a title."""
    groups: dict[str, list[tuple[Run, Row]]] = defaultdict(list)
    for run, row in done:
        kind = run.task.settings.get("kind", "tasks")
        groups[f"{kind}: {run.task.question}"].append((run, row))
    return dict(groups)


def _numeric_axes(columns: Sequence[str], done: Done) -> list[str]:
    """Return the settings that take several numbers among these runs. The seed only repeats a measurement."""
    axes = []
    for column in columns:
        values = {run.task.settings.get(column) for run, _ in done}
        numbers = [value for value in values if type(value) in (int, float)]
        if column != "seed" and len(numbers) > 1:
            axes.append(column)
    return axes


def cactus_times(contender: Contender, done: Done) -> list[float]:
    """Return the times of the contender's answers, quickest first."""
    return sorted(row.seconds for run, row in done if run.contender is contender and row.status == "answered")


def median_times(contender: Contender, done: Done, axis: str) -> dict[float, float]:
    """Return the contender's median time at each value of an axis. A timeout or an error counts as the time limit."""
    times = defaultdict(list)
    for run, row in done:
        value = run.task.settings.get(axis)
        if run.contender is contender and value is not None and row.status != "refused":
            times[value].append(row.seconds if row.status == "answered" else contender.time_limit)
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
        medians = median_times(contender, done, axis)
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
