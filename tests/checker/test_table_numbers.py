"""Checks 20 and 21: each number in a table is that of its certificate, safely rounded."""

from fractions import Fraction
from math import factorial

import pytest

from exact import checker
from forgery import UNANSWERED, UNSAFE, frozen, judge_table, one_row, rehash, written

CODE = written("achievability", "1 0; 0 1", 2, M="2", epsilon="1/4", Q_X="1/4 1/2 1/4")
THREE_WORDS = written("achievability", "1", M="3", epsilon="1", Q_X="1")
ONE_WORD = written("saddle", "1", M="1", epsilon="0", tau="0", Q_X="1", z="0", lambda_="1")


@pytest.mark.parametrize(
    ("columns", "row", "certificate", "outcome"),
    [
        ("M,eps_at_least", "3,3,81/1000", frozen("saddle"), None),
        ("M,eps_at_least", "3,3,0.08", frozen("saddle"), None),
        ("M,eps_at_least", "3,3,80/1000", frozen("saddle"), UNSAFE),
        ("M,eps_at_least", "3,3,--", None, "check 20: no cell has a certificate"),
        ("M,eps_at_least", "3,3,0.08", None, UNANSWERED),
        ("M,eps_at_least", "4,55/13,0.2", frozen("size"), UNANSWERED),
        ("M,eps_at_least", "3,2,0.25", frozen("curve"), UNANSWERED),
        ("M,eps_at_least", "1,1,0", ONE_WORD, None),
        ("nats,eps_at_least", "1,0,0", ONE_WORD, None),
        ("rate,eps_at_least", "2,0.7,1.8225e-1", frozen("enclosure"), None),
        ("rate,eps_at_least", "2,0.7,1.824e-1", frozen("enclosure"), UNSAFE),
        ("rate,eps_at_least", "2,0.70000001,0.18", frozen("enclosure"), UNANSWERED),
        ("log2_M,eps_at_least", "2,7/5,0.18", frozen("enclosure"), None),
        ("nats,eps_at_least", "2,0.4852030264,0.18", frozen("enclosure"), None),
        ("nats,eps_at_least", "2,0.7,0.18", frozen("enclosure"), UNANSWERED),
        ("M,eps_at_most", "2,2^1,0.25", CODE, None),
        ("M,eps_at_most", "2,1.5,0.3", CODE, None),
        ("M,eps_at_most", "2,2^2,0.25", CODE, UNANSWERED),
        ("nats,eps_at_most", "2,0.5,0.25", CODE, UNANSWERED),
        ("eps,M_at_least", "2,0.25,2", CODE, None),
        ("eps,M_at_least", "2,0.25,3", CODE, UNSAFE),
        ("eps,M_at_least", "2,0.24,2", CODE, UNANSWERED),
        ("eps,rate_at_least", "2,0.25,0.500", CODE, None),
        ("eps,rate_at_least", "2,0.25,0.499", CODE, UNSAFE),
        ("eps,M_at_most", "4,0.2,4", frozen("size"), None),
        ("eps,M_at_most", "4,0.2,5", frozen("size"), UNSAFE),
        ("eps,M_at_most", "4,0.2,2^3", frozen("size"), UNSAFE),
        ("M,eps_at_most", "2,2,1/3", CODE, UNSAFE),
        ("eps,M_at_most", "13,1e-2,15", frozen("size-enclosure"), UNSAFE),
        ("eps,M_at_most", "13,1e-2,2e1", frozen("size-enclosure"), None),
        ("eps,M_at_most", "3,0.081,3", frozen("saddle"), UNANSWERED),
        ("eps,log2_M_at_most", "4,0.2,2.0810", frozen("size"), None),
        ("eps,log2_M_at_most", "4,0.2,2.0809", frozen("size"), UNSAFE),
        ("eps,log2_M_at_most", "13,0.01,3.8879", frozen("size-enclosure"), None),
        ("eps,rate_at_most", "4,0.2,0.521", frozen("size"), None),
        ("eps,rate_at_most", "4,0.2,0.522", frozen("size"), UNSAFE),
        ("eps,nats_at_most", "4,0.2,0.361", frozen("size"), None),
        ("eps,M_at_least", "2,0.25,2^1", CODE, None),
        ("eps,log2_M_at_most", "13,0.01,2^2", frozen("size-enclosure"), UNSAFE),
    ],
)
@pytest.mark.parametrize("name", ["table.csv", "table.md"])
def test_each_kind_of_column(tmp_path, name, columns, row, certificate, outcome):
    role = "achievability" if certificate is CODE else "converse"
    code, text = one_row(
        tmp_path, columns, row, name, **({role: certificate} if certificate else {})
    )
    assert code == bool(outcome)
    assert text.endswith(outcome or "].")


def test_the_statement_says_whether_the_bounds_hold_with_feedback(tmp_path):
    for feedback in False, True:
        lattice = {"ratio": "2", "doublings": 0, "digits": 3, "width": 4}
        cell = {"least": [0], "Q": ["1"], "index": 0, "lattice": lattice}
        fields = {"M": "2", "epsilon": "0", "feedback": feedback, "groups": [[0]], "cells": [cell]}
        product = written("product", "1", version=2, **fields)
        del product["partition"]
        code, text = one_row(tmp_path, "M,eps_at_least", "1,3,0", converse=product)
        says_so = text.endswith("\nIts bounds hold for codes with feedback too.")
        assert (code, says_so) == (0, feedback)
        assert one_row(tmp_path, "M,eps_at_least", "1,1,0", converse=product)[1].endswith(
            UNANSWERED
        )


def test_a_missing_cell_leaves_the_others_standing(tmp_path):
    columns = "M,eps_at_least,eps_at_most"
    assert one_row(tmp_path, columns, "3,3,0.081,--", converse=frozen("saddle"))[0] == 0
    code, text = one_row(tmp_path, columns, "3,3,--,0.081", achievability=frozen("saddle"))
    assert (code, text) == (1, f"check 20: row 1, eps_at_most: {UNANSWERED}")


LOG2_3 = "1.58496250072115618145373894394781650875981440769248106045575265454109822779435856"
LN_3 = "1.09861228866810969139524523692252570464749055782274945173469433363749429321860896"


@pytest.mark.parametrize(("quantity", "digits"), [("log2_M", LOG2_3), ("nats", LN_3)])
@pytest.mark.parametrize(("exponent", "nudge"), [(1, 0), (50, 0), (1, Fraction(1, 7**900))])
def test_a_logarithm_is_told_from_a_decimal_however_near(quantity, digits, exponent, nudge):
    size = Fraction(3**exponent) + nudge  # with a nudge, two large logarithms nearly cancel
    for places in range(20, 80):
        under = Fraction(digits[: places + 2])
        pair = under * exponent, (under + Fraction(1, 10**places)) * exponent
        assert [checker.compare(size, quantity, 1, v) for v in pair] == [1, -1]


@pytest.mark.parametrize(
    ("quantity", "size", "printed"), [("log2_M", 8, "3"), ("rate", 8, "1.5"), ("nats", 1, "0")]
)
def test_a_rational_size_is_told_from_a_size_that_no_logarithm_could_resolve(
    quantity, size, printed
):
    values = [size + Fraction(step, 10**70000) for step in (1, 0, -1)]
    assert [checker.compare(v, quantity, 2, Fraction(printed)) for v in values] == [1, 0, -1]


@pytest.mark.parametrize(
    ("cell", "purpose"),
    [
        ("1e-999999999", "reading a long number in the table"),
        ("2^999999999", "reading a long number in the table"),
        ("2." + "0" * 99_999, "reading a long number in the table"),
        (LOG2_3[:72], "comparing logarithms"),
    ],
    ids=range(4),
)
def test_the_cells_of_a_table_are_counted(tmp_path, monkeypatch, cell, purpose):
    monkeypatch.setattr(checker, "BUDGET", 7000)
    code = THREE_WORDS
    assert one_row(tmp_path, "eps,log2_M_at_least", "1,1,1.5", achievability=code)[0] == 0
    verdict, text = one_row(tmp_path, "eps,log2_M_at_least", f"1,1,{cell}", achievability=code)
    assert (verdict, text[: len(purpose)]) == (3, purpose)


@pytest.mark.parametrize("key", ["M_low", "M_high"])
def test_the_size_that_a_row_gives_is_compared_within_the_budget(tmp_path, monkeypatch, key):
    monkeypatch.setattr(checker, "BUDGET", 7000)
    fields = {"M_low": "2", "M_high": "4", "lower": "0", "upper": "1", "Q_X": "1", "z": "0"}
    bound = written("enclosure", "1", **fields | {key: "3"})
    verdict, text = one_row(tmp_path, "log2_M,eps_at_least", f"1,{LOG2_3[:72]},0", converse=bound)
    assert (verdict, text[:20]) == (3, "comparing logarithms")


@pytest.mark.parametrize("padded", ["manifest.json", "cells/achievability"])
def test_a_longer_table_or_no_limit_gives_more_budget(tmp_path, monkeypatch, padded):
    monkeypatch.setattr(checker, "BUDGET", 7000)
    monkeypatch.setattr(checker, "MEGABYTE", 10_000)
    row = f"1,1,{LOG2_3[:72]}"
    assert one_row(tmp_path, "eps,log2_M_at_least", row, achievability=THREE_WORDS)[0] == 3
    assert checker.main(["--no-limit", str(tmp_path)]) == 0
    for _ in range(2):  # renewing the hashes drops the spaces of the manifest
        rehash(tmp_path)
        (tmp_path / padded).write_text((tmp_path / padded).read_text().strip() + " " * 100_000)
    assert judge_table(tmp_path)[0] == 0


def test_a_tiny_logarithm_is_told_from_a_fraction_however_near():
    printed = Fraction(1, 10**30)
    series = sum(printed**k / factorial(k) for k in range(4))  # a little under e^printed
    sizes = series, series + printed**4
    assert [checker.compare(size, "nats", 1, printed) for size in sizes] == [-1, 1]


def test_a_huge_logarithm_is_not_expanded():
    assert checker.compare(Fraction(8), "log2_M", 1, Fraction(10**100)) == -1
