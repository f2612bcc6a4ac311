"""The product bounds in exact fractions, by plain methods that share nothing with `exact`."""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, product
from math import ceil, floor, prod


def letter(row, output):
    return tuple(sorted((w, q / w) for w, q in zip(row, output, strict=True) if w and q))


def blocks(letters, positions, feedback):
    """The lengths of the blocks of a share, from the smallest up."""
    if not positions:
        return []
    most = 1 if feedback and letters > 1 else ceil(Fraction(positions, letters))
    size = max(2**e for e in range(positions) if 2**e <= most)
    return [*blocks(letters, positions - size, feedback), size]


def recursion(shares, feedback, u):
    """V_n(u), with no lattice."""
    steps = [(ls, size) for ls, count in shares for size in blocks(len(ls), count, feedback)]

    @cache
    def value(done, u):
        if not done:
            return min(1, u)
        letters, size = steps[done - 1]
        return min(
            sum(
                prod(p for p, _ in draws) * value(done - 1, u * prod(r for _, r in draws))
                for draws in product(pairs, repeat=size)
            )
            for pairs in letters
        )

    return value(len(steps), u)


class Lattice:
    """A second checker's lattice, written from the specification. A vector is a dict."""

    def __init__(self, ratio, doublings, digits, width):
        self.ratio, self.doublings, self.width, self.unit = ratio, doublings, width, 10**digits

    def rounded(self, mass):
        return Fraction(floor(mass * self.unit), self.unit)

    def made(self, vector):
        kept = {i: self.rounded(mass) for i, mass in vector.items() if self.rounded(mass)}
        return {i: mass for i, mass in kept.items() if i < min(kept) + self.width}

    def spread(self, pairs):
        vector = Counter()
        for p, value in pairs:
            k = max(k for k in range(-60, 60) if self.ratio**k <= value)
            theta = (value / self.ratio**k - 1) / (self.ratio - 1)
            vector[-k] += self.rounded(p * (1 - theta))
            vector[-k - 1] += self.rounded(p * theta)
        return self.made(vector)

    def coarsen(self, vector, d):
        share, coarse = 1 / (1 + self.ratio**2**d), Counter()
        for i, mass in vector.items():
            coarse[i // 2] += mass * (self.rounded(share) if i % 2 else 1)
            coarse[i // 2 + 1] += mass * (self.rounded(1 - share) if i % 2 else 0)
        return self.made(coarse)

    def convolve(self, a, b):
        vector = Counter()
        for i, j in product(a, b):
            vector[i + j] += a[i] * b[j]
        return self.made(vector)

    def block(self, pairs, size):
        vector, d = self.spread(pairs), 0
        for e in range(1, size.bit_length()):
            vector = self.convolve(vector, vector)
            if e % 2 == 0 and e <= 2 * self.doublings:
                vector, d = self.coarsen(vector, d), d + 1
        for further in range(d, self.doublings):
            vector = self.coarsen(vector, further)
        return vector

    def run(self, shares, feedback):
        top = self.ratio**2**self.doublings
        vector = self.made({-k: top**-k - top ** (-k - 1) for k in range(self.width)})
        for letters, count in shares:
            for size in blocks(len(letters), count, feedback):
                options = [self.convolve(vector, self.block(pairs, size)) for pairs in letters]
                vector, before = {}, 0
                for i in sorted(set().union(*options)):
                    least = min(sum(m for j, m in option.items() if j <= i) for option in options)
                    vector[i], before = least - before, least
                vector = self.made(vector)
        return vector


def rcus(channel, n, size, prior, metric):
    """E min(1, (M - 1) L_1 ... L_n)."""
    pairs = [
        (p * w, sum(q * g[y] for q, g in zip(prior, metric, strict=True)) / scores[y])
        for p, row, scores in zip(prior, channel, metric, strict=True)
        for y, w in enumerate(row)
        if p * w
    ]
    return recursion([([pairs], n)], False, Fraction(size - 1))


@cache
def best_feedback_code(channel, n, size):
    """The least error of any code with feedback, by trying every letter in every situation."""

    @cache
    def success(uses, odds):
        if not uses:
            return max(odds)
        return max(
            sum(
                success(uses - 1, tuple(sorted(o * r[y] for o, r in zip(odds, rows, strict=True))))
                for y in range(len(channel[0]))
            )
            for rows in (product if len(set(odds)) > 1 else _multisets)(channel, repeat=size)
        )

    return 1 - success(n, (Fraction(1, size),) * size)


def _multisets(rows, repeat):
    return combinations_with_replacement(rows, repeat)
