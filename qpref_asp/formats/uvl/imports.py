"""Opens a UVL file and all that it imports. A file that is imported twice is opened twice, under two prefixes."""

from collections import Counter
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from qpref_asp import budget, limits
from qpref_asp.errors import InputError, in_file, quote, some
from qpref_asp.formats.uvl.lines import Line
from qpref_asp.formats.uvl.sections import read_sections
from qpref_asp.source import Source


class ModelFile:
    """Holds one file of a model. `prefix` stands before its features' names, and `label` before its line numbers."""

    def __init__(self, source: Source, label: str, prefix: str) -> None:
        self.source = source
        self.label = label
        self.prefix = prefix
        self.sections = read_sections(source.text())
        self.imports: dict[str, Import] = {}
        """By their aliases."""
        self.is_repeated = False
        """Is the same file imported elsewhere too?"""

    def constraint_name(self, line: Line) -> str:
        """Return the name of the constraint on a line. In a repeated file it says which of the copies is meant."""
        if self.is_repeated:
            return f"{self.label}:{line.number} as {self.prefix.removesuffix('.')}"
        return f"{self.label}:{line.number}"


class Import(NamedTuple):
    """Holds a line of the section `imports`, and the file that it names."""

    line: Line
    file: ModelFile


def open_model(source: Source, label: str) -> ModelFile:
    """Return a model's own file, with its imports and theirs."""
    model = ModelFile(source, label, "")
    importer = _Importer(len(source.data))
    importer.follow([model])
    copies = Counter(file.label for file in importer.imported)
    for file in importer.imported:
        file.is_repeated = copies[file.label] > 1
    return model


class _Importer:
    """Follows imports depth first, and counts them against the limits."""

    def __init__(self, size: int) -> None:
        self.imported: list[ModelFile] = []
        self._size = size

    def follow(self, chain: list[ModelFile]) -> None:
        """Open the imports of the last file in a chain, in which each file imports the next."""
        file = chain[-1]
        with in_file(file.source.name):
            for line in file.sections.get("imports", ()):
                path, alias = _path_and_alias(line)
                if alias in file.imports:
                    earlier = file.imports[alias].line.number
                    raise line.error(f"the import on line {earlier} is called {quote(alias)} too; rename one with `as`")
                imported = self._open(chain, line, path, alias)
                file.imports[alias] = Import(line, imported)
                self.follow([*chain, imported])

    def _open(self, chain: list[ModelFile], line: Line, path: str, alias: str) -> ModelFile:
        """Return the file that the last one in the chain imports on this line."""
        importing = chain[-1]
        source = importing.source.beside(path, line.place(), confined=True)
        prefix = f"{importing.prefix}{alias}."
        try:
            _refuse_circle(chain, source)
            self._pay_for(source, prefix, len(chain))
        except InputError as error:
            raise line.error(error.cause) from None
        label = (PureWindowsPath(importing.label).parent / path).as_posix()
        with in_file(source.name):
            self.imported.append(ModelFile(source, label, prefix))
        return self.imported[-1]

    def _pay_for(self, source: Source, prefix: str, depth: int) -> None:
        """Check the limits for one more import, before it is parsed."""
        self._size += len(source.data)
        limits.enforce(len(self.imported) + 1, limits.INCLUDED_FILES, "imports in one model")
        limits.enforce(depth, limits.MARKUP_DEPTH, "levels of nesting in imports")
        limits.enforce(self._size, limits.FILE_BYTES, "bytes in a model and its imports")
        budget.note_file(source.name, len(source.data))
        most_features = source.text().count("\n") + 1
        budget.spend_values(most_features * (len(prefix) // 10))  # each feature's name has a copy of the prefix


def _path_and_alias(line: Line) -> tuple[str, str]:
    """Return the file that a line imports, and its alias. `parts.wheels` is `parts/wheels.uvl`, and its own alias."""
    names, index = line.path(0, "the name of a model")
    alias = ".".join(names)
    if line.tokens[index] == "as":
        alias, index = line.dotted_name(index + 1, "a name for the import")
    if line.tokens[index]:
        advice = "; write a dot after a folder" if line.tokens[index] == "/" else ""
        raise line.expected('"as" or the end of the line', index, advice)
    path = "/".join(names)
    if path.endswith(("/uvl", ".uvl")):
        raise line.error('an import names its file without the ".uvl"')
    return f"{path}.uvl", alias


def _refuse_circle(chain: list[ModelFile], source: Source) -> None:
    """Raise if a file that is about to be imported is in the chain already."""
    paths = [Path(file.source.name) for file in chain]
    imported = Path(source.name)
    if imported in paths:
        circle = [*paths[paths.index(imported) :], imported]
        steps = some((path.name for path in circle), separator=" -> ")
        raise InputError(f"the imports go in a circle: {steps}")
