"""Proposes certificates for the Gaussian channel: a product bound for a finite stand-in, and the
key "gaussian", which ties the stand-in to the noise that the user named."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import arb

from exact.asymptotics.tails import crossing, log_tail
from exact.channels.biawgn import GaussianChannel
from exact.errors import InputError
from exact.routes.product.gaussian import LEAST_SIGMA, MOST_SIGMA, quantisers
from exact.routes.product.gaussian.losses import UNION_LOSSES, allowed_losses
from exact.routes.product.gaussian.quantisers import middle
from exact.routes.product.gaussian.quiet import quiet_converse
from exact.routes.product.gaussian.setting import Setting, short_power
from exact.routes.product.gaussian.tilt import (
    Estimate,
    converse_estimate,
    union_estimate,
)
from exact.routes.product.letters import Letters
from exact.routes.product.lower_bound import propose_converse
from exact.routes.product.product_witness import Fields
from exact.routes.product.reach import require_within_reach
from exact.routes.product.target import (
    SMALLEST_ERROR,
    AtError,
    AtSize,
    Target,
    clamped,
)
from exact.routes.product.upper_bound import propose_union
from exact.text.decimals import Direction, to_digits
from exact.text.doubles import ln
from exact.text.logarithms import Interval, ball, precision

_SIGMA_DIGITS = 12
_LEAST_LOG_SIZE = 0.01
_FEW_SPARE_BITS, _FEW_LETTERS = 4, 1000
_QUIET_SIGMA = 0.35
_SPARE_FACTOR = 1000  # the digits for an error also serve one that is so many times smaller
_NOISELESS = (Fraction(1), Fraction(0)), (Fraction(0), Fraction(1))

Estimator = Callable[[float, int, float], Estimate]


def propose_gaussian_converse(
    channel: GaussianChannel,
    n: int,
    target: Target,
    *,
    sizes: Interval | None = None,
    digits: int | None = None,
    feedback: bool = False,
) -> dict[str, Any]:
    """Give the fields of a converse. `sizes` enclose the M that Eb/N0 refers to."""
    require_reachable(n)
    sigma = min(safe_sigma(channel, n, sizes, "down"), MOST_SIGMA)
    if sigma < LEAST_SIGMA:
        fields = propose_converse(_NOISELESS, n, target, feedback=feedback)
    else:
        fields = _noisy_converse(Setting(sigma, n, digits, feedback), target)
    if isinstance(target, AtError):
        fields["epsilon"] = target.epsilon  # a smaller error allows no more messages
    return {"gaussian": _link(channel, sigma)} | fields


def _noisy_converse(setting: Setting, target: Target) -> Fields:
    """Take the sum of the letters to be normal, unless a few noisy letters make the error."""
    sigma, n = setting.sigma, setting.n
    if isinstance(target, AtError):
        target = AtError(max(target.epsilon, Fraction(setting.least_error)))
    if sigma > _QUIET_SIGMA:
        log_size = _log_size(converse_estimate, sigma, n, target)
        if n - log_size / math.log(2) > _FEW_SPARE_BITS or log_size < 1 or n > _FEW_LETTERS:
            return _smooth_converse(setting, target, converse_estimate(float(sigma), n, log_size))
    return quiet_converse(setting, target)


def _smooth_converse(setting: Setting, target: Target, estimate: Estimate) -> Fields:
    """Aim at the target itself. If the error is far under the estimate, take more digits."""
    if isinstance(target, AtError):
        return setting.witness(estimate, clamped(target.epsilon)).fields(target)
    expected = 1 / (1 + math.exp(min(-estimate.log_odds, 700)))
    if expected < SMALLEST_ERROR / 10**10:
        return setting.nothing_shown(target.size)
    error = clamped(expected)
    while True:
        witness = setting.witness(estimate, error)
        found = witness.error_at(ln(target.size))
        if found > error / _SPARE_FACTOR or error == SMALLEST_ERROR:
            return witness.fields(target)
        error = clamped(found if found > 0 else error**2 / 1e20)


def propose_gaussian_union(
    channel: GaussianChannel,
    n: int,
    target: Target,
    *,
    sizes: Interval | None = None,
    digits: int | None = None,
) -> dict[str, Any]:
    """Give the fields of a union bound. `sizes` enclose the M that Eb/N0 refers to."""
    require_reachable(n)
    sigma = max(safe_sigma(channel, n, sizes, "up"), LEAST_SIGMA)
    if isinstance(target, AtError) and ln(target.epsilon) < log_tail(math.sqrt(n) / sigma):
        return _one_word(channel, sigma, n) | {"epsilon": target.epsilon}
    log_size = _log_size(union_estimate, sigma, n, target)
    exponent, log_odds = union_estimate(float(sigma), n, log_size)
    to_intervals, to_lattice = allowed_losses(UNION_LOSSES, n, log_odds, digits)
    # To merge an interval loses half as much as to split it between its ends.
    ends = quantisers.knots(float(sigma), n, exponent, 2 * to_intervals)
    matrix, cuts = quantisers.worse_channel(sigma, ends)
    scores = tuple(short_power(exponent * ln(entry)) for entry in matrix[0])
    witness: dict[str, Any] = {"prior": (Fraction(1, 2),) * 2, "metric": (scores, scores[::-1])}
    fields = propose_union(matrix, n, target, loss=to_lattice, **witness)
    return {"gaussian": _link(channel, sigma) | {"cuts": cuts}} | fields


def require_reachable(n: int) -> None:
    """Refuse a length that is over the limit for any channel with two inputs, before any search."""
    row = Fraction(1, 3), Fraction(2, 3)
    require_within_reach(Letters((row, row[::-1])), n, feedback=False, choices=1)


def safe_sigma(
    channel: GaussianChannel, n: int, sizes: Interval | None, way: Direction
) -> Fraction:
    """A short decimal just under, or just over, the sigma of a channel."""
    if channel.measure == "sigma":
        return to_digits(channel.value, _SIGMA_DIGITS, way)
    with precision(256):
        snr = arb(10) ** ball(channel.value / 10) * (1 if channel.measure == "snr" else 2)
        if channel.measure == "ebn0":
            snr *= _rate(channel, n, sizes, way)
        sigma = middle(1 / snr.sqrt())
    room = sigma / 10**20  # far more than the doubt of the checker's enclosures
    return to_digits(sigma + room if way == "up" else sigma - room, _SIGMA_DIGITS, way)


def _rate(channel: GaussianChannel, n: int, sizes: Interval | None, way: Direction) -> arb:
    if sizes is None:
        raise InputError(
            f"in {channel} the noise depends on the rate, which is the unknown here, and the sizes "
            "that work need not be a range from 1; give the noise as esn0, snr or sigma, or ask "
            "threshold for the Eb/N0 that a size needs"
        )
    size = sizes[0] if way == "up" else sizes[1]  # a larger size has less noise
    if size < 1 + Fraction(1, 10**6):
        raise InputError("Eb/N0 is energy per bit, and one message has no bits; give a larger size")
    return ball(size).log() / (n * arb.const_log2())


def _one_word(channel: GaussianChannel, sigma: Fraction, n: int) -> dict[str, Any]:
    """A code with one word never errs, so the coarsest witness will do."""
    matrix, cuts = quantisers.worse_channel(sigma, [Fraction(0)])
    fields = propose_union(matrix, n, AtSize(Fraction(1)), loss=1)
    return {"gaussian": _link(channel, sigma) | {"cuts": cuts}} | fields


def _link(channel: GaussianChannel, sigma: Fraction) -> dict[str, Any]:
    return {"measure": channel.measure, "value": channel.value, "sigma": sigma}


def _log_size(estimator: Estimator, sigma: Fraction, n: int, target: Target) -> float:
    """Give ln M for the given size, or for about the size that the given error has."""
    if isinstance(target, AtSize):
        return max(ln(target.size), _LEAST_LOG_SIZE)
    wanted = max(ln(target.epsilon) - ln(1 - target.epsilon), math.log(SMALLEST_ERROR))

    def excess(log_size: float) -> float:
        return estimator(float(sigma), n, log_size).log_odds - wanted

    return crossing(excess, _LEAST_LOG_SIZE, 0.7 * n + 3, steps=8 + n.bit_length() // 2)
