"""Random instances and tasks."""

import hashlib
import json
import math
from pathlib import Path

import pytest
from cases import kinds
from commands import qpref, refusal, results
from hypothesis import given
from hypothesis import strategies as st

import qpref_asp as q
from qpref_asp.experiments import ModelRB, generate, generate_tasks
from qpref_asp.experiments.generators import Recipe


@given(kinds, st.integers(2, 7), st.integers(), st.integers(2, 3), st.integers(0, 3), st.sampled_from([0, 0.5, 1]))
def test_generated_instances_are_as_asked(kind, size, seed, domain, in_degree, share):
    model = ModelRB(tightness=0.5, r=1.5, forced=True)
    partial = share * (kind == "cp-net")
    instance = generate(
        kind, size, seed, domain=domain, in_degree=in_degree, partial=partial, branching=share, constraints=model
    )
    report = q.check(instance)
    assert report.feasible
    assert not any("changes nothing" in warning for warning in report.warnings)
    assert partial or not any(table.partial_rows() for table, _ in instance.stages)
    assert max(len(table.parents) for table, _ in instance.stages) <= in_degree
    assert [len(each.rows) for each in instance.constraints] == [round(domain**2 / 2)] * round(
        1.5 * size * math.log(size)
    )
    for task in list(generate_tasks(instance, 3, seed))[1:] if kind == "cp-net" else ():
        assert q.may_dominate(instance, task["better"], task["worse"])


@pytest.mark.parametrize(
    ("kind", "digest"),
    [
        ("cp-net", "7ce5b908ecaf"),
        ("cpr-net", "b1416192af08"),
        ("lp-tree", "5ce6010b62e1"),
        ("cp-theory", "c44c2f9ae51e"),
    ],
)
def test_a_seed_gives_the_same_file_on_any_machine(kind, digest, folder):
    qpref("generate", kind, "--variables", 8, "--seed", 7, "--alpha", 0.6, "--arity", 3, "--forced", "-o", "x.json")
    assert hashlib.sha256(Path("x.json").read_bytes()).hexdigest()[:12] == digest


def test_generated_tasks_run(folder):
    qpref("generate", "cp-net", "--queries", 6, "--tightness", 0.2, "-o", "tasks.jsonl")
    assert len(results(qpref("batch", "tasks.jsonl", "--json", "--jobs", 2))) == 7
    assert "only a cp-net" in refusal("generate", "lp-tree", "--partial", 0.5, "-o", "x.json")


def test_a_recipe_has_the_defaults_and_the_tasks_of_the_command(folder):
    qpref("generate", "lp-tree", "--forced", "-o", "tasks.jsonl")
    written = [json.loads(line) for line in Path("tasks.jsonl").read_text().splitlines()]
    assert list(Recipe(kind="lp-tree", forced=True).tasks()) == written


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"kind": "net"}, "there is no kind"),
        ({"variables": 0}, "there must be a variable"),
        ({"in_degree": -1}, "can't be negative"),
        ({"queries": -1}, "can't be negative"),
        ({"branching": math.nan}, "between 0 and 1"),
        ({"domain": 1}, "at least two values"),
        ({"alpha": 0}, "alpha lies above 0"),
        ({"alpha": 0.5, "domain": 3}, "only one of the two"),
        ({"tightness": 2}, "tightness lies between"),
        ({"arity": 11}, "the arity lies between"),
        ({"kind": "cpr-net", "cyclic": 0.1}, "only a cp-net or a cp-theory"),
        ({"uniform": True, "kind": "cp-theory"}, "only a cp-net can be drawn uniformly"),
        ({"uniform": True, "partial": 0.1}, "neither partial nor cyclic"),
        ({"uniform": True, "cyclic": 0.1}, "neither partial nor cyclic"),
        ({"uniform": True, "variables": 1163}, "bits in the counts"),
        ({"uniform": True, "variables": 2, "domain": 3000}, "bits in the counts"),
        ({"uniform": True, "variables": 18, "in_degree": 17}, "rows in a generated table"),
        ({"variables": 10**40, "alpha": 10}, "values in generated tables"),
        ({"variables": 1_000_001}, "values in all domains"),
        ({"domain": 10_001}, "values in a domain"),
        ({"variables": 30, "arity": 30}, "tuples in a constraint"),
        ({"r": 1e308}, "values in generated tables"),
    ],
)
def test_a_check_refuses_what_generating_would(options, cause):
    recipe = Recipe(**{"kind": "cp-net", **options})
    for method in (recipe.check, recipe.instance, recipe.tasks):
        with pytest.raises(q.InputError, match=cause):
            method()


def test_there_are_as_many_queries_as_asked_or_a_warning():
    assert len(list(generate_tasks(generate("cp-net", 3), 5, prefix=0.9))) == 1 + 5
    unordered = q.loads("cp-net\nvariable a: 1, 2")
    with pytest.warns(q.InputWarning, match="only 0 of 5 queries"):
        assert len(list(generate_tasks(unordered, 5))) == 1


def test_queries_agree_on_their_prefix_and_not_below_it():
    net = generate("cp-net", 12, seed=3, domain=3)
    _, *queries = generate_tasks(net, 20, prefix=0.5)
    differing = {x for task in queries for x in net.variables if task["better"][x] != task["worse"][x]}
    assert len(differing) == 6
    assert not any(parent in differing for x in set(net.variables) - differing for parent in net.tables[x].parents)
    for kind, prefix in [("cp-net", 1), ("cp-net", -0.1), ("lp-tree", 0.5)]:
        with pytest.raises(q.InputError, match="prefix"):
            list(generate_tasks(generate(kind), prefix=prefix))
