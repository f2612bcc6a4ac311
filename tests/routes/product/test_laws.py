"""The product route's search obeys its laws, on channels that are awkward for it."""

import importlib
from fractions import Fraction
from pathlib import Path

import pytest

import exact
from exact.routes.product import spacing
from exact.routes.product.lower_bound import propose_converse
from exact.routes.product.target import FLOOR, AtSize
from exact.routes.product.upper_bound import propose_union
from exact.routes.product.zero_error import is_hidden_by_the_floor
from exact.text.doubles import ln

PRODUCT = {"method": "product"}
NOISY = "0.54 0.45 0 0.01; 0.09 0.18 0.69 0.04; 0.62 0 0.38 0; 0.315 0.315 0.345 0.025"
WIDE = (
    "0.1 0.43 0.02 0 0.06 0 0.33 0.06; 0.33 0.43 0 0.01 0 0.1 0.13 0; "
    "0.02 0 0 0.77 0 0.1 0.08 0.03; 0 0 0.01 0.11 0.38 0 0.01 0.49; "
    "0.22 0.14 0.27 0.21 0.14 0.02 0 0; 0 0.19 0.08 0.27 0.23 0.14 0 0.09; "
    "0.06 0 0.11 0.02 0.05 0 0.75 0.01; 0.01 0 0 0.17 0.56 0.24 0.02 0"
)


@pytest.fixture
def laws(monkeypatch):
    """The sweep of benchmarks/laws.py."""
    monkeypatch.syspath_prepend(Path(__file__).parents[3] / "benchmarks")
    return importlib.import_module("laws")


@pytest.mark.parametrize("seed", range(10))
def test_a_slice_of_the_sweep_has_no_breach(seed, laws):
    case, breaches = laws.try_seed(seed, longest=8)
    assert breaches == []
    assert len(case.sizes) + len(case.errors) >= 2


def test_the_sweep_sees_a_collapse(laws):
    def answer(asked, converse, code):
        return laws.Answer(Fraction(asked), False, Fraction(converse), Fraction(code), False, 60)

    case = laws.Case(laws.awkward.Drawn("noiseless", "bsc:0", "bsc:0", []), 6)
    case.sizes += [answer("1e-3", 34, 2), answer("1e-4", 40, 2)]
    case.errors += [answer(35, "1e-10", 1), answer(30, "1e-5", 1), answer(2, 0, FLOOR)]
    judges = laws.inverse_breaches, laws.monotone_breaches, laws.floor_breaches
    broken = {law for judge in judges for law, _ in judge(case)}
    assert broken == {"inverse", "size", "error", "floor"}


@pytest.mark.parametrize(
    ("channel", "n", "size", "least"),
    [
        ("bac:1e-4,0.1", 1000, 2**382, "6.5e-72"),
        ("bsc:1e-4", 64, 2**34, "3.9e-23"),
        ("bec:0.01", 12, 4, "6e-23"),
        ("z:1e-10", 5, 35, "0.08"),
        ("z:0.9", 200, 137, "9e-3"),
        ("0.86 0.14 0; 1 0 0; 0.72 0.26 0.02", 500, 70239013, "9e-16"),
        ("biawgn:snr=20dB", 12, 2, "2e-263"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_steep_error_is_found(channel, n, size, least):
    assert exact.bound(channel, n, size, **PRODUCT).lower >= Fraction(least)


@pytest.mark.parametrize(
    ("channel", "n", "eps"),
    [
        ("0.5 0.5 0; 0 0.3 0.7; 0.9 0 0.1", 8, "1e-60"),
        ("0.24 0.55 0.21; 0 0 1; 0.84 0.11 0.05", 22, "6e-16"),
        ("biawgn:snr=20dB", 12, "1e-24"),
        ("bsc:0", 60, "1e-40"),
        ("1 0 0; 0 0 1; 0 1 0; 1 0 0", 38, "3e-14"),
        ("bec:1e-4", 75, "1e-20"),
        ("0 0 1; 0.58 0 0.42; 1 0 0; 0.37 0.46 0.17", 145, "2e-26"),
        ("biawgn:snr=17.69dB", 649, "4e-64"),
    ],
)
def test_the_first_size_that_is_excluded_has_the_error(channel, n, eps):
    excluded = exact.size(channel, n, eps=eps, **PRODUCT).max_size + 1
    assert exact.bound(channel, n, excluded, **PRODUCT).lower >= Fraction(eps) * Fraction(9, 10)


def test_rare_outputs_cost_no_size():
    channel = "1 0 0; 0 0.9999999 0.0000001; 0 0.00000002 0.99999998"
    size = exact.size(channel, 40, eps="1e-3", **PRODUCT).upper
    assert 1 <= size / 3**40 < 1.01


@pytest.mark.parametrize(
    ("channel", "n", "bits"), [("biawgn:snr=9dB", 2000, 500), (NOISY, 5000, 1)]
)
def test_an_error_under_the_floor_is_reported_at_the_floor(channel, n, bits):
    steps = []
    with exact.progress(steps.append):
        found = exact.achievable(channel, n, bits=bits, **PRODUCT)
    assert found.converse.lower == 0 < found.epsilon <= FLOOR
    assert "computing the product converse" not in steps


def test_the_union_bound_stops_at_the_floor():
    assert propose_union(exact.channel(NOISY).matrix, 5000, AtSize(Fraction(2)))["epsilon"] == FLOOR


def test_a_tiny_error_on_a_wide_channel_is_answered():
    assert exact.achievable(WIDE, 1000, bits=133, **PRODUCT).epsilon < Fraction("1e-260")


def test_a_lattice_over_the_limit_grows_coarser(monkeypatch):
    matrix = exact.channel("z:0.3").matrix
    target = AtSize(Fraction(2**200))
    usual = propose_converse(matrix, 500, target)["epsilon"]
    monkeypatch.setattr(spacing, "_PATIENCE_SECONDS", 0.05)
    coarse = exact.bound("z:0.3", 500, bits=200, **PRODUCT)
    assert usual / 10 < coarse.lower < usual * 3 / 4


def test_more_noise_gives_no_better_code_at_a_large_error():
    def error(channel):
        matrix = exact.channel(channel).matrix
        return propose_union(matrix, 20, AtSize(Fraction(2**20 + 1)))["epsilon"]

    assert error("bsc:1e-8") <= error("bac:1e-8,1e-3") < 0.9


@pytest.mark.parametrize(
    ("channel", "size", "is_hidden"),
    [("bsc:1e-30", 2, True), ("bsc:1e-30", 1, False), ("bsc:0", 2**40, False)],
)
def test_the_floor_is_the_cause_only_of_a_positive_error(channel, size, is_hidden):
    assert exact.bound(channel, 40, size, **PRODUCT).lower == 0
    assert is_hidden_by_the_floor(exact.channel(channel).matrix, 40, Fraction(size)) is is_hidden
    assert ("1e-280" in exact.describe(exact.bound(channel, 40, size, **PRODUCT))) is is_hidden


def test_a_witness_does_not_fail_just_over_its_own_error():
    """Here the exact size leaps from 1 to 3 near the error 1e-6."""
    channel = "1249/1250 0 0 1/1250; 0 499/500 0 1/500; 0 0 993/1000 7/1000"
    sizes = [exact.size(channel, 2, eps=eps, **PRODUCT).upper for eps in ("1e-6", "2e-6", "5e-5")]
    assert sizes == sorted(sizes) and sizes[-1] < 6
    assert exact.bound(channel, 2, 6, **PRODUCT).lower > 5e-5


def bits_at(channel, n, eps):
    return ln(exact.size(channel, n, eps=eps, **PRODUCT).upper) / ln(2)


@pytest.mark.parametrize(
    ("channel", "n", "errors"),
    [
        ("0.996 0 0 0.004; 0 0.9993 0 0.0007; 0 0 0.8 0.2", 290, ["0.141", "0.142"]),
        ("0.991 0 0.009; 0 0.3 0.7", 105, ["0.387", "0.388"]),
        ("0 0 1; 0.58 0 0.42; 1 0 0; 0.37 0.46 0.17", 145, ["2e-26", "1e-24"]),
        ("biawgn:snr=14.9dB", 1, ["3.1e-8", "3.2e-8"]),
    ],
)
def test_a_size_does_not_fall_from_one_rung_to_the_next(channel, n, errors):
    smaller, larger = (bits_at(channel, n, eps) for eps in errors)
    assert smaller <= larger + 0.1


@pytest.mark.parametrize(
    ("quiet", "noisy", "n", "eps"),
    [
        ("bsc:4.5e-11", "bac:4.5e-11,1e-3", 97, "0.05"),  # the size leaps within the rung
        ("z:0.39", "z:0.393", 21, "0.14"),  # the best cuts are a leap away
        (
            "0.9999 0 0 0.0001; 0 0.8 0 0.2; 0 0 0.9998 0.0002",
            "0.9979002 0.002 0 0.0000998; 0 0.8004 0 0.1996; 0 0.0000004 0.9998 0.0001996",
            5,
            "3e-13",
        ),  # the best split sets an unused letter apart
        (
            "0.9937 0.005 0.0013; 0.0013 0.9937 0.005; 0.005 0.0013 0.9937",
            "0.99371 0.00499 0.0013; 0.0032874 0.9917126 0.005; 0.0050026 0.0012974 0.9937",
            87,
            "0.83",
        ),  # most words come through clean, and a lattice must not blur them
    ],
)
def test_more_noise_allows_no_larger_size(quiet, noisy, n, eps):
    assert bits_at(noisy, n, eps) <= bits_at(quiet, n, eps) + 0.1


def test_a_cover_that_wins_only_after_polish_is_found():
    """One cell gives 16.4 bits here. Three cells look worse than that before their polish."""
    channel = (
        "0.9999995 5.5e-8 4.45e-7; 0 1 0; 2e-5 0 0.99998; 1 0 0; 1e-7 0.9999999 0; "
        "1.1e-10 4.6e-10 0.99999999943"
    )
    assert bits_at(channel, 13, "1e-42") < 15


def test_the_intervals_reach_the_outputs_that_make_a_tiny_error():
    """A fine grid of outputs gives 293.02 bits."""
    assert bits_at("biawgn:snr=15.1dB", 300, "1e-26") < 293.1
