"""The ladder makes lawful answers out of pieces that do not meet."""

import math
from fractions import Fraction
from itertools import combinations
from random import Random

import pytest

from exact.routes.product import aims
from exact.routes.product.ladder import Ladder
from exact.routes.product.target import AtSize
from exact.text.doubles import exp, ln

TENTH_OF_A_BIT = 0.1 * math.log(2)


class Line:
    """A witness whose ln M is `top` at the error 1, and falls by `slope` for each nat of error."""

    def __init__(self, top, slope):
        self.top = top
        self.slope = slope

    def log_size_at(self, error):
        return self.top + self.slope * math.log(error)

    def error_at(self, log_size):
        return math.exp(min((log_size - self.top) / self.slope, 0))

    def fields(self, target):
        if isinstance(target, AtSize):
            return {"M": target.size, "epsilon": Fraction(self.error_at(ln(target.size)))}
        return {"M": exp(self.log_size_at(target.epsilon) + 1e-9), "epsilon": target.epsilon}


class Shaky(Ladder):
    """Each rung misses one line by a random amount. Its rough errors are useless."""

    overlap = 0.35

    def __init__(self, slope):
        super().__init__()
        self.slope = slope
        self.searches = 0

    def new_witnesses(self, rung):
        self.searches += 1
        return [Line(5000 + Random(rung).uniform(0, self.overlap), self.slope)]

    def rough_error(self, rung, log_size):
        return aims.AIMS[rung]


def close_errors(seed):
    """Rising errors, with several to a rung."""
    random = Random(seed)
    lowest = random.uniform(-100, -9)
    return sorted(Fraction(10 ** (lowest + random.uniform(0, 8))) for _ in range(25))


@pytest.mark.parametrize("slope", [0.002, 0.03, 0.3, 5])
@pytest.mark.parametrize("seed", range(5))
def test_the_answers_are_monotone_and_inverse(slope, seed):
    errors = close_errors(seed)
    sizes = [Shaky(slope).at_error(error)["M"] for error in errors]
    proved = [Shaky(slope).at_size(size, guess=1e-50)["epsilon"] for size in sizes]
    assert all(ln(low) <= ln(high) + TENTH_OF_A_BIT for low, high in combinations(sizes, 2))
    assert all(back >= 0.9 * error for back, error in zip(proved, errors, strict=True))
    by_size = [error for _, error in sorted(zip(sizes, proved, strict=True))]
    assert all(high >= 0.9 * low for low, high in combinations(by_size, 2))


def test_a_gentle_error_takes_one_search():
    for_error, for_size = Shaky(slope=5), Shaky(slope=5)
    size = for_error.at_error(Fraction(1, 10**6))["M"]
    for_size.at_size(size, guess=1e-6)
    assert for_error.searches == for_size.searches == 1


@pytest.mark.parametrize("start", [0, 40, len(aims.AIMS) - 1])
@pytest.mark.parametrize("answer", [0, 17, 110])
def test_the_ladder_is_climbed_in_few_steps_on_poor_suggestions(start, answer):
    tried = []

    def proves(rung):
        tried.append(rung)
        return aims.HEADS[rung] * 1.01 if rung <= answer else 0

    assert aims.highest_rung(proves, start) == answer
    assert len(tried) <= 3 * math.log2(len(aims.AIMS))
