"""Check 34: the mean error of random coding, with ties broken at random."""

import decimal
from fractions import Fraction
from math import comb
from random import Random

import pytest

import coding_oracle
import oracle
from exact import checker
from forgery import frozen, judge, written

TOO_LOW = (1, "check 34: the mean error of random coding is not shown to be at most epsilon")
CLOSE = 1 + Fraction(1, 10**11)
TINY = Fraction(1, 10**400)


def code(channel, n, size, prior, **groups):
    fields = {"M": str(size), "epsilon": "1", "Q_X": list(map(str, prior)), "version": 2}
    return written("random-coding", channel, n, **groups, **fields)


def verdicts(certificate, *errors):
    return [judge(certificate | {"epsilon": str(error)})[0] for error in errors]


def text_of(channel):
    return ";".join(" ".join(map(str, row)) for row in channel)


def test_the_frozen_code_and_its_statement():
    verdict, statement = judge(frozen("coding/random-coding"))
    assert verdict == 0
    assert statement.endswith("Some code with M = 32 messages has average error <= 1123/1000000.")


@pytest.mark.parametrize(
    ("changes", "outcome"),
    [
        ({"epsilon": "1121/1000000"}, TOO_LOW),
        ({"M": "33"}, TOO_LOW),
        ({"n": 1, "Q_X": ["1/2", "1/2"]}, TOO_LOW),
        ({"Q_X": ["1"] + ["0"] * 20}, TOO_LOW),
        ({"M": "0"}, (1, "check 4: M is under 1, or M_low is over M_high")),
        ({"M": "63/2"}, (1, "check 16: M is not a whole number")),
        ({"Q_X": ["0"] * 21}, (1, "check 5: Q_X does not sum to 1")),
        ({"Q_X": ["2", "-1"] + ["0"] * 19}, (1, "check 5: Q_X is negative on input class (19, 1)")),
        ({"version": 1}, (2, "the kind random-coding belongs to version 2")),
        (
            {"kind": "achievability", "version": 1},
            (1, "check 17: the random-coding union bound is over epsilon"),
        ),
    ],
)
def test_a_false_or_broken_code_fails(changes, outcome):
    assert judge(frozen("coding/random-coding", **changes)) == outcome


@pytest.mark.parametrize("seed", range(40))
def test_a_small_case_is_the_mean_over_all_codes_exactly(seed):
    random, channel, n, _ = oracle.case(seed, words=4)
    size, expanded = random.randint(1, 3), oracle.expand(channel, n)
    letter = oracle.distribution(random, len(channel), 6)
    [on_words] = oracle.expand([letter], n)
    by_type = {}
    for word, mass in zip(oracle.words(len(channel), n), on_words, strict=True):
        counts = tuple(map(word.count, range(len(channel))))
        by_type[counts] = by_type.get(counts, 0) + mass
    prior = [by_type[counts] for counts in sorted(by_type, reverse=True)]
    mean = coding_oracle.by_enumeration(expanded, on_words, size)
    assert verdicts(code(text_of(channel), n, size, prior), mean, mean - TINY) == [0, 1]


@pytest.mark.parametrize("seed", range(60))
def test_a_rounded_sum_is_never_under_the_mean_and_is_close_to_it(seed):
    random = Random(seed)
    channel = oracle.coarse_channel(random, 5)
    masses = [random.getrandbits(random.choice([1, 20, 60, 200])) + 1 for _ in channel]
    prior = [Fraction(mass, sum(masses)) for mass in masses]
    size = random.getrandbits(random.choice([4, 6, 20, 60, 200])) + 2
    mean = coding_oracle.by_ties(channel, prior, size, digits=500)
    certificate = code(text_of(channel), 1, size, prior)
    assert verdicts(certificate, mean * CLOSE, mean - TINY) == [0, 1]


@pytest.mark.parametrize(("n", "bits"), [(300, 1), (300, 8), (300, 149), (300, 160)])
def test_tiny_errors_and_huge_sizes_keep_their_digits(n, bits):
    groups = {"inputs": [[0, 1]], "outputs": [[0, 2], [1]]}
    certificate = code("1/2 1/2 0; 0 1/2 1/2", n, 2**bits + 1, [1], **groups)
    mean = coding_oracle.on_the_bec(Fraction(1, 2), n, 2**bits + 1, digits=300)
    assert verdicts(certificate, mean * CLOSE, mean - mean / 10**60) == [0, 1]
    assert mean < Fraction(1, 10**30) or bits > 100


def test_one_message_has_no_error_however_long_the_prior():
    rare = Fraction(1, 2**2000)
    certificate = code("1/3 2/3; 1 0", 1, 1, [rare, 1 - rare])
    assert verdicts(certificate, 0, -TINY) == [0, 1]
    uneven = code("1/3 1/3 1/3", 1100, 1, [1], outputs=[[0], [1, 2]])  # one class has one word
    assert verdicts(uneven, 0) == [0]


@pytest.mark.parametrize(("size", "verdict"), [(512, 0), (513, 1)])
def test_the_sum_is_exact_up_to_1024_bits(size, verdict):
    mean = 1 - 2 * (1 - Fraction(1, 2**size)) / size
    assert verdicts(code("1 0; 0 1", 1, size, ["1/2", "1/2"]), mean) == [verdict]


@pytest.mark.parametrize("size", [2, 3, 5, 31, 33, 42, 43, 1000, 2**64 - 1, 2**64 + 1, 3**100])
def test_the_surplus_is_bounded_closely_in_each_range(size):
    whole, random = 7**150, Random(size)
    means = [Fraction(random.randint(2**20, 2**21), 2**k) for k in range(14, 70)]
    means += [32 - Fraction(1, 2**70), Fraction(32) + Fraction(1, 2**70), Fraction(31)]
    aboves = [int(mean * whole / size) for mean in means if mean <= size]
    aboves += [whole - (whole >> k) for k in (1, 20, 45, 46, 47)] + [whole]
    with decimal.localcontext(prec=400, Emin=decimal.MIN_EMIN):
        for above in aboves:
            chance = decimal.Decimal(above) / whole
            true = Fraction(size * chance - 1 + (1 - chance) ** size)
            bound = checker.surplus_bound(above, whole, size, 430, checker.UNLIMITED)
            ratio = Fraction(bound, whole * checker.FINE * 2**430) / true
            assert 1 - Fraction(1, 10**300) <= ratio <= CLOSE


def test_the_series_and_long_numbers_are_counted(monkeypatch):
    def reason(size, unit):
        prior = [Fraction(comb(20, k), 2**20) for k in range(21)]
        prior[:2] = prior[0] + Fraction(1, unit), prior[1] - Fraction(1, unit)
        return judge(code("2/3 1/3; 1/5 4/5", 20, size, prior))[1]

    monkeypatch.setattr(checker, "BUDGET", 200_000)
    assert reason(2, 2**20).startswith("Channel")
    assert reason(2**21, 2**20).startswith("Channel")
    assert reason(30, 2**20).startswith("the series of random coding would take")
    assert reason(10**2000, 2**20).startswith("a long M or Q_X would take")
    assert reason(2, 10**600).startswith("a long M or Q_X would take")


def test_a_table_may_cite_it_for_a_smaller_size_or_for_its_error():
    fields = checker.conform(
        frozen("coding/random-coding"), checker.HEADER | checker.SHAPES["random-coding"], ""
    )

    def answers(role, given, asked):
        return checker.answers(fields, role, "20", given, Fraction(asked))

    assert answers("achievability", "M", 31) and answers("achievability", "eps", "0.001123")
    assert not answers("achievability", "M", 33) and not answers("converse", "M", 32)
