"""Random instances with derived variables, and their meaning: each is declared with all the values its sum can take."""

import json
from decimal import Decimal

import brute
from cases import Case

EMPTY = "(empty)"


def numeral(number):
    return f"{number.normalize():f}" if number else "0"


class TotalCase(Case):
    """A case in which one or two variables are derived. With `sheets`, they add up columns of so many spreadsheets."""

    def __init__(self, rng, kind, *, sheets=0, loops=False, ties=False):
        self.rng, self.kind, self.loops = rng, kind, loops
        self.awkward = self.numbers = False
        self.checks, self.files = {}, {}
        sizes = rng.choice([[2, 2], [2, 3], [2, 2, 2], [3]] if sheets < 2 else [[2, 2], [2, 3]])
        self.listed = {f"x{i}": ["1", "2", "3"][:size] for i, size in enumerate(sizes)}
        self.domains = dict(self.listed)
        for number in range(sheets):
            self._add_sheet(number)
        self.prices = {
            x: {v: rng.choice([-1, 1, 2]) for v in self._some(self.listed[x])} for x in list(self.listed)[:2]
        }
        names = ["cost", "worth"][: rng.choice([1, 1, 2])]
        self.sums = {name: self._definition(sheets) for name in names}
        everything = brute.assignments(self.domains)
        self.derived = {x: sorted({value(each) for each in everything}) for x, (_, value) in self.sums.items()}
        self.variables = self.listed | self.derived
        self.blocks = {x: self._blocks(values, ties) for x, values in self.listed.items()}
        self.aims = {x: self._aims() for x in self.derived}

        preferences = self._tree() if kind == "lp-tree" else self._net()
        for x in self.derived:  # one that no preference names is no part of the outcome
            if kind != "lp-tree" and not any(each["variable"] == x for each in preferences["preferences"]):
                preferences["preferences"].append({"variable": x, "order": self._order(x)})
        self.data = {"format": 1, "kind": kind, "variables": self.listed, "attributes": {"price": self.prices}}
        self.data |= preferences | {"derived": {x: text for x, (text, _) in self.sums.items()}}
        self.data["catalogues"] = list(self.files)
        self.data["constraints"] = self._constraints(rng.randint(0, 2), "")
        self.preferences = brute.Preferences(self._declared())

    def load(self):
        files, self.files = self.files, {}
        try:
            return super().load(files)
        finally:
            self.files = files

    def configurations(self, assumed=None, names=None):
        """The feasible values of all variables, with those of the derived ones."""
        checks = [self.checks[name] for name in (self.checks if names is None else names)]
        found = []
        for each in brute.assignments(self.domains):
            each |= {x: value(each) for x, (_, value) in self.sums.items()}
            if all(check(each) for check in checks) and (assumed or {}).items() <= each.items():
                found.append(each)
        return found

    def feasible(self, assumed=None, names=None):
        outcomes = ({x: each[x] for x in self.variables} for each in self.configurations(assumed, names))
        return list({brute.key(outcome): outcome for outcome in outcomes}.values())

    def bound(self):
        """A formula on a derived variable, and its meaning."""
        x = self.rng.choice(list(self.derived))
        value = self.rng.choice(self.derived[x])
        if value == EMPTY or self.rng.random() < 0.3:
            sign = self.rng.choice(["=", "!="])
            return f"{x} {sign} {json.dumps(value)}", lambda each: (each[x] == value) == (sign == "=")
        sign = self.rng.choice(["<=", ">="])
        side = 1 if sign == "<=" else -1
        return f"{x} {sign} {value}", lambda each: each[x] != EMPTY and side * Decimal(each[x]) <= side * Decimal(value)

    def _add_sheet(self, number):
        """A file with one of the variables, and a price of its own."""
        x, price = f"x{number}", f"p{number}"
        cells = ["1", "2", "2", "3.5", ""]
        rows = [(self.rng.choice(self.listed[x]), self.rng.choice(cells)) for _ in range(self.rng.randint(2, 5))]
        rows.append((self.listed[x][0], "2"))
        file = f"sheet{number}.csv"
        lines = [f"r{place},{value},{cell}\n" for place, (value, cell) in enumerate(rows)]
        self.files[file] = f"name{number},{x},{price}\n" + "".join(lines)
        self.domains[price] = sorted({cell or EMPTY for _, cell in rows})
        self.checks[file] = lambda each: (each[x], each[price].replace(EMPTY, "")) in rows

    def _definition(self, sheets):
        """The text of a sum, and a function that gives its value."""
        names = [f"p{number}" for number in range(sheets)]
        names += self.rng.sample(
            ["sum(price)", "count(1)", "x0", "3"], self.rng.randint(0 if sheets else 1, 2 - bool(sheets))
        )
        factors = [self.rng.choice(["1", "1", "1", "-1", "0.5"]) for _ in names]

        def amount(name, each):
            if name == "sum(price)":
                return sum(own.get(each[x], 0) for x, own in self.prices.items())
            return [each[x] for x in self.domains].count("1") if name == "count(1)" else Decimal(each.get(name, name))

        def value(each):
            if any(each.get(name) == EMPTY for name in names):
                return EMPTY
            return numeral(sum(Decimal(k) * amount(name, each) for k, name in zip(factors, names, strict=True)))

        return " + ".join(f"{k} * {name}" for k, name in zip(factors, names, strict=True)), value

    def _aims(self):
        aims = ["lowest", "highest", {"nearest": self.rng.choice([1, 2.5, 0.3])}]
        return self.rng.sample(aims, self.rng.choice([1, 1, 1, 2]))

    def _order(self, variable):
        return self.rng.choice(self.aims[variable]) if variable in self.derived else super()._order(variable)

    def _table(self, variable, earlier):
        statements = super()._table(variable, [x for x in earlier if x in self.listed])
        if variable in self.derived and self.kind in ("cp-net", "cp-theory") and self.rng.random() < 0.15:
            return statements[1:]
        return statements

    def _formula_constraint(self):
        if self.rng.random() < 0.5:
            text, check = self.bound()
            return {"formula": text}, check
        return super()._formula_constraint()

    def _declared(self):
        """The preferences with each derived variable declared."""
        return self.data | {"variables": self.variables}
