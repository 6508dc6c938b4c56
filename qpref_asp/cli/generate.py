"""`qpref generate`."""

from pathlib import Path
from typing import Annotated

import msgspec
import typer

from qpref_asp.cli.shared import parameters as shared
from qpref_asp.cli.shared import progress
from qpref_asp.cli.shared.run import Run, command
from qpref_asp.cli.shared.writing import announce, deliver
from qpref_asp.display.results import dumps
from qpref_asp.errors import InputError
from qpref_asp.experiments.generators import Recipe
from qpref_asp.formats.output import write_whole
from qpref_asp.model.kinds import Kind


@command(shared.JSON)
def generate(
    run: Run,
    kind: Annotated[Kind, typer.Argument(metavar="KIND", help="cp-net, cpr-net, lp-tree or cp-theory.")],
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="OUT", help="An instance file, or .jsonl for tasks.")
    ],
    variables: Annotated[int, typer.Option(metavar="N", help="The number of variables.")] = 10,
    seed: shared.Seed = 0,
    domain: Annotated[int | None, typer.Option(metavar="D", help="Values for each variable.  [default: 2]")] = None,
    in_degree: Annotated[int, typer.Option(metavar="C", help="The most parents that a variable has.")] = 2,
    partial: Annotated[float, typer.Option(metavar="SHARE", help="A CP-net's rows with a partial order.")] = 0,
    cyclic: Annotated[float, typer.Option(metavar="CHANCE", help="That a variable also has a later parent.")] = 0,
    branching: Annotated[float, typer.Option(metavar="CHANCE", help="That a tree's node branches, to 64 paths.")] = 0.3,
    uniform: Annotated[bool, typer.Option("--uniform", help="Draw evenly from all CP-nets of this size.")] = False,
    tightness: Annotated[
        float | None, typer.Option(metavar="P", help="Model RB: share forbidden.  [default: 0.25]")
    ] = None,
    r: Annotated[
        float | None, typer.Option("--r", metavar="R", help="Model RB: r n ln n tables.  [default: 0.5]")
    ] = None,
    alpha: Annotated[float | None, typer.Option(metavar="A", help="Model RB: domains of n^alpha values.")] = None,
    arity: Annotated[
        int | None, typer.Option(metavar="K", help="Model RB: variables in a table.  [default: 2]")
    ] = None,
    forced: Annotated[bool, typer.Option("--forced", help="Model RB: keep one outcome feasible.")] = False,
    queries: Annotated[int | None, typer.Option(min=0, metavar="Q", help="Dominance tasks.  [default: 10]")] = None,
    prefix: Annotated[float, typer.Option(metavar="SHARE", help="Top variables on which their outcomes agree.")] = 0,
) -> None:
    """Write a random instance, or a file of tasks on one. Any Model RB option adds constraints.

    \b
    Example:
      qpref generate cpr-net --variables 20 --seed 1 --alpha 0.8 --tightness 0.2 -o random.json
    """
    as_tasks = Path(output).suffix.lower() == ".jsonl"
    if queries is not None and not as_tasks:
        raise InputError("--queries makes tasks, so the output must be a .jsonl file")
    if prefix and not as_tasks:
        raise InputError("--prefix is for queries, so the output must be a .jsonl file")
    recipe = Recipe(
        kind=kind,
        variables=variables,
        seed=seed,
        domain=domain,
        in_degree=in_degree,
        partial=partial,
        cyclic=cyclic,
        branching=branching,
        uniform=uniform,
        tightness=tightness,
        r=r,
        alpha=alpha,
        arity=arity,
        forced=forced,
        prefix=prefix,
    )
    if queries is not None:
        recipe = msgspec.structs.replace(recipe, queries=queries)
    with progress.showing("generating"):
        if as_tasks:
            lines = [dumps(task) + "\n" for task in recipe.tasks()]
            write_whole(output, "".join(lines))
        else:
            deliver(run, recipe.instance(), output)
    announce(run, output)
