"""Proposes a product converse for a finite channel."""

import math

from exact.channels.channel import Matrix
from exact.routes.product import aims, gallager
from exact.routes.product.cover import Search
from exact.routes.product.estimator import LARGEST_RHO, Cover
from exact.routes.product.ladder import Ladder
from exact.routes.product.letters import Letters
from exact.routes.product.product_witness import ExactCell, Fields, Witness, nothing_shown
from exact.routes.product.reach import require_within_reach
from exact.routes.product.target import SMALLEST_ERROR, AtError, Target
from exact.routes.product.zero_error import best_packing
from exact.text.doubles import ln

_GAIN_OF_POLISH = 0.1  # in nats of ln M, from a rough cover to the best one


class _FiniteLadder(Ladder):
    """Each rung has a search of its own, for the cells and their Q."""

    overlap = 0.35

    def __init__(self, letters: Letters, n: int, feedback: bool) -> None:
        super().__init__()
        self._letters = letters
        self._n = n
        self._feedback = feedback
        self._searches: dict[int, Search] = {}

    def new_witnesses(self, rung: int) -> list[Witness]:
        return [self._witness(cover, rung) for cover in self._search(rung).best_covers()]

    def _witness(self, cover: Cover, rung: int) -> Witness:
        letters = self._letters
        groups = tuple(tuple(sorted(x for a in g for x in letters.inputs[a])) for g in cover.groups)
        cells = [
            ExactCell(cell.least, letters.exact_output(cell.output), weight)
            for cell, weight in zip(cover.cells, cover.weights, strict=True)
        ]
        error = aims.FEET[rung]
        return Witness(letters.matrix, self._n, groups, cells, feedback=self._feedback, error=error)

    def rough_error(self, rung: int, log_size: float) -> float:
        return self._search(rung).rough_error(log_size + _GAIN_OF_POLISH)

    def least_log_size(self, rung: int) -> float:
        return self._search(rung).least_log_size

    def _search(self, rung: int) -> Search:
        if rung not in self._searches:
            self._searches[rung] = Search(self._letters, self._n, rung, self._feedback)
        return self._searches[rung]


def propose_converse(matrix: Matrix, n: int, target: Target, *, feedback: bool = False) -> Fields:
    """Give the fields of a certificate of the kind "product" or "product-size"."""
    letters = Letters(matrix)
    require_within_reach(letters, n, feedback, choices=len(letters.rows))
    ladder = _FiniteLadder(letters, n, feedback)
    if isinstance(target, AtError):
        return ladder.at_error(target.epsilon)
    guess = gallager.guess_for_size(letters, n, ln(target.size), LARGEST_RHO)
    is_under_the_floor = guess.exponent > -math.log(SMALLEST_ERROR)
    # A size whose converse is 0 has an exponent that grows with rho for ever.
    if is_under_the_floor or (guess.rho > 1 and best_packing(letters).allows(n, target.size)):
        return nothing_shown(matrix, n, target.size, feedback)
    return ladder.at_size(target.size, gallager.error_of(max(guess.exponent, 0)))
