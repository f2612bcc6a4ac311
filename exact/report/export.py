"""The LP in CPLEX-LP format, and its proof of optimality in VIPR 1.0, for second opinions."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from exact.answers.bound import exact_bound
from exact.answers.support import request
from exact.context import HOW_TO_LIFT, limited
from exact.errors import InputError, LimitError
from exact.exact_route.reduction.limits import count_types
from exact.exact_route.reduction.witness import Saddle
from exact.exact_route.solver.saddle import Solver
from exact.report.program import Program, Terms
from exact.text.numbers import Number, exact_text

BYTE_LIMIT = 200_000_000

_SENSES = {"E": "=", "L": "<="}
_ABOUT = "The minimax converse as Matthews' LP on classes of words; its optimum is the error."


def export(
    channel: Any,
    n: Number = 1,
    M: Number | None = None,
    *,
    bits: Number | None = None,
    rate: Number | None = None,
    nats: bool = False,
    format: str = "lp",
    symmetry: bool = True,
) -> str:
    """Write the LP whose optimum is the bound ("lp"), or the LP with a proof of it ("vipr")."""
    if format not in ("lp", "vipr"):
        raise InputError("unknown format; use lp or vipr")
    problem = request.make_problem(channel, n, symmetry)
    size = request.code_size(problem.n, M, bits, rate, nats).require_rational("export")
    length = problem.n * problem.shape.bits_per_letter + size.numerator.bit_length()
    estimate = count_types(problem.n, problem.shape.terms) * (length + 100)
    if estimate > BYTE_LIMIT and limited():
        excess = f"the file would take about {estimate:.1e} bytes and the limit is {BYTE_LIMIT:.1e}"
        raise LimitError(f"{excess}; take a smaller n, or {HOW_TO_LIFT}")
    program = Program(problem, size)
    if format == "lp":
        return "\n".join(_cplex(program)) + "\n"
    saddle = Solver(problem).saddle(size)
    exact_bound(problem, saddle)  # like any answer, it passes the checker first
    return "\n".join(_vipr(program, saddle)) + "\n"


def _cplex(program: Program) -> Iterator[str]:
    def written(terms: Terms) -> list[str]:
        return [
            f" {'-' if a < 0 else '+'} {exact_text(abs(a))} {program.names[k]}" for k, a in terms
        ]

    yield from (f"\\ {_ABOUT}", "Minimize", " error:", *written(program.objective()), "Subject To")
    for name, sense, right, terms in program.constraints():
        parts = [f" {name}:", *written(terms), f" {_SENSES[sense]} {right}"]
        yield ("" if len(terms) <= 2 else "\n").join(parts)
    yield "End"


def _vipr(program: Program, saddle: Saddle) -> Iterator[str]:
    constraints, value = [*program.bounds(), *program.constraints()], exact_text(saddle.epsilon)
    yield from (f"% {_ABOUT}", "VER 1.0", f"VAR {len(program.names)}", *program.names, "INT 0")
    yield from ("OBJ min", _sparse(program.objective()))
    yield f"CON {len(constraints)} {len(program.names)}"
    for name, sense, right, terms in constraints:
        yield f"{name} {sense} {right} {_sparse(terms)}"
    yield f"RTP range {value} {value}"
    yield from ("SOL 1", f"optimum {_sparse(enumerate(program.solution(saddle)))}", "DER 1")
    yield f"converse G {value} OBJ {{ lin {_sparse(enumerate(program.multipliers(saddle)))} }} -1"


def _sparse(terms: Iterable[tuple[int, Fraction]]) -> str:
    pairs = [f"{index} {exact_text(value)}" for index, value in terms if value]
    return " ".join([str(len(pairs)), *pairs])
