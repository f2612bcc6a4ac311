"""The values that W^n takes between two classes, and how often: counted without expanding W^n.

Think of an input letter as a polynomial with one term for each output letter. The row of a word
is the product of its letters' polynomials, and terms merge when they agree in the type of the
output and in the level.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from exact.reduction.classes import Classes

# How many outputs of a group (the first number) have an entry (the second).
LetterRow = Mapping[tuple[int, int], int]
# The output type written in base n + 1, the level, and the number of outputs.
_Term = tuple[int, int, int]
_Polynomial = dict[int, dict[int, int]]


class Row(NamedTuple):
    """The positive levels of one input word, output class after output class.

    Output class s has `lengths[s]` levels, in decreasing order. A level is W^n(y|x) times the
    common denominator, and its count is the number of outputs y in the class that have it.
    """

    lengths: list[int]
    levels: list[int]
    counts: list[int]


def rows(letters: Sequence[LetterRow], inputs: Classes, outputs: Classes) -> Iterator[Row]:
    """Yield the row of each input class, in order."""
    places = [(outputs.n + 1) ** group for group in range(len(outputs.groups))]
    codes = [
        sum(place * count for place, count in zip(places, counts, strict=True))
        for counts in outputs.types
    ]

    def power(group: int, exponent: int) -> list[_Term]:
        terms = [(places[to], level, count) for (to, level), count in letters[group].items()]
        return _power(terms, exponent)

    # With two groups or fewer, each power is needed once and would only fill the memory.
    factor = cache(power) if len(letters) > 2 else power
    for counts in inputs.types:
        *first, last = [factor(group, count) for group, count in enumerate(counts) if count]
        head = [(0, 1, 1)]
        for terms in first:
            head = _terms(_multiply(head, terms))
        yield _row(_multiply(head, last), codes)


def _power(terms: list[_Term], exponent: int) -> list[_Term]:
    """Apply the multinomial theorem, giving each term in turn its share of the free positions."""
    done: _Polynomial = defaultdict(dict)
    unfinished = {(exponent, 0, 1): 1}
    for number, (place, entry, repeats) in enumerate(terms, 1):
        entry_powers, repeat_powers = _powers(entry, exponent), _powers(repeats, exponent)
        following: dict[tuple[int, int, int], int] = defaultdict(int)
        for (free, code, level), count in unfinished.items():
            ladder, final = done[code + free * place], level * entry_powers[free]
            ladder[final] = ladder.get(final, 0) + count * repeat_powers[free]
            ways = count
            for used in range(free if number < len(terms) else 0):
                following[free - used, code + used * place, level * entry_powers[used]] += ways
                ways = ways * (free - used) // (used + 1) * repeats
        unfinished = following
    return _terms(done)


def _powers(base: int, last: int) -> list[int]:
    powers = [1]
    for _ in range(last):
        powers.append(powers[-1] * base)
    return powers


def _multiply(left: list[_Term], right: list[_Term]) -> _Polynomial:
    product: _Polynomial = defaultdict(dict)
    for left_code, left_level, left_count in left:
        for code, level, count in right:
            ladder, joint = product[left_code + code], left_level * level
            ladder[joint] = ladder.get(joint, 0) + left_count * count
    return product


def _terms(polynomial: _Polynomial) -> list[_Term]:
    return [(code, *step) for code, ladder in polynomial.items() for step in ladder.items()]


def _row(polynomial: _Polynomial, codes: list[int]) -> Row:
    row = Row([], [], [])
    for code in codes:
        ladder = polynomial.get(code, {})
        row.lengths.append(len(ladder))
        for level, count in sorted(ladder.items(), reverse=True):
            row.levels.append(level)
            row.counts.append(count)
    return row
