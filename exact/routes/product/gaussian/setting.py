"""Makes the witness of a converse on the Gaussian channel, once its exponent s is chosen."""

import math
from fractions import Fraction
from typing import NamedTuple

from exact.asymptotics.tails import log_tail
from exact.channels.channel import Matrix
from exact.routes.product.gaussian import quantisers
from exact.routes.product.gaussian.losses import CONVERSE_LOSSES, allowed_losses
from exact.routes.product.gaussian.tilt import MOST_EXPONENT, Estimate
from exact.routes.product.product_witness import ExactCell, Fields, Witness, nothing_shown
from exact.routes.product.target import SMALLEST_ERROR, from_ln
from exact.text.decimals import to_digits
from exact.text.doubles import ln

_OUTPUT_DIGITS = 12


class Setting(NamedTuple):
    """All that a converse depends on, but for its target."""

    sigma: Fraction
    n: int
    digits: int | None
    feedback: bool

    @property
    def least_error(self) -> float:
        """No search aims far under the error of two words, or near the least double."""
        two_words = math.exp(log_tail(math.sqrt(self.n) / self.sigma))
        return max(two_words / 10, 10**10 * SMALLEST_ERROR)

    def witness(
        self, estimate: Estimate, error: float, knots_for: float = MOST_EXPONENT
    ) -> Witness:
        """Bound the better channel with the Q of an exponent, in digits enough for an `error`.

        The intervals suit that exponent too, unless `knots_for` names a smaller one.
        """
        sigma, n, exponent = self.sigma, self.n, estimate.exponent
        to_intervals, to_lattice = allowed_losses(
            CONVERSE_LOSSES, n, estimate.log_odds, self.digits
        )
        ends = quantisers.knots(float(sigma), n, min(exponent, knots_for), to_intervals)
        matrix = quantisers.better_channel(sigma, ends)
        # A nat of ln M moves ln(error) by about (1 - s) / s, but a small s loses few such nats.
        nats = to_lattice / min(max(1 / exponent - 1, 0.3), 1)
        cell = ExactCell((0,), _tilted_output(matrix, exponent), 1)
        return Witness(matrix, n, ((0, 1),), [cell], feedback=self.feedback, error=error, loss=nats)

    def nothing_shown(self, size: Fraction) -> Fields:
        """A converse which states only that the error is at least 0."""
        matrix = quantisers.better_channel(self.sigma, [Fraction(0)])
        return nothing_shown(matrix, self.n, size, self.feedback)


def _tilted_output(matrix: Matrix, exponent: float) -> tuple[Fraction, ...]:
    """Q(y) in proportion to (W(y|+1)^s + W(y|-1)^s)^(1/s), with a sum just under 1."""
    logs = []
    for column in zip(*matrix, strict=True):
        high, low = ln(max(column)), ln(min(column))
        logs.append(high + math.log1p(math.expm1(exponent * (low - high)) / 2) / exponent)
    top = max(logs)
    log_total = top + math.log(math.fsum(math.exp(log - top) for log in logs)) + 1e-12
    return tuple(short_power(log - log_total) for log in logs)


def short_power(logarithm: float) -> Fraction:
    """A short decimal just under e to a power, or 0 if that is too small for a double."""
    if logarithm < -690:
        return Fraction(0)
    return to_digits(from_ln(logarithm, "down"), _OUTPUT_DIGITS, "down")
