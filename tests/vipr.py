"""A small reader of VIPR 1.0, for proofs that have no integer variable and only `lin` steps."""

from collections import Counter
from fractions import Fraction

_SIGNS = {"L": -1, "E": 0, "G": 1}


def verify(text):
    """Check a proof about a minimum, and return the range that it proves."""
    tokens = iter(" ".join(line for line in text.splitlines() if line[0] != "%").split())

    def expect(words):
        assert [next(tokens) for _ in words.split()] == words.split()

    def count(section):
        expect(section)
        return int(next(tokens))

    def vector():
        if (length := next(tokens)) == "OBJ":
            return objective
        return {int(next(tokens)): Fraction(next(tokens)) for _ in range(int(length))}

    def constraint():
        next(tokens)
        return _SIGNS[next(tokens)], Fraction(next(tokens)), vector()

    def value(row, point):
        return sum(a * point.get(k, 0) for k, a in row.items())

    names = [next(tokens) for _ in range(count("VER 1.0 VAR"))]
    expect("INT 0 OBJ min")
    objective, total, bounds = vector(), count("CON"), int(next(tokens))
    known = [constraint() for _ in range(total)]
    assert all(len(row) == 1 for _, _, row in known[:bounds])
    assert all(0 <= k < len(names) for _, _, row in known for k in row)
    expect("RTP range")
    low, high = Fraction(next(tokens)), Fraction(next(tokens))
    points = [next(tokens) and vector() for _ in range(count("SOL"))]
    for point in points:
        for sign, right, row in known:
            assert sign * (value(row, point) - right) > 0 or value(row, point) == right
    assert min(value(objective, point) for point in points) <= high
    for _ in range(count("DER")):
        sign, right, row = constraint()
        expect("{ lin")
        left, limit = Counter(), 0
        for index, weight in vector().items():
            assert weight * known[index][0] * sign >= 0
            left.update({k: weight * a for k, a in known[index][2].items()})
            limit += weight * known[index][1]
        assert {k: a for k, a in left.items() if a} == row
        assert sign
        assert sign * (limit - right) >= 0
        expect("} -1")
        known.append((sign, right, row))
    assert (known[-1][0], known[-1][2]) == (1, objective)
    assert known[-1][1] >= low
    assert next(tokens, None) is None
    return low, high
