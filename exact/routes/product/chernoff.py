"""A quick model of one cell, which finds a good output distribution Q by Newton's method.

Let D_a(s) = -ln(sum over y of W(y|a)^(1-s) Q(y)^s) / s. By Chernoff's bound, a cell has an error
of about e^-E when ln(gamma) is

    the maximum over s of:  -E / s + the sum over its shares of (positions x the largest D_a(s)).

This is convex in Q. Each maximum is made smooth by a `softness`, in nats, which falls in stages.

That models a small error. For a large one, the chance of success is what must be small. The same
formula with one negative s models that.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from exact.routes.product.gallager import Guess
from exact.routes.product.lattice import Share
from exact.routes.product.letters import Array, Letters

_FINAL_SOFTNESS = 0.15
_NEWTON_STEPS = 12
_TABLE_ENTRIES = 4_000_000


class Fit(NamedTuple):
    """The `output` for a cell, and the ln(gamma) that the model gives it."""

    output: Array
    log_gamma: float


class _Maximum(NamedTuple):
    """A smooth maximum, and the weight that each candidate has in it."""

    value: Array
    weights: Array


def _soft_maximum(values: Array, softness: float) -> _Maximum:
    """Take the maximum along the last axis."""
    top = values.max(axis=-1, keepdims=True)
    weights = np.exp((values - top) / softness)
    total = weights.sum(axis=-1, keepdims=True)
    return _Maximum((top + softness * np.log(total))[..., 0], weights / total)


def _tilts_around(guess: Guess, letters: Letters) -> Array:
    """Tilts s that lie densely near the guess, and reach far to both sides."""
    count = min(max(_TABLE_ENTRIES // (len(letters.rows) * letters.width), 9), 61)
    rhos = guess.rho * np.exp(np.sinh(np.linspace(-3.7, 3.7, count)) / 4)
    tilts: Array = rhos / (1 + rhos)
    return tilts


class Model:
    """The model for one channel, block length and exponent. A given `tilt` is its only s."""

    def __init__(self, letters: Letters, n: int, guess: Guess, tilt: float | None = None) -> None:
        self._n = n
        self._guess = guess
        self._tilts = _tilts_around(guess, letters) if tilt is None else np.array([tilt])
        self._fits: dict[tuple[Share, ...], Fit] = {}
        sizes = letters.output_sizes
        self._powers = np.array([letters.powers(1 - s) / sizes**s for s in self._tilts])

    def fit(self, shares: Sequence[Share]) -> Fit:
        """Find the best output distribution for a cell."""
        key = tuple(shares)
        if key not in self._fits:
            self._fits[key] = self._new_fit(shares)
        return self._fits[key]

    def _new_fit(self, shares: Sequence[Share]) -> Fit:
        start = self._guess.output
        softness = _FINAL_SOFTNESS * 4 ** math.ceil(math.log(self._n, 16))
        nearest = min(self._fits, key=lambda known: _apart(known, shares), default=())
        if _apart(nearest, shares) <= math.sqrt(self._n):
            start, softness = self._fits[nearest].output, _FINAL_SOFTNESS
        # Newton's method hardly moves an entry that starts near 0, so none does.
        output = np.maximum(start, 1 / (self._n * len(start)))
        while softness >= _FINAL_SOFTNESS:
            output = self._newton(shares, output, softness)
            softness /= 4
        output = output / output.sum()
        return Fit(output, self._value(shares, output, _FINAL_SOFTNESS / 100))

    def directions(self, shares: Sequence[Share], output: Array, most: int) -> list[Array]:
        """Ways to change ln Q that matter to a cell, each of a length that costs about 0.1 nat."""
        _, curvature = self._derivatives(shares, output, 4 * _FINAL_SOFTNESS)
        middle = len(self._tilts) // 2
        tilted = self._tilted(output, np.array([middle, middle + len(self._tilts) // 4]))
        # Towards the outputs of one letter, or as a change of the tilt would move them.
        moves = np.vstack([tilted[0], self._guess.prior @ tilted[1]]) - output
        root = np.sqrt(output)
        _, lengths, basis = np.linalg.svd(moves / root, full_matrices=False)
        basis = basis[lengths > 1e-6 * lengths[0] + 1e-9][:most] / root
        stiffness, turned = np.linalg.eigh(basis @ curvature @ basis.T)
        scaled = turned.T @ basis * np.sqrt(0.2 / np.maximum(stiffness, 1e-3))[:, None]
        return [direction / max(1, np.abs(direction).max()) for direction in scaled]

    def variances(self) -> Array:
        """The variance of ln L for each letter, from the slope of D_a at the guess."""
        middle = len(self._tilts) // 2
        divergences = self._divergences(np.maximum(self._guess.output, 1e-30))
        fall = divergences[middle - 1] - divergences[middle + 1]
        variances: Array = 2 * fall / (self._tilts[middle + 1] - self._tilts[middle - 1])
        return np.maximum(variances, 0)

    def _divergences(self, output: Array) -> Array:
        """D_a(s), for each tilt and letter."""
        means = self._powers @ (output ** self._tilts[:, None])[:, :, None]
        divergences: Array = -np.log(means[:, :, 0]) / self._tilts[:, None]
        return divergences

    def _tilted(self, output: Array, chosen: np.ndarray) -> Array:
        """For some tilts and each letter, the distribution proportional to W^(1-s) Q^s."""
        terms = self._powers[chosen] * output ** self._tilts[chosen, None, None]
        tilted: Array = terms / terms.sum(axis=2, keepdims=True)
        return tilted

    def _maxima(
        self, shares: Sequence[Share], output: Array, softness: float
    ) -> tuple[_Maximum, list[_Maximum]]:
        """The maximum over the tilts, and those over the letters of each share."""
        divergences = self._divergences(output)
        inner = [_soft_maximum(count * divergences[:, a], softness) for a, count in shares]
        totals = sum(maximum.value for maximum in inner) - self._guess.exponent / self._tilts
        return _soft_maximum(totals, softness), inner

    def _value(self, shares: Sequence[Share], output: Array, softness: float) -> float:
        """ln(gamma), with a term that makes the best Q sum to 1."""
        outer, _ = self._maxima(shares, output, softness)
        return float(outer.value + self._n * (output.sum() - 1))

    def _derivatives(
        self, shares: Sequence[Share], output: Array, softness: float
    ) -> tuple[Array, Array]:
        """The gradient and the second derivatives, for relative changes of Q."""
        outer, inner = self._maxima(shares, output, softness)
        chosen = np.flatnonzero(outer.weights > 1e-7)
        weights, tilts = outer.weights[chosen], self._tilts[chosen, None]
        tilted = self._tilted(output, chosen)
        used = np.zeros(tilted.shape[:2])  # the positions that each letter fills
        curvature = np.zeros((len(output), len(output)))
        for (choices, count), maximum in zip(shares, inner, strict=True):
            odds = maximum.weights[chosen]
            used[:, choices] += count * odds
            centred = tilted[:, choices] - odds[:, None, :] @ tilted[:, choices]
            curvature += _second_moment(centred, weights[:, None] * odds) * count**2 / softness
        pulls = (used[:, None, :] @ tilted)[:, 0]
        pull = weights @ pulls
        curvature += _second_moment(pulls - pull, weights) / softness
        curvature += _second_moment(tilted, weights[:, None] * used * tilts)
        curvature += np.diag(weights @ (pulls * (1 - tilts)) + self._n * output / 20)
        return self._n * output - pull, curvature

    def _newton(self, shares: Sequence[Share], output: Array, softness: float) -> Array:
        value = self._value(shares, output, softness)
        for _ in range(_NEWTON_STEPS):
            gradient, curvature = self._derivatives(shares, output, softness)
            scale = 1 / np.sqrt(np.diag(curvature))
            balanced = curvature * scale * scale[:, None] + 1e-13 * np.eye(len(output))
            step = -scale * np.linalg.solve(balanced, scale * gradient)
            if -gradient @ step < softness / 30:
                break
            for _ in range(12):
                tried = np.maximum(output * np.exp(np.clip(step, -3, 3)), 1e-30)
                if (lower := self._value(shares, tried, softness)) < value:
                    output, value = tried, lower
                    break
                step /= 3
            else:
                break
        return output


def _second_moment(vectors: Array, weights: Array) -> Array:
    """The weighted sum of the outer products of vectors, which lie along the last axis."""
    rows = vectors.reshape(-1, vectors.shape[-1])
    moment: Array = (rows.T * weights.reshape(-1)) @ rows
    return moment


def _apart(shares: Sequence[Share], others: Sequence[Share]) -> float:
    """The most positions by which two cells differ in a share."""
    if [share.choices for share in shares] != [other.choices for other in others]:
        return math.inf
    return max(abs(a.positions - b.positions) for a, b in zip(shares, others, strict=True))
