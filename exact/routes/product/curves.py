"""Quick estimates for the search: the V of a cell on a coarse lattice, and the size it gives."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from exact.routes.product.lattice import Lattice, Masses, Step
from exact.routes.product.letters import Array, Letter, likeliest_log

_HOPELESS = 1e12  # the ln(gamma) of a V that is never reached; it is finite, to keep sums simple
_RISES = np.geomspace(1e-4, 1e3, 160)  # the odds of V exceed those of the error by these shares
_SHORT = 100  # to trim a vector of fewer points costs more time than it saves
_UNSEEN_SHARE = 1e-9  # of a mass or a V, which a search can do without


class Curve(NamedTuple):
    """ln(gamma) and ln V at the points of a lattice. Between them, ln V is drawn straight."""

    log_gammas: Array
    log_values: Array

    def log_gammas_at(self, log_values: Array) -> Array:
        """Where V reaches some values."""
        found: Array = np.interp(log_values, self.log_values, self.log_gammas, right=_HOPELESS)
        return found


class Sketch(Lattice):
    """A lattice for a search. It is quick, since it keeps no account of the checker's rounding."""

    def curve(self, letters: Sequence[Letter], steps: Sequence[Step]) -> Curve:
        """Run the recursion on V itself, and not on its masses."""
        # We divide all ratios by the likeliest one, and multiply gamma to make up for that.
        centre = likeliest_log(letters)
        blocks = self._blocks_for(
            [Letter(masses, logs - centre) for masses, logs in letters], steps
        )
        start, weights, _ = self._uniform()
        values = weights.cumsum()
        for choices, exponent in steps:
            shift, values = _least_mean(values, [blocks[a][exponent] for a in choices])
            last = int(values.searchsorted(values[-1] * (1 - _UNSEEN_SHARE)))
            first = min(int(values.searchsorted(self._unit)), last)
            start += shift + first
            values = values[first : last + 1]
        points = np.arange(start, start + len(values), dtype=np.float64)
        log_gammas = points * self.spacing - centre * sum(1 << step.exponent for step in steps)
        return Curve(log_gammas, np.log(np.maximum(values, 1e-305)))

    def _trimmed(self, start: int, weights: Array, lost: float) -> Masses:
        if len(weights) < _SHORT:
            return Masses(start, weights, 0)
        heavy = (weights >= _UNSEEN_SHARE * weights[weights.argmax()]).nonzero()[0]
        first = int((weights >= self._unit).argmax())
        return Masses(start + first, weights[first : max(int(heavy[-1]), first) + 1], 0)


def _least_mean(values: Array, blocks: Sequence[Masses]) -> tuple[int, Array]:
    """One step of the recursion: how far the first point moves, and the next V.

    V is 0 before its `values`, and keeps the last one after them.
    """
    shift = max(block.start for block in blocks)
    length = len(values) + max(block.start + len(block.weights) for block in blocks) - 1 - shift
    margin = max(len(block.weights) for block in blocks) - 1
    padded = np.zeros(margin + length + shift - min(block.start for block in blocks))
    padded[margin : margin + len(values)] = values
    padded[margin + len(values) :] = values[-1]
    means = []
    for start, weights, _ in blocks:
        first = margin + shift - start
        seen = padded[first - len(weights) + 1 : first + length]
        means.append(np.correlate(seen, weights[::-1]))
    return shift, reduce(np.minimum, means)


class Scale:
    """Tells which size some cells prove at some `errors`.

    All cells must reach one level v of V. The size is then the sum of their gammas over v - error.
    """

    def __init__(self, errors: Sequence[float]) -> None:
        column = np.array(errors)[:, None]
        odds = column / (1 - column) * (1 + _RISES)
        levels = odds / (1 + odds)
        self._log_levels = np.log(levels)
        self._log_excesses = np.log(levels - column)

    def log_parts(self, curve: Curve) -> Array:
        """For each error and each level, the ln of a cell's part of the size."""
        parts: Array = curve.log_gammas_at(self._log_levels) - self._log_excesses
        return parts


def log_sizes_of(log_parts: Sequence[Array]) -> Array:
    """For each error, the ln M of some cells at the best level."""
    least: Array = reduce(np.logaddexp, log_parts).min(axis=1)
    return least


def weights_of(log_parts: Sequence[Array]) -> Array:
    """For each cell and each error, the cell's share of the size at the best level."""
    total = reduce(np.logaddexp, log_parts)
    best = np.arange(len(total)), total.argmin(axis=1)
    return np.exp([parts[best] - total[best] for parts in log_parts])


def error_at(curves: Sequence[Curve], log_size: float) -> float:
    """The error that the curves of all the cells prove for ln M."""
    bottom = max(curve.log_values[0] for curve in curves)
    top = min(curve.log_values[-1] for curve in curves)
    levels = np.linspace(bottom, top, 4000)
    log_gammas = [curve.log_gammas_at(levels) for curve in curves]
    prices = np.exp(np.minimum(np.logaddexp.reduce(log_gammas) - log_size, 0))
    return float(np.max(np.exp(levels) - prices))
