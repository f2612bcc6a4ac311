"""For each numbered check, certificates that must fail it, and for that reason."""

import pytest

import statements
from exact import checker
from forgery import KINDS, frozen, judge, written

NOISELESS, WITH_A_MIXTURE = "1 0; 0 1", "1/2 1/2; 1 0; 0 1"
USELESS = {"M": "2", "epsilon": "1/2", "tau": "1", "Q_X": "1", "z": "1/2", "lambda_": "0"}
AT_TWO = {"M_low": "2", "M_high": "2"}


def entry(base, key, index, value):
    """A frozen certificate with one entry of a list replaced."""
    entries = frozen(base)[key]
    entries[index] = value
    return frozen(base, **{key: entries})


def grouped(inputs, outputs):
    return frozen("enclosure", partition={"inputs": inputs, "outputs": outputs})


# Each of these states something false, and only the one check stands in its way.
FALSE = {
    "rows that sum to 2": (
        1,
        written("enclosure", "1 1", **AT_TWO, lower="1", upper="1", Q_X="1", z="1 1"),
    ),
    "a missing input": (
        2,
        written("saddle", WITH_A_MIXTURE, inputs=[[0]], outputs=[[0, 1]], **USELESS),
    ),
    "a repeated output": (
        2,
        written(
            "enclosure", "1", outputs=[[0], [0]], **AT_TWO, lower="1", upper="1", Q_X="1", z="1 1"
        ),
    ),
    "inputs that differ": (
        3,
        written("saddle", WITH_A_MIXTURE, inputs=[[0, 1, 2]], outputs=[[0, 1]], **USELESS),
    ),
    "outputs that differ": (
        3,
        written(
            "enclosure",
            "1 0; 1 0",
            outputs=[[0, 1]],
            **AT_TWO,
            lower="0",
            upper="0",
            Q_X="1/2 1/2",
            z="0",
        ),
    ),
    "a negative mass": (
        5,
        written(
            "enclosure",
            "1/2 1/4 1/4; 3/4 1/4 0; 0 3/4 1/4; 1/2 1/4 1/4",
            **AT_TWO,
            lower="0",
            upper="1/16",
            Q_X="-3 4 3 -3",
            z="0 0 0",
        ),
    ),
    "no mass at all": (5, written("achievability", "1; 1", M="2", epsilon="0", Q_X="0 0")),
    "a negative z": (
        6,
        written("enclosure", "1 0", **AT_TWO, lower="1", upper="1", Q_X="1", z="1 -1"),
    ),
    "an unused input with a lower score": (
        10,
        written(
            "saddle", NOISELESS, M="2", epsilon="1/2", tau="1", Q_X="1 0", z="1 0", lambda_="0 0"
        ),
    ),
    "a value that is not the computed one": (11, frozen("saddle", epsilon="82/1000")),
    "z = 0 at epsilon = 0": (
        12,
        written(
            "size", NOISELESS, M="1", epsilon="0", tau="0", Q_X="1/2 1/2", z="0 0", lambda_="0 0"
        ),
    ),
    "z = 0 in an enclosure of the size": (
        12,
        written(
            "size-enclosure", NOISELESS, M_low="1", M_high="1", epsilon="0", Q_X="1 0", z="0 0"
        ),
    ),
    "a lower bound too high": (13, frozen("enclosure", lower="1/5")),
    "an upper bound too low": (14, frozen("enclosure", upper="1/6")),
    "a code too good": (17, frozen("achievability", epsilon="1/100")),
}

REJECTED = [
    (entry("saddle", "channel", 1, ["3/10", "8/10"]), "check 1: row 1 of W is not a distribution"),
    (
        entry("saddle", "channel", 0, ["11/10", "-1/10"]),
        "check 1: row 0 of W is not a distribution",
    ),
    (grouped([[0, 1]], [[0, 1], [2]]), "check 2: the input groups are not a partition"),
    (grouped([[0, 1], [-1]], [[0, 1], [2]]), "check 2: the input groups are not a partition"),
    (grouped([[0, 1], [2]], [[0, 1], [2, 2]]), "check 2: the output groups are not a partition"),
    (grouped([[0, 1, 2]], [[0, 1], [2]]), "check 3: not equitable: inputs 0 and 2 differ"),
    (grouped([[0, 1], [2]], [[2], [0], [1]]), "check 3: not equitable: inputs 0 and 1 differ"),
    (grouped([[2], [0], [1]], [[2], [0, 1]]), "check 3: not equitable: outputs 0 and 1 differ"),
    (frozen("saddle", M="99/100"), "check 4: M is under 1, or M_low is over M_high"),
    (frozen("achievability", M="0"), "check 4: M is under 1, or M_low is over M_high"),
    (frozen("size-enclosure", M_low="15"), "check 4: M is under 1, or M_low is over M_high"),
    (frozen("saddle", Q_X=["1/2", "1/2"]), "check 5: Q_X does not have one entry per input class"),
    (
        frozen("saddle", Q_X=["1/3", "-1/6", "1/2", "1/3"]),
        "check 5: Q_X is negative on input class (2, 1)",
    ),
    (entry("enclosure", "Q_X", 2, "1/9"), "check 5: Q_X does not sum to 1"),
    (frozen("saddle", z=["0"] * 5), "check 6: z does not have one entry per output class"),
    (entry("saddle", "z", 3, "-1/1000000"), "check 6: z is negative on output class (0, 3)"),
    (
        entry("saddle", "z", 0, "1/100"),
        "check 7: the quantile condition fails on output class (3, 0)",
    ),
    (
        entry("saddle", "z", 3, "1/100"),
        "check 7: the quantile condition fails on output class (0, 3)",
    ),
    (
        frozen("saddle", **{"lambda": ["0"]}),
        "check 8: lambda does not have one entry per output class",
    ),
    (entry("saddle", "lambda", 2, "0"), "check 8: lambda is not hi - z on output class (1, 2)"),
    (frozen("saddle", tau="1/5"), "check 9: the Farkas identity fails on input class (3, 0)"),
    (
        entry("saddle", "z", 2, "1/1000") | {"lambda": ["98/125", "147/1000", "146/1000", "0"]},
        "check 9: the Farkas identity fails on input class (1, 2)",
    ),
    (
        FALSE["an unused input with a lower score"][1],
        "check 10: the score of input class (0, 1) is under tau",
    ),
    (frozen("size", epsilon="1/6"), "check 11: epsilon is not tau - (sum of z) / M"),
    (FALSE["z = 0 at epsilon = 0"][1], "check 12: z is 0 everywhere, so it excludes no size"),
    (
        frozen("enclosure", M_low="2"),
        "check 13: the score of input class (2, 0) is too low for the stated lower bound",
    ),
    (frozen("size-enclosure", M_high="1479130001/100000000"), "check 13: "),
    (entry("curve", "epsilon", 0, "1001/1000"), "check 13: "),
    (entry("curve", "epsilon", 5, "1/1000"), "check 13: "),
    (frozen("enclosure", M_high="3"), "check 14: Q_X does not prove the upper bound"),
    (frozen("size-enclosure", M_low="148032/10000"), "check 14: "),
    (entry("curve", "epsilon", 0, "999/1000"), "check 14: "),
    (entry("curve", "epsilon", 5, "-1/1000"), "check 14: "),
    (
        frozen("curve", z=[["0"] * 4]),
        "check 15: a curve needs r, epsilon and Q_X per point, and z per segment",
    ),
    (frozen("curve", epsilon=["1"]), "check 15: a curve needs"),
    (frozen("curve", Q_X=[["1"]]), "check 15: a curve needs"),
    (entry("curve", "r", 0, "-1/100"), "check 15: r does not rise strictly within [0, 1]"),
    (entry("curve", "r", 2, "1/8"), "check 15: r does not rise"),
    (entry("curve", "r", 5, "101/100"), "check 15: r does not rise"),
    (frozen("achievability", M="3/2"), "check 16: M is not a whole number"),
    (
        frozen("achievability", epsilon="160369/640000"),
        "check 17: the random-coding union bound is over epsilon",
    ),
    (frozen("achievability", M="3", epsilon="2/5"), "check 17: "),
]


@pytest.mark.parametrize("kind", KINDS)
def test_a_frozen_certificate_verifies(kind):
    assert judge(frozen(kind))[0] == 0


@pytest.mark.parametrize(
    ("certificate", "reason"), REJECTED, ids=[reason for _, reason in REJECTED]
)
def test_a_failed_check_is_named(certificate, reason):
    code, text = judge(certificate)
    assert (code, text[: len(reason)]) == (1, reason)


def test_every_check_of_a_single_certificate_has_a_case():
    assert {int(reason.split()[1][:-1]) for _, reason in REJECTED} == set(range(1, 18))


@pytest.mark.parametrize("name", FALSE)
def test_one_check_alone_stops_a_false_statement(name, monkeypatch):
    number, certificate = FALSE[name]
    assert judge(certificate)[1].startswith(f"check {number}: ")
    require = checker.require
    monkeypatch.setattr(
        checker, "require", lambda holds, k, why: require(holds or k == number, k, why)
    )
    code, statement = judge(certificate)
    assert code == 0
    assert not statements.is_true(statement)


def test_levels_just_beside_a_threshold_are_scored_exactly():
    def enclosure(lower):
        vectors = {"Q_X": "1", "z": "1/2 1/2"}
        channel = "1001/2000 999/2000"
        return written("enclosure", channel, **AT_TWO, lower=lower, upper="1", **vectors)

    assert [judge(enclosure(lower))[0] for lower in ("4995/10000", "4996/10000")] == [0, 1]


def test_the_last_point_of_a_curve_needs_its_own_prior():
    curve = frozen("curve")
    for key in "r", "epsilon", "Q_X", "z":
        del curve[key][-1]
    assert judge(curve)[0] == 0
    curve["Q_X"][-1] = ["1", "0", "0", "0"]
    assert judge(curve)[1].startswith("check 14: ")


def test_a_breakpoint_cannot_be_left_out_of_a_curve():
    curve = frozen("curve")
    for key in "r", "epsilon", "Q_X", "z":
        del curve[key][2]
    assert judge(curve)[1].startswith("check 13: ")


@pytest.mark.parametrize(
    "certificate",
    [
        written(
            "saddle",
            NOISELESS,
            M="1",
            epsilon="0",
            tau="1/2",
            Q_X="1 0",
            z="1/2 1/2",
            lambda_="1/2 -1/2",
        ),
        written(
            "saddle", NOISELESS, M="3", epsilon="0", tau="0", Q_X="1/2 1/2", z="0 0", lambda_="1 1"
        ),
        written(
            "saddle",
            NOISELESS,
            M="3/2",
            epsilon="-1/3",
            tau="1",
            Q_X="1/2 1/2",
            z="1 1",
            lambda_="0 0",
        ),
    ],
)
def test_the_quantile_is_exact_next_to_its_boundary(certificate):
    assert judge(certificate)[1].startswith("check 7: ")


def test_a_threshold_between_two_scaled_levels_is_not_rounded():
    fields = {"M_low": "4", "M_high": "4", "upper": "3/4", "Q_X": "1", "z": "9/20 11/20"}
    assert judge(written("enclosure", "1/2 1/2", lower="7/10", **fields))[0] == 0
    assert judge(written("enclosure", "1/2 1/2", lower="701/1000", **fields))[0] == 1


@pytest.mark.parametrize(
    ("size", "error", "less"), [("1", "0", "-1/99"), ("3", "3/4", "74/99"), ("9", "1", "98/99")]
)
def test_the_union_bound_is_computed_exactly(size, error, less):
    code = written("achievability", "1 0 0; 0 1 0; 0 0 1", M=size, Q_X="1/4 1/4 1/2")
    assert [judge(code | {"epsilon": epsilon})[0] for epsilon in (error, less)] == [0, 1]
