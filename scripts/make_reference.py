"""Writes the manual's reference pages from the docstrings, the C header and the binary's own tables.

Usage: make_reference.py BINARY FOLDER
"""
from __future__ import annotations

import ast
import importlib
import inspect
import re
import subprocess
import sys
from pathlib import Path
from typing import Iterator

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = ROOT / "native-api" / "python"
MARK = "<!-- `make docs` writes this page from the source. -->"

# Importing these would need the tools that they work in.
INSIDE_OTHER_TOOLS = {"optuna.Sampler": "optuna/sampler.py", "openmdao.Driver": "openmdao/driver.py"}


def prose(definition: ast.FunctionDef | ast.ClassDef) -> str:
    """A docstring, with each `name: meaning` as an item of a list."""
    text = ast.get_docstring(definition) or ""
    return re.sub(r"(?m)^([a-z_]\w*(?:, [a-z_]\w*)*): ", r"- **\1**: ", text)


def signature(function: ast.FunctionDef) -> str:
    """Without the types, which editors show."""
    arguments = function.args
    arguments.args = [own for own in arguments.args if own.arg != "self"]
    for own in filter(None, [*arguments.args, *arguments.kwonlyargs, arguments.vararg, arguments.kwarg]):
        own.annotation = None
    return f"({ast.unparse(arguments)})"


def constructor(owner: ast.ClassDef) -> str:
    for member in owner.body:
        if isinstance(member, ast.FunctionDef) and member.name == "__init__":
            return signature(member)
    fields = [member for member in owner.body if isinstance(member, ast.AnnAssign)]
    names = [name for field in fields if not (name := ast.unparse(field.target)).startswith("_")]
    return f" with {', '.join(names)}" if names else ""


def entry(title: str, source: Path) -> Iterator[str]:
    name = title.rpartition(".")[2]
    kinds = (ast.FunctionDef, ast.ClassDef)
    definition = next(own for own in ast.parse(source.read_text()).body if isinstance(own, kinds) and own.name == name)
    call = signature(definition) if isinstance(definition, ast.FunctionDef) else constructor(definition)
    yield f"## {title}\n\n`mo.{title}{call}`\n\n{prose(definition)}"
    for member in definition.body if isinstance(definition, ast.ClassDef) and "." not in title else []:
        if isinstance(member, ast.FunctionDef) and not member.name.startswith("_"):
            is_property = "property" in map(ast.unparse, member.decorator_list)
            yield f"### {name}.{member.name}\n\n" + (
                "" if is_property else f"`{member.name}{signature(member)}`\n\n"
            ) + prose(member)


def python_reference() -> Iterator[str]:
    sys.path.insert(0, str(PACKAGE))
    package = importlib.import_module("hpcmopso")
    yield "# Python reference\n\nEvery public name, after `import hpcmopso as mo`."
    yield "[Optimising from Python](../python.md) shows them at work."
    for name in sorted(package.__all__, key=lambda name: (name != "minimize", name.lower())):
        yield from entry(name, Path(inspect.getfile(getattr(package, name))))
    for title, source in INSIDE_OTHER_TOOLS.items():
        yield from entry(title, PACKAGE / "hpcmopso" / source)


def c_reference() -> Iterator[str]:
    header = (ROOT / "native-api" / "include" / "hpcmopso.h").read_text()
    rules = header[header.index("* - ") : header.index("*/")]
    body = header[header.index("typedef") : header.rindex("#ifdef __cplusplus")]
    types, *sections = re.split(r"/\* ---- (.*?) ----\s*\*/", body, flags=re.S)
    yield "# C reference\n\nAll of `hpcmopso.h`. [C and C++](../c.md) has a whole program."
    yield re.sub(r"(?m)^ ?\* ", "", rules).strip()
    yield f"## Types\n\n```c\n{types.strip()}\n```"
    for remark, code in zip(sections[::2], sections[1::2]):
        text = re.sub(r"\s*\n \*\s*", " ", remark)
        title = re.split(r"[.,:]", text)[0]
        yield f"## {title}\n\n{text}\n\n```c\n{code.strip()}\n```"


def output_of(binary: str, *words: str) -> str:
    return subprocess.run([binary, *words], capture_output=True, text=True, check=True).stdout.strip()


def command_reference(binary: str) -> Iterator[str]:
    yield "# Command reference\n\nWhat `hpcmopso COMMAND --help` prints."
    for command in re.findall(r"(?m)^  ([a-z]+) ", output_of(binary, "--help").partition("Commands:")[2]):
        yield f"## {command}\n\n```text\n{output_of(binary, command, '--help')}\n```"


def problem_file_reference(binary: str) -> Iterator[str]:
    yield "# Problem file reference\n\nWhat `hpcmopso keys` prints. [Problem files](../problem-files.md) explains them."
    yield output_of(binary, "keys")


def main(binary: str, folder: Path) -> None:
    pages = {
        "python": python_reference(),
        "c": c_reference(),
        "commands": command_reference(binary),
        "problem-file": problem_file_reference(binary),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, parts in pages.items():
        (folder / f"{name}.md").write_text("\n\n".join([*parts, MARK]) + "\n")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
