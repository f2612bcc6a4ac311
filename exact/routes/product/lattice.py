"""The recursion of the product bounds on a lattice, in doubles.

It follows the section "Lattices" of docs/certificate-format.md, but shares no code with the
checker. The checker rounds every mass down; `Masses.lost` says how much that can cost it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import fmpz_poly

from exact.routes.product.letters import Array, Letter

# From this many products on, FLINT's fast multiplication beats NumPy's plain one.
_LONG_CONVOLUTION = 100_000_000
# The highest points add least to V. To drop a share of all mass there costs V at most that share.
_NEGLIGIBLE_SHARE = 1e-18


class Masses(NamedTuple):
    """`weights[k]` sits at the point `start` + k. The checker's may be `lost` lighter in all."""

    start: int
    weights: Array
    lost: float


class Step(NamedTuple):
    """An adversary fills 2^`exponent` positions with one letter, which it takes from `choices`."""

    choices: tuple[int, ...]
    exponent: int


class Share(NamedTuple):
    """Some number of `positions` hold letters from `choices`."""

    choices: tuple[int, ...]
    positions: int


def plan(shares: Sequence[Share], longest: int | None = None) -> list[Step]:
    """Cut each share into blocks of equal letters, which any word must hold by pigeonhole.

    A block has at most `longest` letters, unless there is no choice of letter.
    """
    steps: list[Step] = []
    for choices, positions in shares:
        blocks = []
        while positions:
            certain = -(-positions // len(choices))
            if longest and len(choices) > 1:
                certain = min(certain, longest)
            blocks.append(Step(choices, certain.bit_length() - 1))
            positions -= 1 << blocks[-1].exponent
        steps += reversed(blocks)
    return steps


def doublings_for(n: int, steps: int) -> int:
    """How often to double the spacing, so that the squarings lose about as much as the steps."""
    return max(0, round(math.log(2 * n / max(steps, 4), 4)))


@dataclass
class Lattice:
    """The points e^(i `spacing`). Single letters start on a lattice 2^`doublings` times as fine.

    A spread keeps the mean of L^`tilt`. A proof needs 1; a search on a very coarse lattice is
    more accurate with the tilt of its problem. A `lean` lattice drops the far end of the upper
    tail. Only the proof of a union bound needs that end, as it counts all lost mass as error.

    The last three fields measure the work: the `points` that passed through convolutions, the
    `widest` vector, and how many such `widths` the checker will count before it starts.
    """

    spacing: float
    doublings: int
    digits: int
    tilt: float = 1.0
    lean: bool = False
    points: int = 0
    widths: float = 0
    widest: int = 1

    def run(self, letters: Sequence[Letter], steps: Sequence[Step]) -> Masses:
        """Give the masses whose running sum is V_n."""
        self._count_widths(letters, steps)
        blocks = self._blocks_for(letters, steps)
        masses = self._uniform()
        for choices, exponent in steps:
            masses = self._least([self._convolve(masses, blocks[a][exponent]) for a in choices])
        return masses

    def _count_widths(self, letters: Sequence[Letter], steps: Sequence[Step]) -> None:
        n = sum(1 << step.exponent for step in steps)
        for choices, exponent in steps:
            for a in choices:
                is_sparse = exponent == 0 and len(letters[a].masses) <= 8
                self.widths += 0.35 if is_sparse else 1 + math.sqrt(2**exponent / n)
        self.widths += sum(2 * (max(used) + 1) for used in _exponents_of(steps).values())

    @property
    def _unit(self) -> float:
        return 10.0**-self.digits

    def _trimmed(self, start: int, weights: Array, lost: float) -> Masses:
        """Drop both tails where the checker has only zeros."""
        kept = (weights >= self._unit / 2).nonzero()[0]
        lost += self._unit * np.count_nonzero(weights)
        if not len(kept):
            return Masses(start, np.zeros(1), lost)
        first, last = int(kept[0]), int(kept[-1])
        if self.lean and self._unit < _NEGLIGIBLE_SHARE:
            last = min(last, int((weights >= _NEGLIGIBLE_SHARE * weights.max()).nonzero()[0][-1]))
        self.widest = max(self.widest, last - first + 1)
        return Masses(start + first, weights[first : last + 1], lost)

    def _uniform(self) -> Masses:
        """V_0(u) = min(1, u) is the distribution function of a uniform number."""
        depth = math.ceil(self.digits * math.log(10) / self.spacing)
        values = np.exp(np.arange(-depth, 1) * self.spacing)
        tail = self._unit * (1 + 2 / self.spacing)
        return self._trimmed(-depth, values * -math.expm1(-self.spacing), tail)

    def _spread(self, letter: Letter) -> Masses:
        spacing = self.spacing / 2**self.doublings
        seen = letter.masses >= self._unit / 2
        masses, logs = letter.masses[seen], letter.logs[seen]
        lost = 2 * self._unit * len(seen)
        if not len(masses):
            return Masses(0, np.zeros(1), lost)
        under = np.floor(logs / spacing)
        upper = masses * _upper_share(self.tilt * (logs - under * spacing), self.tilt * spacing)
        # The ratio e^(k spacing) moves the masses by -k.
        places = -np.concatenate([under, under + 1]).astype(int)
        start = int(places.min())
        weights = np.bincount(places - start, np.concatenate([masses - upper, upper]))
        return self._trimmed(start, weights.astype(float), lost)

    def _coarsened(self, masses: Masses, doublings: int, wanted: int) -> Masses:
        """Spread from the lattice with some `doublings` onto the one with the `wanted` number.

        The checker doubles once at a time. That gives the same masses, with more roundings.
        """
        if wanted == doublings:
            return masses
        stride = 1 << (wanted - doublings)
        spacing = self.spacing / 2 ** (self.doublings - doublings)
        sums = np.correlate(masses.weights, _tent(self.tilt * spacing, stride), "full")
        start, shift = divmod(masses.start, stride)
        weights = sums[stride - 1 - shift :: stride].copy()
        roundings = len(sums) if stride > 2 else 0  # on the lattices in between
        return self._trimmed(start, weights, masses.lost + self._unit * roundings)

    def _blocks_for(
        self, letters: Sequence[Letter], steps: Sequence[Step]
    ) -> dict[int, dict[int, Masses]]:
        """For each letter and exponent that some step needs, the masses of that block."""
        return {a: self._blocks(letters[a], used) for a, used in _exponents_of(steps).items()}

    def _blocks(self, letter: Letter, exponents: set[int]) -> dict[int, Masses]:
        """For some exponents e, the masses of 2^e equal letters, on the coarsest lattice."""
        power = self._spread(letter)
        doubled = 0
        blocks = {}
        for exponent in range(max(exponents) + 1):
            if exponent:
                power = self._convolve(power, power)
            if exponent == 2 * doubled + 2 and doubled < self.doublings:
                power = self._coarsened(power, doubled, doubled + 1)
                doubled = doubled + 1
            if exponent in exponents:
                blocks[exponent] = self._coarsened(power, doubled, self.doublings)
        return blocks

    def _convolve(self, left: Masses, right: Masses) -> Masses:
        self.points += len(left.weights) + len(right.weights)
        if len(left.weights) * len(right.weights) < _LONG_CONVOLUTION:
            weights = np.correlate(left.weights, right.weights[::-1], "full")
        else:
            weights = _long_convolution(left.weights, right.weights, self._unit / 2**30)
        return self._trimmed(left.start + right.start, weights, left.lost + right.lost)

    def _least(self, options: list[Masses]) -> Masses:
        """The masses whose running sum is the least of the running sums."""
        if len(options) == 1:
            return options[0]
        start = max(option.start for option in options)
        end = max(option.start + len(option.weights) for option in options)
        least = np.full(end - start, np.inf)
        for option in options:
            sums = np.cumsum(option.weights)
            shown = sums[start - option.start :]
            np.minimum(least[: len(shown)], shown, out=least[: len(shown)])
            np.minimum(least[len(shown) :], sums[-1], out=least[len(shown) :])
        least[1:] -= least[:-1].copy()
        # Near 1 a double cannot show the smallest masses. The checker's reach up to the end.
        self.widest = max(self.widest, len(least))
        return self._trimmed(start, least, max(option.lost for option in options))


def _exponents_of(steps: Sequence[Step]) -> dict[int, set[int]]:
    """For each letter, the exponents of the steps that may choose it."""
    exponents: dict[int, set[int]] = {}
    for choices, exponent in steps:
        for a in choices:
            exponents.setdefault(a, set()).add(exponent)
    return exponents


def _upper_share(offsets: Array, spacing: float) -> Array:
    """The share of a ratio that goes to the point over it, from an offset over the one under it."""
    shares: Array = np.expm1(offsets) / math.expm1(spacing)
    return shares.clip(0, 1)


@lru_cache(maxsize=256)
def _tent(spacing: float, stride: int) -> Array:
    """The shares that a point of a coarse lattice gets from the fine points on both sides of it.

    A later point stands for a smaller ratio.
    """
    later = _upper_share(spacing * np.arange(stride, 0, -1.0), spacing * stride)
    return np.concatenate([1 - later[1:], later])


def _long_convolution(left: Array, right: Array, unit: float) -> Array:
    """Convolve as integers. A transform in doubles would drown the tails in rounding errors."""
    first, second = (fmpz_poly([int(w) for w in (side / unit).tolist()]) for side in (left, right))
    scale = int(1 / unit) ** 2
    weights = np.zeros(len(left) + len(right) - 1)
    found = [int(coefficient) / scale for coefficient in (first * second).coeffs()]
    weights[: len(found)] = found
    return weights
