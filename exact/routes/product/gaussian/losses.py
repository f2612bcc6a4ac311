"""How much of a bound on the Gaussian channel may be lost, to save time."""

import math

from exact.routes.product.gaussian import MOST_DIGITS

# The shares of a bound that are lost by default: to the intervals, and to the lattice.
CONVERSE_LOSSES, UNION_LOSSES = (0.004, 0.002), (0.015, 0.015)
# Past this length, or under this error, the losses grow, so that the time hardly does.
_LONG, _DEEP = 4096, 70
_MOST_LOSS = 1000


def allowed_losses(
    usual: tuple[float, float], n: int, log_odds: float, digits: int | None
) -> tuple[float, float]:
    """Share out what may be lost. The default is near what two `digits` ask for."""
    scale = max(1, math.sqrt(n / _LONG), (min(log_odds, 0) / _DEEP) ** 2)
    if digits is not None:
        scale *= min(0.8 / 10 ** min(digits, MOST_DIGITS) / sum(usual), 10)
    return min(usual[0] * scale, _MOST_LOSS), min(usual[1] * scale, _MOST_LOSS)
