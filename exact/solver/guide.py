"""The simplex in doubles. It proposes a basis or a witness, and decides nothing."""

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from random import Random

import numpy as np

from exact.context import report
from exact.reduction.levels import Row
from exact.reduction.problem import Problem
from exact.reduction.witness import Line, Witness
from exact.solver.arithmetic import Doubles
from exact.solver.basis import Basis, Dual, Target
from exact.solver.ladders import Array, float_ladders, less_one
from exact.solver.simplex import pivots, restore

JITTER_BITS = 30
_PERTURBATION = 2.0 ** -(JITTER_BITS + 33)
_SMALL_PROBLEM = 150
_LARGEST_SIZE = 2**960
_PIVOTS_PER_CLASS = 100
_ROUNDS = 12
_STAGES = tuple(10.0**-k for k in range(12))


class GuideLostError(ArithmeticError):
    """Doubles could not follow the problem; the exact simplex must do without."""


def jitter(outputs: int) -> list[int]:
    """The direction in which both simplexes perturb r, so that they break ties alike."""
    random = Random(0)
    return [int(random.random() * 2**JITTER_BITS) for _ in range(outputs)]


def first_class(problem: Problem) -> int:
    """The input class on which a cold start puts all mass: the largest."""
    return problem.inputs.sizes.index(max(problem.inputs.sizes))


def is_useful(problem: Problem, size: Fraction) -> bool:
    """Tell whether there is enough to search, and whether doubles can hold 1/M."""
    inputs, outputs = len(problem.inputs), len(problem.outputs)
    return inputs > 1 and inputs * outputs > _SMALL_PROBLEM and size < _LARGEST_SIZE


class Guide:
    """Follows one problem from size to size, each time from its last basis."""

    def __init__(self, problem: Problem, rows: Iterable[Row]) -> None:
        self.problem = problem
        with np.errstate(all="ignore"):
            self._plain = float_ladders(problem, rows)
        self.basis = Basis(self._plain, Doubles(), first_class(problem))
        self._offset = 0  # what the ladders in use take off every score
        self._stretch = 1 + _PERTURBATION * np.array(jitter(len(problem.outputs)), float)
        self._thresholds: Array = np.zeros(len(problem.outputs))

    def line(self, size: Fraction, slack: float = 0.0) -> Line:
        """Optimise at a size, to within the fraction `slack` of the value.

        The slack is spent on raising all thresholds to a common floor. That satisfies the input
        classes far from the centre, which would take most pivots and hardly change the value.
        """
        if size >= _LARGEST_SIZE:
            raise GuideLostError
        with np.errstate(all="ignore"), suppress(ArithmeticError, ValueError):
            return self._optimise(float(1 / size), slack)
        raise GuideLostError

    def witness(self, size: Fraction, slack: float) -> Witness:
        """Optimise as `line` does, and return the prior and the thresholds too."""
        line, r = self.line(size, slack), float(1 / size)
        masses, _ = self.basis.primal(Target(r, r, np.full(len(self._stretch), r)))
        prior = [Fraction(0)] * len(self.problem.inputs)
        for member, mass in zip(self.basis.support, masses.tolist(), strict=True):
            prior[member] = Fraction(max(mass, 0.0))
        totals = zip(self._thresholds.tolist(), self.problem.outputs.sizes, strict=True)
        return Witness(size, tuple(prior), tuple(Fraction(z) / words for z, words in totals), line)

    def _optimise(self, r: float, slack: float) -> Line:
        target = Target(r, r, r * self._stretch)
        restore(self.basis, target)
        self._switch_offset(r)
        # Remote classes settle only after the centre has. Let in early, they are pivoted over and
        # over, and their tiny masses are where doubles get lost.
        for stage in (*(coarser for coarser in _STAGES if coarser > slack), slack):
            floors = self._settle(target, stage)
        dual = self._dual(r)
        self._thresholds = np.maximum(dual.thresholds, floors)
        return Line(Fraction(dual.score) + self._offset, Fraction(dual.thresholds.sum()))

    def _settle(self, target: Target, slack: float) -> Array:
        """Descend until the floors that spend the slack suit the value, and return them."""
        r = target.weight
        for _ in range(_ROUNDS):
            before = self._epsilon(r)
            floors = np.full(len(target.counts), slack * before / r / len(target.counts))
            self._descend(target, floors)
            floors_were_fair = not slack or before <= 2 * self._epsilon(r)
            if not self._switch_offset(r) and floors_were_fair:
                break
        return floors

    def _descend(self, target: Target, floors: Array) -> None:
        """Pivot until optimal, or until rounding errors lead in a circle."""
        basis, seen = self.basis, set()
        budget = _PIVOTS_PER_CLASS * (len(self.problem.inputs) + len(self.problem.outputs))
        for _ in islice(pivots(basis, target, floors), budget):
            vertex = hash((basis.upper.sum(axis=1).tobytes(), frozenset(basis.tight)))
            if vertex in seen:
                return
            seen.add(vertex)
            report(f"floating-point guide: pivot {len(seen)}, support {len(basis.support)}")

    def _dual(self, r: float) -> Dual:
        reading = self.basis.read()
        return self.basis.dual(reading, self.basis.matrix(reading, r))

    def _epsilon(self, r: float) -> float:
        dual = self._dual(r)
        return abs(float(dual.score - r * dual.thresholds.sum()) + self._offset)

    def _switch_offset(self, r: float) -> bool:
        """Work with the probability of success while that is small, to keep its digits."""
        epsilon = self._epsilon(r)
        if epsilon > 0.5 if self._offset else epsilon < 0.999:
            return False
        self._offset = 1 - self._offset
        basis = Basis(less_one(self._plain) if self._offset else self._plain, Doubles(), 0)
        basis.adopt(self.basis)
        self.basis = basis
        return True
