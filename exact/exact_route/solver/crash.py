"""Guesses the basis behind a prior that is only roughly optimal."""

from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpz_mat

from exact.exact_route.reduction import gamma
from exact.exact_route.reduction.problem import Problem, Vector
from exact.exact_route.solver.basis import Basis


def crash(basis: Basis, problem: Problem, prior: Vector, size: Fraction) -> None:
    """Support the basis where the prior has mass, and make the nearly tight outputs tight."""
    ladders = basis.ladders
    support = sorted((t for t, mass in enumerate(prior) if mass), key=lambda t: -prior[t])
    lows, _ = gamma.intervals(problem, size, prior)
    levels = np.array([int(low * problem.scale) for low in lows], object)
    basis.place(support, [], levels)

    wanted = np.array([words / size for words in problem.outputs.sizes], object)
    misses: dict[int, tuple[Fraction, bool]] = {}
    for rising, outputs, gaps in basis.gaps(np.array([prior[t] for t in support], object), wanted):
        for output, gap in zip(outputs.tolist(), gaps, strict=True):
            miss = abs(gap) / wanted[output], rising
            misses[output] = min(miss, misses.get(output, miss))
    nearest = [(s, misses[s][1]) for s in sorted(misses, key=misses.__getitem__)]
    rows = [
        [1] * len(support),
        *(ladders.above[basis.next_cut(*near)].tolist() for near in nearest),
    ]

    independent = _pivot_columns(fmpz_mat(rows).transpose())
    for row in independent[1:]:
        basis.tighten(*nearest[row - 1])
    kept = _pivot_columns(fmpz_mat([rows[row] for row in independent]))
    for position in sorted(set(range(len(support))) - set(kept), reverse=True):
        basis.remove(position)


def _pivot_columns(matrix: Any) -> list[int]:
    echelon, _, rank = matrix.rref()
    return [next(k for k, entry in enumerate(row) if entry) for row in echelon.tolist()[:rank]]
