"""Times one run of ours or of a peer, each in a fresh process.

As a script, this is that process:  measure.py ours|highs|sympy ARGUMENTS...
"""

import contextlib
import io
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

import exact
from exact import checker
from exact.cli.main import main

Case = tuple[str, int, str]  # the channel, n and M


class Ours(NamedTuple):
    """Seconds in the solver, in the checker and in the whole command; peak memory; the result."""

    solver: float
    checker: float
    command: float
    megabytes: float
    result: dict[str, Any]


class Peer(NamedTuple):
    """Seconds, and the optimum; None if there is none, and then `seconds` may be the limit."""

    seconds: float
    value: Fraction | None


def ours(*arguments: str, repeats: int = 1) -> Ours:
    """Run a command of ours, and keep the run whose whole time is the median."""
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        done = subprocess.run(
            [sys.executable, __file__, "ours", *arguments], check=True, capture_output=True
        )
        solving, checking, megabytes, result = json.loads(done.stdout)
        runs.append(Ours(solving, checking, time.perf_counter() - start, megabytes, result))
    return sorted(runs, key=lambda run: run.command)[repeats // 2]


def command(*arguments: str) -> float:
    """The median seconds of a command from start to end."""
    seconds = []
    for _ in range(9):
        start = time.perf_counter()
        subprocess.run([sys.executable, "-m", "exact", *arguments], check=True, capture_output=True)
        seconds.append(time.perf_counter() - start)
    return sorted(seconds)[4]


def peer(name: str, case: Case, limit: float) -> Peer:
    """Give "qsopt", "highs" or "sympy" the LP on types, whose rows have a right side of 1 or 0."""
    try:
        if name == "qsopt":
            return _qsopt(case, limit)
        line = [sys.executable, __file__, name, *map(str, case)]
        done = subprocess.run(line, check=True, capture_output=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return Peer(limit, None)
    seconds, value = json.loads(done.stdout)
    return Peer(seconds, None if value is None else Fraction(value))


def _qsopt(case: Case, limit: float) -> Peer:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "p.lp").write_text(exact.export(*case))
        start = time.perf_counter()
        line = ["esolver", "-L", "-O", "p.sol", "p.lp"]
        subprocess.run(line, cwd=folder, capture_output=True, timeout=limit, check=False)
        seconds, solution = time.perf_counter() - start, Path(folder, "p.sol")
        found = solution.exists() and re.search(r"Value = (\S+)", solution.read_text())
    return Peer(seconds, Fraction(found[1]) if found else None)


def _time_ours(arguments: list[str]) -> list[Any]:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    import exact.report.records  # noqa: F401  # loading counts towards the command, not the solver

    checking = []

    def timed(function: Any) -> Any:
        def call(*given: Any) -> Any:
            start = time.perf_counter()
            try:
                return function(*given)
            finally:
                checking.append(time.perf_counter() - start)

        return call

    checker.read, checker.verify = timed(checker.read), timed(checker.verify)
    start = time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()) as output:
        main([*arguments, "--json"])
    total = time.perf_counter() - start
    # getrusage would count the memory of the parent too.
    kilobytes = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
    return [
        total - sum(checking),
        sum(checking),
        int(kilobytes) / 1024,
        json.loads(output.getvalue()),
    ]


def _time_library(name: str, channel: str, n: str, size: str) -> list[Any]:
    import scipy.optimize
    import scipy.sparse
    import sympy.solvers.simplex

    from exact.answers.support import request
    from exact.report.program import Program

    program = Program(request.make_problem(channel, n, True), request.rational_size(size, "M"))
    total, *limits = program.constraints()
    rows = [program.objective(), total.terms, *(limit.terms for limit in limits)]
    shape, right = (len(rows), len(program.names)), [limit.right for limit in limits]
    entries = {(i, k): value for i, row in enumerate(rows) for k, value in row}
    if name == "sympy":
        a = sympy.Matrix(sympy.SparseMatrix(*shape, entries))
        start = time.perf_counter()
        value = str(sympy.solvers.simplex.linprog(a[0, :], a[2:, :], right, a[1, :], [1])[0])
    else:
        places = tuple(zip(*entries, strict=True))
        a = scipy.sparse.csr_array((list(map(float, entries.values())), places), shape=shape)
        start = time.perf_counter()
        value = scipy.optimize.linprog(a[[0]].toarray(), a[2:], right, a[[1]], [1]).fun
    return [time.perf_counter() - start, value]


if __name__ == "__main__":
    who, *rest = sys.argv[1:]
    print(json.dumps(_time_ours(rest) if who == "ours" else _time_library(who, *rest)))
