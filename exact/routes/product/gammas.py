"""Chooses the gamma of each cell of a converse, once the V of each is known on its lattice."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from exact.errors import InputError
from exact.routes.product.letters import Array
from exact.routes.product.spacing import Computed, relative_doubt
from exact.routes.product.target import FLOOR, STATED_DIGITS, AtSize, Target, from_ln
from exact.text.decimals import to_digits
from exact.text.doubles import ln


class Choice(NamedTuple):
    """A point of each cell's lattice, the least V at them, and the ln of the sum of the gammas."""

    indices: list[int]
    value: float
    log_total: float


def _choices(computed: list[Computed], n: int) -> tuple[NDArray[np.intp], Array, Array]:
    """Try every value of every V as the least score. Each cell then takes its lowest gamma.

    Give what `Choice` holds, for all these choices at once.
    """
    curves = [np.cumsum(done.masses.weights) - done.masses.lost for done in computed]
    values = np.concatenate(curves)
    values = values[values <= min(curve[-1] for curve in curves)]
    indices = np.array(
        [
            done.masses.start + np.searchsorted(curve, values)
            for done, curve in zip(computed, curves, strict=True)
        ]
    )
    spacings = np.array([done.spacing for done in computed])
    log_totals = np.logaddexp.reduce(indices * spacings[:, None], axis=0)
    log_totals += 1e-14 * (np.abs(log_totals) + 1)
    return indices, values * (1 - relative_doubt(n, values)), log_totals


def _rounding(log_size: float) -> float:
    """The most that `stated` adds to ln(gamma / M) by rounding. It can swallow a steep error."""
    return 2e-11 + 2e-14 * abs(log_size)


def _errors(values: Array, log_totals: Array, log_size: float) -> Array:
    errors: Array = values - np.exp(np.minimum(log_totals - log_size + _rounding(log_size), 1))
    return errors


def _log_sizes(values: Array, log_totals: Array, error: float) -> Array:
    excess = values - error * (1 + 1e-15)
    return np.where(excess > 0, log_totals - np.log(np.maximum(excess, 1e-320)), np.inf)


def error_at(computed: list[Computed], n: int, log_size: float) -> float:
    """The error that some cells prove for ln M. It is negative if they prove nothing."""
    _, values, log_totals = _choices(computed, n)
    return float(_errors(values, log_totals, log_size).max())


def log_size_at(computed: list[Computed], n: int, error: float) -> float:
    """The ln M that some cells prove for an error. It is infinite if they prove nothing."""
    _, values, log_totals = _choices(computed, n)
    return float(_log_sizes(values, log_totals, error).min())


def best_choice(computed: list[Computed], n: int, target: Target) -> Choice:
    """Take the choice with the largest error, or with the least size."""
    indices, values, log_totals = _choices(computed, n)
    if isinstance(target, AtSize):
        merits = _errors(values, log_totals, ln(target.size))
    else:
        merits = -_log_sizes(values, log_totals, float(target.epsilon))
    best = int(np.argmax(merits))
    return Choice(indices[:, best].tolist(), float(values[best]), float(log_totals[best]))


def stated(choice: Choice, target: Target) -> dict[str, Fraction]:
    """The numbers of the certificate, from error >= value - (sum of the gammas) / M."""
    value = Fraction(choice.value)
    if isinstance(target, AtSize):
        log_price = choice.log_total - ln(target.size) * (1 - 1e-14)
        price = from_ln(min(max(log_price, -800), 1), "up")
        error = value - price if value - price >= FLOOR / 2 else Fraction(0)
        return {"M": target.size, "epsilon": to_digits(error, STATED_DIGITS, "down")}
    if value <= target.epsilon:
        raise InputError("--eps is too near 1 for a product bound; take at most 0.99999")
    log_size = choice.log_total - ln(value - target.epsilon)
    size = from_ln(log_size + 2 * _rounding(log_size), "up")  # so that the inverse finds the error
    return {"M": max(size, Fraction(1)), "epsilon": target.epsilon}
