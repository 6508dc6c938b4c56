"""Everything that `qpref_asp` exports."""

# isort: skip_file

from qpref_asp.api.exports import (
    draw as draw,
    encode as encode,
    to_cnf as to_cnf,
    to_dot as to_dot,
    to_networkx as to_networkx,
    to_pddl as to_pddl,
)
from qpref_asp.api.instances import (
    Catalogue as Catalogue,
    dumps as dumps,
    formula as formula,
    json_schema as json_schema,
    load as load,
    load_query as load_query,
    loads as loads,
    save as save,
    total as total,
)
from qpref_asp.api.questions import (
    check as check,
    compare as compare,
    compatible as compatible,
    dominates as dominates,
    explain as explain,
    forward_sweep as forward_sweep,
    may_dominate as may_dominate,
    options as options,
    reduce as reduce,
    solve as solve,
    subsumes as subsumes,
)
from qpref_asp.api.tables import select as select
from qpref_asp.errors import (
    InputError as InputError,
    InputWarning as InputWarning,
    QprefError as QprefError,
    TimeLimitError as TimeLimitError,
)
from qpref_asp.model.flips import Flip as Flip
from qpref_asp.model.answers.solution import Groups as Groups
from qpref_asp.model.answers.report import Arc as Arc, Report as Report
from qpref_asp.model.answers.explanation import Explanation as Explanation, Loss as Loss
from qpref_asp.model.answers.dominance import (
    Comparison as Comparison,
    Cycle as Cycle,
    Dominance as Dominance,
    Stuck as Stuck,
    Subsumption as Subsumption,
)
from qpref_asp.model.constraints import (
    FormulaConstraint as FormulaConstraint,
    RulesConstraint as RulesConstraint,
    TableConstraint as TableConstraint,
)
from qpref_asp.model.instance import Instance as Instance
from qpref_asp.model.kinds.cp_net import CPNet as CPNet
from qpref_asp.model.kinds.cp_theory import CPTheory as CPTheory
from qpref_asp.model.kinds.cpr_net import CPRNet as CPRNet
from qpref_asp.model.kinds.lp_tree import LPTree as LPTree
from qpref_asp.model.nodes import Node as Node
from qpref_asp.model.options import Options as Options, Statistics as Statistics
from qpref_asp.model.statements import Importance as Importance, Statement as Statement
from qpref_asp.reasoning.choose.chooser import Chooser as Chooser
from qpref_asp.reasoning.choose.elicitation import Elicitation as Elicitation
from qpref_asp.reasoning.reasoner import Reasoner as Reasoner
