"""The theorems to be stated: their claims in Coq, and how each follows from a line.

A *line* is the bound  error >= a - b / M.  Every converse proves one.
"""

import math
from fractions import Fraction
from typing import NamedTuple

from exact.coq.literals import argument, quotient, spelled
from exact.text.logarithms import Logarithm
from exact.text.numbers import parse


class Line(NamedTuple):
    """The bound  error >= a - b / M,  and the `hints` with which the Coq `module` proves it."""

    a: Fraction
    b: Fraction
    module: str
    hints: str

    @property
    def feedback(self) -> bool:
        """Whether the bound holds for codes with feedback too."""
        return self.module == "WithFeedback"


class Goal(NamedTuple):
    """One theorem. It needs a line that reaches `error` at M = `size`.

    `claim` is its Coq text, in terms of M and error. The `lemmas` lead to it from the line.
    """

    name: str
    claim: str
    lemmas: tuple[str, ...]
    size: Fraction
    error: Fraction

    @property
    def has_logarithm(self) -> bool:
        """Whether the claim is about log2 M or ln M."""
        return self.lemmas[0].startswith("(Rates.")


class Size(NamedTuple):
    """A size as it is `printed`. The `quantity` is M, log2_M, rate or nats, for a length `n`."""

    printed: str
    quantity: str = "M"
    n: int = 1


def error_goal(name: str, size: Size, error: str, certified_size: Fraction) -> Goal:
    """Every code of at least that size has at least that error."""
    conclusion = f"error >= {spelled(error)}"
    least = parse(error, "the error")
    if size.quantity == "M":
        claim = f"M >= {spelled(size.printed)} -> {conclusion}"
        return Goal(name, claim, ("Lines.error_claim",), parse(size.printed, "M"), least)
    logarithm, exponent, settings = _logarithm(size, certified_size)
    claim = f"{logarithm}_at_least M {exponent} -> {conclusion}"
    lemmas = f"(Rates.{logarithm}_error_claim {settings})", "Lines.error_claim"
    return Goal(name, claim, lemmas, certified_size, least)


def size_goal(name: str, error: str, size: Size, certified_size: Fraction) -> Goal:
    """Every code with at most that error has at most that size."""
    premise = f"error <= {spelled(error)}"
    allowed = parse(error, "the error")
    if size.quantity == "M":
        claim = f"{premise} -> M <= {spelled(size.printed)}"
        excluded = math.floor(parse(size.printed, "M")) + 1
        return Goal(name, claim, ("Lines.size_claim",), Fraction(excluded), allowed)
    largest = Fraction(math.floor(certified_size))
    logarithm, exponent, settings = _logarithm(size, largest)
    claim = f"{premise} -> {logarithm}_at_most M {exponent}"
    lemmas = f"(Rates.{logarithm}_size_claim {settings})", "Lines.size_claim"
    return Goal(name, claim, lemmas, largest + 1, allowed)


def _logarithm(size: Size, under: Fraction) -> tuple[str, str, str]:
    """Name the logarithm, write its value, and say how Coq can see that `under` is no larger."""
    nats = size.quantity == "nats"
    text = spelled(size.printed)
    exponent = parse(size.printed, "the size")
    if size.quantity != "log2_M":
        text = f"{size.n} * {argument(text)}"
        exponent = size.n * exponent
    bits = _bits_to_separate(Logarithm(under, nats=nats), exponent)
    return "ln" if nats else "log2", argument(text), f"{quotient(under)} {bits}"


def _bits_to_separate(logarithm: Logarithm, exponent: Fraction) -> int:
    """A precision at which Rates.v can tell a logarithm from an exponent that is not smaller."""
    gap_bits = 16
    if logarithm.sign(exponent) != 0:
        while logarithm.sign(exponent - Fraction(1, 2**gap_bits)) > 0:
            gap_bits += gap_bits // 2
    # (1 + x / k)^k falls short of e^x by about x^2 / 2k in the exponent.
    return gap_bits + 2 * math.ceil(exponent).bit_length() + 8
