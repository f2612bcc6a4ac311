"""A channel in doubles, with the letters that its symmetry exchanges merged into one."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from exact.channels.channel import Matrix
from exact.routes.simplex.reduction.symmetry import coarsest_partition, discrete_partition
from exact.text.doubles import ln

Array = NDArray[np.float64]

_DIGITS = 9
_LEAST_MASS = 1e-40
# An output whose every ratio L is under this adds nothing to a bound, but widens its lattice.
_LEAST_RATIO = 1e-18


class Letter(NamedTuple):
    """One use of the channel: with probability `masses[k]`, the ratio L is e^`logs[k]`."""

    masses: Array
    logs: Array


class Row(NamedTuple):
    """The different positive entries of one row of the channel, for each group of outputs."""

    output: NDArray[np.intp]  # the group of outputs
    log_entry: Array  # ln W
    repeats: Array  # how many outputs of the group have that entry


class Letters:
    """The groups of symmetric `inputs` and `outputs`. Outputs that never occur are left out.

    A distribution is an array with the total mass of each group.
    """

    def __init__(self, matrix: Matrix, symmetry: bool = True) -> None:
        self.matrix = matrix
        numbers = {Fraction(0): 0}  # symmetry needs to know only which entries are equal
        numbered = [[numbers.setdefault(w, len(numbers)) for w in row] for row in matrix]
        partition = coarsest_partition(numbered) if symmetry else discrete_partition(numbered)
        self.inputs = partition.inputs
        self.outputs = [ys for ys in partition.outputs if any(row[ys[0]] for row in numbered)]
        self.output_sizes = np.array([len(group) for group in self.outputs], dtype=float)
        self.rows = [self._row(matrix[group[0]]) for group in self.inputs]
        self._least_output = _LEAST_RATIO * self.powers(1).max(axis=0)

    def _row(self, entries: Sequence[Fraction]) -> Row:
        found = Counter(
            (b, entries[y]) for b, group in enumerate(self.outputs) for y in group if entries[y]
        )
        return Row(
            np.array([b for b, _ in found]),
            np.array([ln(entry) for _, entry in found]),
            np.array(list(found.values()), dtype=float),
        )

    def powers(self, exponent: float) -> Array:
        """For each input group and each output group, the sum of W^exponent along a row."""
        return np.array(
            [
                np.bincount(row.output, row.repeats * np.exp(exponent * row.log_entry), self.width)
                for row in self.rows
            ],
            dtype=float,
        )

    @property
    def width(self) -> int:
        """The number of output groups."""
        return len(self.outputs)

    def against(self, output: Array) -> list[Letter]:
        """For each input group, the distribution of L = Q(Y) / W(Y|x), where Q is `output`."""
        masses = self._pruned(output) / self.output_sizes
        letters = []
        for row in self.rows:
            seen = masses[row.output] > 0
            logs = np.log(masses[row.output[seen]]) - row.log_entry[seen]
            letters.append(Letter((row.repeats * np.exp(row.log_entry))[seen], logs))
        return letters

    def _pruned(self, output: Array) -> Array:
        return np.where(output > self._least_output, np.maximum(output, _LEAST_MASS), 0)

    def exact_output(self, output: Array) -> list[Fraction]:
        """Round a distribution to short decimals, one for each output, with a sum of at most 1."""
        masses = [Fraction(0)] * len(self.matrix[0])
        for group, mass in zip(self.outputs, self._pruned(output / output.sum()), strict=True):
            for y in group:
                masses[y] = short(mass / len(group), _DIGITS + 3)
        total = sum(masses)
        if total <= 1:
            return masses
        return [mass and short(float(mass / total) * (1 - 1e-11), _DIGITS + 3) for mass in masses]

    def exact_prior(self, prior: Array) -> list[Fraction]:
        """Round a distribution to short fractions, one for each input, with a sum of 1."""
        counts = [0] * len(self.matrix)
        for group, mass in zip(self.inputs, prior, strict=True):
            for x in group:
                counts[x] = round(10**_DIGITS * mass / len(group))
        total = sum(counts)
        return [Fraction(count, total) for count in counts]


def short(value: float, digits: int) -> Fraction:
    """The nearest decimal with a number of significant digits."""
    return Fraction(f"{value:.{digits - 1}e}")


def letter_of(pairs: Sequence[tuple[Fraction, Fraction]]) -> Letter:
    """Turn exact pairs (probability, ratio) into doubles. A ratio of 0 adds nothing to a bound."""
    kept = [(float(mass), ln(ratio)) for mass, ratio in pairs if ratio]
    return Letter(np.array([mass for mass, _ in kept]), np.array([log for _, log in kept]))


def likeliest_log(letters: Sequence[Letter]) -> float:
    """The ln of the ratio with the largest probability, over all the letters.

    On a quiet channel most of a word has about that ratio. A lattice should have a point there,
    since to spread it would blur the edge of V.
    """
    pairs = [(masses.max(), logs[masses.argmax()]) for masses, logs in letters if len(masses)]
    return float(max(pairs)[1])
