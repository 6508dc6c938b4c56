"""Uniform CP-nets, against published counts and against listing all nets."""

import functools
import graphlib
import hashlib
import itertools
import math
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest
from commands import qpref, results

import qpref_asp as q
from qpref_asp.experiments import generate
from qpref_asp.experiments.dice import Dice, ExactDice
from qpref_asp.experiments.generators.net_counts import NetCounts
from qpref_asp.experiments.generators.uniform import draw_graph


@functools.cache
def all_tables(domain, parents):
    """Each table in which every parent matters, as its orders for the parents' assignments."""
    values = [str(number + 1) for number in range(domain)]
    assignments = list(itertools.product(values, repeat=parents))
    tables = []
    for orders in itertools.product(itertools.permutations(values), repeat=len(assignments)):
        mattering = set()
        for (first, order), (second, other_order) in itertools.combinations(zip(assignments, orders, strict=True), 2):
            differing = [parent for parent in range(parents) if first[parent] != second[parent]]
            if len(differing) == 1 and order != other_order:
                mattering.update(differing)
        if len(mattering) == parents:
            tables.append(orders)
    return tables


def all_graphs(variables, in_degree):
    """Each acyclic graph, as the parents of each variable."""
    sets = [each for size in range(in_degree + 1) for each in itertools.combinations(range(variables), size)]
    choices = [[parents for parents in sets if variable not in parents] for variable in range(variables)]
    for graph in itertools.product(*choices):
        try:
            graphlib.TopologicalSorter(dict(enumerate(graph))).prepare()
        except graphlib.CycleError:
            continue
        yield graph


def nets_by_graph(variables, domain, in_degree):
    graphs = all_graphs(variables, in_degree)
    return {graph: math.prod(len(all_tables(domain, len(parents))) for parents in graph) for graph in graphs}


def all_nets(variables, domain, in_degree):
    for graph in all_graphs(variables, in_degree):
        for tables in itertools.product(*(all_tables(domain, len(parents)) for parents in graph)):
            yield graph, tables


def graph_and_tables(net):
    """The net as `all_nets` has it."""
    names = list(net.variables)
    graph, tables = [], []
    for name in names:
        statements = [each for each in net.preferences if each.variable == name]
        parents = sorted(statements[0].when)
        rows = {tuple(each.when[parent] for parent in parents): tuple(each.order) for each in statements}
        graph.append(tuple(map(names.index, parents)))
        tables.append(tuple(order for _, order in sorted(rows.items())))
    return tuple(graph), tuple(tables)


def looks_uniform(drawn, possible):
    """Pearson's chi-square test at the level 0.001. The critical value is Wilson and Hilferty's approximation."""
    observed = Counter(drawn)
    assert observed.keys() <= set(possible)
    expected = len(drawn) / len(possible)
    assert expected >= 5
    statistic = sum((observed[each] - expected) ** 2 / expected for each in possible)
    freedom = len(possible) - 1
    variance = 2 / (9 * freedom)
    return statistic < freedom * (1 - variance + 3.09 * math.sqrt(variance)) ** 3


class ScriptedDice(ExactDice):
    """Dice that make the choices of a script, and then always the first. They note the other ways to go on."""

    def __init__(self, script):
        self.script, self.made, self.other_scripts = script, [], []
        self.probability = Fraction(1)

    def below(self, bound):
        return self.weighted([(number, 1) for number in range(bound)], bound)

    def weighted(self, choices, total):
        choices = [(item, weight) for item, weight in choices if weight]
        assert sum(weight for _, weight in choices) == total
        if len(self.made) < len(self.script):
            index = self.script[len(self.made)]
        else:
            index = 0
            self.other_scripts += [[*self.made, other] for other in range(1, len(choices))]
        self.made.append(index)
        item, weight = choices[index]
        self.probability *= Fraction(weight, total)
        return item


@pytest.mark.parametrize(("variables", "nets"), [(2, 12), (3, 488), (4, 481_776)])
def test_the_counts_of_allen_and_others(variables, nets):
    assert NetCounts(variables, 2, variables - 1).nets == nets


@pytest.mark.parametrize("size", [(1, 3, 0), (4, 2, 0), (4, 2, 1), (4, 2, 2), (5, 2, 1), (4, 3, 1), (3, 4, 0)])
def test_counts_agree_with_a_list_of_all_graphs_and_tables(size):
    assert NetCounts(*size).nets == sum(nets_by_graph(*size).values())


@pytest.mark.parametrize(("variables", "domain"), [(60, 2), (25, 4)])
def test_large_counts_agree_with_the_number_of_forests(variables, domain):
    """With one parent at most a net is a forest, and comb(n, k) k n^(n-k-1) of those have k roots."""
    orders = math.factorial(domain)
    nets = 0
    for roots in range(1, variables + 1):
        forests = math.comb(variables, roots) * roots * variables ** (variables - roots) // variables
        nets += forests * orders**roots * (orders**domain - orders) ** (variables - roots)
    assert NetCounts(variables, domain, 1).nets == nets


@pytest.mark.parametrize(("variables", "domain", "in_degree"), [(4, 2, 3), (4, 2, 2), (4, 3, 1), (3, 2, 0)])
def test_a_graph_has_exactly_the_chance_of_all_its_nets(variables, domain, in_degree):
    counts = NetCounts(variables, domain, in_degree)
    chances = Counter()
    scripts = [[]]
    while scripts:
        dice = ScriptedDice(scripts.pop())
        graph = draw_graph(dice, counts)
        chances[tuple(tuple(sorted(graph[variable])) for variable in range(variables))] += dice.probability
        scripts += dice.other_scripts
    nets = nets_by_graph(variables, domain, in_degree)
    total = sum(nets.values())
    assert chances == {graph: Fraction(number, total) for graph, number in nets.items()}


@pytest.mark.parametrize(("variables", "domain", "in_degree"), [(2, 2, 1), (3, 2, 1), (3, 2, 2), (1, 4, 0)])
def test_all_nets_are_drawn_equally_often(variables, domain, in_degree):
    possible = list(all_nets(variables, domain, in_degree))
    seeds = range(max(6 * len(possible), 500))
    nets = [generate("cp-net", variables, seed, domain=domain, in_degree=in_degree, uniform=True) for seed in seeds]
    assert looks_uniform(list(map(graph_and_tables, nets)), possible)


def test_tables_on_three_values_are_drawn_equally_often():
    drawn = []
    for seed in range(1500):
        _, tables = graph_and_tables(generate("cp-net", 2, seed, domain=3, uniform=True))
        drawn += [table for table in tables if len(table) > 1]
    assert looks_uniform(drawn, all_tables(3, 1))


def test_the_ordinary_generator_fails_the_chi_square_test():
    nets = [generate("cp-net", 3, seed, in_degree=1) for seed in range(768)]
    assert not looks_uniform(list(map(graph_and_tables, nets)), list(all_nets(3, 2, 1)))


def test_exact_dice_are_fair_in_the_first_and_the_last_digits_where_floats_are_not():
    bound = 3 * 2**200
    possible = list(itertools.product(range(3), range(4)))

    def ends(dice):
        numbers = [dice.below(bound) for _ in range(1000)]
        return [(number >> 200, number % 4) for number in numbers]

    assert looks_uniform(ends(ExactDice(1)), possible)
    assert not looks_uniform(ends(Dice(1)), possible)


def test_a_weighted_choice_gives_each_item_as_many_tickets_as_its_weight():
    dice = ExactDice(0)
    tickets = iter(range(5))
    dice.below = lambda _: next(tickets)
    assert [dice.weighted([("a", 2), ("b", 0), ("c", 3)], 5) for _ in range(5)] == list("aaccc")


@pytest.mark.parametrize(("variables", "domain", "in_degree"), [(100, 2, 4), (50, 3, 2), (8, 2, 100)])
def test_a_large_net_is_of_the_sort_asked_for(variables, domain, in_degree):
    net = generate("cp-net", variables, 1, domain=domain, in_degree=in_degree, uniform=True)
    assert net.acyclic
    assert not any(table.partial_rows() for table in net.tables.values())
    assert max(len(table.parents) for table in net.tables.values()) == min(in_degree, variables - 1)
    assert not any("changes nothing" in warning for warning in q.check(net).warnings)


def test_a_seed_gives_the_same_tasks_on_any_machine_and_they_run(folder):
    options = "--variables 8 --seed 7 --alpha 0.5 --forced --queries 3"
    qpref("generate", "cp-net", "--uniform", *options.split(), "-o", "tasks.jsonl")
    assert hashlib.sha256(Path("tasks.jsonl").read_bytes()).hexdigest()[:12] == "b9ecaf0cc818"
    answers = results(qpref("batch", "tasks.jsonl", "--json"))
    assert answers.pop("solve")["status"] == "optimal"
    assert [type(answer["dominates"]) for answer in answers.values()] == [bool] * 3
