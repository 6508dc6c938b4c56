"""ASP files as people write them."""

import contextlib
import random
import warnings
from pathlib import Path

import clingo.ast
import pytest
from commands import qpref_json, refusal, write

import qpref_asp as q
from qpref_asp.asp import lexing, screening

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("error")]
TENT = "cp-net\nvariable size: 1, 2, 3\nvariable poles: 1, 2, 3\nsize: 3 > 2 > 1\npoles: 3 > 2 > 1"
WALK = "cp-net\nvariable km: 0.8, 2.5, 7\nvariable pace: slow, fast\nkm: 7 > 2.5 > 0.8"
LOAD = "total(load,size,poles). value(T,A+B) :- total(T,X,Y), value(X,A), value(Y,B). :- value(load,N), N > 4."


def pairs(*programs, net=TENT):
    instance = q.load(write("net.qpref", net), [write(f"r{i}.lp", text) for i, text in enumerate(programs)])
    return " ".join("".join(outcome.values()) for outcome in q.solve(instance))


@pytest.mark.parametrize(
    ("program", "expected"),
    [
        (LOAD, "31 22 13"),
        ("value(size,1) :- value(poles,3).", "32 13"),
        ("value(size,P+4) :- value(poles,P), P = 3.", "32"),
        ("-value(size,3). :- value(poles,3), -value(size,3).", "32"),
        ("#external winter. [true] :- winter, value(size,3).", "23"),
        ("#external winter. :- winter, value(size,3).", "33"),
        ("#external winter. [free] :- not winter. :- winter, value(size,3).", "23"),
        (":- value(size,3). #heuristic value(poles,1). [1,true]", "23"),
        ("#! café\n:- value(size,3).", "23"),
        ('#const n = 3. n. :- n, value(size,n()). % #include "x".', "23"),
        ("p :- q. q :- p. p :- value(size,2). :- not p.", "23"),
        (":- value(X,V), value(Y,V), X < Y.", "32 23"),
    ],
)
def test_what_a_file_means(program, expected):
    assert pairs(program) == expected


def test_a_files_own_quantities_are_private_and_can_be_explained():
    assert pairs(LOAD, "value(load,9). :- value(load,N), N < 9.") == "31 22 13"
    assert q.explain(q.load("net.qpref", ["r0.lp", "r1.lp"]), {"size": "3", "poles": "2"}).conflict == ("r0.lp",)


def test_includes_beside_and_below():
    Path("shop/stock").mkdir(parents=True)
    write("shop/stock/a.lp", '#include "b.lp". #include "a.lp". sold_out(top).')
    write("shop/stock/b.lp", ":- value(size,S), sold_out(S).")
    write("shop/rules.lp", '#const top = 3. #include %* why *% "stock/a.lp".')
    assert next(q.solve(q.load(write("tent.qpref", TENT), ["shop/rules.lp"]))) == {"size": "2", "poles": "3"}
    write("shop/stock/b.lp", "prefer(a,1,y,top). domain(a,(y;top)).")
    assert q.load(write("shop/net.lp", 'kind(cp_net). #const top = 3. #include "stock/b.lp".')).variables["a"] == (
        "3",
        "y",
    )
    write("shop/stock/b.lp", "\n#script (python)\n#end.")
    with pytest.raises(q.InputError, match=r"b\.lp:2:1: an ASP file can't run scripts"):
        q.load("tent.qpref", ["shop/rules.lp"])


def test_no_other_include_is_opened(folder):
    Path("shop").mkdir()
    write("secret.lp", "a.")
    names = ["../secret.lp", (folder / "secret.lp").as_posix(), "C:/secret.lp"]
    with contextlib.suppress(OSError):
        Path("shop/link.lp").symlink_to(folder / "secret.lp")
        names.append("link.lp")
    for name in names:
        with pytest.raises(q.InputError, match="only a file beside or below"):
            q.load("instances/wine.qpref", [write("shop/rules.lp", f'#include "{name}".')])
    text = 'kind(cp_net). domain(a,1). #include "secret.lp".'
    assert "works only in a file" in refusal("solve", "-", stdin=text)
    for attempt in [
        lambda: q.loads(text),
        lambda: q.check(q.CPNet({"a": ["1"]}, [], constraints=[q.RulesConstraint('#include "secret.lp".', "r")])),
    ]:
        with pytest.raises(q.InputError, match="works only in a file"):
            attempt()


def test_an_instance_may_have_externals_and_heuristics():
    write(
        "n.lp",
        "kind(cp_net). #external on. [true] #external off. domain(a,1) :- on. domain(a,2) :- off."
        "\n#heuristic on. [1,true]",
    )
    assert qpref_json("solve", "n.lp", "-n", 0)["outcomes"] == [{"a": "1"}]


@pytest.mark.parametrize(
    ("program", "warning"),
    [
        (":- value(km,D), D > 5.", 'orders the text "0.8"'),
        (":- value(km,D), value(km,E), D < E.", 'orders the text "0.8"'),
        (":- value(pace,P), value(pace,Q), P < Q.", "orders the text fast"),
        (":- #max { D : value(km,D) } = 3.", 'orders the text "0.8"'),
        (":- #count { D : value(km,D) } > most.", "orders the text most"),
        (":- #sum { D : value(km,D) } > 9.", 'computes with the text "0.8"'),
        ("far(D*2) :- value(km,D). :- far(1).", 'computes with the text "0.8"'),
        (":- value(km,7), N = 0, value(km,D), D = 7, D / (D - 7) = N.", "divides by 0"),
        ("stocked(1). :- value(km,S), -stocked(S).", "no rule derives -stocked/1"),
        (":- -value(km,7).", "no rule derives -value/2"),
        ("value(kn,7).", 'there is no variable "kn"'),
    ],
)
def test_a_doubtful_rule_gets_a_warning_even_after_many_others(program, warning):
    noise = " ".join(f"n{i}(a+1)." for i in range(25))
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always")
        pairs(f"{noise}\n{program}", net=WALK)
    assert [
        str(doubt.message) for doubt in doubts if "r0.lp:2:" in str(doubt.message) and warning in str(doubt.message)
    ]


def test_an_instance_that_computes_with_text_gets_a_warning():
    with pytest.warns(q.InputWarning, match='2:1: this rule orders the text "0.8"'):
        q.loads('kind(cp_net). domain(km,("0.8";7)).\nprefer(km,1,V,W) :- domain(km,V), domain(km,W), V < W.')


def test_our_screen_and_clingos_lexer_agree_on_comments_and_strings():
    rng, accepted = random.Random(0), 0
    pieces = [
        "%",
        "%*",
        "*%",
        "*",
        "#!",
        "#",
        "!",
        '"',
        '\\"',
        "\\\\",
        "\\n",
        "\\",
        "\n",
        "\n",
        " ",
        'p("',
        '").',
        "FACT",
    ]
    for _ in range(6000):
        parts = [f"m{i}." if (piece := rng.choice(pieces)) == "FACT" else piece for i in range(rng.randint(1, 9))]
        text, statements = "".join(parts), []
        try:
            clingo.ast.parse_string(text, statements.append, logger=lambda *_: None)
        except RuntimeError:
            continue
        accepted += 1
        code = lexing.code_of(screening.screened(text))
        facts = [str(each) for each in statements if each.ast_type == clingo.ast.ASTType.Rule]
        assert [part for part in parts if part[0] == "m" and part in code] == [f for f in facts if f[0] == "m"], text
        assert code.count("p(") == sum(fact[0] == "p" for fact in facts), text
    assert accepted > 500
