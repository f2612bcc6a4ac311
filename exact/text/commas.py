"""A comma in a number marks decimals in some countries, and thousands in others."""

import re

from exact.text.numbers import is_number

# A number with thousands separators, such as 1,024 or 12,345,678.5.
THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]+)?")

_FORTRAN_EXPONENT = re.compile(r"(?<=[0-9.])[dD](?=[+-]?[0-9]+$)")


def with_decimal_point(cell: str) -> str:
    """Replace a decimal comma, and the exponent of Fortran, in a cell that is a number."""
    spelled = _FORTRAN_EXPONENT.sub("e", cell.replace(",", ".", 1))
    return spelled if spelled != cell and is_number(spelled) else cell


def is_grouped(cell: str, mark: str) -> bool:
    """Tell whether `mark` or a comma may part the thousands of a cell, as in 1.024 or 1 024."""
    return THOUSANDS.fullmatch(cell.replace(mark, ",")) is not None


def has_two_meanings(cell: str) -> bool:
    """Tell whether a number, like 1,024, reads both with decimals and with thousands."""
    return THOUSANDS.fullmatch(cell) is not None and with_decimal_point(cell) != cell
