"""The functions of the public API. docs/api.md introduces them."""

import functools
import itertools
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qpref_asp import limits, source
from qpref_asp.errors import InputError, in_file
from qpref_asp.formats import files
from qpref_asp.formats.table import Format, format_named, output_format
from qpref_asp.model.answers import Comparison, Dominance, Explanation, PossibleValues, Report, Subsumption
from qpref_asp.model.answers.base import shown_outcome
from qpref_asp.model.constraints import FormulaConstraint
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.lp_tree import LPTree
from qpref_asp.model.kinds.net import flip_net
from qpref_asp.model.names import Assignment, Choices, Outcome
from qpref_asp.model.options import Options
from qpref_asp.model.questions import Question
from qpref_asp.reasoning.dominance.lexicographic import lexicographic_dominance
from qpref_asp.reasoning.dominance.ordering_test import ordering_failure
from qpref_asp.reasoning.preparation import prepared
from qpref_asp.reasoning.reasoner import Reasoner
from qpref_asp.reasoning.solve.outcomes import Outcomes
from qpref_asp.source import FilePath
from qpref_asp.watch import Clock

if TYPE_CHECKING:
    import networkx

Catalogues = Iterable[Any] | FilePath
"""Constraint files, lists of rows as dicts, and data frames: several, or one alone."""


def load(path: FilePath, constraints: Catalogues = (), *, constants: Mapping[str, str | int] | None = None) -> Instance:
    """Read an instance in any format, with the constraints of other files or rows. `constants` are for ASP files."""
    defined = {name: str(value) for name, value in (constants or {}).items()}
    listed = _listed(constraints)
    if sum(isinstance(each, str) and each == "-" for each in [path, *listed]) > 1:
        raise InputError("only one file can come from standard input")
    return files.read_instance(source.read(path), defined, _catalogues(listed))


def loads(text: str | Mapping[str, Any], format: Format | None = None, *, constraints: Catalogues = ()) -> Instance:
    """Read an instance from text, whose format is recognised if not given, or from parsed JSON."""
    given = source.Source("<text>", text.encode(errors="surrogatepass")) if isinstance(text, str) else text
    return files.read_instance(given, {}, _catalogues(_listed(constraints)), format and format_named(format))


def _listed(constraints: Catalogues) -> list[Any]:
    if isinstance(constraints, str | os.PathLike) or hasattr(constraints, "columns"):
        return [constraints]
    listed = list(constraints)
    return [listed] if listed and isinstance(listed[0], Mapping) else listed


def _catalogues(listed: list[Any]) -> Iterator[files.Catalogue]:
    for number, each in enumerate(listed, 1):
        if isinstance(each, str | os.PathLike):
            yield os.fspath(each), source.read(each)
        else:
            from qpref_asp.formats.sheets.records import read_records

            yield f"rows {number}" if len(listed) > 1 else "rows", functools.partial(read_records, each)


def load_query(path: FilePath) -> tuple[Instance, Outcome, Outcome]:
    """Read a dominance query of CRISNER or GenCPnet: its net, the better outcome and the worse."""
    from qpref_asp.formats.crisner.queries import read_query

    query = read_query(source.read(path))
    instance = load(query.net)
    better, worse = query.outcomes(instance)
    return instance, better, worse


def dumps(instance: Instance, format: Format = "qpref") -> str:
    """The instance as text. If the format would lose something, InputError says what."""
    return files.written(instance, format_named(format))


def save(instance: Instance, path: FilePath) -> None:
    """Write the instance, whole or not at all, in the format that the extension names."""
    from qpref_asp.formats.output import write_whole

    with in_file(os.fspath(path)):
        write_whole(path, files.written(instance, output_format(path), Path(path).parent))


def json_schema() -> dict[str, Any]:
    """The JSON Schema of an instance."""
    from qpref_asp.formats.json.shapes import schema

    return schema()


def formula(text: str, name: str | None = None) -> FormulaConstraint:
    """A constraint such as `formula("main = meat -> wine in {white, none}", name="budget")`."""
    from qpref_asp.formats.text.grammar import parse_formula

    return FormulaConstraint(parse_formula(text), name)


def solve(
    instance: Instance,
    n: int = 0,
    *,
    assume: Choices | None = None,
    ranked: bool = False,
    time_limit: float | None = None,
) -> Outcomes:
    """See `Reasoner.solve`."""
    return Reasoner(instance).solve(n, assume=assume, ranked=ranked, time_limit=time_limit)


def options(instance: Instance, assume: Choices | None = None, *, time_limit: float | None = None) -> PossibleValues:
    """See `Reasoner.options`."""
    return Reasoner(instance).options(assume, time_limit=time_limit)


def dominates(
    instance: Instance,
    better: Assignment,
    worse: Assignment,
    *,
    shortest: bool = False,
    time_limit: float | None = None,
) -> Dominance:
    """See `Reasoner.dominates`."""
    return Reasoner(instance).dominates(better, worse, shortest=shortest, time_limit=time_limit)


def compare(
    instance: Instance,
    first: Assignment,
    second: Assignment,
    *,
    shortest: bool = False,
    time_limit: float | None = None,
) -> Comparison:
    """See `Reasoner.compare`."""
    return Reasoner(instance).compare(first, second, shortest=shortest, time_limit=time_limit)


def explain(instance: Instance, assignment: Choices | None = None, *, time_limit: float | None = None) -> Explanation:
    """See `Reasoner.explain`."""
    return Reasoner(instance).explain(assignment, time_limit=time_limit)


def check(instance: Instance, *, time_limit: float | None = None) -> Report:
    """See `Reasoner.check`."""
    return Reasoner(instance).check(time_limit=time_limit)


def subsumes(instance: Instance, other: Instance, *, time_limit: float | None = None) -> Subsumption:
    """See `Reasoner.subsumes`."""
    return Reasoner(instance).subsumes(other, time_limit=time_limit)


def may_dominate(instance: Instance, better: Assignment, worse: Assignment) -> bool:
    """The ordering query, in linear time. False proves that `better` does not dominate `worse`.

    In an acyclic net it is False in at least one direction, so True means that `better` can be ranked
    above `worse`.
    """
    instance.require_finished()
    better, worse = instance.checked_outcome(better), instance.checked_outcome(worse)
    if net := flip_net(instance):
        return (
            better != worse
            and not (net.are_tied(better, worse) and not net.cyclic_components)
            and ordering_failure(net, better, worse) is None
        )
    return lexicographic_dominance(instance, better, worse).holds


def forward_sweep(instance: Instance, given: Assignment | None = None) -> Outcome:
    """A best outcome with the given values, in linear time. Constraints play no part."""
    return shown_outcome(instance.forward_sweep(instance.checked_assignment(given or {})), Question(instance))


def reduce(instance: Instance, assignment: Assignment) -> Instance:
    """The paper's Reduced LP-tree, or the restricted net, with its constraints restricted too."""
    return instance.restricted(assignment)


def compatible(smaller: LPTree, tree: LPTree, *, time_limit: float | None = None) -> bool:
    """Do the variables that `smaller` lacks have values under which `tree` orders the outcomes as `smaller` does?"""
    from qpref_asp.reasoning import compatible as compatibility

    if not (isinstance(smaller, LPTree) and isinstance(tree, LPTree)):
        raise InputError("compatibility is defined only between two LP-trees")
    return Clock(time_limit).run(lambda: compatibility.compatible(smaller, tree))


def encode(
    instance: Instance,
    outcomes: tuple[Assignment, Assignment] | None = None,
    *,
    horizon: int | None = None,
    options: Options | None = None,
) -> str:
    """A program for plain clingo: for the best outcome, or for whether the first of two `outcomes` dominates."""
    from qpref_asp.asp import standalone

    instance.require_finished()
    engines = prepared(instance, options or Options())
    plan = engines.plan
    if outcomes is None:
        return standalone.best_program(engines.projection, plan.setup)
    better, worse = map(instance.checked_outcome, outcomes)
    # Between tied outcomes only a way round can gain, and a rule that stops at the goal would cut that off.
    pruning = plan.tie_pruning if instance.are_tied(better, worse) else plan.pruning_files
    return standalone.dominance_program(instance, better, worse, horizon, plan.setup, pruning)


def to_dot(instance: Instance, *, outcomes: bool = False, whole: bool = True) -> str:
    """A picture of the net or tree in DOT, or of its graph of `outcomes`. Unless `whole`, of a large one's top."""
    from qpref_asp.display import pictures

    if not outcomes:
        return pictures.preferences_dot(instance, whole=whole)
    domains, reasoner = instance.variables, Reasoner(instance)
    limits.enforce(math.prod(map(len, domains.values())), limits.DRAWN_OUTCOMES, "outcomes in a picture")
    everything = [dict(zip(domains, values, strict=True)) for values in itertools.product(*domains.values())]
    feasible = [outcome for outcome in everything if any(reasoner.solve(1, assume=outcome))]
    optimal = list(reasoner.solve(0 if instance.by_flips else 1))
    optimal += [outcome for outcome in feasible if instance.are_tied(outcome, optimal[0]) and outcome not in optimal]
    return pictures.outcomes_dot(instance, everything, feasible, optimal)


def to_networkx(instance: Instance, *, outcomes: bool = False) -> "networkx.DiGraph[Any]":
    """Return the instance as a directed graph of networkx.

    Of a net or a theory, the nodes are the variables, and an edge's `kind` is "arc", "importance" or "both". Of a tree
    they are its nodes' ids, each with its `variable`, and an edge has the `values` that take it.

    With `outcomes`, a node is a tuple of values in the order of `variables`. An edge leads from a worse outcome to a
    better one, so that paths are dominances. Constraints play no part.

    >>> import qpref_asp as q
    >>> chain = q.load("instances/chain.qpref")
    >>> list(q.to_networkx(chain).edges(data="kind"))
    [('A', 'B', 'arc'), ('B', 'C', 'arc')]
    >>> list(q.to_networkx(chain, outcomes=True).successors(("a1", "b1", "c2")))
    [('a1', 'b1', 'c1')]
    """
    from qpref_asp.display import networks

    if not outcomes:
        return networks.preference_graph(instance)
    instance.require_finished()
    return networks.outcome_graph(instance)


def draw(
    instance: Instance, path: FilePath, *, outcomes: bool = False, whole: bool = False, time_limit: float | None = None
) -> None:
    """Write that picture as DOT, which is always `whole`, or as SVG, PNG or PDF if Graphviz is installed."""
    from qpref_asp.display import pictures
    from qpref_asp.formats.output import write_whole

    format = pictures.picture_format(path)
    whole = whole or format == "dot"
    picture = Clock(time_limit).run(lambda: pictures.rendered(to_dot(instance, outcomes=outcomes, whole=whole), format))
    write_whole(path, picture)
