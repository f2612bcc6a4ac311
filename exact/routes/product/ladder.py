"""Answers a size or an error from the witnesses of a fixed ladder of errors.

The witnesses of a rung serve the errors from its foot to its head. So each rung draws one *piece*
of the curve of sizes against errors. No search is perfect, and the pieces do not quite meet. Where
they overlap, both questions take the better piece. So the answers are monotone and are inverses,
even where a slight change of the witness moves the error a long way.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple

from exact.routes.product.aims import AIMS, FEET, HEADS, highest_rung, rung_of
from exact.routes.product.product_witness import Fields, Witness
from exact.routes.product.target import STATED_DIGITS, AtError, AtSize, Target
from exact.text.decimals import to_digits
from exact.text.doubles import ln

# The laws allow an answer to be off by 0.1 bit of the size, or by 10% of the error.
_SLACK_NATS, _SLACK_FACTOR = 0.06, 1.09
_NEARLY = 0.99


class Piece(NamedTuple):
    """The `witnesses` of one rung. At each error or size, the best of them counts."""

    witnesses: list[Witness]

    def error_at(self, log_size: float) -> float:
        """The error that is proved for ln M."""
        return max(witness.error_at(log_size) for witness in self.witnesses)

    def log_size_at(self, error: float) -> float:
        """The ln M that is proved for an error."""
        return min(witness.log_size_at(error) for witness in self.witnesses)

    def fields(self, target: Target) -> Fields:
        """Give the fields of a certificate."""
        if isinstance(target, AtSize):
            best = max(self.witnesses, key=lambda each: each.error_at(ln(target.size)))
        else:
            best = min(self.witnesses, key=lambda each: each.log_size_at(float(target.epsilon)))
        return best.fields(target)


class Ladder(ABC):
    """The pieces for one channel and block length. Each is made when it is first needed."""

    # No piece is taken to begin more than so many nats of ln M under the end of an earlier one.
    overlap: float

    def __init__(self) -> None:
        self._pieces: dict[int, Piece] = {}

    @abstractmethod
    def new_witnesses(self, rung: int) -> list[Witness]:
        """Search for the witnesses of a rung."""

    @abstractmethod
    def rough_error(self, rung: int, log_size: float) -> float:
        """Estimate quickly what the piece of a rung will prove for ln M."""

    def least_log_size(self, rung: int) -> float:
        """An ln M that no witness can get under, from this rung up."""
        return 0

    def piece(self, rung: int) -> Piece:
        """The piece of a rung."""
        if rung not in self._pieces:
            self._pieces[rung] = Piece(self.new_witnesses(rung))
        return self._pieces[rung]

    def at_error(self, epsilon: Fraction) -> Fields:
        """Take the piece of the error, unless a later piece begins at a smaller size."""
        rung = best = rung_of(float(epsilon))
        served = epsilon
        log_size = self.piece(rung).log_size_at(float(epsilon))
        while self._may_begin_under(log_size - _SLACK_NATS, after=rung):
            rung += 1
            beginning = self.piece(rung).log_size_at(FEET[rung])
            if beginning < log_size:
                best, served, log_size = rung, Fraction(FEET[rung]), beginning
        # A smaller error allows no more messages.
        return self.piece(best).fields(AtError(served)) | {"epsilon": epsilon}

    def _may_begin_under(self, log_size: float, after: int) -> bool:
        if after == len(AIMS) - 1:
            return False
        end = self.piece(after).log_size_at(HEADS[after])
        return end - self.overlap < log_size and self.least_log_size(after) < log_size

    def at_size(self, size: Fraction, guess: float) -> Fields:
        """Take the highest piece that rules a size out. Start from a `guess` of the error."""
        log_size = ln(size)

        @cache
        def proved(rung: int) -> float:
            return min(self.piece(rung).error_at(log_size), _most_error(rung))

        def hoped(rung: int) -> float:
            return self._hoped(self.piece(rung).error_at, log_size)

        def roughly_hoped(rung: int) -> float:
            return self._hoped(partial(self.rough_error, rung), log_size)

        start = max(highest_rung(roughly_hoped, rung_of(guess)), 0)
        top = highest_rung(hoped, start)
        best = max(self._pieces, key=proved)
        for rung in range(top, -1, -1):
            best = max(best, rung, key=proved)
            if proved(best) >= _NEARLY * FEET[rung]:  # no lower piece reaches further
                break
        fields = self.piece(best).fields(AtSize(size))
        most = to_digits(Fraction(_most_error(best)), STATED_DIGITS, "down")
        return fields | {"epsilon": min(fields["epsilon"], most)}

    def _hoped(self, error_at: Callable[[float], float], log_size: float) -> float:
        """The error that a later piece may reach at ln M, unless that is hardly more."""
        error, hoped = error_at(log_size), error_at(log_size + self.overlap)
        return hoped if hoped > _SLACK_FACTOR * error else error


def _most_error(rung: int) -> float:
    """A piece ends near its head. Otherwise the answer could fall where the next one begins."""
    return _SLACK_FACTOR * HEADS[rung]
