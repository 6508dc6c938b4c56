"""Reads the section `features` of a UVL file, and attaches the trees of the files that it imports."""

import re

from qpref_asp.errors import InputError, in_file, no_such, quote, warn
from qpref_asp.formats.feature_attributes import FeatureAttributes
from qpref_asp.formats.feature_tree import ALL, ALTERNATIVE, MANDATORY, OPTIONAL, OR, Cardinality, FeatureTree, Group
from qpref_asp.formats.features import enforce_size
from qpref_asp.formats.uvl import tabs
from qpref_asp.formats.uvl.attributes import AttributeReader, Span
from qpref_asp.formats.uvl.imports import Import, ModelFile
from qpref_asp.formats.uvl.lines import Line

_GROUPS = {each.word: each for each in (MANDATORY, OPTIONAL, OR, ALTERNATIVE)}
_CARDINALITY = re.compile(r"\[ (?P<least>[0-9]{1,17})(?: \.\. (?P<most>[0-9]{1,17}|\*))? \] ")
_TYPES = frozenset(["Boolean", "Integer", "Real", "String"])


class Composition:
    """Holds what the files of a model add up to. `constraints` has those of each attached file, still unparsed."""

    def __init__(self) -> None:
        self.tree = FeatureTree()
        self.attributes = FeatureAttributes()
        self.constraints: dict[ModelFile, list[Span]] = {}


def compose(model: ModelFile) -> Composition:
    """Return the tree of a model's own file, with each imported tree where its root is named."""
    composition = Composition()
    _TreeReader(model, composition).read()
    return composition


class _TreeReader:
    """Adds the features of one file to a composition. Features and groups take turns on the way down."""

    def __init__(self, file: ModelFile, composition: Composition) -> None:
        self._file = file
        self._composition = composition
        self._tree = composition.tree
        self._attributes = AttributeReader(composition.attributes, file.source.name)
        self._body = file.sections["features"]
        self._tab_dependent = tabs.first_tab_dependent(self._body)
        self._groups: list[tuple[Line, Group]] = []
        self._roots = {_root_reference(alias, each.file): each for alias, each in file.imports.items()}
        """The imports, by the name that attaches each."""

    def read(self) -> None:
        """Read the whole section. The root of an imported file is in the tree already."""
        constraints = self._composition.constraints.setdefault(self._file, [])
        with in_file(self._file.source.name):
            self._read_lines()
            self._refuse_empty_groups()
            enforce_size(len(self._tree.features))
        constraints += self._attributes.constraints
        constraints += [Span(line, 0, len(line.tokens) - 1) for line in self._file.sections.get("constraints", ())]
        self._warn()

    def _read_lines(self) -> None:
        """Read each line as what its indentation makes it."""
        root, *others = self._body
        is_imported = bool(self._file.prefix)
        ancestors: list[str | Group] = [self._read_feature(root, is_new=not is_imported)]
        indents = [root.indent]
        for line in others:
            sibling_indent = line.indent
            while indents and indents[-1] >= line.indent:
                sibling_indent = indents.pop()
                ancestors.pop()
            if sibling_indent != line.indent:
                raise self._misplaced(line.error("this line is indented unlike any that it could stand beside"))
            if not ancestors:
                cause = "a feature model has one root, and everything else is indented below it"
                raise self._misplaced(line.error(cause))
            above = ancestors[-1]
            if isinstance(above, str):
                ancestors.append(self._read_group(line, above))
            else:
                feature = self._read_feature(line)
                above.children.append(feature)
                ancestors.append(feature)
            indents.append(line.indent)

    def _read_group(self, line: Line, parent: str) -> Group:
        """Add the group on a line, still without children, and return it."""
        word = line.tokens[0]
        if word in _GROUPS:
            line.expect_end(1)
            cardinality = _GROUPS[word]
        elif word == "[":
            cardinality = _cardinality(line)
        else:
            raise self._misplaced(line.expected("a group: mandatory, optional, or, alternative or [n..m]", 0))
        group = Group(self._file.constraint_name(line), cardinality, parent, [])
        self._tree.groups.append(group)
        self._groups.append((line, group))
        return group

    def _read_feature(self, line: Line, *, is_new: bool = True) -> str:
        """Add the feature on a line, with its attributes and any tree that it attaches, and return its full name."""
        tokens = line.tokens
        if tokens[0] in _GROUPS or tokens[0] == "[":
            cause = "expected a feature, but found a group; a group is indented below its feature"
            raise self._misplaced(line.error(cause))
        own_name, start, end = _feature_name(line)
        if "." in own_name and own_name not in self._roots:
            self._refuse_other_reference(line, own_name, start, end)
        feature = self._file.prefix + own_name
        if is_new:
            try:
                self._tree.add_feature(feature, line.number)
            except InputError as error:
                raise line.error(error.cause, start) from None
        if tokens[end]:
            self._read_attributes(feature, line, end)
        if own_name in self._roots:
            _TreeReader(self._roots[own_name].file, self._composition).read()
        return feature

    def _read_attributes(self, feature: str, line: Line, index: int) -> None:
        """Read what follows a feature's name."""
        if line.tokens[index] == "cardinality":
            raise line.unsupported("feature cardinalities", index)
        if line.tokens[index] != "{":
            advice = "; a name with spaces or signs needs double quotes"
            raise line.expected('"{" or the end of the line', index, advice)
        line.expect_end(self._attributes.read(feature, line, index))

    def _refuse_other_reference(self, line: Line, own_name: str, start: int, end: int) -> None:
        """Raise for a name with a dot that is no imported root, unless it is in quotes and begins with no alias."""
        aliases = [alias for alias in self._file.imports if own_name.startswith(f"{alias}.")]
        if aliases:
            alias = max(aliases, key=len)
            root = _root_reference(alias, self._file.imports[alias].file)
            raise line.error(f"only the root of an import can stand in the tree, and that is {quote(root)}", start)
        if end > start + 1:
            alias, _, _ = own_name.rpartition(".")
            cause = no_such("import", alias, self._file.imports)
            raise line.error(cause if self._roots else f"{cause}; a name with a dot needs double quotes", start)

    def _refuse_empty_groups(self) -> None:
        """Raise for a group of this file that has no children."""
        for line, group in self._groups:
            if not group.children:
                raise self._misplaced(line.error("this group has no features indented below it"))

    def _misplaced(self, error: InputError) -> InputError:
        """Return an error about a line's place in the tree, with a word on tabs if they may be its cause."""
        if self._tab_dependent:
            error.cause += f"; line {self._tab_dependent.number} depends on the width of a tab: {tabs.ADVICE}"
        return error

    def _warn(self) -> None:
        """Warn of a tree that depends on tabs, and of imports that it doesn't attach."""
        file = self._file.source.name
        if self._tab_dependent:
            cause = f"this line's place in the tree depends on the width of a tab: {tabs.ADVICE}"
            warn(cause, file, self._tab_dependent.place())
        for root, each in self._roots.items():
            if not self._is_attached(each):
                cause = f"{quote(root)} is not in the tree, so this import adds no features and no constraints"
                warn(cause, file, each.line.place())

    def _is_attached(self, each: Import) -> bool:
        """Tell whether an import's tree has been read."""
        return each.file in self._composition.constraints


def _feature_name(line: Line) -> tuple[str, int, int]:
    """Return the name on a feature's line, and the range of its tokens."""
    tokens = line.tokens
    if not tokens[1] and tokens[0].isidentifier():  # most features of a large model
        return tokens[0], 0, 1
    is_typed = tokens[0] in _TYPES and tokens[1] not in ("", "{", ".")
    if is_typed and tokens[0] != "Boolean":
        raise line.unsupported(f"typed features ({tokens[0]})")
    start = 1 if is_typed else 0
    own_name, end = line.dotted_name(start, "a feature")
    return own_name, start, end


def _root_reference(alias: str, imported: ModelFile) -> str:
    """Return the name of an imported file's root, as the importing file writes it."""
    with in_file(imported.source.name):
        root, _, _ = _feature_name(imported.sections["features"][0])
    return f"{alias}.{root}"


def _cardinality(line: Line) -> Cardinality:
    """Return the bounds on a line `[n]`, `[n..m]` or `[n..*]`."""
    match = _CARDINALITY.fullmatch(" ".join(line.tokens))
    if not match:
        raise line.error("a group cardinality is [n], [n..m] or [n..*], on a line of its own")
    least = int(match["least"])
    most = ALL if match["most"] == "*" else int(match["most"] or least)
    if least > most:
        raise line.error(f"no number is at least {least} and at most {most}")
    return Cardinality("".join(line.tokens), least, most)
