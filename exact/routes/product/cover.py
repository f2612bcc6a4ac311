"""Chooses the cells of a product converse, and an output distribution for each."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from exact.context import report
from exact.routes.product.aims import WHOLE_RUNG
from exact.routes.product.chernoff import Model
from exact.routes.product.cuts import Cutter, splits
from exact.routes.product.estimator import (
    LARGEST_RHO,
    Cover,
    Estimator,
    Groups,
    shares_of,
    smallest,
)
from exact.routes.product.gallager import exponent_of, guess_at
from exact.routes.product.letters import Array, Letters
from exact.routes.product.zero_error import Packing, best_packing

# These are in nats of ln M.
_NO_GAIN, _WORTH_A_WITNESS = 0.002, 0.004
_DOUBT, _MOST_DOUBT = 0.25, 2  # how much more one cover may gain from polish than another
_GAIN_OF_CUTS = 0.15  # the same for moving the cuts
_BLUR = 0.5
_HINT, _HINT_WHEN_STEEP = 0.04, 0.015  # a gain at one error that asks for a cover of its own


class Search:
    """The search for one channel and block length, aimed at a `rung` of the ladder of errors."""

    def __init__(self, letters: Letters, n: int, rung: int, feedback: bool) -> None:
        self._estimator = Estimator(letters, n, rung, feedback)
        self._letters = letters
        self._n = n
        self._whole = (tuple(range(len(letters.rows))),)

    @property
    def least_log_size(self) -> float:
        """An ln M that no cover can get under. Where the error is steep, it is that of no error."""
        return self._n * self._packings[0].log_number if self._packings else 0

    def rough_error(self, log_size: float) -> float:
        """Estimate the error that is proved for ln M, by the best cover before any polish."""
        cover = self._plain_cover or smallest([self._one_cell, *self._packed_covers, *self._first])
        return self._estimator.error_at(cover, log_size)

    def best_covers(self) -> list[Cover]:
        """Give the best cover for the whole rung, and one for each error that it serves badly.

        The size may leap within a rung. No one cover is then good on both sides of the leap.
        """
        if self._plain_cover:
            return [self._plain_cover]
        report("searching for output distributions")
        covers = [self._best_compromise()]
        is_steep = self._estimator.is_steep
        for number in WHOLE_RUNG:
            served = min(cover.log_sizes[number] for cover in covers)
            # The search so far has come by some of what there is to gain. One cell is quick to try.
            record = self._estimator.records[number]
            is_hopeful = record.log_size < served - (_HINT_WHEN_STEEP if is_steep else _HINT)
            if is_hopeful or (is_steep and len(record.cells) == 1):
                own = self._finished(self._estimator.polished(record))
                if own.log_size < served - _WORTH_A_WITNESS:
                    covers.append(own)
        return covers + self._underrated(covers)

    def _underrated(self, covers: list[Cover]) -> list[Cover]:
        """The packed covers that may beat the others. A coarse lattice blurs their sharp edges."""
        served = np.min([cover.log_sizes for cover in covers], axis=0)
        return [
            packed
            for packed in self._packed_covers
            if (packed.log_sizes < served + _BLUR).any()
            and not any(packed.cells[0] is cover.cells[0] for cover in covers)
        ]

    def _best_compromise(self) -> Cover:
        """Polish every cover that may win, and move the cuts of those that still may."""
        others = [self._first_cover(groups) for groups in splits(self._estimator)[1:]]
        starts = [self._one_cell, *self._milder_covers, *self._first, *others]
        # The model is rough, so polish can change the order of the covers.
        doubt = min(_DOUBT * (1 + self._estimator.guess.rho), _MOST_DOUBT)
        polished = self._improved(starts, self._estimator.polished, doubt)
        finished = self._improved(polished, self._finished, _GAIN_OF_CUTS)
        return smallest(finished + self._packed_covers)

    def _improved(
        self, covers: list[Cover], improve: Callable[[Cover], Cover], doubt: float
    ) -> list[Cover]:
        """Improve the best cover, and then those that come within `doubt` of it at some error."""
        best, *others = sorted(covers, key=lambda cover: cover.log_size)
        improved = [improve(best)]
        for cover in others:
            is_close = (cover.log_sizes <= best.log_sizes + doubt).any()
            if is_close and self._estimator.can_afford_more:
                improved.append(improve(cover))
        return improved

    def _finished(self, cover: Cover) -> Cover:
        if cover.groups == self._whole:
            return cover
        return Cutter(self._estimator, cover.groups).with_better_cuts(cover)

    def _first_cover(self, groups: Groups) -> Cover:
        return Cutter(self._estimator, groups).first_cover()

    @cached_property
    def _first(self) -> list[Cover]:
        """The first cover of the most promising split, if there is a split."""
        return [self._first_cover(groups) for groups in splits(self._estimator)[:1]]

    def _single(self, output: Array) -> Cover:
        return self._estimator.cover(self._whole, [self._estimator.cell(self._whole, (0,), output)])

    @cached_property
    def _one_cell(self) -> Cover:
        return self._estimator.cover(self._whole, [self._estimator.fitted(self._whole, (0,))])

    @cached_property
    def _milder_covers(self) -> list[Cover]:
        """One cell, with the Q of a larger error, if that beats the model's own.

        Where the error is steep, the model may give some outputs next to no mass. Polish cannot
        undo that, though such a Q fails just over the error that it was made for.
        """
        if not self._estimator.is_steep:
            return []
        exponent = exponent_of(self._estimator.epsilon) / 2
        guess = guess_at(self._letters, self._n, exponent, LARGEST_RHO)
        model = Model(self._letters, self._n, guess)
        cover = self._single(model.fit(shares_of(self._whole, (0,), self._n)).output)
        return [cover] if cover.log_size < self._one_cell.log_size else []

    @cached_property
    def _packings(self) -> list[Packing]:
        """The best Q for no error at all, and the best if all rare outputs were impossible.

        Chernoff's bound is poor where the error comes from a few rare outputs. These Q are not.
        """
        if not self._estimator.is_steep:
            return []
        rare = min(self._estimator.epsilon / self._n, 1 / len(self._letters.matrix[0])) / 2
        strict, lenient = best_packing(self._letters), best_packing(self._letters, rare)
        return [strict, lenient] if lenient.log_number > strict.log_number else [strict]

    @cached_property
    def _packed_covers(self) -> list[Cover]:
        return [self._single(np.maximum(packing.output, 1e-30)) for packing in self._packings]

    @cached_property
    def _plain_cover(self) -> Cover | None:
        """A cover that reaches the size of no error at all, so that no search can beat it."""
        if not self._packings:
            return None
        cover = smallest([self._one_cell, *self._packed_covers])
        return cover if cover.log_size < self.least_log_size + _NO_GAIN else None
