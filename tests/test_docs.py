"""Runs the examples in the manual and in every `--help`.

A block after `<!-- file: NAME -->` is saved as that file. A `console` block's commands must print what it shows,
and a `pycon` block is a doctest. In both, `...` stands for any text.
"""

import doctest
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
    text, names = page.read_text(encoding="utf-8"), {}
    for file, language, block in BLOCK.findall(text):
        if file and Path(file).exists() and file.startswith("instances"):
            assert Path(file).read_text(encoding="utf-8") == block
        elif file:
            Path(file).parent.mkdir(exist_ok=True)
            write(file, block)
        elif language == "console":
            for line, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
                printed = run(line).stdout
                assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), f"$ {line}\n{printed}"
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example, clear_globs=False).failed
            names = example.globs
    links = re.findall(r"\]\((?!http)([^)#]+)", text)
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_the_example_in_help(command, folder):
    shutil.copy(ROOT / "tests" / "brute.py", ".")
    write("my_solver.py", (ROOT / "tests" / "published.py").read_text().replace('"--repaired" in sys.argv', "True"))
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
