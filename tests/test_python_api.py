"""The package as a Python programmer meets it: in an editor, and after a slip."""

import ast
import os
import pickle
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy
import pytest

import exact
from conftest import ROOT

PROGRAM = """
import exact
from exact import bound

reveal_type(bound("z:0.3", n=3, M=3).lower)
reveal_type(exact.size("z:0.3", eps="0.1").max_size)
exact.bond
exact.bound("z:0.3", eps=1)
"""


def test_mypy_sees_the_types_from_outside(tmp_path):
    # With the package on the path, mypy treats it as installed and so needs `py.typed`.
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", "-c", PROGRAM],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    assert ':5: note: Revealed type is "fractions.Fraction"' in done.stdout
    assert ':6: note: Revealed type is "int"' in done.stdout.replace("builtins.", "")
    assert ':7: error: Module has no attribute "bond"' in done.stdout
    assert ':8: error: Unexpected keyword argument "eps"' in done.stdout
    assert "Found 2 errors" in done.stdout


def test_an_editor_sees_the_names_that_python_loads():
    tree = ast.parse(Path(exact.__file__).read_text())
    [for_editors] = [node.body for node in tree.body if isinstance(node, ast.If)]
    seen = {name.asname: node.module for node in for_editors for name in node.names}
    assert seen == {name: f"exact.{home}" for name, home in exact._HOMES.items()}


def test_a_public_function_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(exact.bound)) is exact.bound


@pytest.mark.parametrize(
    ("ask", "statements"),
    [
        (lambda: exact.bound("z:0.3", 3, 3), 1),
        (lambda: exact.size("z:0.3", 3, eps=0.1, method="product"), 1),
        (lambda: exact.curve("z:0.3"), 1),
        (lambda: exact.inspect("z:0.3", M=2), 1),
        (lambda: exact.claim("z:0.3", M=2, eps_at_least=0.1), 1),
        (lambda: exact.achievable("z:0.3", 3, 3), 2),
        (lambda: exact.threshold("bsc", 3, 2, eps=0.3, achievable=True), 2),
        (lambda: exact.table("z:0.3", [2, 3, 4], 2), 3),
        (lambda: [exact.bound("z:0.3", n, 2) for n in (1, 2)], 2),
    ],
)
def test_check_takes_any_certified_answer(ask, statements):
    assert exact.check(ask()).count("messages are equally likely") == statements


def test_check_runs_the_checker_on_an_answer():
    answer = exact.bound("z:0.3", 3, 3)
    forged = replace(answer.certificate, text=answer.certificate.text.replace("81/", "83/"))
    with pytest.raises(exact.RejectedError):
        exact.check(replace(answer, certificate=forged))


@pytest.mark.parametrize(
    ("slip", "cure"),
    [
        ("exact.bound('z:0.3', eps=0.1)", "exact.size finds"),
        ("exact.size('z:0.3', M=2)", "exact.bound finds"),
        ("exact.size('z:0.3', 10, 0.1)", "eps=..."),
        ("exact.size('z:0.3', 10)", "missing"),
        ("exact.bound('z:0.3', M=2, transpose=True)", "exact.channel(source, transpose=...)"),
        ("exact.bound('z:0.3', M=numpy.array([2, 3]))", "not a rational number"),
        ("exact.bound('z:0.3', M=2, feedback='yes')", "True or False"),
        ("exact.bound('z:0.3', M=2).certificate.save(None)", "a path"),
        ("exact.bound('z:0.3', M=2).prior_of(1)", "a sequence of 1 letters"),
        ("exact.size('z:0.3', eps=0.1).rate('6')", "a whole number"),
        ("exact.check(exact.approximate('z:0.3', 9, eps=0.1))", "holds no certificate"),
        ("exact.check({'kind': 'saddle'})", "holds no certificate"),
        ("exact.audit([1, 2])", "a path"),
        ("exact.table('z:0.3', M=2, executor=4)", "jobs"),
        ("exact.solve_lp([1], bounds=3)", "one pair"),
        ("exact.solve_lp([1], A_ub=1, b_ub=[1])", "a list of rows"),
        ("exact.farkas([1, 0], 1, [2])", "a list of rows"),
        ("exact.Channel(3)", "exact.channel"),
        ("exact.progress(True).__enter__()", "a function"),
    ],
)
def test_a_slip_gets_an_input_error_with_a_cure(slip, cure):
    with pytest.raises(exact.InputError) as caught:
        eval(slip, {"exact": exact, "numpy": numpy})
    assert cure in str(caught.value)


def test_a_wrong_call_is_still_a_type_error():
    with pytest.raises(TypeError):
        exact.bound()
