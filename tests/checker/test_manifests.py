"""Checks 18 to 21: each printed cell follows from its certificate, whatever the hashes say."""

import json
import os
import shutil
from fractions import Fraction
from math import factorial

import pytest

from exact import checker
from forgery import FIXTURES, frozen, judge_table, rehash, replace_in, written

UNSAFE = "this is not the certified value, safely rounded"
UNANSWERED = "no certificate answers this question"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FIXTURES / "table", tmp_path / "table")


def one_row(folder, columns, row, name="table.csv", **certificates):
    """Judge a table of one row, written by hand."""
    (folder / "cells").mkdir(exist_ok=True)
    for role, certificate in certificates.items():
        (folder / "cells" / role).write_text(json.dumps(certificate))
    lines = [f"channel,n,{columns}", f"W,{row}"]
    if name == "table.md":
        lines = [f"| {line.replace(',', ' | ')} |" for line in lines]
        lines.insert(1, "|:--|--:|--:|--:|")
    (folder / name).write_text("\n".join(lines))
    cited = {role: f"cells/{role}" for role in certificates}
    shutil.copy(FIXTURES / "table" / "manifest.json", folder)
    rehash(
        folder,
        table=name,
        columns=columns.split(","),
        rows=[{"label": "W", "converse": "", "achievability": ""} | cited],
        files=[{"name": file} for file in (name, *cited.values())],
    )
    return judge_table(folder)


def test_the_frozen_table_verifies_also_with_other_line_ends(folder):
    for path in folder.rglob("*.*"):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert judge_table(folder) == (
        0,
        "Each number in table.tex follows from its certificate.\n"
        "The label 'z:0.3' stands for [1 0; 3/10 7/10].",
    )


@pytest.mark.parametrize(("version", "other"), [(1, 2), (2, 1)])
def test_each_version_has_its_own_headings_for_sizes(tmp_path, version, other):
    folder = shutil.copytree(FIXTURES / "size-tables" / f"version-{version}", tmp_path / "table")
    assert judge_table(folder)[0] == 0
    rehash(folder, version=other)
    assert judge_table(folder)[1].startswith("check 19: line 3 should be")


def test_files_must_be_present_unchanged_and_hold_one_table(folder):
    (folder / "table.md").write_text("")
    assert judge_table(folder) == (1, "check 18: not just one table")
    (folder / "table.md").unlink()
    cell = next(folder.glob("cells/*"))
    cell.unlink()
    assert judge_table(folder) == (1, f"check 18: cells/{cell.name} is missing")
    replace_in(folder / "table.tex", "4.5", "4.4")
    assert judge_table(folder) == (1, "check 18: table.tex was changed")
    rehash(folder, files=[{"name": "manifest.json"}])
    assert judge_table(folder) == (1, "check 18: not just one table")


def test_a_table_without_its_manifest_does_not_pass(folder):
    assert checker.main([str(folder.parent)]) == 0
    (folder / "manifest.json").unlink()
    assert checker.main([str(folder.parent)]) == 2


@pytest.mark.parametrize("name", ["../table.tex", "/etc", "cells/../x", ".hidden", "\u00e9", "a\n"])
def test_a_manifest_cannot_reach_outside_its_folder(folder, name):
    rehash(folder, files=[{"name": "table.tex"}, {"name": name, "sha256": ""}])
    assert judge_table(folder) == (2, f"bad name {name!a}")


@pytest.mark.parametrize("place", ["cells/manifest.json", "other.json"])
def test_a_manifest_cannot_be_a_cell(folder, place):
    shutil.copy(folder / "manifest.json", folder / place)
    [(_, outcome)] = checker.verify_paths([folder / place], True)
    assert (outcome.exit_code, str(outcome)) == (2, "a misplaced table")


def test_each_cell_is_verified(folder):
    replace_in(next(folder.glob("cells/*n3*converse*")), '"tau": "', '"tau": "1')
    rehash(folder)
    assert judge_table(folder)[1].startswith("check 9: ")


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        (r"\ge", r"\le", "19: line 3 should be 'channel & $n$ & $M$ & "),
        (r"\end{tabular}", "\\end{tabular}\nmore", "19: the table has the wrong number of lines"),
        (r"\end{tabular}", "\\end{tabular}\n", "19: the table has the wrong number of lines"),
        ("\n\\bottomrule", "\r\\bottomrule", "19: the table has the wrong number of lines"),
        (r"\bottomrule", r"x & 1 & $1$ & $1$ & $1$ \\", "19: line 7 should be '\\\\bottomrule'"),
        ("z:0.3 & 3 &", "z:0.3 &", "19: a row has the wrong number of cells"),
        (r" \\" + "\nz:0.3 & 3", "\nz:0.3 & 3", "19: line 5 should be"),
        ("$4.5", "$ 4.5", "19: ' 4.50000e-2' is no number"),
        ("{-2}", "-2", "19: line 5 should be"),  # LaTeX would raise only the sign
        (r" \times 10^{-2}", "e-2", "19: line 5 should be"),
        ("$2$", "$2^1$", "19: line 5 should be"),
        ("$2$", "2", "19: line 5 should be"),
        ("$2$", "$02$", "19: '02' is no number"),
        ("$2$", "$2.$", "19: '2.' is no number"),
        ("$2$", "--", "19: '--' is no number"),
        ("$2$", "$1/0$", "19: '1/0' is no number"),
        ("& 3 &", "& 03 &", "19: '03' is no block length"),
        ("& 3 &", "& 4 &", f"20: row 2, eps_at_least: {UNANSWERED}"),
        ("$2$", "$3$", f"20: row 1, eps_at_least: {UNANSWERED}"),
        ("$2$", "$1.9$", f"20: row 1, eps_at_least: {UNANSWERED}"),
        ("z:0.3", "z:0.2", "20: row 1: the label is not that of the manifest"),
        ("4.50000", "4.50001", f"21: row 1, eps_at_least: {UNSAFE}"),
        ("4.50000", "4.49999", f"21: row 1, eps_at_least: {UNSAFE}"),
        ("{-2}", "{-3}", f"21: row 1, eps_at_least: {UNSAFE}"),
        ("2.50579", "2.50578", f"21: row 2, eps_at_most: {UNSAFE}"),
        ("2.50579", "2.50580", f"21: row 2, eps_at_most: {UNSAFE}"),
        (r"$4.50000 \times 10^{-2}$", "--", "19: row 1, eps_at_least: the cell is empty, but"),
    ],
)
def test_an_edit_is_caught_though_the_hashes_are_renewed(folder, old, new, reason):
    replace_in(folder / "table.tex", old, new)
    rehash(folder)
    code, text = judge_table(folder)
    assert (code, text[: len(reason) + 6]) == (1, f"check {reason}")


def relabel(folder, name, old, label):
    (folder / name).write_bytes((folder / name).read_bytes().replace(old.encode(), label.encode()))
    rows = json.loads((folder / "manifest.json").read_text())["rows"]
    rehash(folder, rows=[row | {"label": label} for row in rows])
    return judge_table(folder)


@pytest.mark.parametrize(
    ("name", "label", "is_one_cell"),
    [
        ("table.tex", r"W & 9 & $2$ & $0.9$ & $0.9$ \\ W", False),
        ("table.tex", "W & 9", False),
        ("table.tex", r"W \\ V", False),
        ("table.tex", "W %", False),
        ("table.tex", "W ^^26 9", False),
        ("table.tex", r"W \cr V", False),
        ("table.tex", r"\def\times{+}", False),
        ("table.tex", "[9pt]", False),
        ("table.tex", "\u00e9", False),
        ("table.tex", "W" * 500 + r"\'{e}{[}U+4E2D]", True),
        ("table.csv", "W;9", False),
        ("table.csv", " =A1", False),
        ("table.csv", '"=A1,"', False),
        ("table.csv", "W\u202e", False),
        ("table.csv", "\U0003ffff", True),  # a later Python may know this character
        ("table.md", "W </td><td> 9", False),
        ("table.md", "&#124;", False),
        ("table.md", r"\W", False),
        ("table.tex", "W\\", False),
        ("table.tex", r"R\&D, 5\% \textbackslash{} $\alpha$", True),
        ("table.csv", "W,9,2,0.9", False),
        ("table.csv", '"W",9,"2"', False),
        ("table.csv", '"W', False),
        ("table.csv", '"W, the ""best"""', True),
        ("table.csv", "", True),
        ("table.md", "W | 9 | 2 | 0.9", False),
        ("table.md", r"W \\| 9", False),
        ("table.md", r"W \| 9 \\", True),
    ],
)
def test_a_label_cannot_bring_in_numbers_of_its_own(folder, name, label, is_one_cell):
    if name != "table.tex":
        (folder / "table.tex").unlink()
        one_row(folder, "M,eps_at_least", "3,3,0.081", name, converse=frozen("saddle"))
    code, text = relabel(folder, name, "z:0.3" if name == "table.tex" else "W", label)
    assert code == (not is_one_cell)
    assert (f"The label {label!a} stands for" if is_one_cell else "is not plain, escaped") in text
    assert is_one_cell or text.startswith(f"check 19: the label {label!a} ")


def test_the_bytes_of_a_label_must_be_text(tmp_path):
    one_row(tmp_path, "M,eps_at_least", "3,3,0.081", converse=frozen("saddle"))
    assert relabel(tmp_path, "table.csv", "W", "\u00e9")[0] == 0
    table = tmp_path / "table.csv"
    table.write_bytes(table.read_bytes().replace("\u00e9".encode(), b"\xff"))
    assert relabel(tmp_path, "table.csv", "W", "\ufffd")[1].endswith("is not plain, escaped text")


def test_one_label_stands_for_one_channel(folder):
    other = written("achievability", "1 0; 0 1", 3, M="2", epsilon="1", Q_X="1 0 0 0")
    next(folder.glob("cells/*n3*achiev*")).write_text(json.dumps(other))
    replace_in(folder / "table.tex", r"2.50579 \times 10^{-1}", "1")
    rehash(folder)
    assert judge_table(folder) == (1, "check 20: the label 'z:0.3' stands for several channels")


def test_a_label_is_held_to_the_channel_of_each_of_its_rows(folder):
    other = written("saddle", "1; 1", 3, M="2", epsilon="1/2", tau="1", Q_X="1 0 0 0", z="1")
    next(folder.glob("cells/*n3*converse*")).write_text(json.dumps(other | {"lambda": ["0"]}))
    replace_in(folder / "table.tex", r"$1.35000 \times 10^{-2}$", "$0.5$")
    replace_in(folder / "table.tex", r"$2.50579 \times 10^{-1}$", "--")
    first, second = json.loads((folder / "manifest.json").read_text())["rows"]
    rehash(folder, rows=[first, second | {"achievability": ""}])
    assert judge_table(folder) == (1, "check 20: the label 'z:0.3' stands for several channels")


def test_a_label_without_results_does_not_end_the_statement():
    cited = {"cell": checker.read(json.dumps(frozen("saddle")).encode())}
    assert checker.explain_labels({"V": [], "W": ["cell"]}, cited) == [
        "The label 'V' has no result, and nothing is proved of it.",
        "The label 'W' stands for [1 0; 3/10 7/10].",
    ]


@pytest.mark.parametrize(
    ("cell", "latex"),
    [("2^70", "$2^{70}$"), ("1e-3", "$10^{-3}$"), ("1.0e5", r"$1.0 \times 10^{5}$")],
)
def test_powers_in_latex(cell, latex):
    assert (checker.to_latex(cell), checker.from_latex(latex)) == (latex, cell)


def test_a_matrix_too_large_to_print_is_named_by_its_file(tmp_path):
    wide = written("achievability", "1" + " 0" * 100, M="1", epsilon="0", Q_X="1")
    _, text = one_row(tmp_path, "M,eps_at_most", "1,1,0", achievability=wide)
    assert text.endswith('stands for the 1 x 101 matrix "channel" of cells/achievability.')


@pytest.mark.parametrize(
    ("row", "ending"),
    [
        ("V,4,2,--", "The label 'V' has no result, and nothing is proved of it."),
        ("V,4,2,0.9", UNANSWERED),
        ("V,4,2;0.9,--", "'2;0.9' is no number"),
        ("V,error 0.9,2,--", "'error 0.9' is no block length"),
        ("U,4,2,--", "row 2: the label is not that of the manifest"),
    ],
)
def test_a_row_without_a_certificate_is_read_too(tmp_path, row, ending):
    one_row(tmp_path, "M,eps_at_least", f"3,3,0.081\n{row}", converse=frozen("saddle"))
    rows = json.loads((tmp_path / "manifest.json").read_text())["rows"]
    rehash(tmp_path, rows=[*rows, {"label": "V", "converse": "", "achievability": ""}])
    assert judge_table(tmp_path)[1].endswith(ending)


def test_an_ordinary_certificate_cannot_stand_in_for_the_manifest(folder):
    shutil.copy(FIXTURES / "saddle.json", folder / "manifest.json")
    assert judge_table(folder) == (1, "check 18: this is not the manifest of the table beside it")
    (folder / "table.tex").unlink()
    assert judge_table(folder)[0] == 0


def test_the_statement_names_the_files_that_it_does_not_cover(folder):
    for name in "table.csv.old", "booktabs.sty", "cells/table\n.pdf":
        (folder / name).write_text("")
    assert judge_table(folder)[1].endswith(
        "This says nothing of 'booktabs.sty', 'cells/table\\n.pdf', 'table.csv.old'."
    )


def test_a_file_is_listed_once(folder):
    rehash(folder, files=[{"name": "table.tex"}] * 2)
    assert judge_table(folder) == (2, "a file is listed twice")


def test_a_folder_may_not_hold_a_pipe_that_would_never_end(folder, capsys):
    os.mkfifo(folder / "pipe.json")
    assert checker.main([str(folder)]) == 2
    assert "pipe.json: this is no ordinary file" in capsys.readouterr().out


@pytest.mark.parametrize(
    "columns",
    [
        "size,eps_at_least",
        "eps_at_least,M_at_most",
        "M,eps",
        "M,eps_at_best",
        "M,M_at_most",
        "eps,eps_at_most",
        "M,eps_at_least,eps_at_least",
    ],
)
def test_the_columns_must_make_sense(folder, columns):
    rehash(folder, columns=columns.split(","))
    assert judge_table(folder) == (2, "columns must name what is given, and then results for it")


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


def test_a_certificate_is_checked_once_even_if_it_fails(folder, monkeypatch):
    replace_in(next(folder.glob("cells/*n3*converse*")), '"tau": "', '"tau": "1')
    rehash(folder)
    verify, calls = checker.verify, []
    monkeypatch.setattr(checker, "verify", lambda *both: calls.append(1) or verify(*both))
    assert (checker.main([str(folder)]), len(calls)) == (1, 4)


def test_a_tiny_logarithm_is_told_from_a_fraction_however_near():
    printed = Fraction(1, 10**30)
    series = sum(printed**k / factorial(k) for k in range(4))  # a little under e^printed
    sizes = series, series + printed**4
    assert [checker.compare(size, "nats", 1, printed) for size in sizes] == [-1, 1]


def test_a_huge_logarithm_is_not_expanded():
    assert checker.compare(Fraction(8), "log2_M", 1, Fraction(10**100)) == -1
