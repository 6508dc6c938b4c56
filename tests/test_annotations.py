"""Tools such as Sphinx and pydantic read the API's annotations, some of which name classes that are loaded late."""

import inspect
import typing

import qpref_asp as q


def test_the_annotations_of_a_reasoner_can_be_resolved():
    methods = inspect.getmembers(q.Reasoner, inspect.isfunction)
    returned = {name: typing.get_type_hints(method).get("return") for name, method in methods}
    assert returned["compare"] is q.Comparison
    assert returned["cycle"] == q.Cycle | None
