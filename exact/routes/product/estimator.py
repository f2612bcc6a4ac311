"""Cells and covers in floating point: what size they prove, and how to improve their Q."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from exact.context import report
from exact.routes.product import aims, curves
from exact.routes.product.chernoff import Model
from exact.routes.product.gallager import exponent_of, guess_at
from exact.routes.product.lattice import Share, Step, doublings_for, plan
from exact.routes.product.letters import Array, Letters
from exact.routes.product.minimise import descend
from exact.routes.product.spacing import rough_digits

Groups = tuple[tuple[int, ...], ...]
Focus = tuple[int, ...]

LARGEST_RHO = 30
LEAST_OUTPUT = 1e-60  # no entry of a Q is 0, because polish takes logarithms

_POINTS_PER_DEVIATION = 36
_FEEDBACK_BLOCKS = 48
_LARGE_ERROR = 0.1
_POLISHES = 4
_LARGE_GAIN = 0.1  # in nats of ln M
_BUDGET = 350_000  # convolutions on the coarse lattice, for one stage of the search
_STAGES = 2


class Cell(NamedTuple):
    """The words with at `least` so many letters of each group, and the `output` that bounds them.

    `log_parts` estimate what this cell adds to the size, at each level of a `curves.Scale`.
    """

    least: tuple[int, ...]
    output: Array
    log_parts: Array


class Cover(NamedTuple):
    """`cells` that hold every word between them. The `groups` list numbers of merged letters.

    `log_sizes` estimate its bound on ln M, at each error of the rung. The cover is made for the
    errors with the numbers in `focus`.
    """

    groups: Groups
    cells: list[Cell]
    log_sizes: Array
    focus: Focus

    @property
    def log_size(self) -> float:
        """The mean ln M at the errors that the cover is made for."""
        return float(self.log_sizes[list(self.focus)].mean())

    @property
    def weights(self) -> list[float]:
        """The share of the bound that comes from each cell."""
        shares = curves.weights_of([cell.log_parts for cell in self.cells])
        return [float(share[list(self.focus)].mean()) for share in shares]


def shares_of(groups: Groups, least: Sequence[int], n: int) -> list[Share]:
    """The positions that a cell prescribes to each group, and then the free ones."""
    everything = tuple(sorted({letter for group in groups for letter in group}))
    shares = [*map(Share, groups, least), Share(everything, n - sum(least))]
    return [share for share in shares if share.positions]


def smallest(covers: Sequence[Cover]) -> Cover:
    """The cover that proves the least size."""
    return min(covers, key=lambda cover: cover.log_size)


class Estimator:
    """Works on a coarse lattice, for one channel and block length, and a `rung` of the ladder."""

    def __init__(self, letters: Letters, n: int, rung: int, feedback: bool) -> None:
        epsilon = aims.AIMS[rung]
        guess = guess_at(letters, n, exponent_of(epsilon), LARGEST_RHO)
        self.letters = letters
        self.n = n
        self.epsilon = epsilon
        self.feedback = feedback
        self.guess = guess
        self.is_steep = guess.rho > 1  # the error then grows faster than the size
        self.model = Model(letters, n, guess)
        self.deviations = np.sqrt(self.model.variances())
        deviation = math.sqrt(n * guess.prior @ self.deviations**2)
        self.records: dict[int, Cover] = {}  # for each error, the best cover for it alone
        self._stages_spent = 0.0
        self._models = [self.model]
        if epsilon > _LARGE_ERROR:
            tilt = math.sqrt(2 * exponent_of(1 - epsilon)) / max(deviation, 1)
            self._models.append(Model(letters, n, guess, tilt=-min(tilt, 1)))
        self._scale = curves.Scale(aims.errors_of(rung))
        # Where rho has no peak, the error is as good as 0. The mean of L itself governs it then.
        self._tilt = 1 if guess.rho == LARGEST_RHO else guess.tilt
        self._digits = rough_digits(n, epsilon) - 2
        spacing = min(deviation / _POINTS_PER_DEVIATION, math.sqrt(deviation) / 8)
        # More digits mean longer tails, so the points are then set further apart.
        self._spacing = max(spacing, 0.15) * math.sqrt(max(self._digits / 25, 1))
        self._length = max(deviation / self._spacing / _POINTS_PER_DEVIATION, 1)

    @property
    def can_afford_more(self) -> bool:
        """Tell whether the work so far leaves room for a stage that only seldom helps."""
        return self._stages_spent < _STAGES

    def cover(self, groups: Groups, cells: list[Cell], focus: Focus = aims.WHOLE_RUNG) -> Cover:
        """Put cells together, and note if they are the best so far for one of the errors."""
        log_sizes = curves.log_sizes_of([cell.log_parts for cell in cells])
        for number in aims.WHOLE_RUNG:
            record = self.records.get(number)
            if record is None or log_sizes[number] < record.log_sizes[number]:
                self.records[number] = Cover(groups, cells, log_sizes, (number,))
        return Cover(groups, cells, log_sizes, focus)

    def cell(self, groups: Groups, least: tuple[int, ...], output: Array) -> Cell:
        """Estimate a cell with a given output distribution."""
        output = output / output.sum()
        self._stages_spent += 1 / max(self.evaluations(groups, least), 1)
        curve = self._curve(shares_of(groups, least, self.n), output)
        return Cell(least, output, self._scale.log_parts(curve))

    def best_cell(self, groups: Groups, least: tuple[int, ...], outputs: Sequence[Array]) -> Cell:
        """Estimate a cell with each of some output distributions, and take the best."""
        cells = [self.cell(groups, least, output) for output in outputs]
        return min(cells, key=lambda cell: curves.log_sizes_of([cell.log_parts]).mean())

    def fitted(self, groups: Groups, least: tuple[int, ...]) -> Cell:
        """Let each model propose an output distribution for a cell, and take the best."""
        shares = shares_of(groups, least, self.n)
        return self.best_cell(groups, least, [model.fit(shares).output for model in self._models])

    def error_at(self, cover: Cover, log_size: float) -> float:
        """Estimate the error that a cover proves for a size."""
        shares = [shares_of(cover.groups, cell.least, self.n) for cell in cover.cells]
        outputs = [cell.output for cell in cover.cells]
        return curves.error_at(list(map(self._curve, shares, outputs)), log_size)

    def evaluations(self, groups: Groups, least: tuple[int, ...]) -> int:
        """How many coarse runs of a cell one stage of the search can afford."""
        steps = self._steps(shares_of(groups, least, self.n))
        convolutions = sum(len(step.choices) for step in steps) + 30
        fitting = self.letters.width**2 / 100
        cost = (convolutions * self._length**2 + fitting) * (1 + self._digits / 15) ** 2
        return int(_BUDGET / cost)

    def polished(self, cover: Cover) -> Cover:
        """Polish every cell. Where the error is steep, go on for as long as the gain is large."""
        for _ in range(_POLISHES if self.is_steep else 1):
            before = cover.log_size
            for place in range(len(cover.cells)):
                cover = self._with_polished_cell(cover, place)
            if before - cover.log_size < _LARGE_GAIN:
                break
        return cover

    def _with_polished_cell(self, cover: Cover, place: int) -> Cover:
        """Improve an output distribution on the lattice, if its cell matters to the bound."""
        cell, weight = cover.cells[place], cover.weights[place]
        evaluations = int(weight * self.evaluations(cover.groups, cell.least))
        if not weight > 0.03 or evaluations < 10:
            return cover
        report("polishing an output distribution")
        shares = shares_of(cover.groups, cell.least, self.n)
        directions = self.model.directions(shares, cell.output, evaluations // 5)
        sweeps = min(evaluations // (4 * len(directions) + 4), 6 if self.feedback else 3)

        tried = [cover]

        def cost(log_output: Array) -> float:
            cells = list(cover.cells)
            cells[place] = self.cell(cover.groups, cell.least, _distribution(log_output))
            tried.append(self.cover(cover.groups, cells, cover.focus))
            return tried[-1].log_size

        descend(cost, np.log(cell.output), cover.log_size, directions, sweeps)
        return smallest(tried)

    def _curve(self, shares: Sequence[Share], output: Array) -> curves.Curve:
        """Run the recursion of a cell on a coarse lattice."""
        steps = self._steps(shares)
        spacing = self._spacing / max(1, math.sqrt(len(steps) / 40))
        # More doublings than for a proof, so that short blocks stay sharp.
        doublings = doublings_for(self.n, 1)
        sketch = curves.Sketch(spacing, doublings, self._digits - 2, self._tilt)
        return sketch.curve(self.letters.against(output), steps)

    def _steps(self, shares: Sequence[Share]) -> list[Step]:
        # With feedback the adversary chooses at every letter. Short blocks are nearly the same.
        return plan(shares, max(self.n // _FEEDBACK_BLOCKS, 1) if self.feedback else None)


def _distribution(logs: Array) -> Array:
    output: Array = np.maximum(np.exp(logs - logs.max()), LEAST_OUTPUT)
    output /= output.sum()
    return output
