"""The plan: which shortcuts, pruning rules and other arguments a reasoner may use on an instance.

The encodings say what everything means. Each row of `Method` saves time by an argument about that meaning, and lists
the encodings that the argument rests on. If the user has changed one of those, the row is off. The engines ask the
plan, and never the options or the user's folder.
"""

from collections.abc import Callable, Collection
from enum import Enum

import msgspec

from qpref_asp.asp.library import Library, Setup
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import flip_net
from qpref_asp.model.options import PRUNING_RULES, TRUSTABLE_RULES, Options

SMALL = 1_024
"""The most outcomes for which the encodings are asked for the whole graph of flips."""
_MOST_CASES = 256
"""The most combinations of values, of variables that are no columns, with which each row is tried."""
_MOST_CANDIDATES = 2_000_000

# The encodings, by what they define.
CONSTRAINTS = frozenset({"constraints.lp", "outcomes.lp", "tables.lp", "pairs.lp", "formulas.lp", "sums.lp"})
TABLES = frozenset({"statements.lp", "preferences.lp", "nets.lp", "trees.lp"})
ORDER = TABLES | {"lexicographic.lp", "totals.lp", "cp_net.lp", "cp_theory.lp", "cpr_net.lp", "lp_tree.lp"}
COMPARISON = TABLES | {"lexicographic_dominance.lp"}
FLIPS = frozenset({"statements.lp", "flips.lp", "ties.lp", "regardless.lp", "dominance.lp", "settled.lp"})
PRUNING = frozenset(f"prune_{rule}.lp" for rule in TRUSTABLE_RULES)
# Files that are grounded together can read each other's predicates, and any of them may have a #minimize.
BEST = CONSTRAINTS | ORDER
BESIDE_CONSTRAINTS = BEST | FLIPS | {"options.lp", "waivers.lp", "rivals.lp", "improvement.lp", "prune_ties.lp"}


class Sort(Enum):
    """What sort of thing a row is, which decides what turns it off."""

    SHORTCUT = "Python does the work of an encoding. It is off under --no-shortcuts, or if the folder has that file"
    PRUNING = "the file prune_NAME.lp rules out flips that no answer needs"
    PARETO = "a step of the search for the optimal outcomes"
    INFERENCE = "a conclusion from what the encodings have answered, or a form of the facts"


def _always(instance: Instance) -> bool:
    return True


def _all_listed(instance: Instance) -> bool:
    return not instance.outcome_totals


def _one_best_path(instance: Instance) -> bool:
    """Tell whether steering applies, and where it leads doesn't depend on which models the solver happens to find."""
    return _all_listed(instance) and not instance.cyclic_components


def _totals_of_rows(instance: Instance) -> bool:
    return (
        bool(instance.outcome_totals and instance.sheets) and not instance.has_rules and not instance.cyclic_components
    )


def _listed_without_cycles(instance: Instance) -> bool:
    return _all_listed(instance) and _without_cycles(instance)


def _by_flips(instance: Instance) -> bool:
    return instance.by_flips


def _without_cycles(instance: Instance) -> bool:
    return instance.by_flips and not instance.cyclic_components


def _acyclic_single_flips(instance: Instance) -> bool:
    net = flip_net(instance)
    return net is not None and net.acyclic and not net.has_leaps


def _with_ties(instance: Instance) -> bool:
    return instance.by_flips and instance.has_ties


def _small(instance: Instance) -> bool:
    return instance.by_flips and _all_listed(instance) and instance.has_at_most(SMALL)


def _rows_decide(instance: Instance) -> bool:
    """Tell whether the feasible outcomes are few enough to list from one spreadsheet, and can be put in order."""
    if len(instance.sheets) != 1 or instance.cyclic_components:
        return False
    if instance.has_rules:
        return False
    from qpref_asp.model.stops import needs_stops

    net = flip_net(instance)
    if net and any(needs_stops(net, variable) for variable in instance.outcome_totals):
        return False
    (sheet,) = instance.sheets
    cases = 1
    for variable, values in instance.vocabulary.domains.items():
        if variable not in sheet.columns and variable not in instance.totals:
            cases *= len(values)
        if cases > _MOST_CASES:
            return False
    return cases == 1 or cases * sheet.height <= _MOST_CANDIDATES


class TooCostlyError(Exception):
    """A shortcut raises this to give up, where it would take longer than the solver."""


class Row(msgspec.Struct, frozen=True):
    """One way to save time: what it does, the encodings that its argument rests on, and the instances that it suits."""

    sort: Sort
    does: str
    rests_on: frozenset[str]
    suits: Callable[[Instance], bool] = _always
    for_any_memoryless_flips: bool = False
    """Does the argument need of `FLIPS` only that a sweep depends on nothing but the outcome before it?"""


class Method(Enum):
    """The table. docs/architecture.md explains each row for users."""

    STEERING = Row(Sort.SHORTCUT, "steers the solver along the preferences", BEST, _all_listed)
    LONG_SEARCH = Row(Sort.SHORTCUT, "gives a descent's hard questions to a second solver", BEST, _one_best_path)
    GROUND_CLAUSES = Row(Sort.SHORTCUT, "gives tables and formulas to the solver as ground rules", BESIDE_CONSTRAINTS)
    HIDDEN_COLUMNS = Row(Sort.SHORTCUT, "keeps unmentioned columns from the solver", BESIDE_CONSTRAINTS)
    ROW_TESTS = Row(Sort.SHORTCUT, "tests on a row the constraints that it decides", BEST)
    SKYLINE = Row(Sort.SHORTCUT, "finds the best rows of one spreadsheet", BESIDE_CONSTRAINTS | PRUNING, _rows_decide)
    BEST_ROWS = Row(Sort.SHORTCUT, "leaves out rows that only worsen a total", BESIDE_CONSTRAINTS, _totals_of_rows)
    FIRST_DIFFERENCE = Row(Sort.SHORTCUT, "reads a lexicographic comparison off the tables", COMPARISON)
    SMALLER_QUERY = Row(Sort.SHORTCUT, "prunes a query and searches parts as bits", FLIPS | PRUNING | {"shortest.lp"})
    LOCAL_SEARCH = Row(Sort.SHORTCUT, "repairs a draft of the flips", FLIPS | PRUNING | {"shortest.lp"})
    ONE_SWEEP_BELOW = Row(Sort.SHORTCUT, "rules out all that lies one sweep below a candidate", FLIPS | PRUNING | BEST)
    BIT_SETS = Row(
        Sort.SHORTCUT, "takes a small theory with cycles as one set of bits", FLIPS | PRUNING | BEST, _all_listed
    )
    SEPARATE_CYCLES = Row(Sort.SHORTCUT, "takes each cyclic component apart from the rest", FLIPS | {"cycles.lp"})
    SINGLE_FLIP = Row(Sort.SHORTCUT, "asks the tables whether one flip is enough", FLIPS | PRUNING)

    ORDERING = Row(Sort.PRUNING, "the ordering test", FLIPS, _by_flips)
    PREFIX = Row(Sort.PRUNING, "prefix elimination", FLIPS, _by_flips)
    SUFFIX = Row(Sort.PRUNING, "suffix fixing", FLIPS, _by_flips)
    FORWARD = Row(Sort.PRUNING, "forward pruning", FLIPS, _acyclic_single_flips)
    LATE = Row(Sort.PRUNING, "no flip comes late", FLIPS, _acyclic_single_flips)
    TIES = Row(Sort.PRUNING, "no two sweeps of only ties", FLIPS, _with_ties)

    MEMBERS_IN_ORDER = Row(Sort.PARETO, "taking members in order", FLIPS | BEST, _without_cycles)
    REGIONS = Row(Sort.PARETO, "ruling out regions", FLIPS | ORDER, _listed_without_cycles)
    CLIMBING = Row(Sort.PARETO, "climbing", FLIPS, _by_flips, for_any_memoryless_flips=True)

    STATED_ORDER = Row(Sort.INFERENCE, "the best outcome has each first choice that it can", BEST)
    STATED_COMPARISON = Row(Sort.INFERENCE, "the first difference decides, so the order is total", COMPARISON)
    STATED_FLIPS = Row(Sort.INFERENCE, "flips are those of the statements, so a part can prove a no", FLIPS)
    NO_CYCLES = Row(Sort.INFERENCE, "flips go round only in cyclic components", FLIPS | {"cycles.lp"}, _without_cycles)
    SWAPS = Row(Sort.INFERENCE, "the evidence for one pair serves for many", FLIPS | COMPARISON)
    CLOSURE = Row(Sort.INFERENCE, "visits what flips lead to", FLIPS, _by_flips, for_any_memoryless_flips=True)
    FLIP_GRAPH = Row(Sort.INFERENCE, "keeps the graph of flips", FLIPS, _small, for_any_memoryless_flips=True)
    PATHS_IN_GRAPH = Row(Sort.INFERENCE, "takes sequences from that graph", PRUNING | {"shortest.lp"}, _small)
    CYCLES_IN_GRAPH = Row(
        Sort.INFERENCE,
        "looks for cycles in that graph",
        FLIPS | {"cycles.lp"},
        _by_flips,
        for_any_memoryless_flips=True,
    )
    MERGED_TABLES = Row(Sort.INFERENCE, "merges the rows of tables", frozenset({"constraints.lp", "tables.lp"}))
    SCALED_SUMS = Row(Sort.INFERENCE, "turns sums into ladders", frozenset({"constraints.lp", "sums.lp"}))
    COMPARISONS_AS_SETS = Row(Sort.INFERENCE, "turns a bound into a set of values", frozenset({"formulas.lp"}))

    @property
    def rule(self) -> str:
        """The name of a pruning rule, as options and its file have it."""
        return self.name.lower()


class Plan(msgspec.Struct, frozen=True):
    """The methods that are on for one instance, and what follows from them for the engines."""

    methods: frozenset[Method]
    withdrawn: tuple[Method, ...]
    """Those that would be on but for the user's encodings."""
    vouched: tuple[Method, ...]
    """The pruning rules that the user asked for by name, or wrote. They are on if they suit the instance."""
    setup: Setup
    hidden_columns: frozenset[str]
    may_cycle: bool
    """May flips lead from an outcome back to it?"""

    def uses(self, method: Method) -> bool:
        """Tell whether the method is on."""
        return method in self.methods

    @property
    def options(self) -> Options:
        """The options, for the engine that they choose and its settings."""
        return self.setup.options

    @property
    def own_meaning(self) -> bool:
        """Do the user's encodings say what is better, so that the statements alone don't?"""
        return not self.methods.issuperset([Method.STATED_ORDER, Method.STATED_COMPARISON, Method.STATED_FLIPS])

    @property
    def pruning_files(self) -> list[str]:
        """The encodings of the pruning rules that are on."""
        return [f"prune_{each.rule}.lp" for each in Method if each.value.sort is Sort.PRUNING and self.uses(each)]

    @property
    def tie_pruning(self) -> list[str]:
        """The one of those that needs no goal, and so goes with every question about flips."""
        return ["prune_ties.lp"] if self.uses(Method.TIES) else []

    @property
    def python_pruning(self) -> Collection[str]:
        """The rules that Python applies to a query. It has a form of each that suits every net."""
        return self.options.pruning if self.uses(Method.SMALLER_QUERY) else ()


def make_plan(instance: Instance, options: Options, library: Library | None = None) -> Plan:
    """Return the plan for an instance, from the options and the user's encodings."""
    library = library or Library(options.encodings)
    wanted = [method for method in Method if _is_wanted(method, options)]
    vouched = [method for method in wanted if _is_vouched_for(method, options, library)]
    suitable = [method for method in wanted if method.value.suits(instance)]
    memoryless = _has_memoryless_flips(instance, library)
    withdrawn = [each for each in suitable if each not in vouched and _is_undermined(each.value, library, memoryless)]
    methods = set(suitable).difference(withdrawn)

    may_cycle = instance.by_flips and (bool(instance.cyclic_components) or Method.STATED_FLIPS not in methods)
    if not may_cycle:
        methods.discard(Method.FLIP_GRAPH)  # sweeps are quicker there
    if Method.FLIP_GRAPH not in methods:
        methods.discard(Method.PATHS_IN_GRAPH)
    if methods.intersection(vouched):
        methods.discard(Method.PATHS_IN_GRAPH)  # the graph knows no pruning rule, and the user's must take effect

    setup = Setup(
        options,
        library,
        merged_tables=Method.MERGED_TABLES in methods,
        scaled_sums=Method.SCALED_SUMS in methods,
        comparisons_as_sets=Method.COMPARISONS_AS_SETS in methods,
        ground_clauses=Method.GROUND_CLAUSES in methods,
    )
    hidden_columns = instance.unmentioned_columns if Method.HIDDEN_COLUMNS in methods else frozenset()
    return Plan(frozenset(methods), tuple(withdrawn), tuple(vouched), setup, hidden_columns, may_cycle)


def _is_wanted(method: Method, options: Options) -> bool:
    """Tell whether the options leave the method on."""
    if method.value.sort is Sort.SHORTCUT:
        return options.shortcuts
    if method.value.sort is Sort.PRUNING and method.rule in PRUNING_RULES:
        return method.rule in options.pruning
    return True


def _is_vouched_for(method: Method, options: Options, library: Library) -> bool:
    """Tell whether the user has given their word for a pruning rule. A plain copy of its file gives none."""
    if method.value.sort is not Sort.PRUNING:
        return False
    return method.rule in options.trusted_pruning or f"prune_{method.rule}.lp" in library.changed


def _is_undermined(row: Row, library: Library, memoryless: bool) -> bool:
    """Tell whether the user's encodings take away what the row rests on."""
    if row.sort is Sort.SHORTCUT:
        # Whoever gives a file wants it run, even if it is a plain copy.
        return not row.rests_on.isdisjoint(library.files)
    if row.for_any_memoryless_flips and memoryless:
        return not (row.rests_on - FLIPS).isdisjoint(library.changed)
    return not row.rests_on.isdisjoint(library.changed)


def _has_memoryless_flips(instance: Instance, library: Library) -> bool:
    if not instance.by_flips or FLIPS.isdisjoint(library.changed):
        return True
    from qpref_asp.asp.memoryless import has_memoryless_flips

    return has_memoryless_flips(library, instance.dominance_encodings)
