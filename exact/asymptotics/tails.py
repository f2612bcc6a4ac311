"""The Gaussian tail T(x) = P(N > x) as a logarithm, so that it never underflows."""

import math
from collections.abc import Callable

# From here on, erfc is close to underflow, and three terms of the series in 1/x^2 are enough.
_FAR = 35


def log_tail(x: float) -> float:
    """Compute ln T(x)."""
    if x < _FAR:
        return math.log(math.erfc(x / math.sqrt(2)) / 2)
    small = 1 / (x * x)
    series = 1 - small + 3 * small**2 - 15 * small**3
    return -x * x / 2 + math.log(series) - math.log(x * math.sqrt(2 * math.pi))


def inverse_tail(log_probability: float) -> float:
    """Find the x >= 0 at which ln T(x) has a given value, which is at most ln(1/2)."""
    farthest = math.sqrt(-2 * log_probability)
    return crossing(lambda x: log_probability - log_tail(x), 0, farthest)


def crossing(rising: Callable[[float], float], low: float, high: float, steps: int = 60) -> float:
    """Find by bisection where a rising function passes 0, or the end nearest to that."""
    for _ in range(steps):
        middle = (low + high) / 2
        if rising(middle) < 0:
            low = middle
        else:
            high = middle
    return (low + high) / 2
