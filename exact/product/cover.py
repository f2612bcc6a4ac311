"""Chooses the cells of a product converse, and an output distribution for each.

The letters are split into two groups by their variance. A cell then holds the words whose count
of letters from the second group lies in a range. One cell takes the counts that good codes use,
and one on each side takes the rest.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from exact.context import report
from exact.product.chernoff import Fit, Model
from exact.product.fineness import rough_digits
from exact.product.gallager import Guess
from exact.product.lattice import Lattice, Masses, Share, Step, doublings_for, plan
from exact.product.letters import Array, Letters
from exact.product.minimise import descend

Groups = tuple[tuple[int, ...], ...]

# The side cells are cut off where their gamma is this many nats under that of the middle one.
_DEPTHS = 3.0, 4.5, 2.0
_SPLITS = 3
_POINTS_PER_DEVIATION = 36
_FEEDBACK_BLOCKS = 48
_LARGEST_BUDGET = 250_000  # convolutions on the coarse lattice, for polishing one cell


class Cell(NamedTuple):
    """The words with at `least` so many letters of each group, and the `output` that bounds them.

    `log_size` estimates the ln M that this cell adds to the bound.
    """

    least: tuple[int, ...]
    output: Array
    log_size: float


class Cover(NamedTuple):
    """`cells` that hold every word between them. The `groups` list numbers of merged letters."""

    groups: Groups
    cells: list[Cell]

    @property
    def log_size(self) -> float:
        """An estimate of the bound on ln M."""
        return float(np.logaddexp.reduce([cell.log_size for cell in self.cells]))

    def weight_of(self, cell: Cell) -> float:
        """The share of the bound that comes from a cell."""
        return math.exp(cell.log_size - self.log_size)


def shares_of(groups: Groups, least: Sequence[int], n: int) -> list[Share]:
    """The positions that a cell prescribes to each group, and then the free ones."""
    everything = tuple(sorted({letter for group in groups for letter in group}))
    shares = [*map(Share, groups, least), Share(everything, n - sum(least))]
    return [share for share in shares if share.positions]


class Search:
    """The search for one channel and block length, near the error of a `guess`."""

    def __init__(
        self, letters: Letters, n: int, guess: Guess, epsilon: float, feedback: bool
    ) -> None:
        self.letters, self.n, self.guess, self.feedback = letters, n, guess, feedback
        self.epsilon = epsilon
        self._model = Model(letters, n, guess)
        self._deviations = np.sqrt(self._model.variances())
        deviation = math.sqrt(n * guess.prior @ self._deviations**2)
        self._digits = rough_digits(n, epsilon) - 2
        # More digits mean longer tails, so the points are then set further apart.
        self._spacing = max(deviation / _POINTS_PER_DEVIATION, 0.15) * max(self._digits / 25, 1)

    def rough_cover(self) -> Cover:
        """Take the better of one cell and of the most promising three."""
        covers = [self._one_cell()]
        covers += [self._three_cells(groups, _DEPTHS[0]) for groups in self._splits()[:1]]
        return min(covers, key=_by_size)

    def best_cover(self) -> Cover:
        """Try one cell, some splits and some cuts, and polish the best."""
        report("searching for output distributions")
        covers = [self._three_cells(groups, _DEPTHS[0]) for groups in self._splits()]
        if covers:
            groups = min(covers, key=_by_size).groups
            covers += [self._three_cells(groups, depth) for depth in _DEPTHS[1:]]
        best = min([self._one_cell(), *covers], key=_by_size)
        return Cover(best.groups, [self._polished(best, cell) for cell in best.cells])

    def error_at(self, cover: Cover, log_size: float) -> float:
        """Estimate the error that a cover proves for a size. If it is tiny, this is too high."""
        curves = []
        for cell in cover.cells:
            shares = shares_of(cover.groups, cell.least, self.n)
            curves.append(_curve(*self._coarse_run(shares, cell.output)))
        top = min(log_values[-1] for _, log_values in curves)
        levels = np.linspace(max(log_values[0] for _, log_values in curves), top, 4000)
        log_gammas = [np.interp(levels, log_values, logs) for logs, log_values in curves]
        prices = np.exp(np.minimum(np.logaddexp.reduce(log_gammas) - log_size, 0))
        return max(float(np.max(np.exp(levels) - prices)), math.exp(levels[0]) / 1e3)

    def _one_cell(self) -> Cover:
        whole = (tuple(range(len(self.letters.rows))),)
        fit = self._model.fit(shares_of(whole, [0], self.n))
        return Cover(whole, [self._cell(whole, (0,), fit.output)])

    def _coarse_run(self, shares: Sequence[Share], output: Array) -> tuple[Masses, float]:
        """Run the recursion of a cell on a coarse lattice, and give the spacing too."""
        steps = self._steps(shares)
        spacing = self._spacing / max(1, math.sqrt(len(steps) / 40))
        lattice = Lattice(spacing, doublings_for(self.n, len(steps)), self._digits, self.guess.tilt)
        return lattice.run(self.letters.against(output), steps), spacing

    def _steps(self, shares: Sequence[Share]) -> list[Step]:
        # With feedback the adversary chooses at every letter. Short blocks are nearly the same.
        return plan(shares, max(self.n // _FEEDBACK_BLOCKS, 1) if self.feedback else None)

    def _cell(self, groups: Groups, least: tuple[int, ...], output: Array) -> Cell:
        output = output / output.sum()
        curve = _curve(*self._coarse_run(shares_of(groups, least, self.n), output))
        return Cell(least, output, _log_size(*curve, self.epsilon))

    def _splits(self) -> list[Groups]:
        """The splits that part letters of small variance from those of large variance best."""
        if self.feedback:
            return []
        order = np.argsort(self._deviations, kind="stable")
        scored = []
        for cut in range(1, len(order)):
            parts = order[:cut], order[cut:]
            masses = [self.guess.prior[part].sum() for part in parts]
            means = [np.average(self._deviations[p], weights=self.guess.prior[p]) for p in parts]
            score = masses[0] * masses[1] * (means[1] - means[0]) ** 2
            scored.append((score, tuple(tuple(sorted(part.tolist())) for part in parts)))
        scored.sort(reverse=True)
        return [groups for score, groups in scored[:_SPLITS] if score > max(scored[0][0] / 2, 1e-9)]

    def _three_cells(self, groups: Groups, depth: float) -> Cover:
        n = self.n
        centre = round(n * self.guess.prior[list(groups[1])].sum())
        peak = self._fit(groups, centre, centre)
        cells, ends = [], []
        for side in -1, 1:
            if found := self._side(groups, centre, side, peak, depth):
                edge, fit = found
                least = (n - edge, 0) if side < 0 else (0, edge)
                cells.append(self._cell(groups, least, fit.output))
                ends.append(edge - side)
            else:
                ends.append(0 if side < 0 else n)
        low, high = ends
        middle = self._cell(groups, (n - high, low), self._fit(groups, low, high, peak).output)
        return Cover(groups, [middle, *cells])

    def _fit(self, groups: Groups, low: int, high: int, near: Fit | None = None) -> Fit:
        """Fit the cell with from `low` to `high` letters of the second group."""
        shares = shares_of(groups, (self.n - high, low), self.n)
        return self._model.fit(shares, near and near.output)

    def _side(
        self, groups: Groups, centre: int, side: int, peak: Fit, depth: float
    ) -> tuple[int, Fit] | None:
        """Find where a side cell should begin. Its gamma falls as the square of the distance."""
        room = centre if side < 0 else self.n - centre
        found = None
        distance = min(round(math.sqrt(depth * self.n / 2)), room)
        for _ in range(4 if room else 0):
            edge = centre + side * distance
            fit = self._fit(groups, *((0, edge) if side < 0 else (edge, self.n)), peak)
            fall = peak.log_gamma - fit.log_gamma
            if distance == room and fall < depth / 2:
                return None
            found = edge, fit
            stretch = math.sqrt(depth / max(fall, depth / 9))
            better = min(max(round(distance * stretch), 1), room)
            if better == distance or abs(fall - depth) < depth / 8:
                break
            distance = better
        return found

    def _polished(self, cover: Cover, cell: Cell) -> Cell:
        """Improve the output distribution on the lattice, if the cell matters to the bound."""
        weight = cover.weight_of(cell)
        shares = shares_of(cover.groups, cell.least, self.n)
        convolutions = sum(len(step.choices) for step in self._steps(shares)) + 30
        evaluations = int(weight * _LARGEST_BUDGET / convolutions / (1 + self._digits / 15))
        if not weight > 0.03 or evaluations < 10:
            return cell
        report("polishing an output distribution")
        directions = self._model.directions(shares, cell.output, evaluations // 5)
        sweeps = min(evaluations // (4 * len(directions) + 4), 6 if self.feedback else 3)

        def cost(log_output: Array) -> float:
            return self._cell(cover.groups, cell.least, np.exp(log_output)).log_size

        point, log_size = descend(cost, np.log(cell.output), directions, sweeps)
        return Cell(cell.least, np.exp(point) / np.exp(point).sum(), log_size)


def _by_size(cover: Cover) -> float:
    return cover.log_size


def _curve(masses: Masses, spacing: float) -> tuple[Array, Array]:
    """ln(gamma) and ln V at the points of a lattice."""
    log_values = np.log(np.maximum(np.cumsum(masses.weights), 1e-305))
    return (masses.start + np.arange(len(log_values), dtype=np.float64)) * spacing, log_values


def _log_size(log_gammas: Array, log_values: Array, epsilon: float) -> float:
    """The least ln(gamma / (V(gamma) - epsilon)), with ln V drawn straight between the points."""
    tried = np.interp(math.log(epsilon), log_values, log_gammas) + np.geomspace(0.01, 300, 400)
    excess = np.exp(np.interp(tried, log_gammas, log_values)) - epsilon
    return float(np.min(tried - np.log(np.maximum(excess, 1e-320))))
