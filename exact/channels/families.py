"""The named families, such as `bsc:0.11`. A name only builds a matrix; no solver ever sees it."""

import re
from collections.abc import Callable
from fractions import Fraction

from exact.channels import biawgn
from exact.channels.channel import Channel, Family
from exact.context import HOW_TO_LIFT, limited
from exact.errors import InputError, LimitError
from exact.text.decimals import brief
from exact.text.escape import quoted
from exact.text.numbers import parse, whole_number

LETTER_LIMIT = 1024

_Rows = list[list[Fraction]]
_ZERO, _HALF = Fraction(0), Fraction(1, 2)


def _binary(p: Fraction, q: Fraction) -> _Rows:
    return [[1 - p, p], [q, 1 - q]]


def _diagonal(letters: int, on: Fraction, off: Fraction) -> _Rows:
    return [[on if x == y else off for y in range(letters)] for x in range(letters)]


def _symmetric(letters: int, p: Fraction) -> _Rows:
    return _diagonal(letters, 1 - p, p / (letters - 1))


def _erasure(letters: int, p: Fraction) -> _Rows:
    return [[*row, p] for row in _diagonal(letters, 1 - p, _ZERO)]


def _typewriter(letters: int) -> _Rows:
    rows = _diagonal(letters, _HALF, _ZERO)
    for x, row in enumerate(rows):
        row[(x + 1) % letters] += _HALF
    return rows


def _probability(text: str, what: str) -> Fraction:
    value = parse(text, what)
    if not 0 <= value <= 1:
        raise InputError(f"{what} is a probability, so it lies from 0 to 1, not at {brief(value)}")
    return value


def _letters(text: str, what: str, least: int = 1) -> int:
    letters = whole_number(text, what, least)
    if letters > LETTER_LIMIT and limited():
        raise LimitError(
            f"{what} is {brief(letters)} and the limit is {LETTER_LIMIT}; {HOW_TO_LIFT}"
        )
    return letters


def _several_letters(text: str, what: str) -> int:
    return _letters(text, what, least=2)


_Reader = Callable[[str, str], Fraction | int]
_FAMILIES: dict[str, tuple[dict[str, _Reader], Callable[..., _Rows]]] = {
    "bsc": ({"p": _probability}, lambda p: _binary(p, p)),
    "bec": ({"p": _probability}, lambda p: _erasure(2, p)),
    "z": ({"p": _probability}, lambda p: _binary(_ZERO, p)),
    "bac": ({"p": _probability, "q": _probability}, _binary),
    "qsc": ({"q": _several_letters, "p": _probability}, _symmetric),
    "qec": ({"q": _letters, "p": _probability}, _erasure),
    "typewriter": ({"q": _letters}, _typewriter),
}
FORMS = {name: f"{name}:{','.join(readers)}" for name, (readers, _) in _FAMILIES.items()}
FORMS[biawgn.NAME] = "biawgn:ebn0=3dB"


def family(text: str) -> Channel:
    """Build the channel that `name:parameters` names."""
    name, _, rest = text.strip().partition(":")
    key = name.strip().lower()
    if key == biawgn.NAME:
        return biawgn.gaussian_channel(text)
    if key not in _FAMILIES:
        known = ", ".join(FORMS.values())
        raise InputError(f"unknown channel family {quoted(name)}; use one of {known}")
    readers, build = _FAMILIES[key]
    given = rest.split(",") if rest else []
    if len(given) > len(readers):  # too many commas: they may be decimal commas
        given = re.sub(r"(?<![0-9.])0,(?=[0-9])", "0.", rest).split(",")
    if len(given) != len(readers):
        raise InputError(f"{quoted(text)} has {len(given)} parameters; write {FORMS[key]}")
    values = tuple(
        read(part, f"{symbol} in {FORMS[key]}")
        for (symbol, read), part in zip(readers.items(), given, strict=True)
    )
    origin = Family(key, tuple(readers), tuple(map(Fraction, values)))
    return Channel(tuple(map(tuple, build(*values))), text.strip(), family=origin)
