"""Logarithms and powers of rationals, enclosed by Arb, so that comparisons are rigorous."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import count

from flint import arb, ctx, fmpq

from exact.text.decimals import Direction, fixed, to_unit

Interval = tuple[Fraction, Fraction]


def power(exponent: Fraction, nats: bool, bits: int) -> Interval:
    """Enclose 2^exponent, or e^exponent, with about `bits` correct bits."""
    with ctx.workprec(bits + math.ceil(exponent).bit_length() + 8):
        scaled = _ball(exponent) if nats else _ball(exponent) * arb.const_log2()
        return _ends(scaled.exp())


class Logarithm:
    """log2(value) / divisor for a rational value >= 1, as a number that can be compared."""

    def __init__(self, value: Fraction, divisor: int = 1, nats: bool = False) -> None:
        self._value, self._divisor, self._nats = value, divisor, nats

    def sign(self, other: Fraction) -> int:
        """The sign of this number less a rational."""
        low, high = next(
            (low, high)
            for low, high in self._intervals()
            if low == high or not low <= other <= high
        )
        return (low > other) - (high < other)

    def to_unit(self, unit: Fraction, direction: Direction) -> Fraction:
        """Round to a multiple of `unit`."""
        ends = ({to_unit(end, unit, direction) for end in pair} for pair in self._intervals())
        return next(rounded for rounded in ends if len(rounded) == 1).pop()

    def fixed(self, places: int, direction: Direction) -> str:
        """Write the number with some decimal places."""
        return fixed(self.to_unit(Fraction(1, 10**places), direction), places)

    def _intervals(self) -> Iterator[Interval]:
        """Yield ever tighter enclosures: points if the number is rational, which ends a search."""
        value = self._value
        is_power = value.denominator == 1 and value.numerator.bit_count() == 1
        for doublings in count():
            if value == 1 or (is_power and not self._nats):
                low = high = Fraction(value.numerator.bit_length() - 1)
            else:
                with ctx.workprec(64 << doublings):
                    natural = _ball(value).log()
                    low, high = _ends(natural if self._nats else natural / arb.const_log2())
            yield low / self._divisor, high / self._divisor


def _ball(value: Fraction) -> arb:
    return arb(fmpq(value.numerator, value.denominator))


def _ends(ball: arb) -> Interval:
    low, high = ball.lower().fmpq(), ball.upper().fmpq()
    return Fraction(int(low.p), int(low.q)), Fraction(int(high.p), int(high.q))
