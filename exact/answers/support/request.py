"""Validates what all questions share: the problem, the size of the code and the error."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import Any

from exact.channels.load import channel as load_channel
from exact.errors import InputError
from exact.exact_route.reduction.problem import Problem
from exact.text import logarithms
from exact.text.decimals import brief, plain, to_digits
from exact.text.numbers import (
    BIT_LIMIT,
    SIZE_BIT_LIMIT,
    Number,
    fraction_of,
    require_bits,
    whole_number,
)

# The relative width of an enclosure is 10 to the minus this, when M is irrational.
DEFAULT_DIGITS = 9


@dataclass(frozen=True, repr=False)
class CodeSize:
    """A number M >= 1 of messages: `rational` if it is, or else 2 or e to the power `exponent`."""

    rational: Fraction | None
    exponent: Fraction = Fraction(0)
    nats: bool = False

    def enclose(self, digits: int) -> tuple[Fraction, Fraction]:
        """Two rationals around M that agree with it in some digits."""
        if self.rational is not None:
            return self.rational, self.rational
        low, high = logarithms.power(self.exponent, self.nats, 4 * digits)
        return max(to_digits(low, digits, "down"), Fraction(1)), to_digits(high, digits, "up")

    def ceiling(self) -> int:
        """The least whole number that is at least M."""
        ends = ({*map(math.ceil, self.enclose(20 << doublings))} for doublings in count())
        return next(whole for whole in ends if len(whole) == 1).pop()

    def require_rational(self, purpose: str) -> Fraction:
        """Return M, or explain that it must be rational."""
        if self.rational is None:
            raise InputError(f"{purpose} needs a rational M, not {self}; use -M or whole --bits")
        return self.rational

    def __repr__(self) -> str:
        if self.rational is not None:
            return brief(self.rational, "up")
        exponent = plain(self.exponent)
        return f"{'e' if self.nats else '2'}^" + (f"({exponent})" if "/" in exponent else exponent)


def make_problem(channel: Any, n: Number, symmetry: bool) -> Problem:
    """Load a channel and reduce its n uses."""
    length = whole_number(n, "the block length n")
    return Problem(load_channel(channel), length, symmetry=symmetry)


def code_size(
    n: int, size: Number | None, bits: Number | None, rate: Number | None, nats: bool
) -> CodeSize:
    """Read the one of M, bits and rate that was given."""
    if sum(form is not None for form in (size, bits, rate)) != 1:
        raise InputError("give the size of the code as exactly one of -M, --bits and --rate")
    if nats and rate is None:
        raise InputError("--nats is the unit of --rate; give a rate or leave it out")
    if size is not None:
        return CodeSize(rational_size(size, "M"))
    name = "--bits" if rate is None else "--rate"
    exponent = fraction_of(bits, name) if rate is None else n * fraction_of(rate, name)
    if exponent < 0:
        raise InputError(f"{name} must be at least 0, so that M is at least 1")
    longest = max(BIT_LIMIT, min(16 * n, SIZE_BIT_LIMIT))  # only a long code has a longer size
    require_bits(exponent * Fraction(3, 2) if nats else exponent, "M", longest)
    if exponent == 0 or (exponent.denominator == 1 and not nats):
        return CodeSize(Fraction(1 << int(exponent)))
    return CodeSize(None, exponent, nats)


def rational_size(size: Number, name: str) -> Fraction:
    """Read a number of messages."""
    value = fraction_of(size, name)
    require_bits(value.numerator.bit_length() - 1, name)
    if value < 1:
        raise InputError(f"{name} is a number of messages, so at least 1, and not {brief(value)}")
    return value


def error_probability(eps: Number) -> Fraction:
    """Read a target error."""
    epsilon = fraction_of(eps, "--eps")
    if not 0 <= epsilon < 1:
        raise InputError(f"--eps must be at least 0 and under 1, and not {brief(epsilon)}")
    return epsilon


def wanted_digits(digits: Number | None) -> int | None:
    """Read the width of an enclosure, if one is asked for."""
    if digits is None:
        return None
    wanted = whole_number(digits, "--digits", least=0)
    require_bits(4 * wanted, "a number with that many --digits")
    return wanted
