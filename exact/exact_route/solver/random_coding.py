"""The random-coding union bound, exactly.

With codewords drawn from a prior, let p be the probability that another word is at least as likely
as the one sent, given the output. Some code of M words has average error at most
E[min(1, (M - 1) p)].
"""

from bisect import bisect_right
from fractions import Fraction
from itertools import accumulate
from math import lcm
from operator import mul

from exact.exact_route.reduction import gamma
from exact.exact_route.reduction.problem import Problem, Vector


class RandomCoding:
    """The bound for one prior, as a function of the size."""

    def __init__(self, problem: Problem, prior: Vector) -> None:
        _, denominator = gamma.integers(prior)
        common = lcm(*problem.outputs.sizes)
        self._mass_unit = denominator * problem.scale
        self._rate_unit = self._mass_unit * denominator * common
        self._columns = []
        for column, words in zip(gamma.columns(problem, prior), problem.outputs.sizes, strict=True):
            rivals = list(accumulate(column.weights))
            masses = list(map(mul, column.levels, column.weights))
            rates = list(accumulate(map(mul, masses, rivals), initial=0))
            sums = list(accumulate(masses, initial=0))
            self._columns.append((column.unit, common // words, rivals, rates, sums))

    def error(self, size: int) -> Fraction:
        """The bound for a code of `size` words."""
        lost, rate = self._tangent(size)
        return lost + rate * (size - 1)

    def largest_size(self, epsilon: Fraction) -> int:
        """The most words for which the bound is at most `epsilon`, which is under 1.

        The bound is concave in the size, so Newton's method never steps too far.
        """
        size = 1
        while True:
            lost, rate = self._tangent(size + 1)
            if lost + rate * size > epsilon:
                return size
            size = 1 + (epsilon - lost) // rate

    def _tangent(self, size: int) -> tuple[Fraction, Fraction]:
        """Split the bound: the mass where the minimum is 1, and the mean of p over the rest."""
        lost = rate = 0
        for unit, factor, rivals, rates, sums in self._columns:
            open_terms = bisect_right(rivals, unit // (size - 1)) if size > 1 else len(rivals)
            lost += sums[-1] - sums[open_terms]
            rate += rates[open_terms] * factor
        return Fraction(lost, self._mass_unit), Fraction(rate, self._rate_unit)
