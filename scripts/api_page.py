"""The page on the public Python API, from its signatures and docstrings."""

import ast
import inspect
import re
import textwrap
from collections.abc import Iterator
from typing import Any

import optbench
from optbench import milp
from optbench.algorithm import Algorithm, Run
from optbench.generator import Generator, SeededParameters
from optbench.parameters import Parameters
from optbench.problem import Permuted, Problem, SolutionModel

_ENGINE_ONLY = {
    "Generator": "write",
    "Model": "extras is_linear_program is_continuous sign whole_rows row_maxima "
    "without_objective tangent permuted exact_objective",
    "Options": "on_doubt imposed rules mend native_for",
    "Problem": "ask_second_opinion parse_solution evaluate",
    "Result": "is_converged last_point",
}
"""Members that no promise covers."""


def api() -> Iterator[str]:
    yield "# Python API"
    yield (
        "These names, and those in the manual's examples, are kept from release to release. "
        "[Commands](../guide/commands.md) has an example."
    )
    public = [getattr(optbench, name) for name in optbench.__all__]
    errors = [item for item in public if inspect.isclass(item) and issubclass(item, Exception)]
    results = [item for item in public if inspect.isclass(item) and item not in errors]
    parts = {
        "Functions": list(filter(inspect.isfunction, public)),
        "Results": results,
        "Errors": errors,
        "For your own algorithm": [Algorithm, Run, Parameters],
        "For your own problem": [Problem, SolutionModel, Permuted, Generator, SeededParameters],
        "For models": [getattr(milp, name) for name in milp.__all__],
    }
    for title, items in parts.items():
        yield f"## {title}"
        for item in items:
            yield f"### `{_module_of(item)}.{item.__name__}`"
            yield from _described(item)


def _module_of(item: Any) -> str:
    for package in (optbench, milp):
        if getattr(package, item.__name__, None) is item:
            return package.__name__
    return str(item.__module__)


def _described(item: Any) -> Iterator[str]:
    (node,) = ast.parse(textwrap.dedent(inspect.getsource(item))).body
    if isinstance(node, ast.FunctionDef):
        yield f"```python\n{_signature(node)}\n```"
        yield _text(ast.get_docstring(node))
    elif item is optbench.Record:
        yield "One run's result, as a pydantic model with [these keys](records.md#keys)."
    elif item is optbench.Status:
        yield "A string enumeration of the [statuses](records.md#statuses)."
    elif isinstance(node, ast.ClassDef):
        bases = [
            base for base in item.__bases__ if base.__module__.startswith(("optb", "builtins"))
        ]
        kinds = "".join(
            f" A kind of `{base.__name__}`." for base in bases if base not in (object, tuple)
        )
        yield _text(ast.get_docstring(node)) + kinds
        if members := "\n".join(_members(node)):
            yield members


def _members(owner: ast.ClassDef) -> Iterator[str]:
    body = [part for node in owner.body for part in _with_attributes(node, owner.name)]
    for node, after in zip(body, [*body[1:], None], strict=True):
        name = (
            ast.unparse(node.target)
            if isinstance(node, ast.AnnAssign)
            else getattr(node, "name", "")
        )
        if name in _ENGINE_ONLY.get(owner.name, "").split():
            continue
        is_described = isinstance(after, ast.Expr) and isinstance(after.value, ast.Constant)
        text = after.value.value if is_described else None
        if isinstance(node, ast.Assign) and _target(node).isupper():
            yield f"- `{_target(node)}`"
        elif isinstance(node, ast.Assign) and re.fullmatch(r"self\.[a-z]\w*", _target(node)):
            yield f"- `{_target(node).removeprefix('self.')}` {_text(text)}".rstrip()
        elif isinstance(node, ast.AnnAssign) and node.simple:
            if isinstance(node.value, ast.Call):  # such a default says nothing to a reader
                node.value = None
            yield f"- `{ast.unparse(node)}` {_text(text)}".rstrip()
        elif isinstance(node, ast.FunctionDef) and not node.name.startswith("_"):
            returned = ast.unparse(node.returns)
            call = f"{node.name}({_arguments(node)})".replace("self, ", "").replace("self", "")
            is_value = any("property" in ast.unparse(mark) for mark in node.decorator_list)
            shown = f"{node.name}: {returned}" if is_value else call
            yield f"- `{shown}` {_text(ast.get_docstring(node))}".rstrip()


def _with_attributes(node: ast.stmt, owner: str) -> list[ast.stmt]:
    """A run's limits are set in its constructor, and are public too."""
    is_constructor = isinstance(node, ast.FunctionDef) and node.name == "__init__"
    return node.body if is_constructor and owner == "Run" else [node]


def _target(node: ast.Assign) -> str:
    return ast.unparse(node.targets[0])


def _signature(node: ast.FunctionDef) -> str:
    line = f"{node.name}({_arguments(node)}) -> {ast.unparse(node.returns)}".replace("'", '"')
    # Lines break between arguments only.
    kept_together = line.replace(" | ", "~|~").replace(": ", ":~").replace(", Any", ",~Any")
    kept_together = kept_together.replace("=", "~=~")
    return textwrap.fill(kept_together, 84, subsequent_indent="    ").replace("~", " ")


def _arguments(node: ast.FunctionDef) -> str:
    return ast.unparse(node.args)


def _text(docstring: str | None) -> str:
    return " ".join((docstring or "").split()).replace("``", "`")
