"""Takes the values that no row has out of statements, chains and trees, so that those mean the same for the rest.

A column that a preference names stays in the outcome, and a parent stays one, even if nothing is left to say of it.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from qpref_asp import budget
from qpref_asp.errors import InputError, Location, inside
from qpref_asp.model import graphs
from qpref_asp.model.absences import Absences
from qpref_asp.model.bridges import Wish, bridges
from qpref_asp.model.checked_statements import checked_statements, checked_when
from qpref_asp.model.names import name
from qpref_asp.model.nodes import Node
from qpref_asp.model.statements import Importance, Statement, When

Parts = Mapping[str, Sequence[Any]]
_Chain = Sequence[str] | Importance


class PresentWishes:
    """Rewrites the parts of one instance. Afterwards, `origin` tells where each piece of the result came from."""

    def __init__(self, absences: Absences) -> None:
        self._absences = absences
        self._vocabulary = absences.vocabulary
        self._origins: dict[Location, Location] = {}
        self._idle: dict[str, Location] = {}
        """The variables that something named which never applies."""

    def parts(self, parts: Parts) -> Parts:
        """Return the parts without absent values."""
        statements = self._statements(parts.get("preferences", ()), (), ())
        nodes = self._nodes(parts.get("nodes", ()))
        return {"preferences": statements, "importance": self._chains(parts.get("importance", ())), "nodes": nodes}

    def origin(self, location: Location) -> Location:
        """Return a location in the result as one in the parts that were given."""
        for length in reversed(range(len(location) + 1)):
            if location[:length] in self._origins:
                return (*self._origins[location[:length]], *location[length:])
        return location

    # Conditions and orders

    def _present_when(self, when: When, location: Location) -> When | None:
        """Return a condition without its absent values, or None if it then never holds."""
        present = dict(when)
        can_hold = True
        for raw, test in when.items():
            parent = self._absences.column_named(raw)
            values = [test] if isinstance(test, str | int) else test
            if test == ():  # a reader has found that it never holds
                can_hold = False
            elif parent is not None and values:
                kept = [each for each in values if not self._absences.is_noted(parent, each, (*location, raw))]
                present[raw] = test if len(kept) == len(values) else kept
                can_hold = can_hold and bool(kept)
        return present if can_hold else None

    def _parents(self, when: When) -> list[str]:
        """Return the variables of a condition that never holds, and check the rest of it all the same."""
        others = {raw: test for raw, test in when.items() if test != () and not self._absences.column_named(raw)}
        with inside("when"):
            checked_when(others, self._vocabulary)
        return list(map(self._vocabulary.variable, when))

    def _present_order(self, statement: Statement, location: Location) -> Sequence[Any]:
        """Return an order without its absent values. The values on either side of one become neighbours."""
        variable = self._absences.column_named(statement.variable)
        if variable is None or not isinstance(statement.order, list | tuple):
            return statement.order
        order = []
        for index, entry in enumerate(statement.order):
            tier = entry if isinstance(entry, list | tuple) else [entry]
            kept = [each for each in tier if not self._absences.is_noted(variable, each, (*location, index))]
            if len(kept) == len(tier):
                order.append(entry)
            elif kept:
                order.append(kept)
        return order

    # Statements

    def _statements(self, given: Sequence[Statement], holder: Location, new_holder: Location) -> list[Statement]:
        """Return the statements of a net or a node, which stands at `holder` and will stand at `new_holder`."""
        live: list[tuple[int, Statement]] = []
        dead: list[tuple[int, Statement]] = []
        wishes = []
        for index, statement in enumerate(given):
            location = (*holder, "preferences", index)
            order = self._present_order(statement, (*location, "order"))
            when = self._present_when(statement.when, (*location, "when"))
            if when is not None and order != statement.order:
                wishes.append(Wish(index, replace(statement, when=when)))
            if when is None or (statement.order and not order):
                dead.append((index, replace(statement, order=order, when=statement.when if when is None else when)))
            else:
                live.append((index, replace(statement, order=order, when=when)))

        with inside(*holder):
            live += bridges(wishes, self._absences)
        models = {self._vocabulary.find_variable(str(each.variable)): each for _, each in live} if dead else {}
        for index, statement in dead:
            location = (*holder, "preferences", index)
            with inside(*location):
                live += [(index, each) for each in self._stand_ins(statement, models, location)]
        for place, (index, _) in enumerate(live):
            self._origins[*new_holder, "preferences", place] = (*holder, "preferences", index)
        return [statement for _, statement in live]

    def _stand_ins(
        self, dead: Statement, models: Mapping[str | None, Statement], location: Location
    ) -> list[Statement]:
        """Return a statement that says nothing new, but has the variable and the parents of one that never applies.

        It repeats one of the `models`, which do apply, or else it ranks just one value.
        """
        with inside("variable"):
            variable = self._vocabulary.variable(dead.variable)
        if dead.order:
            self._check(replace(dead, when={}))
        parents = [parent for parent in self._parents(dead.when) if parent != variable]
        self._note_idle(dead.regardless, location)
        budget.spend_values(sum(len(self._vocabulary.domain(parent)) for parent in parents))
        always: dict[str, Any] = {parent: tuple(self._vocabulary.domain(parent)) for parent in parents}
        if variable in models:
            model = models[variable]
            own = {self._vocabulary.find_variable(str(parent)) for parent in model.when}
            return [replace(model, when={x: test for x, test in always.items() if x not in own} | dict(model.when))]
        if self._vocabulary.is_derived(variable):
            self._note_idle([variable, *parents], location)
            return []
        return [Statement(variable, self._vocabulary.domain(variable)[:1], always)]

    def _check(self, statement: Statement) -> None:
        """Refuse a fault in a statement that the instance will not get."""
        if self._vocabulary.is_derived(name(statement.variable)) and not isinstance(statement.order, list | tuple):
            return  # its sizes are not known yet
        try:
            checked_statements([statement], self._vocabulary)
        except InputError as error:
            error.location = error.location[2:]
            raise

    # Chains and nodes

    def _note_idle(self, variables: Iterable[str], location: Location) -> None:
        """Keep variables in the outcome, though what names them never applies."""
        for variable in variables:
            self._idle.setdefault(variable, location)

    def _chains(self, given: Sequence[_Chain]) -> list[_Chain]:
        """Return the chains that can apply, and then a chain of one for each idle variable."""
        chains: list[tuple[Location, _Chain]] = []
        for index, chain in enumerate(given):
            location = ("importance", index)
            if not isinstance(chain, Importance):
                chains.append((location, chain))
                continue
            when = self._present_when(chain.when, (*location, "when"))
            if when is None:
                with inside(*location):
                    self._note_idle([*chain.order, *self._parents(chain.when)], location)
            else:
                chains.append((location, Importance(chain.order, when)))
        chains += [(origin, [variable]) for variable, origin in self._idle.items()]
        for place, (origin, _) in enumerate(chains):
            self._origins["importance", place] = origin
        return [chain for _, chain in chains]

    def _nodes(self, given: Sequence[Node]) -> list[Node]:
        """Return a tree without the branches for absent values, and without the nodes that only those lead to."""
        pruned = [self._with_present_branches(node, ("nodes", index)) for index, node in enumerate(given)]
        cut_off = _reachable(given) - _reachable(pruned)
        nodes: list[Node] = []
        for index, node in enumerate(pruned):
            if str(node.id) not in cut_off:
                holder = ("nodes", index)
                new_holder = ("nodes", len(nodes))
                self._origins[new_holder] = holder
                nodes.append(replace(node, preferences=self._statements(node.preferences, holder, new_holder)))
        return nodes

    def _with_present_branches(self, node: Node, location: Location) -> Node:
        """Return a node without its branches for absent values."""
        variable = self._absences.column_named(node.variable)
        if variable is None or not node.children:
            return node
        children = {}
        for value, child in node.children.items():
            if not self._absences.is_noted(variable, value, (*location, "children", value)):
                children[value] = child
        return replace(node, children=children)


def _reachable(nodes: Sequence[Node]) -> set[str]:
    """Return the ids that some path from the root leads to."""
    following = {}
    for node in nodes:
        targets = [*(node.children or {}).values(), node.child]
        following[str(node.id)] = [str(target) for target in targets if target is not None]
    known = {node: [target for target in targets if target in following] for node, targets in following.items()}
    return set(graphs.reachable(list(known)[:1], known))
