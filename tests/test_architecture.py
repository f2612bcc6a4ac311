"""Imports point one way, and the checker stands alone."""

import ast
import sys

import pytest

from conftest import ROOT

PACKAGE = ROOT / "exact"
STAGES = [
    *("checker", "errors", "context", "text", "extras", "channels", "asymptotics", "reduction"),
    *("solver", "paper", "product", "gaussian"),
    *("answers", "tables", "coq", "report", "cli", "__init__", "__main__"),
]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{'.' * node.level}{node.module}.{alias.name}" for alias in node.names)


def test_the_checker_uses_only_the_standard_library_and_no_assert_or_float():
    path = PACKAGE / "checker.py"
    assert {name.split(".")[0] for name in imports(path)} <= sys.stdlib_module_names
    for node in ast.walk(ast.parse(path.read_text())):
        assert not isinstance(node, ast.Assert)
        assert not isinstance(getattr(node, "value", None), float)
        assert getattr(node, "id", "") not in ("float", "eval", "exec", "__import__")


def test_no_module_beside_the_checker_hides_one_of_the_standard_library():
    assert not {path.stem for path in PACKAGE.iterdir()} & sys.stdlib_module_names


@pytest.mark.parametrize("path", sorted(PACKAGE.rglob("*.py")), ids=lambda path: path.stem)
def test_imports_point_one_way(path):
    own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
    used = {name.split(".")[1] for name in imports(path) if name.startswith("exact.")}
    assert used - {"__version__"} <= set(STAGES[: STAGES.index(own) + 1])
    assert "checker" not in used or own in ("answers", "tables", "coq", "report", "cli")
    assert "solver" not in used or own != "paper"
