"""The mean error of random coding on the expanded channel, by means that `exact` does not use."""

import decimal
from fractions import Fraction
from itertools import product
from math import comb, prod


def by_enumeration(channel, prior, size):
    """Average the error of the best decoder over every code, with the chance of drawing it."""
    mean = Fraction(0)
    for code in product(range(len(channel)), repeat=size):
        columns = zip(*(channel[x] for x in code), strict=True)
        error = 1 - Fraction(sum(map(max, columns)), size)
        mean += prod(prior[x] for x in code) * error
    return mean


def by_ties(channel, prior, size, digits=200):
    """Follow the word that was sent: it wins if no word is better and the draw among ties is kind.

    This is a decimal of so many digits, so it serves for any size.
    """
    with decimal.localcontext(prec=digits, Emin=decimal.MIN_EMIN):
        right = 0
        for column in zip(*channel, strict=True):
            for level in set(column):
                worse = sum(q for q, w in zip(prior, column, strict=True) if w < level)
                no_better = sum(q for q, w in zip(prior, column, strict=True) if w <= level)
                wins = _decimal(no_better) ** size - _decimal(worse) ** size
                right += _decimal(level) * wins / size
        return 1 - Fraction(right)


def on_the_bec(erasure, n, size, digits=200):
    """With k letters not erased, each other word of a uniform code ties with chance 2^-k."""
    with decimal.localcontext(prec=digits, Emin=decimal.MIN_EMIN):
        right, chance = 0, _decimal(erasure**n)
        for k in range(n + 1):
            tie = decimal.Decimal(2) ** -k
            right += chance * (1 - (1 - tie) ** size) / (size * tie)
            chance *= _decimal((1 - erasure) / erasure * (n - k) / (k + 1))
        return 1 - Fraction(right)


def on_the_z_channel(crossover, prior, size, digits=80):
    """`prior[w]` is the mass of the words with w ones. The lightest word that covers y wins."""
    n = len(prior) - 1
    with decimal.localcontext(prec=digits):
        right = 0
        for ones in range(n + 1):
            none_lighter = decimal.Decimal(1)
            for w in range(ones, n + 1):
                covering = _decimal(prior[w] * comb(n - ones, w - ones) / comb(n, w))
                wins = none_lighter**size - (none_lighter - covering) ** size
                level = _decimal((1 - crossover) ** ones * crossover ** (w - ones))
                right += comb(n, ones) * level * wins / size
                none_lighter -= covering
        return 1 - Fraction(right)


def _decimal(value):
    return decimal.Decimal(value.numerator) / value.denominator
