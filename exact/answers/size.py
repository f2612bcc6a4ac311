"""The largest code that the converse allows at a given error."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import floor
from typing import Any

from exact.answers import request
from exact.answers.answer import Converse, setting_of
from exact.answers.certificate import attempt, certify, saddle_fields
from exact.errors import RejectedError
from exact.reduction.problem import Problem
from exact.solver.enclosure import bracket, enclose_size
from exact.solver.size import largest_size
from exact.text.decimals import brief, tex
from exact.text.logarithms import Logarithm
from exact.text.numbers import Number

PLACES = 6


@dataclass(frozen=True, repr=False)
class Size(Converse):
    """No code with average error at most `epsilon` has more than `max_size` messages.

    M*, the size at which the converse reaches `epsilon`, lies from `lower` to `upper`.
    """

    epsilon: Fraction
    lower: Fraction
    upper: Fraction

    @property
    def size(self) -> Fraction | None:
        """M* itself, unless only an enclosure is known."""
        return self.upper if self.lower == self.upper else None

    @property
    def max_size(self) -> int:
        """The most messages that a code can have."""
        return floor(self.upper)

    def log2_size(self, places: int = PLACES) -> str:
        """log2 M*, rounded up."""
        return Logarithm(self.upper).fixed(places, "up")

    def rate(self, places: int = PLACES) -> str:
        """log2 M* / n, rounded up."""
        return Logarithm(self.upper, self.setting.n).fixed(places, "up")

    def __repr__(self) -> str:
        error, size = brief(self.epsilon), brief(self.max_size, "up")
        return f"<Size for {self.setting}, error <= {error}: M <= {size}>"

    def _repr_latex_(self) -> str:
        error, size = tex(brief(self.epsilon)), tex(brief(self.max_size, "up"))
        given = rf"n = {self.setting.n},\ \varepsilon \le {error}"
        return rf"${given}:\quad M \le {size},\ R \le {self.rate()}$"


def size(
    channel: Any, n: Number = 1, *, eps: Number, digits: Number | None = None, symmetry: bool = True
) -> Size:
    """Compute M*, where 1/M* is the maximum over z of (min over x of b_x(z) - eps) / sum of z.

    This is the paper's second flavour. `digits` settles for an enclosure of relative width
    10^-digits, where that is cheaper than the exact answer.

    >>> size("typewriter:5", eps=0).size
    Fraction(5, 2)
    """
    problem = request.make_problem(channel, n, symmetry)
    return converse_size(problem, request.error_probability(eps), request.wanted_digits(digits))


def converse_size(problem: Problem, epsilon: Fraction, digits: int | None) -> Size:
    """Answer a request that is already validated."""
    setting = setting_of(problem)
    if digits is not None and (near := enclose_size(problem, epsilon, digits)):
        low, high = bracket(near.size, digits)
        low, vectors = max(low, Fraction(1)), (near.prior, near.thresholds)
        fields = {"epsilon": epsilon, "M_low": low, "M_high": high}
        with suppress(RejectedError):
            witness = {"Q_X": near.prior, "z": near.thresholds}
            certificate = attempt(problem, "size-enclosure", fields | witness)
            return Size(setting, certificate, *vectors, None, None, epsilon, low, high)
    saddle = largest_size(problem, epsilon)
    certificate = certify(problem, "size", saddle_fields(saddle))
    parts = saddle.prior, saddle.thresholds, saddle.shifts, saddle.line.score
    return Size(setting, certificate, *parts, saddle.epsilon, saddle.size, saddle.size)
