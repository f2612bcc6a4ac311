"""The checker's classes, levels and scores are those of the expanded channel."""

import json
from collections import Counter
from fractions import Fraction

import pytest

import exact
import oracle
from exact import checker
from forgery import judge, written

TERNARY = "7/10 1/5 1/10; 1/10 3/5 3/10; 1/5 1/10 7/10"


@pytest.mark.parametrize(
    ("channel", "n", "inputs", "outputs"),
    [
        (TERNARY, 3, [[0], [1], [2]], [[0], [1], [2]]),
        ("1/2 1/4 1/4 0; 1/8 1/8 1/8 5/8; 1/4 1/2 1/4 0", 3, [[1], [2, 0]], [[3], [0, 1], [2]]),
    ],
)
def test_each_row_is_that_of_any_word_of_its_class(channel, n, inputs, outputs):
    certificate = written("achievability", channel, n, inputs, outputs, M="1", epsilon="0", Q_X="1")
    problem = checker.Problem(checker.read(json.dumps(certificate).encode()), checker.Budget(True))

    def classes(groups, listed):
        words = oracle.words(sum(map(len, groups)), n)
        listed = [checker.written_out(used, len(groups)) for used in listed]
        assert listed == sorted(listed, reverse=True)
        return [listed.index(tuple(sum(a in g for a in word) for g in groups)) for word in words]

    of_output = classes(outputs, problem.outputs)
    assert problem.sizes == [of_output.count(s) for s in range(len(problem.outputs))]
    expanded = oracle.expand(oracle.matrix(channel), n)
    for t, row in zip(classes(inputs, problem.inputs), expanded, strict=True):
        counted = Counter()
        for s, level, count in problem.row(t):
            counted[s, Fraction(level, problem.scale)] += count
        assert counted == Counter((s, w) for s, w in zip(of_output, row, strict=True) if w)


@pytest.mark.parametrize(("channel", "n", "size"), [("bac:0.05,0.2", 6, 3), (TERNARY, 3, 2)])
def test_saddle_points_with_several_levels_over_a_threshold(channel, n, size):
    assert judge(exact.bound(channel, n, size).certificate.text.encode())[0] == 0


def test_a_threshold_a_hair_under_a_level_is_under_it():
    fields = {"M_low": "4", "M_high": "4", "upper": "3/4", "Q_X": "1"}
    z = Fraction(1, 2) - Fraction(1, 10**30)
    certificate = written("enclosure", "1/2 1/2", **fields, lower="3/4", z=f"{z} {z}")
    assert judge(certificate)[1].startswith("check 13: ")
