"""Runs the examples in the manual, in the docstrings and in every `--help`.

A block after `<!-- file: NAME -->` is saved as that file. A `console` block's commands must print what it shows,
and a `pycon` block is a doctest. In both, `...` stands for any text.
"""

import doctest
import importlib
import inspect
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from commands import QPREF, ROOT, qpref, write

import qpref_asp
from qpref_asp import experiments, limits
from qpref_asp.cli import COMMANDS

PAGES = [ROOT / "README.md", ROOT / "encodings" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n)?```(\w*)\n(.*?)```", re.DOTALL)
WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted((ROOT / "qpref_asp").rglob("*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]


def run(line):
    """Enough of a shell for the examples, on any system: pipes, and input from a file."""
    line, _, file = line.partition(" < ")
    text = Path(file).read_text(encoding="utf-8") if file else ""
    for stage in line.split(" | "):
        program, *arguments = shlex.split(stage)
        command = {"qpref": QPREF, "python": [sys.executable]}[program] + arguments
        done = subprocess.run(command, input=text, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8")
        text = done.stdout
    return done


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_a_page(page, folder):
    shutil.copytree(ROOT / "encodings", "encodings")
    shutil.copytree(ROOT / "examples", "examples")
    text, names = page.read_text(encoding="utf-8"), {}
    for file, language, block in BLOCK.findall(text):
        if file and Path(file).exists() and file.startswith("instances"):
            assert Path(file).read_text(encoding="utf-8") == block
        elif file:
            Path(file).parent.mkdir(exist_ok=True)
            write(file, block)
        elif language == "console":
            for line, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
                assert shown.replace("...", "").strip() or not shown, f"$ {line} shows nothing that could be wrong"
                printed = run(line).stdout
                assert "Traceback" not in printed
                assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), f"$ {line}\n{printed}"
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example, clear_globs=False).failed
            names = example.globs


def anchors(page):
    """What GitHub makes of each heading."""
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_link_leads_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for link in re.findall(r"\]\((?!http)([^)]+)\)", prose):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_examples_in_docstrings(module, folder):
    shutil.copytree(ROOT / "encodings", "encodings")
    results = doctest.testmod(importlib.import_module(module), optionflags=doctest.ELLIPSIS)
    assert results.attempted
    assert not results.failed


def test_every_public_function_has_an_example():
    public = [getattr(module, name) for module in (qpref_asp, experiments) for name in module.__all__]
    functions = filter(inspect.isfunction, public)
    assert [each.__name__ for each in functions if ">>> " not in each.__doc__] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_the_example_in_help(command, folder):
    shutil.copy(ROOT / "examples" / "peer.py", "my_solver.py")
    (example,) = re.findall(r"Example:\n +(qpref .*)", qpref(command, "--help").stdout)
    example = example.replace('"python ', f'"{Path(sys.executable).as_posix()} ')
    assert run(example).returncode == 0
    assert (
        f"`{command} " in (text := (ROOT / "docs" / "commands.md").read_text(encoding="utf-8"))
        or f"`{command}`" in text
    )


def test_the_whole_api_and_every_limit_are_documented():
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [name for name in [*qpref_asp.__all__, *experiments.__all__] if f"`{name}" not in manual] == []
    stated = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
    assert [name for name, value in vars(limits).items() if name.isupper() and f"{value:,}" not in stated] == []
