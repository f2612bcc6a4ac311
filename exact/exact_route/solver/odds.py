"""Proposes the size at which the bound reaches an error, by Newton's method.

The method works on the log-odds of the bound against log M. In those coordinates the curve is
nearly straight. Against 1/M it is nearly a power, on which Newton's method crawls.
"""

import math
from collections.abc import Callable
from fractions import Fraction

from exact.exact_route.reduction.problem import Problem
from exact.exact_route.reduction.witness import Line

_MOST_STEPS = 80


def approach(
    line_at: Callable[[Fraction], Line],
    problem: Problem,
    epsilon: Fraction,
    start: Fraction | None,
    tolerance: float,
) -> Fraction:
    """Take steps, or bisect where they fail, until log M is within the tolerance."""
    low, high = 0.0, _log(sum(problem.inputs.sizes) / (1 - epsilon))
    log_size = _log(start) if start else high / 2
    for _ in range(_MOST_STEPS):
        size = _exp(log_size)
        line = line_at(size)
        value = line.at(size)
        low, high = (low, log_size) if value > epsilon else (log_size, high)
        move = step(value, line.total / size, epsilon)
        if abs(move) < tolerance or high - low < tolerance:
            break
        log_size = log_size + move if low < log_size + move < high else (low + high) / 2
    return size


def step(value: Fraction, slope: Fraction, epsilon: Fraction) -> float:
    """Find one step of log M, from the bound and its slope against log M; infinite if none."""
    if not (0 < value < 1 and slope > 0):
        return math.inf if value < epsilon else -math.inf
    odds = epsilon * (1 - value) / (value * (1 - epsilon))
    return _log(odds) * float(min(value * (1 - value) / slope, Fraction(10**9)))


def _log(value: Fraction) -> float:
    if Fraction(1, 2) < value < 2:
        return math.log(value)
    return math.log(value.numerator) - math.log(value.denominator)


def _exp(exponent: float) -> Fraction:
    whole, part = divmod(exponent, math.log(2))
    return Fraction(math.exp(part)) * Fraction(2) ** int(whole)
