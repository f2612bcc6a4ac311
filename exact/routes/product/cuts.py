"""Covers of up to three cells.

The letters are split into two groups by their variance. A cell then holds the words whose count
of letters from the second group lies in a range. One cell takes the counts that good codes use,
and one on each side takes the rest. The ends of the middle range are the *cuts*.
"""

import math
from typing import NamedTuple

import numpy as np

from exact.routes.product.chernoff import Fit
from exact.routes.product.estimator import (
    LEAST_OUTPUT,
    Cell,
    Cover,
    Estimator,
    Groups,
    shares_of,
    smallest,
)

# At first the side cells begin where their gamma is this many nats under that of the middle one.
_DEPTH = 3.5
_SPLITS = 3
_SHORT_BLOCK = 30
_NO_GAIN, _GAIN_OF_POLISH = 0.002, 0.5  # in nats of ln M


class _Range(NamedTuple):
    """The words with from `low` to `high` letters of the second group."""

    low: int
    high: int


def splits(estimator: Estimator) -> list[Groups]:
    """The splits that part letters of small variance from those of large variance best."""
    if estimator.feedback:
        return []
    deviations, prior = estimator.deviations, estimator.guess.prior
    order = np.argsort(deviations, kind="stable")
    scored = []
    for cut in range(1, len(order)):
        parts = order[:cut], order[cut:]
        masses = [prior[part].sum() for part in parts]
        means = [np.average(deviations[part], weights=prior[part]) for part in parts]
        score = masses[0] * masses[1] * (means[1] - means[0]) ** 2
        scored.append((score, tuple(tuple(sorted(part.tolist())) for part in parts)))
    scored.sort(reverse=True)
    if estimator.is_steep:  # the variance tells little there, and even an unused letter may matter
        return [groups for _, groups in scored[:_SPLITS]]
    return [groups for score, groups in scored[:_SPLITS] if score > max(scored[0][0] / 2, 1e-9)]


class Cutter:
    """Chooses the cuts for one split of the letters into `groups`."""

    def __init__(self, estimator: Estimator, groups: Groups) -> None:
        self._estimator = estimator
        self._groups = groups
        self._n = estimator.n

    def first_cover(self) -> Cover:
        """Cut where the model suggests, and give each cell the model's Q."""
        centre = round(self._n * self._estimator.guess.prior[list(self._groups[1])].sum())
        peak = self._fit(_Range(centre, centre))
        low = min(centre + 1 - self._distance(centre, -1, peak), centre)
        high = max(centre - 1 + self._distance(centre, 1, peak), centre)
        cover = self._fitted(_Range(low, high))
        # A wide middle cell can cost far more than the model shows, so the lattice has its say.
        while low < high:
            low, high = centre - (centre - low) // 2, centre + (high - centre) // 2
            narrower = self._fitted(_Range(low, high))
            if not narrower.log_size < cover.log_size:
                break
            cover = narrower
        return cover

    def with_better_cuts(self, cover: Cover) -> Cover:
        """Improve the cuts of a polished cover, and polish it again."""
        cover = self._after_steps(cover)
        if self._n > _SHORT_BLOCK or not self._estimator.can_afford_more:
            return cover
        # In a short block one letter weighs much, so a step can lose where a leap gains.
        low, high = self._range_of(cover.cells[0])
        wider = _Range(max(low - 2, 0), min(high + 2, self._n))
        leaps = {wider, _Range(0, high), _Range(low, self._n)}
        leaps -= {_Range(low, high), _Range(0, self._n)}  # one cell has a search of its own
        tried = [self._recut(cover, middle) for middle in sorted(leaps)]
        hopeful = [each for each in tried if each.log_size < cover.log_size + _GAIN_OF_POLISH]
        best = smallest([cover, *map(self._estimator.polished, hopeful)])
        return cover if best is cover else self._after_steps(best)

    def _after_steps(self, start: Cover) -> Cover:
        """Move each cut for as long as that helps, first by long strides and then by short ones."""
        cover = start
        low, high = self._range_of(cover.cells[0])
        trials = self._estimator.evaluations(self._groups, cover.cells[0].least) // 4
        seen = {_Range(low, high)}
        for stride in sorted({max((high - low) // k, 1) for k in (8, 20)}, reverse=True):
            for down, up in (-stride, 0), (0, stride), (stride, 0), (0, -stride):
                while len(seen) <= trials:
                    low, high = self._range_of(cover.cells[0])
                    middle = _Range(max(low + down, 0), min(high + up, self._n))
                    if middle.low > middle.high or middle in seen:
                        break
                    seen.add(middle)
                    tried = self._recut(cover, middle)
                    if not tried.log_size < cover.log_size - _NO_GAIN:
                        break
                    cover = tried
        return start if cover is start else self._estimator.polished(cover)

    def _distance(self, centre: int, side: int, peak: Fit) -> int:
        """Find where a side cell should begin. Its gamma falls as the square of the distance."""
        room = centre if side < 0 else self._n - centre
        distance = min(round(math.sqrt(_DEPTH * self._n / 2)), room)
        for _ in range(4):
            edge = centre + side * distance
            counts = _Range(0, edge) if side < 0 else _Range(edge, self._n)
            fall = peak.log_gamma - self._fit(counts).log_gamma
            if distance == room and fall < _DEPTH / 2:
                return room + 1  # no cell on this side is worth its cost
            if abs(fall - _DEPTH) < _DEPTH / 8:
                break
            stretch = math.sqrt(_DEPTH / max(fall, _DEPTH / 9))
            distance = min(max(round(distance * stretch), 1), room)
        return distance

    def _ranges(self, middle: _Range) -> list[_Range]:
        """The range between the cuts, and then those outside them."""
        ranges = [middle, _Range(0, middle.low - 1), _Range(middle.high + 1, self._n)]
        return [counts for counts in ranges if counts.low <= counts.high]

    def _fitted(self, middle: _Range) -> Cover:
        leasts = map(self._least, self._ranges(middle))
        cells = [self._estimator.fitted(self._groups, least) for least in leasts]
        return self._estimator.cover(self._groups, cells)

    def _recut(self, cover: Cover, middle: _Range) -> Cover:
        """Move the cuts of a cover. Each new cell is made from the old one that is most like it."""
        cells = []
        for counts in self._ranges(middle):
            apart = [math.dist(counts, self._range_of(cell)) for cell in cover.cells]
            cells.append(self._moved(cover.cells[int(np.argmin(apart))], counts))
        return self._estimator.cover(self._groups, cells, cover.focus)

    def _moved(self, cell: Cell, counts: _Range) -> Cell:
        """Change a polished Q as the model would change its own, or keep it if that is better."""
        if counts == self._range_of(cell):
            return cell
        change = self._fit(counts).output / self._fit(self._range_of(cell)).output
        outputs = [np.maximum(cell.output * change, LEAST_OUTPUT)]
        if self._estimator.is_steep:  # the model is rough there
            outputs.append(cell.output)
        return self._estimator.best_cell(self._groups, self._least(counts), outputs)

    def _least(self, counts: _Range) -> tuple[int, int]:
        return self._n - counts.high, counts.low

    def _range_of(self, cell: Cell) -> _Range:
        return _Range(cell.least[1], self._n - cell.least[0])

    def _fit(self, counts: _Range) -> Fit:
        return self._estimator.model.fit(shares_of(self._groups, self._least(counts), self._n))
