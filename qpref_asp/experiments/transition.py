"""The paper's planned experiment: time each engine as constraints tighten across Model RB's phase transition."""

import io
import itertools
import math
import statistics
from collections.abc import Iterator, Sequence
from typing import NamedTuple, get_args

from qpref_asp.errors import InputError, QprefError
from qpref_asp.experiments.batches import run_jobs
from qpref_asp.experiments.generators import ModelRB, generate
from qpref_asp.experiments.jobs import Job
from qpref_asp.formats.common import extension
from qpref_asp.formats.json.writer import to_data
from qpref_asp.formats.output import check_writable, write_whole
from qpref_asp.model.kinds import Kind
from qpref_asp.model.options import Options, Propagation
from qpref_asp.source import FilePath

KINDS: tuple[Kind, ...] = ("cpr-net", "lp-tree")
ENGINES = {"asp": Options()} | {f"paper {p}": Options(engine="paper", propagation=p) for p in get_args(Propagation)}
_PLOTS = ("png", "svg", "pdf")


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
    steps: int = 9,
    samples: int = 5,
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
    levels = [round(min(1, threshold * (0.2 + 1.6 * step / (steps - 1))), 4) for step in range(steps)]
    cases: list[tuple[str, float, float, int, str]] = []
    work = []
    for kind, tightness, sample in itertools.product(KINDS, levels, range(seed, seed + samples)):
        model = ModelRB(tightness=tightness, r=r, alpha=alpha)
        task = {"task": "solve", "instance": to_data(generate(kind, variables, sample, in_degree=1, constraints=model))}
        for engine, options in ENGINES.items():
            work.append(Job(task, len(cases), f"{kind} of seed {sample}", ".", options, time_limit))
            cases.append((kind, tightness, threshold, sample, engine))
    answers: dict[object, object] = {}
    for result in run_jobs(work, jobs):
        if "error" in result:
            raise QprefError(result["error"])
        case, finished = cases[result["id"]], result["status"] != "timeout"
        if finished and answers.setdefault(case[:-1], result["outcomes"]) != result["outcomes"]:
            raise QprefError(f"the engines disagree on {case[:-1]}; this is a bug in qpref")
        yield Measurement(*case, result["status"], result["seconds"] if finished else time_limit)


def check_plottable(path: FilePath) -> None:
    check_writable(path)
    extension(path, _PLOTS)
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise InputError('a plot needs matplotlib: install the extra with `pip install ".[plot]"`') from None


def plot_transition(measurements: Sequence[Measurement], path: FilePath) -> None:
    """Plot median time against tightness, with a panel for each kind. It needs the `plot` extra.

    >>> from pathlib import Path
    >>> plot_transition([Measurement("cpr-net", 0.2, 0.25, 0, "asp", "optimal", 0.1)], "times.png")
    >>> Path("times.png").read_bytes()[1:4]
    b'PNG'
    """
    check_plottable(path)
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4), layout="constrained")
    for kind, axes in zip(KINDS, figure.subplots(1, len(KINDS), sharey=True), strict=True):
        ours = [each for each in measurements if each.kind == kind]
        levels = sorted({each.tightness for each in ours})
        for engine, marker in zip(ENGINES, "os^D", strict=True):
            times = [[each.seconds for each in ours if (each.engine, each.tightness) == (engine, p)] for p in levels]
            axes.plot(levels, [statistics.median(each or [math.nan]) for each in times], marker=marker, label=engine)
        for threshold in {each.threshold for each in ours}:
            axes.axvline(threshold, color="grey", linestyle=":", label="threshold")
        for limit in {each.seconds for each in measurements if each.status == "timeout"}:
            axes.axhline(limit, color="grey", linestyle="--", linewidth=0.8, label="time limit")
        axes.set(title=kind, xlabel="tightness", yscale="log")
    figure.axes[0].set_ylabel("median seconds to the best outcome")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside right center")
    picture = io.BytesIO()
    figure.savefig(picture, format=extension(path, _PLOTS), dpi=100)
    write_whole(path, picture.getvalue())
