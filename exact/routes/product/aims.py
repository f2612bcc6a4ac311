"""The errors that the search for a converse aims at. They are the rungs of a fixed ladder."""

import math
from bisect import bisect_right
from collections.abc import Callable
from itertools import pairwise

from exact.routes.product.target import SMALLEST_ERROR

# The rungs are the errors that people ask for most. A witness loses little between two of them.
_POWERS_OF_TEN = [*range(-280, -120, 4), *range(-120, -20, 2), *range(-20, -4)]
_USUAL = [1e-4, 3e-4, 1e-3, 2e-3, 5e-3, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9]
AIMS = [10.0**power for power in _POWERS_OF_TEN] + _USUAL + [1 - 10.0**-k for k in range(2, 7)]

# Each rung serves the errors from its foot to its head.
FEET = [SMALLEST_ERROR] + [math.sqrt(low) * math.sqrt(high) for low, high in pairwise(AIMS)]
HEADS = [*FEET[1:], AIMS[-1]]

# The numbers of the errors that `errors_of` lists.
WHOLE_RUNG = 0, 1, 2

# A witness tells nothing of errors that are this many times smaller than its own.
_SIGHT = 1e5


def rung_of(error: float) -> int:
    """The rung that serves an error."""
    return max(bisect_right(FEET, error) - 1, 0)


def errors_of(rung: int) -> list[float]:
    """The errors that the witnesses of a rung are made for.

    A witness that is polished for one error alone may prove nothing of a slightly larger one.
    """
    return [FEET[rung], AIMS[rung], HEADS[rung]]


def highest_rung(proves: Callable[[int], float], rung: int) -> int:
    """Find the highest rung that `proves` an error of its own, starting from a `rung`.

    Each error suggests the next rung to try. The strides grow, and stay between the rungs that
    are known to be too low and too high. So poor suggestions cannot stall or mislead the search.
    """
    low, high = -1, len(AIMS)
    stride = 1.0
    while high - low > 1:
        suggested = rung_of(max(proves(rung), FEET[rung] / _SIGHT))
        if suggested == rung:
            return rung
        if suggested > rung:
            low = rung
            rung = min(max(suggested, rung + int(stride)), len(AIMS) - 1)
        else:
            high = rung
            rung = max(min(suggested, rung - int(stride)), 0)
        if not low < rung < high:
            rung = (low + high) // 2
        stride *= 1.6
    return low
