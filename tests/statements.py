"""Reads what the checker printed, and asks the oracle whether it is true."""

import re
from fractions import Fraction
from itertools import pairwise

import oracle

_NUMBER = r"(-?[0-9./]+(?:e[+-][0-9]+)?)(?: \(rounded \w+\))?"


def is_true(statement):
    setting, *lines = statement.split("\n")
    text, n = re.match(r"Channel \[(.*)\], one row per input, used n = ([0-9]+) ", setting).groups()
    channel = oracle.expand(oracle.matrix(text), int(n))
    if any(sum(row) != 1 or min(row) < 0 for row in channel):
        return False

    def converse(r):
        return oracle.matthews(channel, 1 / r) if r else 1

    if "linear" in lines[0]:
        points = [_numbers("1/M = {}: {}", line) for line in lines[1:]]
        points += [((a + c) / 2, (b + d) / 2) for (a, b), (c, d) in pairwise(points)]
        return all(converse(r) == epsilon for r, epsilon in points)
    meanings = {
        "Every code with M >= {} messages has average error >= {}.": lambda m, e: (
            converse(1 / m) >= e
        ),
        "Every code with average error <= {} has M <= {} messages.": lambda e, m: (
            converse(1 / (m + 1)) > e
        ),
        "For M <= {} the minimax converse gives no more than {}.": lambda m, e: (
            converse(1 / m) <= e
        ),
        "Some code with M = {} messages has average error <= {}.": lambda m, e: (
            m.denominator == 1 and oracle.best_code(channel, int(m)) <= e
        ),
    }
    return all(
        next(holds(*found) for form, holds in meanings.items() if (found := _numbers(form, line)))
        for line in lines
    )


def _numbers(form, line):
    found = re.fullmatch(re.escape(form).replace(r"\{\}", _NUMBER), line)
    return found and tuple(map(Fraction, found.groups()))
