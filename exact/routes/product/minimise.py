"""Small searches without derivatives. They count steps, not seconds, so runs can be repeated."""

import math
from collections.abc import Callable, Sequence

from exact.routes.product.letters import Array

_GOLDEN = (math.sqrt(5) - 1) / 2
_NEGLIGIBLE_GAIN = 0.003


def highest_point(
    function: Callable[[float], float], tried: list[float], width: float
) -> tuple[float, float]:
    """Give the best of some rising positive points and its value, refined to a relative `width`.

    Each step tries a golden section of the wider gap beside the best point so far.
    """
    values = [function(point) for point in tried]
    best = max(values)
    k = values.index(best)
    low = tried[max(k - 1, 0)]
    peak = tried[k]
    high = tried[min(k + 1, len(tried) - 1)]
    while high > low * (1 + width):
        far = high if high / peak > peak / low else low
        other = peak * (far / peak) ** (1 - _GOLDEN)
        value = function(other)
        if value > best:
            peak, other, best = other, peak, value
        if other < peak:
            low = other
        else:
            high = other
    return peak, best


def descend(
    cost: Callable[[Array], float],
    point: Array,
    least: float,
    directions: Sequence[Array],
    sweeps: int,
) -> Array:
    """Search along each direction in turn, from a point whose cost is `least`.

    A sweep takes about four evaluations for each direction. The cost is in nats.
    """
    for sweep in range(sweeps):
        before, origin = least, point
        for direction in directions:
            point, least = _along(cost, point, least, direction / (1 + sweep))
        if not before - least > _NEGLIGIBLE_GAIN:
            break
        if len(directions) > 1:  # the moves together often point down a narrow valley
            point, least = _along(cost, point, least, (point - origin) / 2)
    return point


def _along(
    cost: Callable[[Array], float], point: Array, here: float, direction: Array
) -> tuple[Array, float]:
    """Step outwards until the cost rises, then try the foot of a parabola."""
    tried = {0.0: here} | {step: cost(point + step * direction) for step in (-1.0, 1.0)}
    best = min(tried, key=tried.__getitem__)
    while best in (min(tried), max(tried)) and abs(best) < 30:
        tried[2.5 * best] = cost(point + 2.5 * best * direction)
        best = min(tried, key=tried.__getitem__)
    steps = sorted(tried)
    if steps[0] < best < steps[-1]:
        left = steps[steps.index(best) - 1]
        right = steps[steps.index(best) + 1]
        falling = (tried[left] - tried[best]) / (best - left)
        rising = (tried[right] - tried[best]) / (right - best)
        if 0 < falling + rising < math.inf:
            foot = (left + best) / 2 + (right - left) / 2 * falling / (falling + rising)
            tried[foot] = cost(point + foot * direction)
            best = min(tried, key=tried.__getitem__)
    return point + best * direction, tried[best]
