"""Recovers the fractions behind numbers that passed through floating point."""

import struct
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import count

from exact.channels.channel import Matrix
from exact.text.decimals import magnitude

_Row = tuple[Fraction, ...]

# Four units in the last place, relative to the number.
_DOUBLE, _SINGLE = Fraction(4, 2**52), Fraction(2, 2**23)
# The error of 1 - p is relative to 1, but no entry may change by more than this share.
_LARGEST_CHANGE = Fraction(1, 2**16)


def without_noise(matrix: Matrix) -> Matrix | None:
    """Make every row sum to 1 by moves of a few ulps; None if that cannot be done."""
    single = all(_is_single(entry) for row in matrix for entry in row)
    rows = []
    for row in matrix:
        candidates = _candidates(row, [_DOUBLE, _SINGLE] if single else [_DOUBLE])
        if (found := next((tried for tried in candidates if sum(tried) == 1), None)) is None:
            return None
        rows.append(found)
    return tuple(rows)


def _candidates(row: _Row, precisions: list[Fraction]) -> Iterator[_Row]:
    if abs(sum(row, Fraction(-1))) > len(row) * precisions[-1]:
        return
    picks: list[Callable[[Fraction, Fraction], Fraction]] = [_shortest_decimal, simplest]
    for precision in precisions:
        relative = [entry * precision for entry in row]
        absolute = [min(precision, entry * _LARGEST_CHANGE) for entry in row]
        options = [
            tuple(e and pick(e - radius, e + radius) for e, radius in zip(row, radii, strict=True))
            for radii in (relative, absolute)
            for pick in picks
        ]
        yield from sorted(options, key=lambda option: max(e.denominator for e in option))
    yield row


def simplest(low: Fraction, high: Fraction) -> Fraction:
    """The fraction of least denominator in a positive interval, by continued fractions."""
    top, bottom, last_top, last_bottom = 1, 0, 0, 1
    while (term := -(-low // 1)) > high:
        term -= 1
        top, last_top = term * top + last_top, top
        bottom, last_bottom = term * bottom + last_bottom, bottom
        low, high = 1 / (high - term), 1 / (low - term)
    return Fraction(term * top + last_top, term * bottom + last_bottom)


def _shortest_decimal(low: Fraction, high: Fraction) -> Fraction:
    units = (Fraction(10) ** exponent for exponent in count(magnitude(high), -1))
    return next(multiple for unit in units if (multiple := high // unit * unit) >= low)


def _is_single(entry: Fraction) -> bool:
    return entry <= 1 and struct.unpack("f", struct.pack("f", entry))[0] == float(entry)
