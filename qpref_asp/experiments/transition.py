"""The paper's planned experiment: time each engine as constraints tighten across Model RB's phase transition."""

import itertools
import math
import statistics
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple, get_args

from qpref_asp.errors import InputError, QprefError
from qpref_asp.experiments import figures
from qpref_asp.experiments.studies.instances import generated_tasks
from qpref_asp.experiments.studies.rows import Row
from qpref_asp.experiments.studies.running import measure
from qpref_asp.experiments.studies.study import Contender, Study, StudyTask
from qpref_asp.model.kinds import Kind
from qpref_asp.model.options import Options, Propagation
from qpref_asp.source import FilePath

if TYPE_CHECKING:
    from matplotlib.axes import Axes

KINDS: tuple[Kind, ...] = ("cpr-net", "lp-tree")
ENGINES = {
    "asp": Options(),
    **{f"paper {each}": Options(engine="paper", propagation=each) for each in get_args(Propagation)},
}
STEPS = 9
SAMPLES = 5
_LOOSEST = 0.2
_RANGE = 1.6
"""Tightness goes from the loosest over this range, both in multiples of the threshold."""


class Measurement(NamedTuple):
    """One engine on one instance. `seconds` includes reading it, and is the time limit if the status is "timeout"."""

    kind: str
    tightness: float
    threshold: float
    seed: int
    engine: str
    status: str
    seconds: float


def phase_transition(
    *,
    variables: int = 15,
    alpha: float = 0.8,
    r: float = 2.8,
    steps: int = STEPS,
    samples: int = SAMPLES,
    seed: int = 0,
    time_limit: float = 2,
    jobs: int = 1,
) -> Iterator[Measurement]:
    """Time each engine on random instances, as their constraints tighten.

    Tightness goes in `steps` from 0.2 to 1.8 times the threshold 1 - exp(-alpha / r), with `samples` seeds each.
    Engines that finish must agree on the best outcome, or QprefError is raised.

    >>> first, *rest = phase_transition(variables=6, steps=2, samples=1, time_limit=60)
    >>> first.kind, first.engine, first.status
    ('cpr-net', 'asp', 'optimal')
    """
    if steps < 2 or samples < 1 or not (alpha > 0 and r > 0):
        raise InputError("the experiment needs two steps, one sample, and alpha and r above 0")
    threshold = round(1 - math.exp(-alpha / r), 4)
    factors = [_LOOSEST + _RANGE * step / (steps - 1) for step in range(steps)]
    levels = [round(min(1, threshold * factor), 4) for factor in factors]

    tasks: list[StudyTask] = []
    for kind, tightness, sample in itertools.product(KINDS, levels, range(seed, seed + samples)):
        sizes = {"variables": variables, "in_degree": 1, "alpha": alpha, "r": r}
        settings = {"kind": kind, "seed": sample, "tightness": tightness, **sizes}
        tasks += generated_tasks(settings, 0, {"solve": "solve"})
    contenders = [Contender(name=name, time_limit=time_limit, options=options) for name, options in ENGINES.items()]

    answers: dict[str, str] = {}
    for (task, contender), row in measure(Study(tasks, contenders).runs(), jobs):
        if row.status in ("refused", "error"):
            raise QprefError(row.message)
        if row.status == "answered" and answers.setdefault(task.name, row.answer_hash) != row.answer_hash:
            raise QprefError(f"the engines disagree on {task.name}; this is a bug in qpref")
        yield Measurement(
            kind=task.settings["kind"],
            tightness=task.settings["tightness"],
            threshold=threshold,
            seed=task.settings["seed"],
            engine=contender.name,
            status=_status(row),
            seconds=row.seconds,
        )


def _status(row: Row) -> str:
    """Return the status that `solve` gave in a run."""
    if row.status == "timeout":
        return "timeout"
    return "infeasible" if row.answer == "infeasible" else "optimal"


def plot_transition(measurements: Sequence[Measurement], path: FilePath) -> None:
    """Plot median time against tightness, with a panel for each kind. It needs the `plot` extra.

    >>> from pathlib import Path
    >>> plot_transition([Measurement("cpr-net", 0.2, 0.25, 0, "asp", "optimal", 0.1)], "times.png")
    >>> Path("times.png").read_bytes()[1:4]
    b'PNG'
    """
    limits = {each.seconds for each in measurements if each.status == "timeout"}
    with figures.saved(path, width=10, height=4) as figure:
        panels = figure.subplots(1, len(KINDS), sharey=True)
        for kind, panel in zip(KINDS, panels, strict=True):
            _draw_medians(panel, [each for each in measurements if each.kind == kind])
            for limit in limits:
                figures.draw_time_limit(panel, limit)
            panel.set(title=kind, xlabel="tightness", yscale="log")
        panels[0].set_ylabel("median seconds to the best outcome")
        figures.add_legend(figure, *panels[0].get_legend_handles_labels())


def _draw_medians(panel: "Axes", measurements: Sequence[Measurement]) -> None:
    """Draw a line for each engine, and one at the threshold."""
    for number, engine in enumerate(ENGINES):
        own = [each for each in measurements if each.engine == engine]
        levels = sorted({each.tightness for each in own})
        medians = [statistics.median(each.seconds for each in own if each.tightness == level) for level in levels]
        panel.plot(levels, medians, label=engine, **figures.line_style(number))
    for threshold in {each.threshold for each in measurements}:
        panel.axvline(threshold, color="grey", linestyle=":", label="threshold")
