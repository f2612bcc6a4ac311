"""Counts breaches of the laws of the product route:  laws.py [FIRST [COUNT]] [--longest N]

Each seed draws a channel, a block length and an error. It asks for the size at that error, and for
the error just over that size. Then it climbs one ladder: of sizes, of errors or of noise. Every
pair of its answers must obey the laws in docs/product.md. The exit code is 1 if one does not.
"""

import argparse
import math
import sys
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product
from random import Random
from typing import Any

import awkward
import exact

LAWS = "inverse", "size", "error", "noise", "floor", "answered", "exact"
NEAR_MISS = "near miss"  # off by over 10% of the error, but by under 0.1 bit of the size
FLOOR = Fraction(1, 10**280)
NEARLY = Fraction(9, 10)
TENTH_OF_A_BIT = Fraction(2**0.1)
SOON_SECONDS = 5
SHORT_BLOCK = 100
MOST_TYPES = 2000  # the exact route is asked only where it is quick

Breach = tuple[str, str]  # a law, and how it was broken


@dataclass(frozen=True)
class Answer:
    """What was `asked`, a size or an error, and the two sides of the answer."""

    asked: Fraction
    is_noisier: bool
    converse: Fraction
    code: Fraction
    names_the_floor: bool
    seconds: float

    def __str__(self) -> str:
        noise = " on the noisier channel" if self.is_noisier else ""
        sides = f"converse {_shown(self.converse)}, code {_shown(self.code)}"
        return f"[at {_shown(self.asked)}{noise}: {sides}]"


@dataclass
class Case:
    """A channel and a block length, with the `errors` of some sizes and the `sizes` of errors."""

    drawn: awkward.Drawn
    n: int
    errors: list[Answer] = field(default_factory=list)
    sizes: list[Answer] = field(default_factory=list)

    def ask_error(self, size: int, is_noisier: bool = False) -> None:
        """Ask for the error of a size."""
        found, seconds = self._ask(is_noisier, M=size)
        is_named = "1e-280" in exact.describe(found.converse)
        sides = found.converse.lower, max(found.epsilon, FLOOR)  # the laws end at the floor
        self.errors.append(Answer(Fraction(size), is_noisier, *sides, is_named, seconds))

    def ask_size(self, error: Fraction, is_noisier: bool = False) -> None:
        """Ask for the size at an error."""
        found, seconds = self._ask(is_noisier, eps=error)
        sides = found.converse.upper, Fraction(found.M)
        self.sizes.append(Answer(error, is_noisier, *sides, False, seconds))

    def converse_just_over(self, answer: Answer) -> Fraction:
        """The converse at a size that is a tenth of a bit over that of an answer."""
        channel = self.drawn.noisier if answer.is_noisier else self.drawn.channel
        return exact.bound(channel, self.n, answer.asked * TENTH_OF_A_BIT, method="product").lower

    def _ask(self, is_noisier: bool, **question: Any) -> tuple[Any, float]:
        channel = self.drawn.noisier if is_noisier else self.drawn.channel
        start = time.process_time()
        found = exact.achievable(channel, self.n, method="product", **question)
        return found, time.process_time() - start


def _shown(value: Fraction) -> str:
    if value < 10**9:
        return f"{float(value):.9g}"
    return f"2^{math.log2(math.floor(value)):.4f}"


def _error(random: Random) -> Fraction:
    """An error from 1e-100 to 0.9. The number of its zeros is log-uniform, but for the largest."""
    if random.random() < 0.15:
        return Fraction(random.randint(10, 90), 100)
    return Fraction(f"{10 ** -awkward.log_uniform(random, 1, 100):.0e}")


def ask_questions(case: Case, random: Random) -> None:
    """Ask the two questions that are inverses, and those of one ladder."""
    error = _error(random)
    case.ask_size(error)
    excluded = math.floor(case.sizes[0].converse) + 1
    case.ask_error(excluded)
    ladder = random.choice(["sizes", "sizes", "errors", "noise"])
    if ladder == "sizes":
        for size in _ladder_of_sizes(case, random, excluded):
            case.ask_error(size)
    elif ladder == "errors":
        near = error * Fraction(random.randint(1, 9), 10)
        case.ask_size(random.choice([_error(random), near, near]))
    elif random.random() < 0.5:
        case.ask_size(error, is_noisier=True)
    else:
        case.ask_error(excluded, is_noisier=True)


def _ladder_of_sizes(case: Case, random: Random, excluded: int) -> list[int]:
    """Sizes to stand beside `excluded`: the code's, one near it, or two from 2 to over capacity."""
    factor = Fraction(2 ** random.uniform(-2, 2))
    most_bits = case.n * math.log2(len(case.drawn.rows) or 2) + 2
    bits = random.choice([random.uniform(1, most_bits), awkward.log_uniform(random, 1, most_bits)])
    anywhere = 2 ** round(bits)
    ladders = [[case.sizes[0].code], [excluded * factor], [anywhere, anywhere * factor]]
    return sorted({max(round(size), 2) for size in random.choice(ladders)} - {excluded})


def inverse_breaches(case: Case) -> Iterator[Breach]:
    """A size that an error excludes has nearly that error. One that it achieves has no more."""
    for size, error in product(case.sizes, case.errors):
        if size.is_noisier != error.is_noisier:
            continue
        if error.asked > size.converse and error.converse < NEARLY * size.asked:
            yield "inverse", f"converse: {size} and {error}"
        if error.asked <= size.code and NEARLY * error.code > size.asked:
            yield "inverse", f"code: {size} and {error}"


def monotone_breaches(case: Case) -> Iterator[Breach]:
    """Errors rise with the size and the noise. Sizes rise with the error, and fall with noise."""
    for easy, hard in product(case.errors, repeat=2):
        if easy.asked <= hard.asked and easy.is_noisier <= hard.is_noisier:
            law = "size" if easy.is_noisier == hard.is_noisier else "noise"
            if hard.converse < NEARLY * easy.converse and easy.converse > FLOOR:
                # Where the error is steep, a hair of the size is worth more than 10% of it.
                is_near = case.converse_just_over(hard) >= easy.converse
                yield NEAR_MISS if is_near else law, f"converse: {easy} and {hard}"
            if hard.code < NEARLY * easy.code:
                yield law, f"code: {easy} and {hard}"
    for easy, hard in product(case.sizes, repeat=2):
        if easy.asked >= hard.asked and easy.is_noisier <= hard.is_noisier:
            law = "error" if easy.is_noisier == hard.is_noisier else "noise"
            if hard.converse > TENTH_OF_A_BIT * easy.converse:
                yield law, f"converse: {easy} and {hard}"
            if hard.code > TENTH_OF_A_BIT * easy.code:
                yield law, f"code: {easy} and {hard}"


def floor_breaches(case: Case) -> Iterator[Breach]:
    """A code whose error is at the floor, or under it, is reported soon."""
    for error in case.errors:
        if error.code == FLOOR and error.seconds > SOON_SECONDS:
            yield "floor", f"{error} took {error.seconds:.1f} s"


def exact_breaches(case: Case) -> Iterator[Breach]:
    """The optimum lies between the two sides. It tells, too, why a converse is 0."""
    entries = sum(entry > 0 for row in case.drawn.rows for entry in row)
    if not entries or case.n > 100 or math.comb(case.n + entries - 1, case.n) > MOST_TYPES:
        return
    for error in case.errors:
        if error.is_noisier:
            continue
        optimum: Any = exact.bound(case.drawn.channel, case.n, error.asked, method="simplex")
        details = f"{error}, and the optimum is {_shown(optimum.epsilon)}"
        if not error.converse <= optimum.epsilon <= error.code:
            yield "exact", details
        if not error.converse and optimum.epsilon > FLOOR * 10**20:
            yield "exact", details
        if error.names_the_floor and not 0 < optimum.epsilon < FLOOR * 10**20:
            yield "floor", details


def try_seed(seed: int, longest: int) -> tuple[Case, list[Breach]]:
    """Draw a case with a block length up to `longest`, ask its questions, and judge the answers."""
    random = Random(seed)
    if seed % 3:  # short blocks are quick, and the most awkward too
        longest = min(longest, SHORT_BLOCK)
    case = Case(awkward.draw(random), round(awkward.log_uniform(random, 0.7, longest)))
    try:
        ask_questions(case, random)
    except Exception as error:  # a refusal and a crash both count, and the sweep goes on
        return case, [("answered", repr(error))]
    judges = inverse_breaches, monotone_breaches, floor_breaches, exact_breaches
    return case, [breach for judge in judges for breach in judge(case)]


def main() -> int:
    """Print a line for each seed, and then the count for each law."""
    parser = argparse.ArgumentParser(description="Count breaches of the product route's laws.")
    parser.add_argument("first", nargs="?", type=int, default=0, help="the first seed")
    parser.add_argument("count", nargs="?", type=int, default=1000, help="how many seeds to try")
    parser.add_argument("--longest", type=int, default=5000, help="the largest block length")
    options = parser.parse_args()
    counts: Counter[str] = Counter()
    for seed in range(options.first, options.first + options.count):
        start = time.process_time()
        case, breaches = try_seed(seed, options.longest)
        seconds = time.process_time() - start
        print(f"seed {seed}: {case.drawn.kind}, n = {case.n}, {seconds:.1f} s", flush=True)
        if breaches:
            print(f"  on '{case.drawn.channel}', made noisier as '{case.drawn.noisier}'")
        for law, details in breaches:
            heading = law if law == NEAR_MISS else f"BREACH of the law '{law}'"
            print(f"  {heading}: {details}", flush=True)
        counts.update({law for law, _ in breaches})
    print(f"Of {options.count} cases, these broke each law:")
    print(", ".join(f"{law} {counts[law]}" for law in LAWS))
    print(f"{counts[NEAR_MISS]} had a {NEAR_MISS}, which is no breach.")
    return 1 if any(counts[law] for law in LAWS) else 0


if __name__ == "__main__":
    sys.exit(main())
