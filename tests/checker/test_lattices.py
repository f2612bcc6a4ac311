"""The checker's lattices, against the recursion in exact fractions and a second lattice."""

from fractions import Fraction
from itertools import combinations, pairwise, product
from random import Random

import pytest

import oracle
import product_oracle
from exact import checker


def lattice(ratio, doublings=0, digits=6, width=50, budget=checker.UNLIMITED):
    fields = {"ratio": Fraction(ratio), "doublings": doublings, "digits": digits, "width": width}
    return checker.Lattice(fields, budget)


def random_shares(random, most):
    channel = oracle.coarse_channel(random, 3)
    output = oracle.distribution(random, len(channel[0]), random.choice([3, 7, 12]))
    letters = list(dict.fromkeys(product_oracle.letter(row, output) for row in channel))
    chosen = [random.sample(letters, random.randint(1, len(letters))), letters]
    return [(share, random.randint(1, most)) for share in chosen]


@pytest.mark.parametrize("seed", range(120))
def test_any_lattice_however_coarse_is_under_the_exact_recursion(seed):
    random = Random(seed)
    shares, feedback = random_shares(random, 4), random.random() < 0.3
    ratio = Fraction(random.choice(["1.03", "1.3", "3/2", "2", "22/7", "50"]))
    doublings, digits = random.randint(0, 3), random.choice([1, 2, 3, 9])
    grid = lattice(ratio, doublings, digits, random.choice([1, 3, 10, 100]))
    masses = grid.run(shares, feedback, "down")
    for index in {masses.start + k * len(masses.weights) // 3 for k in range(5)}:
        truth = product_oracle.recursion(shares, feedback, ratio ** (index << doublings))
        assert grid.mass(masses, index)[0] <= truth


@pytest.mark.parametrize("seed", range(10))
def test_a_fine_lattice_is_near_the_exact_recursion(seed):
    shares = random_shares(Random(seed), 4)
    grid = lattice("1.01", 1, 12, 5000)
    masses = grid.run(shares, False, "down")
    for index in -100, 0, 100:
        truth = product_oracle.recursion(shares, False, grid.ratio ** (2 * index))
        assert grid.mass(masses, index)[0] >= truth * Fraction(99, 100)


@pytest.mark.parametrize("seed", range(80))
def test_a_second_lattice_from_the_specification_has_the_same_masses(seed):
    random = Random(seed)
    shares, feedback = random_shares(random, random.choice([3, 20])), random.random() < 0.2
    # Short powers of these ratios are exact in decimals, so neither side rounds a ratio.
    ratio = Fraction(random.choice(["5/4", "2"]))
    shape = random.randint(0, 2), random.randint(4, 7), random.choice([2, 9, 30])
    masses = lattice(ratio, *shape).run(shares, feedback, "down")
    found = {masses.start + k: Fraction(m, 10 ** shape[1]) for k, m in enumerate(masses.weights)}
    expected = product_oracle.Lattice(ratio, *shape).run(shares, feedback)
    assert {i: mass for i, mass in found.items() if mass} == expected


@pytest.mark.parametrize(("letters", "feedback"), list(product([1, 2, 3], [False, True])))
def test_every_word_falls_into_the_blocks(letters, feedback):
    for positions in range(1, 20):
        sizes = [2**e for e in checker.block_exponents(positions, letters, feedback)]
        assert sizes == product_oracle.blocks(letters, positions, feedback)
        for word in combinations(range(positions + letters - 1), letters - 1):
            counts = [b - a - 1 for a, b in pairwise((-1, *word, positions + letters - 1))]
            for size in reversed(sizes):
                counts[counts.index(max(counts))] -= size
            assert set(counts) == {0}


@pytest.mark.parametrize("exponent", [0, 1, -1, 2, 77, -77, 1000])
@pytest.mark.parametrize("base", ["4/3", "1.001", "7"])
def test_a_power_is_rounded_to_the_side_asked_for(base, exponent):
    base = Fraction(base)
    low, high = (
        checker.rounded_power(base, exponent, r, checker.UNLIMITED) for r in ("down", "up")
    )
    assert low <= base**exponent <= high <= low * (1 + Fraction(1, 10**45))


@pytest.mark.parametrize("k", [-200, -3, 0, 1, 5, 200])
@pytest.mark.parametrize("nudge", [0, Fraction(1, 10**70), Fraction(-1, 10**70), Fraction(1, 9)])
def test_a_ratio_on_or_next_to_a_point_moves_only_to_the_safe_side(k, nudge):
    grid = lattice("4/3")
    value = grid.ratio**k * (1 + nudge)
    (i, s), (j, t) = (grid.locate(value, rounding) for rounding in ("down", "up"))
    assert grid.ratio**i * s <= value <= grid.ratio**j * t
    assert 1 <= min(s, t) <= max(s, t) <= grid.ratio
    assert grid.ratio**j * t - grid.ratio**i * s < value / 10**40


def test_long_and_short_vectors_are_convolved_alike():
    grid, random = lattice(2, digits=4, width=200), Random(1)
    for length in 1, 16, 17, 40:
        a, b = ([random.randint(1, 250) for _ in range(k)] for k in (40, length))
        left, right = checker.Masses(-3, [9000, *[w // 10 for w in a]]), checker.Masses(5, b)
        sums = [0] * (40 + length)
        for (i, x), (j, y) in product(enumerate(left.weights), enumerate(b)):
            sums[i + j] += x * y
        expected = grid.trimmed(2, [total // 10**4 for total in sums])
        assert grid.convolved(left, grid.packed(left), right) == expected


def test_two_certain_points_do_not_overflow():
    grid, certain = lattice(2), checker.Masses(4, [10**6])
    assert grid.convolved(certain, grid.packed(certain), certain) == (8, [10**6])


def test_the_value_at_a_point_includes_the_point():
    grid, masses = lattice(2, digits=1), checker.Masses(3, [1, 2, 4])
    found = [tuple(10 * part for part in grid.mass(masses, index)) for index in (0, 2, 3, 4, 9)]
    assert found == [(0, 7), (0, 7), (1, 6), (3, 4), (7, 0)]


def test_a_product_of_masses_is_rounded_down():
    grid = lattice(2, digits=2)
    left, right = checker.Masses(0, [99]), checker.Masses(0, [1])
    assert grid.convolved(left, grid.packed(left), right).weights == [0]
