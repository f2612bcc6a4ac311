"""The paper's incremental algorithm: follow the optimal basis as r = 1/M rises.

The thresholds of a basis do not depend on r, and its prior is linear in r. When the prior runs
into a constraint, one pivot of the thresholds gives the next basis.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from exact.exact_route.reduction.problem import Vector
from exact.exact_route.reduction.rationals import fraction
from exact.exact_route.reduction.witness import Line
from exact.exact_route.solver.basis import Basis, Dual, Target
from exact.exact_route.solver.exact_simplex import ExactSimplex
from exact.exact_route.solver.ladders import Array
from exact.exact_route.solver.simplex import Edge, breakpoints, pair, unit_vector, vanishing

# Pivots in a row that may leave r where it is, for each class, before the simplex takes over.
STALLS_PER_CLASS = 4


class Stretch(NamedTuple):
    """One linear piece of the curve. It ends at `end`, a value of r, where `prior` is optimal."""

    line: Line
    thresholds: Vector
    end: Fraction
    prior: Vector


def walk(solver: ExactSimplex, first: Fraction, last: Fraction) -> Iterator[Stretch]:
    """Yield the pieces of the curve from r = `first`, which is positive, to r = `last`."""
    pending = None
    for stretch in _bases(solver, first, last):
        if pending and pending.line != stretch.line:
            yield pending
        pending = stretch
    if pending:
        yield pending


def _bases(solver: ExactSimplex, r: Fraction, last: Fraction) -> Iterator[Stretch]:
    """Yield each basis that is optimal on an interval of positive length."""
    solver.optimise(1 / r)
    stalls, patience = 0, STALLS_PER_CLASS * (len(solver.problem.inputs) + len(solver.sizes))
    while r < last:
        if stalls > patience:
            _step_over(solver, r)
        basis = solver.release()
        reading = basis.read()
        matrix = basis.matrix(reading, 1)
        dual, edge = basis.dual(reading, matrix), _edge(basis, matrix, solver.sizes)
        # On a tie an output goes first, so that no threshold is left on a level that has gone.
        events = [(step, 0, output, rising) for step, output, rising, _ in breakpoints(basis, edge)]
        events += [(step, 1, position, False) for step, position in vanishing(basis, edge)]
        step, is_input, which, rising = min(events, default=(None, 0, 0, False))
        end = last if step is None else min(last, fraction(step.p, step.q))
        stalls = 0 if end > r else stalls + 1
        if end > r:
            r, line = end, solver.line(dual)
            prior = solver.prior(edge.priors.dot(np.array([r.denominator, r.numerator], object)))
            # Once the bound is 0 it stays so, and the same prior shows it.
            r = r if line.total else last
            yield Stretch(line, solver.thresholds(dual), r, prior)
        if r < last:
            _pivot(basis, matrix, dual, bool(is_input), which, rising)


def _step_over(solver: ExactSimplex, r: Fraction) -> None:
    """End a stall: solve ever closer past r, until the basis found is optimal from r onwards."""
    gap = r
    while True:
        gap /= 2**32
        solver.optimise(1 / (r + gap))
        if solver.solution(1 / r):
            return


def _edge(basis: Basis, matrix: Array, sizes: Array) -> Edge:
    right = pair(unit_vector(matrix, 0, 1), basis.right_side(Target(1, 0, sizes)))
    priors, denominator = basis.arithmetic.solve(matrix, right)
    return Edge(priors, pair(np.zeros_like(sizes), sizes * denominator))


def _pivot(
    basis: Basis, matrix: Array, dual: Dual, is_input: bool, which: int, rising: bool
) -> None:
    """Let an input's score rise, or move an output's threshold, as far as the others allow."""
    sign = 1 if rising else -1
    push = (
        unit_vector(matrix, which, -1)
        if is_input
        else sign * basis.ladders.above[basis.next_cut(which, rising)]
    )
    solution, stretch = basis.arithmetic.solve(matrix.T, push)
    rates = np.zeros_like(dual.thresholds)
    rates[basis.tight] = -solution[1:]
    if is_input:
        basis.remove(which)
    else:
        rates[which] = sign * stretch
        basis.tighten(which, rising)
    path = _Path(dual, Dual(rates, solution[0], dual.denominator))
    step, position = _first_end(basis, path)
    if arrival := _first_arrival(basis, path, step):
        basis.add(*arrival)
    else:
        basis.release(position, rising=rates[basis.tight[position]] > 0)


class _Path(NamedTuple):
    start: Dual
    rate: Dual

    def at(self, step: Any) -> Dual:
        thresholds = self.start.thresholds * step.q + self.rate.thresholds * step.p
        score = self.start.score * step.q + self.rate.score * step.p
        return Dual(thresholds, score, self.start.denominator * step.q)


def _first_end(basis: Basis, path: _Path) -> tuple[Any, int]:
    """Find the step at which a tight output first reaches an end of its piece."""
    steps = []
    for position, (low, high) in enumerate(zip(*basis.pieces(basis.read()), strict=True)):
        output = basis.tight[position]
        if rate := path.rate.thresholds[output]:
            room = (high if rate > 0 else low) * path.start.denominator - path.start.thresholds[
                output
            ]
            steps.append((basis.arithmetic.ratio(room, rate), position))
    return min(steps)


def _first_arrival(basis: Basis, path: _Path, step: Any) -> tuple[int, Dual] | None:
    """Find the input whose score first falls to that of the support before `step`, if any.

    Scores are concave along the path, so Newton's method from the far end finds it.
    """
    arrival = None
    while True:
        dual = path.at(step)
        shortfall = dual.score - basis.scores(dual)
        entering = int(shortfall.argmax())
        if shortfall[entering] <= 0:
            return arrival
        slope = path.rate.score - path.rate.thresholds.dot(basis.priced.above[:, entering])
        root = step - basis.arithmetic.ratio(shortfall[entering], slope * step.q)
        # If the root holds, the score is linear up to here, and the midpoint is on its pieces.
        arrival, step = (entering, path.at((root + step) / 2)), root
