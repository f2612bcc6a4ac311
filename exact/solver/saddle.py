"""The exact simplex, from the guide's basis or from its own last one, to a saddle point."""

from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from itertools import count

import numpy as np

from exact.context import report
from exact.reduction import gamma
from exact.reduction.problem import Problem, Vector
from exact.reduction.witness import Line, Saddle
from exact.solver import guide
from exact.solver.arithmetic import Integers, fraction
from exact.solver.basis import Basis, Dual, Target
from exact.solver.crash import crash
from exact.solver.ladders import Array, exact_ladders
from exact.solver.simplex import misplaced, pivots, restore, worst_input, worst_output


class Solver:
    """Solves one problem at one size after another, each time from its last basis."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.sizes = np.array(problem.outputs.sizes, object)
        self._guided = False

    @cached_property
    def guide(self) -> guide.Guide:
        """The floating-point guide, built when first asked for."""
        return guide.Guide(self.problem, self.problem.rows)

    @cached_property
    def basis(self) -> Basis:
        """The exact basis, built when first asked for."""
        ladders = exact_ladders(self.problem)
        return Basis(ladders, Integers(), guide.first_class(self.problem))

    def saddle(self, size: Fraction) -> Saddle:
        """Find an exact saddle point."""
        if size >= sum(self.problem.inputs.sizes):
            # With a message for every input word, the uniform prior puts mass r on the best one.
            return gamma.saddle(self.problem, size, self.problem.inputs.uniform())
        prior, dual = self.optimise(size)
        thresholds = self.thresholds(dual)
        shifts = self._shifts(size, prior, thresholds)
        return Saddle(size, self.prior(prior), thresholds, self.line(dual), shifts)

    def start_from(self, prior: Vector, size: Fraction) -> None:
        """Move to a basis near a prior, such as the rounded answer of another program."""
        crash(self.basis, self.problem, prior, size)
        if guide.is_useful(self.problem, size):
            self.guide.basis.adopt(self.basis)

    def optimise(self, size: Fraction) -> tuple[Array, Dual]:
        """Make the basis optimal; return the prior on its support, unnormalised, and the dual.

        Against cycling, the pivots are made on a perturbed problem, where each must lower the
        value. If one does not, or if the last basis fails the true problem, the next attempt is
        finer. docs/solver.md proves that some attempt succeeds.
        """
        if not self._guided and guide.is_useful(self.problem, size):
            self._follow_guide(size)
        attempts = count()
        while not (solution := self.solution(size)):
            target = self._perturbed(size, next(attempts))
            restore(self.basis, target)
            for done, step in enumerate(pivots(self.basis, target)):
                report(f"exact simplex: pivot {done + 1}, support {len(self.basis.support)}")
                if step == 0:
                    break
        return solution

    def line(self, dual: Dual) -> Line:
        """The bound that a dual solution proves at every size."""
        unit = dual.denominator * self.problem.scale
        return Line(fraction(dual.score, unit), fraction(dual.thresholds.dot(self.sizes), unit))

    def thresholds(self, dual: Dual) -> Vector:
        """The thresholds of a dual solution, as probabilities."""
        unit = dual.denominator * self.problem.scale
        return tuple(fraction(threshold, unit) for threshold in dual.thresholds)

    def prior(self, masses: Array) -> Vector:
        """Normalise masses on the support, and extend them to all input classes."""
        prior, total = [Fraction(0)] * len(self.problem.inputs), masses.sum()
        for member, mass in zip(self.basis.support, masses, strict=True):
            prior[member] = fraction(mass, total)
        return tuple(prior)

    def _follow_guide(self, size: Fraction) -> None:
        self._guided = True
        with suppress(guide.GuideLostError):
            self.guide.line(size)
        if len(self.guide.basis.support) == len(self.guide.basis.tight) + 1:
            self.basis.adopt(self.guide.basis)

    def solution(self, size: Fraction) -> tuple[Array, Dual] | None:
        """Return what `optimise` would, if the basis is optimal as it stands."""
        report("exact simplex: testing the basis")
        target = Target(1, size.numerator, self.sizes * size.denominator)
        try:
            prior, denominator = self.basis.primal(target)
        except ZeroDivisionError:  # rounding hid from the guide that its basis is singular
            self.basis = Basis(self.basis.ladders, Integers(), guide.first_class(self.problem))
            return None
        basis, reading = self.basis, self.basis.read()
        if prior.min() < 0 or misplaced(basis, prior, target.counts * denominator):
            return None
        dual = basis.dual(reading, basis.matrix(reading, 1))
        if worst_output(basis, reading, dual) or worst_input(basis, dual) is not None:
            return None
        return prior, dual

    def _perturbed(self, size: Fraction, attempt: int) -> Target:
        jitter = [j + attempt ** (s + 1) for s, j in enumerate(guide.jitter(len(self.sizes)))]
        unit = (max(jitter) + 1) << (64 << attempt)
        stretch = np.array([unit + j for j in jitter], object)
        return Target(1, size.numerator * unit, self.sizes * size.denominator * stretch)

    def _shifts(self, size: Fraction, prior: Array, thresholds: Vector) -> Vector:
        """Find lambda: where the mass above a threshold is just r, it could rise to a level."""
        used = prior > 0
        reading = self.basis.ladders.at(self.basis.upper[:, used])
        wanted = self.sizes * (size.denominator * prior.sum())
        tight = reading.above.dot(prior[used]) * size.numerator == wanted
        highs = reading.level_above.min(axis=1)
        return tuple(
            Fraction(high, self.problem.scale) - threshold if is_tight else Fraction(0)
            for is_tight, high, threshold in zip(tight, highs, thresholds, strict=True)
        )
