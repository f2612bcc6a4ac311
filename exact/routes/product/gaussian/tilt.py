"""Estimates both bounds on the Gaussian channel in floating point, to choose their exponent s.

The converse uses the output distribution Q(y) ~ (W(y|+1)^s + W(y|-1)^s)^(1/s), and the union bound
uses the metric W(y|x)^s. Each bound is a tail of a sum of n equal, independent terms. We tilt the
terms so that the sum is centred on the edge of the tail, and then take the sum to be normal.
That fails where a few noisy letters make the error, so quiet.py serves there.
These estimates only guide the search: any s gives a valid bound.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from exact.asymptotics.information import Floats
from exact.asymptotics.tails import crossing, log_tail
from exact.routes.product.minimise import highest_point

MOST_EXPONENT = 2

_POINTS, _REACH = 400, 9  # the grid of outputs goes this many sigma past each input
_MOST_TILT = 4
_STEPS = 26


class Estimate(NamedTuple):
    """The best exponent s, and ln(error / (1 - error)) for the bound that it gives."""

    exponent: float
    log_odds: float


class _Sum:
    """The sum of n independent terms. A term has the `values`, with the masses e^`log_masses`."""

    def __init__(self, values: Floats, log_masses: Floats, n: int) -> None:
        self.values = values
        self.log_masses = log_masses
        self.n = n

    def tilted(self, tilt: float) -> tuple[float, float, float]:
        """Give ln E e^(tilt sum), and the mean and the deviation of the sum under that weight."""
        exponents = self.log_masses + tilt * self.values
        top = exponents.max()
        weights = np.exp(exponents - top)
        total = weights.sum()
        mean = float(weights @ self.values / total)
        variance = float(weights @ (self.values - mean) ** 2 / total)
        return self.n * (top + math.log(total)), self.n * mean, math.sqrt(self.n * variance)


def converse_estimate(sigma: float, n: int, log_size: float) -> Estimate:
    """Estimate the best product converse for e^`log_size` messages."""
    ratios, log_masses = output_grid(sigma)

    def log_odds(exponent: float) -> float:
        terms = _Sum(log_ratios_of(ratios, log_masses, exponent), log_masses, n)

        # A test between W and Q must pass Q with probability 1/M. It then fails W with the error.
        def passes_too_often(tilt: float) -> float:
            return -_tail_odds(terms, tilt, 1) - _odds(-log_size)

        tilt = crossing(passes_too_often, -_MOST_TILT, _MOST_TILT, _STEPS)
        return _tail_odds(terms, tilt, 0)

    return highest_exponent(log_odds, least_exponent(sigma), MOST_EXPONENT)


def least_exponent(sigma: float) -> float:
    """No search goes under this s."""
    return min(0.02, sigma**2 / 50)


def log_ratios_of(ratios: Floats, log_masses: Floats, exponent: float) -> Floats:
    """Give ln Q(y) / W(y|+1) on the grid of outputs."""
    values = np.logaddexp(0, -exponent * ratios) / exponent
    normalised: Floats = values - np.logaddexp.reduce(log_masses + values)
    return normalised


def union_estimate(sigma: float, n: int, log_rivals: float) -> Estimate:
    """Estimate the best union bound, for a word with e^`log_rivals` rivals."""
    ratios, log_masses = output_grid(sigma)

    def log_error(exponent: float) -> float:
        values = np.logaddexp(0, -exponent * ratios) - math.log(2) + log_rivals / n
        terms = _Sum(values, log_masses, n)
        tilt = crossing(lambda tilt: terms.tilted(tilt)[1], 0, 1, _STEPS)
        scale, mean, deviation = terms.tilted(tilt)
        # The mean of min(1, e^sum) has one part where the sum is over 0, and one where it is under.
        over = _log_decay(tilt, mean, deviation)
        under = _log_decay(1 - tilt, -mean, deviation)
        return scale + float(np.logaddexp(over, under))

    best = highest_exponent(lambda exponent: -log_error(exponent), least=0.45, most=1)
    return Estimate(best.exponent, _odds(-best.log_odds))


def output_grid(sigma: float) -> tuple[Floats, Floats]:
    """For a grid of outputs y: ln W(y|+1) / W(y|-1), and ln of the mass of y under the input +1."""
    outputs = np.linspace(-1 - _REACH * sigma, 1 + _REACH * sigma, _POINTS)
    log_masses = -(((outputs - 1) / sigma) ** 2) / 2
    return 2 * outputs / sigma**2, log_masses - np.logaddexp.reduce(log_masses)


def _tail_odds(terms: _Sum, tilt: float, base: int) -> float:
    """The log odds that the sum exceeds its mean at `tilt`, under W (`base` 0) or Q (`base` 1)."""
    scale, mean, deviation = terms.tilted(tilt)
    step = tilt - base
    smaller_side = scale - step * mean + _log_decay(abs(step), 0, deviation)
    return _odds(smaller_side) if step > 0 else -_odds(smaller_side)


def _log_decay(rate: float, mean: float, deviation: float) -> float:
    """For a normal X, ln of the mean of e^(-rate X) where X > 0, and of 0 elsewhere."""
    deviation = max(deviation, 1e-6)
    edge = rate * deviation - mean / deviation
    return (rate * deviation) ** 2 / 2 - rate * mean + log_tail(edge)


def _odds(log_probability: float) -> float:
    return log_probability - math.log(-math.expm1(min(log_probability, -1e-15)))


def highest_exponent(
    function: Callable[[float], float], least: float, most: float, width: float = 0.005
) -> Estimate:
    """Scan the exponents, since there may be two peaks. Then close in on the highest one."""
    count = math.ceil(math.log(most / least)) + 2
    return Estimate(*highest_point(function, np.geomspace(least, most, count).tolist(), width))
