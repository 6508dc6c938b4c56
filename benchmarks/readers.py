"""Shows how each reader's time grows: every input is loaded at some size, and at four times that.

A ratio near 4 is linear, and one near 16 quadratic. Give words to run only the inputs whose names have one of them.
"""

# ruff: noqa: E501 (the table of inputs reads best with one a line)

import argparse
import contextlib
import gc
import io
import json
import statistics
import tempfile
import time
import warnings
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import measuring
import openpyxl

import qpref_asp as q
from qpref_asp.formats.assignments import parse_choices

Files = dict[str, str | bytes]
"""By name. The first is the instance."""
WISH = "variable wish: yes, no\nwish: yes > no\n"
LP = "kind(cp_net). domain(a,(x;y)).\n"
TREE = "features\n\tRoot%s\n\t\toptional\n\t\t\tA\n\t\t\tB\n"
STATEMENT = "<PREFERENCE-VARIABLE>v#</PREFERENCE-VARIABLE><PREFERENCE>a:b</PREFERENCE>"
VARIABLE = "<VARIABLE-NAME>v#</VARIABLE-NAME><DOMAIN-VALUE>a</DOMAIN-VALUE><DOMAIN-VALUE>b</DOMAIN-VALUE>"
TABLE = "<FOR>v#</FOR><TABLE><CPTROW><PREFERENCE>a>b</PREFERENCE></CPTROW></TABLE>"


def many(pattern: str, n: int, separator: str = "") -> str:
    """Return the pattern n times, with # for its number and @ for the next."""
    return separator.join(pattern.replace("#", str(i)).replace("@", str(i + 1)) for i in range(n))


def text(body: str, variables: int = 0) -> Files:
    """Return a text instance with so many further variables."""
    return {"a.qpref": WISH + many("variable v#: a, b\n", variables) + body + "\n"}


def lp(body: str) -> Files:
    """Return an instance in ASP."""
    return {"a.lp": LP + body}


def used(name: str, content: str | bytes, variables: int = 0) -> Files:
    """Return a text instance that uses a file of constraints."""
    return text(f'use "{name}"', variables) | {name: content}


def xcsp(variables: int, values: int, constraints: str, definitions: str = "") -> Files:
    """Return an instance that uses an XCSP file."""
    declared = many('<variable name="v#" domain="D"/>', variables)
    head = f'<domains><domain name="D">1..{values}</domain></domains><variables>{declared}</variables>'
    return used("c.xml", f"<instance>{head}{definitions}<constraints>{constraints}</constraints></instance>")


def relations(listed: str) -> str:
    """Return XCSP's section of relations."""
    return f"<relations>{listed}</relations>"


def constraint(variables: int, reference: str, parameters: str = "") -> str:
    """Return an XCSP constraint on the first variables."""
    inner = f"<parameters>{parameters}</parameters>" if parameters else ""
    return f'<constraint scope="{many("v#", variables, " ")}" reference="{reference}">{inner}</constraint>'


def predicate(variables: int, body: str) -> str:
    """Return XCSP's section of predicates, with one that is named P."""
    parameters = f"<parameters>{many('int X#', variables, ' ')}</parameters>"
    expression = f"<expression><functional>{body}</functional></expression>"
    return f'<predicates><predicate name="P">{parameters}{expression}</predicate></predicates>'


def json_net(n: int, **more: object) -> Files:
    """Return a JSON net of n variables, with some more keys."""
    variables = {f"v{i}": ["a", "b"] for i in range(n)}
    return {"a.json": json.dumps({"format": 1, "kind": "cp-net", "variables": variables, **more})}


def workbook(n: int) -> bytes:
    """Return an .xlsx file of n rows."""
    book = openpyxl.Workbook()
    for row in [["name", "price"], *([f"r{i}", i] for i in range(n))]:
        book.active.append(row)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def many_files(n: int) -> Files:
    """Return a text instance that uses n files."""
    return text(many('use "c#.qpref"\n', n)) | {f"c{i}.qpref": many(f"variable v{i}_#: a, b\n", 5) for i in range(n)}


def deep_tree(n: int) -> Files:
    """Return an LP-tree in text whose cases nest n deep."""
    opened = many("v#: a > b\ncase a {\nw: a > b\n}\ncase b {\n", n)
    return text("lp-tree\nvariable w: a, b\n" + opened + "}\n" * n, n)


def big(n: int) -> str:
    """Return the line for a variable x of n values."""
    return f"variable x: 0..{n - 1}\n"


INPUTS: dict[str, tuple[int, Callable[[int], Files | str]]] = {
    "text: lines": (2000, lambda n: text(many("v#: a > b\n", n), n)),
    "text: long order": (2400, lambda n: text(big(n) + "x: " + many("#", n, " > "))),
    "text: long name": (500_000, lambda n: text(f"variable {'x' * n}: a")),
    "text: long constraint": (4000, lambda n: text("constraint " + many("v0 = a", n, " or "), 1)),
    "text: long condition": (4000, lambda n: text("v0: a > b if " + many("wish = yes", n, " and "), 1)),
    "text: nested condition": (500, lambda n: text(big(2) + "v0: a > b if x = 1" + " or (x = 1" * n + ")" * n, 1)),
    "text: long set": (2400, lambda n: text(big(n) + f"wish: yes > no if x in {{{many('#', n, ', ')}}}")),
    "text: otherwise if": (250, lambda n: text(big(n) + many("v0: a > b otherwise if x = #\n", n), 1)),
    "text: others": (2000, lambda n: text("others: a > b\n" * n, 1)),
    "text: lowest": (500, lambda n: text(big(n) + "variable p: 0..9\nx: lowest if p = 0\n" + "x: lowest\n" * 20)),
    "text: indicators": (500, lambda n: text(big(n) + "constraint " + many("[x = #]", n, " + ") + " <= 1")),
    "text: comparisons": (200, lambda n: text(big(1000) + many("constraint x <= #\n", n))),
    "text: attributes": (2000, lambda n: text(many("attribute p# of wish: yes = 1\n", n))),
    "text: table": (5000, lambda n: text("constraint allow wish {\n" + "yes\n" * n + "}")),
    "text: files": (250, many_files),
    "text: deep tree": (1000, deep_tree),
    "text: open string": (3000, lambda n: text('"' + '\\"' * n)),
    "text: late slip": (2000, lambda n: text("wish: >", n)),
    "json: variables": (5000, lambda n: json_net(n, preferences=[{"variable": "v0", "order": ["a", "b"]}])),
    "json: formulas": (1000, lambda n: json_net(n, constraints=[{"formula": f"v{i} = a"} for i in range(n)])),
    "json: late slip": (5000, lambda n: json_net(n, constraints=[{"scope": ["v0"], "allowed": [["a"]] * n + [["c"]]}])),
    "lp: facts": (1000, lambda n: lp(many("domain(v#,(a;b)). prefer(v#,1,a,b).\n", n))),
    "lp: other predicates": (1000, lambda n: lp(many("other#(x).\n", n))),
    "lp: includes": (4000, lambda n: lp('#include "b.lp".\n' * n) | {"b.lp": ""}),
    "lp: ties": (500, lambda n: lp(many("domain(b,(x#;y#)). tie(b,1,x#,y#). prefer(b,1,x#,x@).\n", n) + f"domain(b,x{n}).")),
    "lp: long rule": (30, lambda n: lp("q(1). p :- " + many("q(X#), X# < 5", n, ", ") + ".")),
    "lp: open string": (3000, lambda n: lp('"' + '\\"' * n)),
    "lp: unknown names": (150, lambda n: used("c.lp", many(":- value(w#,a).\n", n), n)),
    "xcsp: constraints": (2000, lambda n: xcsp(2, 2, constraint(2, "R") * n, relations('<relation name="R" semantics="supports">1 2</relation>'))),
    "xcsp: warnings": (500, lambda n: xcsp(1, 2, "", relations(many('<relation name="R#" nbTuples="2" semantics="supports">1</relation>', n)))),
    "xcsp: wide relation": (4000, lambda n: xcsp(n, 2, constraint(n, "R"), relations(f'<relation name="R" semantics="supports">{"1 " * n}</relation>'))),
    "xcsp: wide predicate": (4000, lambda n: xcsp(n, 2, constraint(n, "P"), predicate(n, "eq(X0,X1)"))),
    "xcsp: deep predicate": (45, lambda n: xcsp(2, 100, constraint(2, "P"), predicate(2, "or(le(X0,X1)," * n + "le(X1,X0)" + ")" * n))),
    "xcsp: weightedSum": (2000, lambda n: xcsp(n, 2, constraint(n, "global:weightedSum", f"[{many('{1 v#}', n)}] <le/> 5"))),
    "xcsp: allDifferent": (3600, lambda n: xcsp(int(n**0.5), int(n**0.5), constraint(int(n**0.5), "global:allDifferent"))),
    "uvl: features": (10_000, lambda n: used("m.uvl", TREE % "" + many("\t\t\tF#\n", n))),
    "uvl: list of constraints": (500, lambda n: used("m.uvl", TREE % f" {{constraints [{many('A => B', n, ', ')}]}}")),
    "uvl: warnings": (500, lambda n: used("m.uvl", TREE % f" {{{many('p#', n, ', ')}}}" + many("\t\t\tF# {p# 1}\n", n))),
    "uvl: long sum": (300, lambda n: used("m.uvl", TREE % f" {{{many('p# 1', n, ', ')}}}" + f"constraints\n\t{many('sum(p#)', n, ' + ')} > 1")),
    "uvl: nesting": (4000, lambda n: used("m.uvl", TREE % "" + "constraints\n\t" + "(A | " * n + "B" + ")" * n)),
    "dimacs: clauses": (10_000, lambda n: used("m.cnf", many("c @ F# bool\n", n) + f"p cnf {n} {n}\n" + many("@ -1 0 ", n))),
    "crisner: statements": (1000, lambda n: {"a.xml": f"<PREFERENCE-SPECIFICATION>{many(f'<PREFERENCE-VARIABLE>{VARIABLE}</PREFERENCE-VARIABLE><PREFERENCE-STATEMENT>{STATEMENT}</PREFERENCE-STATEMENT>', n)}</PREFERENCE-SPECIFICATION>"}),
    "iprefr: statements": (1000, lambda n: {"a.xml": f"<NETWORK>{many(f'<VARIABLE><NAME>v#</NAME><OUTCOME>a</OUTCOME><OUTCOME>b</OUTCOME></VARIABLE><CONDITIONAL-PREFERENCE>{TABLE}</CONDITIONAL-PREFERENCE>', n)}</NETWORK>"}),
    "csv: rows": (5000, lambda n: used("s.csv", "name,price\n" + many("r#,#\n", n))),
    "csv: columns": (2000, lambda n: used("s.csv", many("c#", n, ",") + "\n" + many("#", n, ",") + "\n")),
    "csv: quotes": (5000, lambda n: used("s.csv", 'a,b\n"x" ,y\n"' + '""' * n + '"z,y\n')),
    "xlsx: rows": (1000, lambda n: used("s.xlsx", workbook(n))),
    "choices: spaces": (5000, lambda n: "x=0" + " " * n + "1"),
    "choices: exclusions": (2000, lambda n: many("x!=#", n, ",")),
}  # fmt: skip
READERS = {
    "text": "text",
    "json": "JSON",
    "lp": "ASP",
    "xcsp": "XCSP",
    "uvl": "UVL and DIMACS",
    "dimacs": "UVL and DIMACS",
    "crisner": "CRISNER and iPrefR",
    "iprefr": "CRISNER and iPrefR",
    "csv": "spreadsheets",
    "xlsx": "spreadsheets",
    "choices": "`--assume`",
}
"""The row of the summary, by the start of an input's name."""
CHOSEN_FROM = q.CPNet({"x": list(map(str, range(10_000)))}, []).vocabulary


def seconds(given: Files | str) -> float:
    """Return the processor time to read the input, or to refuse it."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if isinstance(given, dict):
            for name, content in given.items():
                Path(folder, name).write_bytes(content.encode() if isinstance(content, str) else content)
        gc.collect()
        started = time.process_time()
        with contextlib.suppress(q.InputError):
            if isinstance(given, dict):
                q.load(Path(folder, next(iter(given))))
            else:
                parse_choices(given, CHOSEN_FROM)
        return time.process_time() - started


class Growth(NamedTuple):
    """How many times as long an input takes at four times its size."""

    ratio: float
    shape: str


def print_summary(growths: dict[str, list[Growth]]) -> None:
    """Print for each reader the median growth of its inputs, and the worst."""
    table = measuring.Table("Reader", "Inputs", "Median growth", "Worst", "On")
    for reader, of_reader in growths.items():
        median = statistics.median(growth.ratio for growth in of_reader)
        worst = max(of_reader)
        table.row(reader, len(of_reader), measuring.rounded(median), measuring.rounded(worst.ratio), worst.shape)


def main() -> None:
    """Print a line for each input, and then sum up each reader."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", default=[""])
    words = parser.parse_args().words
    gc.disable()  # its passes come in leaps, which would blur the ratios
    growths: dict[str, list[Growth]] = defaultdict(list)
    print(f"{'input':26}{'n':>9}{'at n':>9}{'at 4n':>9}{'ratio':>7}")
    for name, (size, make) in INPUTS.items():
        if not any(word in name for word in words):
            continue
        seconds(make(2))  # for the imports
        small = seconds(make(size))
        large = seconds(make(4 * size))
        ratio = large / max(small, 1e-6)
        print(f"{name:26}{size:9,}{small:8.3f}s{large:8.3f}s{ratio:7.1f}", flush=True)
        prefix, shape = name.split(": ")
        growths[READERS[prefix]].append(Growth(ratio, shape))
    print_summary(growths)


if __name__ == "__main__":
    main()
