"""Numbers from text and from other libraries. Each means exactly what it says."""

import math
import numbers
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, SupportsFloat

from flint import fmpq, fmpz

from exact.context import HOW_TO_LIFT, limited
from exact.errors import InputError, LimitError
from exact.text.escape import quoted

Number = int | str | Fraction | Decimal | fmpz | fmpq | SupportsFloat

BIT_LIMIT = 2**18
SIZE_BIT_LIMIT = 2**21  # for the number of messages of a very long code

_DECIMAL = r"(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?"
_FACTOR = rf"{_DECIMAL}(?:(?:\^|\*\*)(\(?[+-]?[0-9]+\)?))?"
_NUMBER = re.compile(rf"([+-]?){_FACTOR}(?: ?/ ?{_FACTOR})? ?(%?)")
_PLAIN = re.compile(rf"[+-]?{_DECIMAL} ?(%?)")
_FORMS = "write it like 0.11, 11/100, 1e-3 or 2^35"


def is_number(text: str) -> bool:
    """Tell whether text has the form of a number."""
    return _NUMBER.fullmatch(text) is not None


def parse(text: str, what: str) -> Fraction:
    """Read a decimal, a power, a quotient of those, or a percentage."""
    parts = _NUMBER.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-"))
    if not parts:
        raise InputError(f"{what} is {quoted(text)}, which is not a number; {_FORMS}")
    sign, *factors, percent = parts.groups()
    try:
        value = _factor(what, *factors[:4])
        if factors[4] is not None:
            value /= _factor(what, *factors[4:])
    except ZeroDivisionError:
        raise InputError(f"{what} is {quoted(text)}, which divides by zero; {_FORMS}") from None
    if percent:
        value /= 100
    return -value if sign == "-" else value


def last_digit(text: str) -> Fraction:
    """One unit in the last digit of a printed decimal; 0 for a fraction or a power."""
    parts = _PLAIN.fullmatch(text.strip())
    if not parts:
        return Fraction(0)
    _, places, exponent, percent = parts.groups()
    unit = Fraction(10) ** (int(exponent or 0) - len(places or ""))
    return unit / 100 if percent else unit


def fraction_of(value: Any, what: str) -> Fraction:
    """Convert a number of Python, NumPy, python-flint or SymPy.

    A float stands for the decimal that Python prints for it, so 0.1 is 1/10.
    """
    if type(value) is Fraction:
        return value
    if isinstance(value, str):
        return parse(value, what)
    if isinstance(value, numbers.Rational | fmpz | fmpq) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Decimal):
        return parse(str(value), what)
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        # A power of two is meant exactly, though its shortest decimal may differ from it.
        is_power = math.frexp(value)[0] == 0.5 and float(value) > 1
        return Fraction(float(value)) if is_power else parse(repr(float(value)), what)
    raise InputError(f"{what} is {quoted(str(value))}, which is not a rational number; {_FORMS}")


def fractions_of(values: Iterable[Any], what: str) -> tuple[Fraction, ...]:
    """Convert each number of a vector."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"{what} must be a list of numbers")
    return tuple(fraction_of(value, f"an entry of {what}") for value in values)


def rows_of(matrix: Any, what: str) -> list[tuple[Fraction, ...]]:
    """Convert each number of a matrix. None is a matrix with no rows."""
    rows = matrix.tolist() if hasattr(matrix, "tolist") else matrix
    if rows is None:
        return []
    if not isinstance(rows, Iterable):
        raise InputError(f"{what} must be a list of rows")
    return [fractions_of(row, f"a row of {what}") for row in rows]


def whole_number(value: Any, what: str, least: int = 1) -> int:
    """Convert a number that must be whole."""
    number = fraction_of(value, what)
    if number.denominator != 1 or number < least:
        shown = quoted(exact_text(number))
        raise InputError(f"{what} must be a whole number, at least {least}, and not {shown}")
    return number.numerator


def exact_text(value: Fraction | int) -> str:
    """Write "p/q" or "p"."""
    top = _whole_text(value.numerator)
    return top if value.denominator == 1 else f"{top}/{_whole_text(value.denominator)}"


def _whole_text(number: int) -> str:
    """FLINT writes a long number, as `str` may be set to refuse more than 640 digits."""
    return str(int(number)) if number.bit_length() < 2000 else str(fmpz(number))


def require_bits(bits: Fraction | int, what: str, limit: int = BIT_LIMIT) -> None:
    """Refuse a number that would take too many bits, before it is built."""
    if bits > limit and limited():
        estimate = f"about {float(bits):.2e}" if bits < 10**99 else "over 1e+99"
        raise LimitError(f"{what} takes {estimate} bits and the limit is {limit}; {HOW_TO_LIFT}")


def _factor(what: str, whole: str, part: str | None, shift: str | None, power: str) -> Fraction:
    places = _integer(shift or "0") - len(part or "")
    require_bits(abs(places) * 10 // 3, what)
    digits = _integer(whole + (part or ""))
    value = Fraction(digits * 10**places) if places >= 0 else Fraction(digits, 10**-places)
    if not power:
        return value
    exponent = _integer(power.strip("()"))
    require_bits(abs(exponent) * (max(value.numerator, value.denominator) - 1).bit_length(), what)
    return value**exponent


def _integer(digits: str) -> int:
    return int(digits) if len(digits) < 600 else int(fmpz(digits.lstrip("+")))
