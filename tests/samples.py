"""One small file of each format that we read, and a way to read it to something comparable."""

from pathlib import Path

import qpref_asp as q
from qpref_asp.formats.json.writer import to_data

NET = """# Crème or thé?
cp-net
variable "thé": "café", "crème", 007
variable cup: big, small
"thé": "café" > "crème" > 007
cup: big > small if "thé" in {"café", 007}
cup: small > big otherwise
"""
CONSTRAINTS = """constraint "règle": not ("thé" = "café" and cup != small) or false
constraint forbid "thé", cup {
  007, big
}
"""
TREE = """lp-tree
variable "thé": "café", "crème"
variable cup: big, small
"thé": "café" > "crème"
case "café" {
  [last] cup: big > small
}
otherwise {
  goto last
}
"""
XCSP = """<instance>
<domains>
<domain name="D">café crème</domain>
<domain name="N">0..2</domain>
</domains>
<variables>
<variable name="thé" domain="D"/>
<variable name="n" domain="N"/>
</variables>
<relations>
<relation name="R" arity="2" semantics="conflicts">café 0|café 1|
café 2</relation>
</relations>
<constraints>
<constraint name="règle" arity="2" scope="thé n" reference="R"/>
</constraints>
</instance>
"""


INTENSION = """<instance>
<domains><domain name="D">café crème</domain><domain name="N">-1..2 +04</domain></domains>
<variables><variable name="thé" domain="D"/><variable name="n" domain="N"/><variable name="m" domain="N"/></variables>
<relations>
<relation name="R" arity="2" semantics="soft" defaultCost="0">infinity: café *|crème 0..1</relation></relations>
<predicates><predicate name="P"><parameters>int X int Y int Z</parameters>
<expression><functional>or(eq(mod(X,Y),pow(Z,2)),lt(neg(X),if(true,Y,1)))</functional></expression>
</predicate></predicates>
<constraints>
<constraint scope="thé n" reference="R"/>
<constraint scope="n m" reference="P"><parameters>n m 1</parameters></constraint>
<constraint scope="n m" reference="global:allDifferent"/>
<constraint scope="n m" reference="global:weightedSum"><parameters>[ {2 n} {1 m} ] <le/> 9</parameters></constraint>
</constraints>
</instance>
"""

UVL = """// Crème?
namespace shop
include
  Boolean.group-cardinality
features
  "Café shop" {abstract, price 1.5, note 'x', more {list [1, true]}}
    alternative
      crème {price -2, constraint crème => milk}
      Boolean black /* no milk */
    [1..*]
      milk {note "a, b"}
      sugar {price 3, mass {unit 'g', value 5}}
constraints
  !(black & milk) | sugar <=> (crème => sugar)
  2 * sum(price) - 1 != 4
  sum("Café shop", mass) > sugar.price | milk
"""
FEATUREIDE = """<extendedFeatureModel>
<properties><graphics key="legendautolayout" value="true"/></properties>
<struct>
<and abstract="true" mandatory="true" name="Café shop">
<description>Crème?</description>
<attribute name="price" recursive="true" type="double" unit="€" value="1.5E0"/>
<alt mandatory="true" name="kind">
<feature name="crème"><attribute name="price" type="long" value="-2"/></feature>
<feature hidden="true" name="black"><property key="a" value="b"/></feature>
</alt>
<or name="extras">
<feature name="milk"><attribute name="note" type="string" value="x"/></feature>
<feature name="sugar"/>
</or>
</and>
</struct>
<constraints>
<rule><description>règle</description><tags>a,b</tags><imp><var>crème</var><var>milk</var></imp></rule>
<rule><eq><disj><not><var>black</var></not><var>sugar</var></disj><conj><var>kind</var></conj></eq></rule>
<rule><atmost1><var>black</var><var>milk</var><not><var>extras</var></not></atmost1></rule>
</constraints>
<calculations Auto="true"/>
<comments><c>thé</c></comments>
<featureOrder userDefined="true"><feature name="milk"/></featureOrder>
</extendedFeatureModel>
"""
DIMACS = """c Crème?
c 1 café crème bool
c 3 sugar
p cnf 3 3
1 -2 0 2
3 0
-1 -3 0
%
0
"""


def query(net="net.xml", kind="DOMINANCE"):
    def outcome(label, values):
        pairs = "".join(
            f"<ASSIGNMENT><PREFERENCE-VARIABLE>{x}</PREFERENCE-VARIABLE>\n<VALUATION>{v}</VALUATION></ASSIGNMENT>\n"
            for x, v in zip(["thé", "cup"], values, strict=True)
        )
        return f"<OUTCOME>\n{pairs}<LABEL>{label}</LABEL></OUTCOME>\n"

    return (
        f"<PREFERENCE-QUERY>\n{outcome('WORSE', ['007', 'small'])}<QUERY-TYPE>{kind}</QUERY-TYPE>\n"
        f"<PREFERENCE-SPECIFICATION-FILENAME>{net}</PREFERENCE-SPECIFICATION-FILENAME>\n"
        f"{outcome('BETTER', ['café', 'big'])}</PREFERENCE-QUERY>\n"
    )


SAMPLES = {
    "net.qpref": NET + CONSTRAINTS,
    "tree.qpref": TREE,
    "net.json": q.dumps(q.loads(NET + CONSTRAINTS), "json"),
    "tree.json": q.dumps(q.loads(TREE), "json"),
    "net.lp": q.dumps(q.loads(NET + CONSTRAINTS), "lp"),
    "tree.lp": q.dumps(q.loads(TREE), "lp"),
    "net.xml": q.dumps(q.loads(NET), "xml"),
    "query.xml": query(),
    "rules.xml": XCSP,
    "rules-intension.xml": INTENSION,
    "rules.uvl": UVL,
    "rules-featureide.xml": FEATUREIDE,
    "rules.dimacs": DIMACS,
    "rules.qpref": CONSTRAINTS,
    "rules.json": '{"variables": {"n": [0, 1]},\n"constraints": [{"formula": "thé=café -> n=1 and n=0"}]}\n',
    "rules.lp": '% règle\n#const most = 0.\nhot("café").\n:- #count { V : value("thé",V), hot(V) } > most.\n',
}


def read(name, path):
    """Read the file at `path` in the role of the sample `name`."""
    net = Path(path).with_name("beside.qpref")
    net.write_text(NET, encoding="utf-8")
    if name.startswith("query"):
        net.with_name("net.xml").write_text(SAMPLES["net.xml"], encoding="utf-8")
        return q.load_query(path)[1:]
    if name.startswith("rules"):
        return list(q.solve(q.load(net, [path]), time_limit=20))
    return to_data(q.load(path))
