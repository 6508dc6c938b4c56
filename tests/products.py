"""The products of a feature model: as qpref ranks them, and by trying every selection of features."""

import itertools

from commands import write

import qpref_asp as q


def wishes(features, file="m.uvl"):
    """Every feature is wanted, and the first most."""
    preferences = [{"variable": x, "order": ["true", "false"]} for x in features]
    data = {"format": 1, "kind": "cpr-net", "catalogues": [file], "preferences": preferences, "importance": [features]}
    return q.load(write("wishes.json", data))


def ranking(instance, **options):
    return [{x for x, v in each.items() if v == "true"} for each in q.Reasoner(instance, q.Options(**options)).solve()]


def selections(features):
    """Every set of these features, in the order in which `wishes` ranks them."""
    return [set(itertools.compress(features, bits)) for bits in itertools.product([1, 0], repeat=len(features))]
