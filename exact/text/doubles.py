"""Logarithms and powers in doubles, for fractions that doubles cannot hold. They decide nothing."""

import math
from fractions import Fraction


def ln(value: Fraction | int) -> float:
    """The natural logarithm of a number of any size. That of 0 is minus infinity."""
    if not value:
        return -math.inf
    if abs(value.numerator.bit_length() - value.denominator.bit_length()) < 1000:
        return math.log(value)
    return math.log(value.numerator) - math.log(value.denominator)


def exp(exponent: float) -> Fraction:
    """About e to a power of any size."""
    doublings, rest = divmod(exponent, math.log(2))
    return Fraction(math.exp(rest)) * Fraction(2) ** int(doublings)
