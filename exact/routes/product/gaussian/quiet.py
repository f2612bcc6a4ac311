"""The converse on a quiet Gaussian channel, where a few noisy letters make the error.

The sum of the letters is then far from normal, so a coarse lattice chooses the exponent s. The
error can be very steep in the size, so sizes and errors are answered from one ladder.
"""

import math
from functools import cache, cached_property, partial

import numpy as np

from exact.routes.product import aims, curves
from exact.routes.product.gaussian.setting import Setting
from exact.routes.product.gaussian.tilt import (
    Estimate,
    highest_exponent,
    least_exponent,
    log_ratios_of,
    output_grid,
)
from exact.routes.product.ladder import Ladder, Piece
from exact.routes.product.lattice import Share, doublings_for, plan
from exact.routes.product.letters import Array, Letter
from exact.routes.product.product_witness import Fields, Witness
from exact.routes.product.spacing import rough_digits
from exact.routes.product.target import SMALLEST_ERROR, AtError, Target
from exact.text.doubles import ln

_LARGE_EXPONENT = 8.0  # Q is then nearly the larger of the two rows, which suits M >= 2^n
_LARGEST_CHERNOFF_EXPONENT = 0.99
# These two are in nats of ln M.
_PULL = 0.002  # among equally good exponents, we take one near Chernoff's
_WORTH_A_WITNESS = 0.015


def quiet_converse(setting: Setting, target: Target) -> Fields:
    """Give the fields of a product converse for the better channel."""
    ladder = _QuietLadder(setting)
    if isinstance(target, AtError):
        return ladder.at_error(target.epsilon)
    guess = _Chernoff(float(setting.sigma), setting.n).error_at(ln(target.size))
    if guess < SMALLEST_ERROR:
        return setting.nothing_shown(target.size)
    return ladder.at_size(target.size, guess)


class _Chernoff:
    """Chernoff's bound on the converse. It is quick, but too high."""

    def __init__(self, sigma: float, n: int) -> None:
        self._n = n
        self._ratios, self._log_masses = output_grid(sigma)
        self._range = least_exponent(sigma), _LARGEST_CHERNOFF_EXPONENT

    def error_at(self, log_size: float) -> float:
        """The least error that it gives for ln M."""

        def decay(exponent: float) -> float:
            return self._gallager(exponent) - (1 / exponent - 1) * log_size

        _, best = highest_exponent(decay, *self._range)
        return math.exp(-max(best, 0))

    def exponent_at(self, error: float) -> float:
        """The exponent s that allows the largest size at an error."""

        def log_size(exponent: float) -> float:
            return (self._gallager(exponent) + math.log(error)) / (1 / exponent - 1)

        return highest_exponent(log_size, *self._range).exponent

    def _gallager(self, exponent: float) -> float:
        """n times Gallager's E0, at rho = 1 / s - 1."""
        values = (np.logaddexp(0, -exponent * self._ratios) - math.log(2)) / exponent
        return -self._n * float(np.logaddexp.reduce(self._log_masses + values))


class _Search:
    """The search for the exponents of one rung."""

    def __init__(self, sigma: float, n: int, rung: int) -> None:
        self.chernoff_exponent = _Chernoff(sigma, n).exponent_at(aims.AIMS[rung])
        self._n = n
        self._least = least_exponent(sigma)
        self._ratios, self._log_masses = output_grid(sigma)
        spacing = min(max(0.15 / sigma, 0.05), 0.4)
        doublings = min(doublings_for(n, 1), int(sigma / 0.07))  # little noise makes L range far
        self._sketch = curves.Sketch(spacing, doublings, rough_digits(n, aims.AIMS[rung]))
        self._scale = curves.Scale(aims.errors_of(rung))
        self.curve = cache(self._curve)

    @cached_property
    def exponents(self) -> list[float]:
        """The best exponent for the whole rung, and one for each error that it serves badly."""
        found = [self._best_for(list(aims.WHOLE_RUNG))]
        for number in aims.WHOLE_RUNG:
            own = self._best_for([number])
            served = min(self._log_sizes(exponent)[number] for exponent in found)
            if self._log_sizes(own)[number] < served - _WORTH_A_WITNESS:
                found.append(own)
        return found

    def _best_for(self, numbers: list[int]) -> float:
        def merit(exponent: float) -> float:
            pull = _PULL * abs(math.log(exponent / self.chernoff_exponent))
            return -float(self._log_sizes(exponent)[numbers].mean()) - pull

        # A small exponent needs a wide lattice, so we go down only for as long as that helps.
        start = self.chernoff_exponent
        while start > self._least and merit(start / 2) > merit(start):
            start /= 2
        return highest_exponent(merit, start / 2, _LARGE_EXPONENT, width=0.03).exponent

    def _log_sizes(self, exponent: float) -> Array:
        return curves.log_sizes_of([self._scale.log_parts(self.curve(exponent))])

    def _curve(self, exponent: float) -> curves.Curve:
        logs = log_ratios_of(self._ratios, self._log_masses, exponent)
        letter = Letter(np.exp(self._log_masses), logs)
        return self._sketch.curve([letter], plan([Share((0,), self._n)]))


class _QuietLadder(Ladder):
    """The rungs under that of the least error all share its piece."""

    overlap = 0.07

    def __init__(self, setting: Setting) -> None:
        super().__init__()
        self._setting = setting
        self._search = cache(partial(_Search, float(setting.sigma), setting.n))
        self._lowest = aims.rung_of(setting.least_error)

    def piece(self, rung: int) -> Piece:
        return super().piece(max(rung, self._lowest))

    def new_witnesses(self, rung: int) -> list[Witness]:
        search = self._search(rung)
        log_odds = math.log(aims.AIMS[rung] / (1 - aims.AIMS[rung]))
        # A large exponent may suit Q, though the error comes from outputs far on the wrong side.
        return [
            self._setting.witness(Estimate(s, log_odds), aims.FEET[rung], search.chernoff_exponent)
            for s in search.exponents
        ]

    def rough_error(self, rung: int, log_size: float) -> float:
        search = self._search(max(rung, self._lowest))
        return max(curves.error_at([search.curve(s)], log_size) for s in search.exponents)
