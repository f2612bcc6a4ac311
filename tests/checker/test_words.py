"""What the checker prints, and how it ends."""

import decimal
import json
import runpy
import shutil
from fractions import Fraction

import pytest

from exact import checker
from forgery import FIXTURES, frozen, judge, written

STATEMENTS = {
    "saddle": [
        "Channel [1 0; 3/10 7/10], one row per input, used n = 3 times; "
        "messages are equally likely.",
        "Every code with M >= 3 messages has average error >= 81/1000.",
        "For M <= 3 the minimax converse gives no more than 81/1000.",
    ],
    "enclosure": [
        "Every code with M >= 2639015821/1000000000 messages has average error >= 36451/200000.",
        "For M <= 1319507911/500000000 the minimax converse gives no more than 91201/500000.",
    ],
    "size": [
        "Every code with average error <= 1/5 has M <= 4 messages.",
        "For M <= 55/13 the minimax converse gives no more than 1/5.",
    ],
    "size-enclosure": [
        "Every code with average error <= 1/100 has M <= 14 messages.",
        "For M <= 147913/10000 the minimax converse gives no more than 1/100.",
    ],
    "curve": ["1/M = 1/3: 81/1000", "1/M = 1/2: 27/2000", "1/M = 1: 0"],
    "achievability": ["Some code with M = 2 messages has average error <= 16037/64000."],
}
TINY = Fraction(1, 3 * 10**40)


@pytest.mark.parametrize("kind", STATEMENTS)
def test_the_statement_of_each_kind(kind):
    lines = STATEMENTS[kind]
    assert judge(frozen(kind))[1].split("\n")[-len(lines) :] == lines


def test_no_default_range_of_exponents_limits_a_printed_number(monkeypatch):
    monkeypatch.setattr(decimal.DefaultContext, "Emin", -9)
    monkeypatch.setattr(decimal.DefaultContext, "Emax", 9)
    assert checker.show(TINY, "up") == "3.33333333334e-41 (rounded up)"
    assert checker.show(1 / (7 * TINY), "down") == "4.28571428571e+39 (rounded down)"


def test_long_numbers_are_rounded_so_that_the_statement_stays_true():
    def said(kind, **fields):
        texts = {key: str(value) for key, value in fields.items()}
        return judge(written(kind, "1", Q_X="1", **texts))[1].split("\n")[1:]

    half = Fraction(1, 2)
    up, down = "5.00000000001e-1 (rounded up)", "4.99999999999e-1 (rounded down)"
    sizes = {"M_low": 2 + TINY, "M_high": 2 + TINY}
    assert said("enclosure", **sizes, lower=half - TINY, upper=half + TINY, z=1) == [
        f"Every code with M >= 2.00000000001e+0 (rounded up) messages has average error >= {down}.",
        f"For M <= 2.00000000000e+0 (rounded down) the minimax converse gives no more than {up}.",
    ]
    assert said("size-enclosure", M_low=1, M_high=2**70, epsilon=half - TINY, z=1)[0] == (
        f"Every code with average error <= {down} has M <= 2^70 messages."
    )
    assert said("size-enclosure", M_low=2 - TINY, M_high=3, epsilon=half + TINY, z=1)[1] == (
        f"For M <= 1.99999999999e+0 (rounded down) the minimax converse gives no more than {up}."
    )
    huge = f"1{'0' * 9999}1"
    assert said("size-enclosure", M_low=1, M_high=huge, epsilon=half, z=1)[0] == (
        "Every code with average error <= 1/2 has M <= 1.00000000001e+10000 (rounded up) messages."
    )
    assert said("achievability", M=1, epsilon=half + TINY) == [
        f"Some code with M = 1 messages has average error <= {up}."
    ]
    ends = {"r": ["0", str(half + TINY)], "epsilon": ["1", str(half - TINY)]}
    curve = written("curve", "1", Q_X=[["1"], ["1"]], z=[["1"]], **ends)
    assert judge(curve)[1].endswith(f"1/M = 5.00000000000e-1 (rounded down): {down}")


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (Fraction(2**64), "18446744073709551616"),
        (Fraction(2**65), "2^65"),
        (Fraction(2**65, 3), "36893488147419103232/3"),
        (Fraction(3 * 10**40), "3" + "0" * 40),
        (Fraction(1, 10**29), "1/1" + "0" * 29),
        (Fraction(11, 10**29), "1.1e-28 (rounded down)"),
        (Fraction(1, 3 * 10**5000), "3.33333333333e-5001 (rounded down)"),
    ],
    ids=range(7),
)
def test_numbers_are_shown_exactly_while_they_are_short(value, text):
    assert checker.show(value, "down") == text


def test_a_large_channel_is_named_by_its_shape():
    assert checker.describe([[TINY] * 50] * 2).startswith("[3.33333333333e-41 (rounded down) 3.3")
    assert checker.describe([[Fraction(1)]] * 101) == 'the 101 x 1 matrix "channel"'
    assert checker.describe([[TINY] * 11] * 10) == 'the 10 x 11 matrix "channel"'


def test_the_exit_code_is_the_gravest_of_all_files(tmp_path, capsys):
    files = {
        "good": frozen("saddle"),
        "bad": frozen("saddle", tau="1"),
        "huge": frozen("size", n=10**9),
    }
    for name, certificate in files.items():
        (tmp_path / name).write_text(json.dumps(certificate))

    def main(*names):
        code = checker.main([str(tmp_path / name) for name in names])
        return code, capsys.readouterr().out.replace(f"{tmp_path}/", "")

    assert main("good") == (0, "\n  ".join(["VERIFIED good", *STATEMENTS["saddle"]]) + "\n")
    assert main("bad") == (
        1,
        "REJECTED bad: check 9: the Farkas identity fails on input class (3, 0)\n",
    )
    assert main("absent") == (2, "MALFORMED absent: cannot read it: No such file or directory\n")
    assert main("huge")[1].startswith("OVER THE LIMIT huge: ")
    assert [main("bad", "good")[0], main("good", "huge", "absent")[0]] == [1, 3]


def test_a_folder_is_searched_at_any_depth_and_may_not_be_empty(tmp_path, capsys):
    (tmp_path / "a" / "b").mkdir(parents=True)
    (tmp_path / "notes.txt").write_text("")
    assert checker.main([str(tmp_path)]) == 2
    assert capsys.readouterr().out == f"MALFORMED {tmp_path}: the folder holds no certificate\n"
    shutil.copy(FIXTURES / "curve.json", tmp_path / "a" / "b")
    assert checker.main([str(tmp_path)]) == 0


@pytest.mark.parametrize("arguments", [[], ["--no-limit"], ["--help", str(FIXTURES)]])
def test_checking_nothing_is_no_success(arguments, capsys):
    assert checker.main(arguments) == 2
    assert capsys.readouterr() == ("", f"{checker.__doc__}\n")


def test_the_flag_lifts_the_limit_for_tables_too(monkeypatch):
    monkeypatch.setattr(checker, "WORK_LIMIT", 1)
    manifest = str(FIXTURES / "table" / "manifest.json")
    assert [checker.main([manifest]), checker.main(["--no-limit", manifest])] == [3, 0]


def test_the_name_of_a_file_cannot_forge_a_verdict(tmp_path, capsys):
    (tmp_path / "\u00e9\nVERIFIED \x1b[0m.json").write_text("")
    checker.main([str(tmp_path)])
    assert capsys.readouterr().out.startswith(
        f"MALFORMED {tmp_path}/\u00e9\\nVERIFIED \\x1b[0m.json: "
    )


@pytest.mark.parametrize(
    ("failure", "code", "message"),
    [(KeyboardInterrupt, 130, ""), (MemoryError, 4, "INTERNAL ERROR: MemoryError()\n")],
)
def test_a_crash_is_neither_a_success_nor_a_rejection(failure, code, message, monkeypatch, capsys):
    def crash(data):
        raise failure

    monkeypatch.setattr(checker, "read", crash)
    assert checker.main([str(FIXTURES)]) == code
    assert capsys.readouterr() == ("", message)


def test_as_a_script_it_exits_with_its_code(monkeypatch, tmp_path):
    monkeypatch.setattr("sys.argv", ["checker.py", str(tmp_path)])
    with pytest.raises(SystemExit, match="2"):
        runpy.run_path(checker.__file__, run_name="__main__")
