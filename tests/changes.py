"""Changes to the shipped encodings, each with what it means as plainly as that can be put."""

import itertools
import tempfile
from contextlib import contextmanager
from pathlib import Path

import brute
from commands import ROOT

import qpref_asp as q


def shipped(name):
    return (ROOT / "encodings" / name).read_text(encoding="utf-8")


def edited(name, old, new):
    assert old in shipped(name)
    return {name: shipped(name).replace(old, new)}


def extended(name, rules):
    return {name: f"{shipped(name)}\n#program step(t).\n{rules}\n"}


@contextmanager
def reasoner_under(files, instance, **options):
    """A reasoner with these encodings, and otherwise the options that users get."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text, encoding="utf-8")
        yield q.Reasoner(instance, q.Options(encodings=folder, **options))


class Upgrades(brute.Preferences):
    """Some steps between values are always open. They may well close cycles."""

    def __init__(self, case):
        super().__init__(case.data)
        steps = [
            (x, one[0], other[0])
            for x, blocks in case.blocks.items()
            for one, other in itertools.permutations(blocks, 2)
        ]
        self.steps = case.rng.sample(steps, min(len(steps), case.rng.randint(1, 2)))
        rules = [f"upward({x},{new},{old},t)." for x, new, old in self.steps]
        self.files = extended("flips.lp", "\n".join([*rules, "changed."]))

    def flips(self, outcome):
        found = list(super().flips(outcome))
        for x, domain in self.variables.items():
            extra = [{"order": [new, old]} for variable, new, old in self.steps if variable == x]
            joined = brute.joined(self.statements[x] + extra, outcome, domain) if extra else ()
            found += [(outcome | {x: new}, strict) for new, old, strict in joined if old == outcome[x]]
        return found


class Downhill(brute.Preferences):
    """A CP-net's flips go to worse values."""

    def __init__(self, case):
        super().__init__(case.data)
        self.files = edited("flips.lp", "upward(X,W,V,t) :- prefer(X,S,W,V)", "upward(X,W,V,t) :- prefer(X,S,V,W)")

    def flips(self, outcome):
        found = []
        for x, domain in self.variables.items():
            steps = brute.joined(self.statements[x], outcome, domain)
            found += [(outcome | {x: old}, strict) for new, old, strict in steps if new == outcome[x]]
        return found


class Guarded(brute.Preferences):
    """One variable of a CP-net can't flip while another, which need not be its parent, has a certain value."""

    def __init__(self, case):
        super().__init__(case.data)
        self.guarded, self.guard = case.rng.choices(list(case.variables), k=2)
        self.values = case.rng.choice(case.blocks[self.guard])
        rules = [f":- flips({self.guarded},t), at({self.guard},{value},t-1)." for value in self.values]
        self.files = extended("flips.lp", "\n".join([*rules, ":- #count { X : flips(X,t) } > 1."]))

    def flips(self, outcome):
        found = super().flips(outcome)
        if outcome[self.guard] in self.values:
            return [(after, strict) for after, strict in found if after[self.guarded] == outcome[self.guarded]]
        return found


class OnceEach(brute.Preferences):
    """Each variable of a CP-net without ties flips at most once. So dominance is not transitive."""

    def __init__(self, case):
        super().__init__(case.data)
        self.files = extended("flips.lp", ":- flips(X,t), flips(X,S), S = 1..t-1.")

    def distances(self, outcome):
        found, waiting = {}, [outcome]
        for now in waiting:
            for after in self.improvements(now):
                (x,) = (x for x in now if now[x] != after[x])
                if now[x] == outcome[x] and brute.key(after) not in found:
                    found[brute.key(after)] = sum(after[y] != outcome[y] for y in outcome)
                    waiting.append(after)
        return found
