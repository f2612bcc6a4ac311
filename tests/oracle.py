"""The truth on the expanded channel, by slow and plain methods that share nothing with `exact`."""

import csv
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, product
from math import prod
from pathlib import Path
from random import Random

from flint import fmpq


def known(name, *groups):
    with (Path(__file__).parent / "known" / f"{name}.csv").open() as file:
        return [row for row in csv.DictReader(file) if not groups or row["group"] in groups]


def matrix(text):
    return tuple(tuple(map(Fraction, row.split())) for row in text.split(";"))


def distribution(random, length, grid):
    cuts = sorted(random.randint(0, grid) for _ in range(length - 1))
    return tuple(Fraction(b - a, grid) for a, b in zip([0, *cuts], [*cuts, grid], strict=True))


def coarse_channel(random, most=4):
    """Entries on a coarse grid, so that ties, zeros, repeated rows and symmetries abound."""
    inputs, outputs = (random.choice([1, *[*range(2, most + 1)] * 3]) for _ in range(2))
    rows, grid = [], random.choice([2, 3, 4, 6, 12])
    for _ in range(inputs):
        row = distribution(random, outputs, grid)
        if rows and random.random() < 0.3:
            row = random.choice(rows)
            row = random.choice([row, row[::-1], (*row[1:], row[0])])
        rows.append(row)
    return tuple(rows)


def case(seed, words=9):
    """A generator, a channel, a block length with at most `words` words a side, and a size."""
    random = Random(seed)
    channel = coarse_channel(random, random.choice([2, 3, 3, 5]))
    letters = max(len(channel), len(channel[0]), 2)
    n = random.choice([k for k in (1, 2, 3, 4, 5, 6) if letters**k <= words or k == 1])
    parts = random.choice([1, 1, 2, 3])
    return (
        random,
        channel,
        n,
        Fraction(random.randint(parts, parts * (len(channel) ** n + 1)), parts),
    )


def expand(channel, n):
    outputs = list(product(range(len(channel[0])), repeat=n))
    return tuple(
        tuple(prod(row[y] for row, y in zip(rows, word, strict=True)) for word in outputs)
        for rows in product(channel, repeat=n)
    )


@cache
def matthews(channel, size):
    """One less the optimum of the non-signalling LP."""
    pairs = [(x, y) for x, row in enumerate(channel) for y, entry in enumerate(row) if entry]
    inputs = range(len(channel))
    rows = [[p == pair for p in pairs] + [-(x == pair[0]) for x in inputs] + [0] for pair in pairs]
    rows += [
        [p[1] == y for p in pairs] + [0] * len(inputs) + [1 / size] for y in range(len(channel[0]))
    ]
    rows += [[0] * len(pairs) + [1] * len(inputs) + [1]]
    return 1 - _maximum([channel[x][y] for x, y in pairs] + [0] * len(inputs), rows)


def _maximum(costs, rows):
    """Maximise over x >= 0 with row[:-1] x <= row[-1], by a dictionary and Bland's rule."""
    table = [
        [fmpq(v.numerator, v.denominator) for v in row]
        for row in [*rows, [-c for c in costs] + [0]]
    ]
    free, basic = list(range(len(costs))), list(range(len(costs), len(costs) + len(rows)))
    while useful := [j for j in range(len(free)) if table[-1][j] < 0]:
        j = min(useful, key=free.__getitem__)
        *_, i = min(
            (row[-1] / row[j], basic[i], i) for i, row in enumerate(table[:-1]) if row[j] > 0
        )
        pivot, table[i][j] = table[i][j], fmpq(1)
        table[i] = [value / pivot for value in table[i]]
        for k, row in enumerate(table):
            if k != i and (factor := row[j]):
                row[j] = fmpq(0)
                table[k] = [a - factor * b for a, b in zip(row, table[i], strict=True)]
        free[j], basic[i] = basic[i], free[j]
    return Fraction(int(table[-1][-1].p), int(table[-1][-1].q))


@cache
def best_code(channel, size):
    codes = combinations_with_replacement(channel, size)
    return 1 - max(sum(map(max, zip(*code, strict=True))) for code in codes) / size


def score(channel, prior, size):
    """The maximum of gamma over z, by trying every level of every output."""
    return sum(
        max(
            sum(q * min(w, z) for q, w in zip(prior, column, strict=True)) - z / size
            for z in (0, *column)
        )
        for column in zip(*channel, strict=True)
    )


def union_bound(channel, prior, size):
    total = 0
    for column in zip(*channel, strict=True):
        for mass, level in zip(prior, column, strict=True):
            rivals = sum(q for q, w in zip(prior, column, strict=True) if w >= level)
            total += mass * level * min(1, (size - 1) * rivals)
    return total


def words(letters, n):
    return list(product(range(letters), repeat=n))
