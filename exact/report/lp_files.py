"""A linear program in CPLEX-LP format, in two forms. Both hold it exactly.

`with_fractions` is the shorter form, but only exact solvers such as QSopt_ex read a fraction.
`with_decimals` is read by glpsol and HiGHS too. It keeps the optimum, in three steps:

1. A decimal such as 0.333... never ends. So rows and variables are scaled until all decimals end.
2. HiGHS refuses a huge coefficient. So a row that has one is divided by a power of ten.
3. glpsol refuses a long number. So its digits are shared out among copies of its variable.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from exact.report.program import ABOUT, Program, Terms
from exact.text.decimals import in_full, magnitude, plain_decimal, to_digits
from exact.text.numbers import exact_text

_SENSES = {"E": "=", "L": "<="}
_MOST_DIGITS = 230  # glpsol reads 255 characters, with the point and the exponent
_LARGEST_MAGNITUDE = 13  # HiGHS refuses a coefficient of 1e15

_NamedTerms = list[tuple[str, Fraction]]


class _Row(NamedTuple):
    name: str
    terms: _NamedTerms
    sense: str
    right: Fraction


def with_fractions(program: Program) -> Iterator[str]:
    """The lines of the file, with each coefficient as a fraction."""
    objective = _named(program, program.objective())
    yield f"\\ {ABOUT}"
    yield from _lines(objective, _rows(program), exact_text)


def with_decimals(program: Program) -> Iterator[str]:
    """The lines of the file, with each coefficient as an exact decimal."""
    objective = _named(program, program.objective())
    unit = _factor_that_ends(objective)
    objective = _in_units(objective, unit)
    rows = [_scaled(row._replace(terms=_in_units(row.terms, unit))) for row in _rows(program)]
    copies = _Copies()
    objective = copies.shorten(objective)
    rows = [copies.shorten_row(row) for row in rows]
    yield f"\\ {ABOUT}"
    yield "\\ Every number is exact. A floating-point solver may still find a wrong optimum."
    yield from _lines(objective, [*rows, *copies.rows.values()], _decimal)


def _named(program: Program, terms: Terms) -> _NamedTerms:
    return [(program.names[number], coefficient) for number, coefficient in terms]


def _rows(program: Program) -> Iterator[_Row]:
    for name, sense, right, terms in program.constraints():
        yield _Row(name, _named(program, terms), _SENSES[sense], Fraction(right))


def _factor_that_ends(terms: _NamedTerms) -> Fraction:
    """A number between 1 and 10 that turns each coefficient into a decimal that ends."""
    denominator = math.lcm(*(coefficient.denominator for _, coefficient in terms))
    twos_and_fives = math.gcd(denominator, 10 ** denominator.bit_length())
    rest = Fraction(denominator // twos_and_fives)
    return rest / Fraction(10) ** magnitude(rest)


def _in_units(terms: _NamedTerms, unit: Fraction) -> _NamedTerms:
    """Measure each variable v in a new unit. The masses q of the prior keep their meaning."""
    return [(name, value * unit if name.startswith("v") else value) for name, value in terms]


def _scaled(row: _Row) -> _Row:
    factor = _factor_that_ends(row.terms)
    largest = factor * max(abs(coefficient) for _, coefficient in row.terms)
    factor /= 10 ** max(0, magnitude(largest) - _LARGEST_MAGNITUDE)
    terms = [(name, coefficient * factor) for name, coefficient in row.terms]
    return row._replace(terms=terms, right=row.right * factor)


class _Copies:
    """Writes a long term a v as a1 v + a2 v_part2 + ..., with a row that says v_part2 = v."""

    def __init__(self) -> None:
        self.rows: dict[str, _Row] = {}

    def shorten_row(self, row: _Row) -> _Row:
        if len(_parts(row.right)) > 1:
            # Only a coefficient can be shared out, so the right side becomes one.
            self.rows["one"] = _Row("fix_one", [("one", Fraction(1))], "=", Fraction(1))
            row = row._replace(terms=[*row.terms, ("one", -row.right)], right=Fraction(0))
        return row._replace(terms=self.shorten(row.terms))

    def shorten(self, terms: _NamedTerms) -> _NamedTerms:
        short = []
        for name, coefficient in terms:
            for number, part in enumerate(_parts(coefficient), 1):
                short.append((self._copy(name, number), part))
        return short

    def _copy(self, name: str, number: int) -> str:
        if number == 1:
            return name
        copy = f"{name}_part{number}"
        difference = [(copy, Fraction(1)), (name, Fraction(-1))]
        self.rows[copy] = _Row(f"fix_{copy}", difference, "=", Fraction(0))
        return copy


def _parts(value: Fraction) -> list[Fraction]:
    """Short decimals whose sum is the given decimal."""
    parts = []
    while value:
        parts.append(to_digits(value, _MOST_DIGITS, "down" if value > 0 else "up"))
        value -= parts[-1]
    return parts


def _decimal(value: Fraction) -> str:
    return plain_decimal(value) if not value or -4 <= magnitude(value) <= 9 else in_full(value)


def _lines(
    objective: _NamedTerms, rows: Iterable[_Row], write: Callable[[Fraction], str]
) -> Iterator[str]:
    def written(terms: _NamedTerms) -> list[str]:
        return [f" {'-' if value < 0 else '+'} {write(abs(value))} {name}" for name, value in terms]

    yield "Minimize"
    yield " error:"
    yield from written(objective)
    yield "Subject To"
    for row in rows:
        pieces = [f" {row.name}:", *written(row.terms), f" {row.sense} {write(row.right)}"]
        separator = "" if len(row.terms) <= 2 else "\n"
        yield separator.join(pieces)
    yield "End"
